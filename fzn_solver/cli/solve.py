"""Where `fzn-pysolver` starts. Memory may be too short even to import the command."""

import gc
import os
import sys
import time

from fzn_solver.budget.failures import is_lack_of_memory

_SECONDS_PER_MODULE = 0.001  # more than starting the interpreter takes, for each that it imports


def age() -> float:
    """The seconds since this program began, which the system does not record.

    Starting the interpreter keeps one core busy, so processor time tells. But that survives an
    `exec`, as does the process's date of birth: what a start cannot have taken was another's.
    """
    return min(time.process_time(), _SECONDS_PER_MODULE * len(sys.modules))


def main() -> int:
    started = time.monotonic() - age()
    gc.disable()  # until the model is loaded: nothing made before then is garbage
    try:
        # NumPy's threads would take 40 MiB of addresses each, and never be used.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        from fzn_solver.cli import command

        return command.run(started)
    except Exception as error:
        if not is_lack_of_memory(error):
            raise
    os.write(1, b"=====UNKNOWN=====\n")
    os.write(2, b"fzn-pysolver: out of memory\n")
    os._exit(0)
