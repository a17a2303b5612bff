"""The `fzn-pysolver` command: from the command line to the exit status."""

from __future__ import annotations

import gc
import sys
import time

from fzn_solver import __version__
from fzn_solver.cli import flags, watchdog
from fzn_solver.settings import UsageError

UNKNOWN = b"=====UNKNOWN=====\n"
ERROR = b"=====ERROR=====\n"


def main() -> int:
    # Starting the interpreter keeps one core busy, so its CPU time is the age of the process.
    # The system's record would count the life of a shell that replaced itself with us.
    started = time.monotonic() - time.process_time()
    gc.disable()  # until the model is loaded: nothing made before then is garbage
    try:
        arguments = flags.parse(sys.argv[1:])
    except UsageError as error:
        complain(f"fzn-pysolver: {error}\n{flags.USAGE}; --help lists the flags")
        return 1
    if arguments.help or arguments.version:
        text = flags.help_text() if arguments.help else f"fzn-pysolver {__version__}\n"
        watchdog.finish(text.encode(), 0)

    watchdog.set_last_words(UNKNOWN)
    try:
        watchdog.start(arguments.seconds_allowed - (time.monotonic() - started))
        solve(arguments, started)
    except MemoryError:
        watchdog.run_out_of_memory()
    except Exception as error:
        fail(internal_error(error), ERROR)
    return 1  # not reached: the watchdog module ends the process


def solve(arguments: flags.Arguments, started: float) -> None:
    # Imported only now, so that the time limit and signals cover the import.
    from fzn_solver.api import SolverError
    from fzn_solver.cli.run import Run
    from fzn_solver.model.items import InputError
    from fzn_solver.plugins.files import PluginError

    if arguments.plugin:  # what they print must not pass for a solution
        sys.stdout = sys.stderr
    run = None
    try:
        run = Run(arguments, started, complain)
        watchdog.finish(run.solve(), 0)
    except InputError as error:
        fail(str(error), run.pacer.waiting if run else b"")
    except PluginError as error:
        fail(f"fzn-pysolver: {error}", (run.pacer.waiting if run else b"") + ERROR)
    except MemoryError:
        raise
    except Exception as error:
        # A solution that has passed its check stands, whatever went wrong afterwards.
        is_known = isinstance(error, SolverError)
        message = f"fzn-pysolver: internal error: {error}" if is_known else internal_error(error)
        fail(message, (run.pacer.waiting if run else b"") + ERROR)


def internal_error(error: Exception) -> str:
    import traceback

    return f"fzn-pysolver: internal error\n{''.join(traceback.format_exception(error)).rstrip()}"


def fail(message: str, last_words: bytes) -> None:
    watchdog.set_last_words(last_words)
    complain(message)
    watchdog.finish(b"", 1)


def complain(message: str) -> None:
    """Writes a line to standard error. If that is closed, the solutions still matter."""
    if sys.stderr is not None:
        try:
            print(message, file=sys.stderr, flush=True)
        except OSError:
            pass
