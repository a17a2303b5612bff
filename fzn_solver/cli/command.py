"""The `fzn-pysolver` command: from the command line to the exit status."""

from __future__ import annotations

import os
import sys
import time

from fzn_solver.budget.failures import is_lack_of_memory
from fzn_solver.cli import flags, watchdog
from fzn_solver.model.printing import printable_lines
from fzn_solver.options import Options, UsageError
from fzn_solver.system import host

UNKNOWN = b"=====UNKNOWN=====\n"
ERROR = b"=====ERROR=====\n"


def run(started: float) -> int:
    host.prepare_streams()
    try:
        parsed = flags.parse(sys.argv[1:])
    except UsageError as error:
        complain(f"fzn-pysolver: {error}\n{flags.USAGE}; --help lists the flags")
        return 1
    if isinstance(parsed, str):
        watchdog.finish(parsed.encode(), 0)
        return 0

    options, file = parsed
    if options.statistics:
        watchdog.set_figures(b"%%%mzn-stat: nSolutions=0\n")
    watchdog.set_last_words(UNKNOWN)
    try:
        watchdog.start(time.monotonic() - started, options.seconds_allowed, options.memory_limit)
        solve(file, options, started)
    except Exception as error:
        end_if_out_of_memory(error)
        fail(internal_error(error), ERROR)
    return 1  # not reached: the watchdog module ends the process


def solve(file: str, options: Options, started: float) -> None:
    # Imported only now, so that the time limit and signals cover the import.
    from fzn_solver.cli.run import Run
    from fzn_solver.model.items import InputError
    from fzn_solver.verify.faults import PluginError, SolverError

    if options.plugin:
        reserve_output()
    run = None
    try:
        run = Run(file, options, started, complain)
        watchdog.finish(run.solve(), 0)
    except InputError as error:
        end_if_out_of_memory(error)
        fail(str(error), run.pacer.latest if run else b"")
    except PluginError as error:
        end_if_out_of_memory(error)
        fail(f"fzn-pysolver: {error}", (run.pacer.latest if run else b"") + ERROR)
    except Exception as error:
        end_if_out_of_memory(error)
        # A solution that has passed its check stands, whatever went wrong afterwards.
        is_known = isinstance(error, SolverError)
        message = f"fzn-pysolver: internal error: {error}" if is_known else internal_error(error)
        fail(message, (run.pacer.latest if run else b"") + ERROR)


def reserve_output() -> None:
    """What plugins print, by whatever means, must not pass for a solution."""
    try:
        watchdog.write_to(host.duplicate(1))
    except OSError:  # it is closed, which the first write reports
        watchdog.write_to(-1)
    os.dup2(os.open(os.devnull, os.O_WRONLY) if sys.stderr is None else 2, 1)
    if sys.__stdout__ is not None:
        sys.__stdout__.reconfigure(line_buffering=True)  # nothing is flushed at the end
    sys.stdout = sys.stderr


def end_if_out_of_memory(error: Exception) -> None:
    if is_lack_of_memory(error):
        watchdog.run_out_of_memory()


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
            print(printable_lines(message), file=sys.stderr, flush=True)
        except OSError:
            pass
