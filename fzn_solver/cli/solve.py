"""Where `fzn-pysolver` starts. Memory may be too short even to import the command."""

import gc
import os
import time

from fzn_solver.memory.failures import is_lack_of_memory


def main() -> int:
    # Starting the interpreter keeps one core busy, so its CPU time is the age of the process.
    # The system's record would count the life of a shell that replaced itself with us.
    started = time.monotonic() - time.process_time()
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
