"""One run of the solver: prints a job's solutions, its status line and its statistics."""

from __future__ import annotations

import gc
from collections.abc import Callable

from fzn_solver.cli import watchdog
from fzn_solver.cli.flags import Arguments
from fzn_solver.cli.pacing import Pacer
from fzn_solver.flatzinc.output import format_solution, format_statistics
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.solver.job import Job
from fzn_solver.solver.status import Status

COMPLETE = b"==========\n"
UNSATISFIABLE = b"=====UNSATISFIABLE=====\n"
UNBOUNDED = b"=====UNBOUNDED=====\n"
STATISTICS_END = b"%%%mzn-stat-end\n"


class Run:
    """Making one reads and loads the model."""

    def __init__(self, arguments: Arguments, started: float, report: Callable[[str], None]) -> None:
        def warn(message: str) -> None:
            report(f"fzn-pysolver: warning: {message}")

        self.arguments = arguments
        self.pacer = Pacer(prints_each=arguments.wants_each_improvement)
        self.job = Job(read_file(arguments.file), arguments, started, warn, report)
        watchdog.note_loaded()
        gc.freeze()
        gc.enable()

    def solve(self) -> bytes:
        """Hands the solutions to the watchdog and returns what is to follow them."""
        job = self.job
        deliver = self.pacer.deliver if job.is_optimising else watchdog.say
        for solution in job.solutions(self.poll):
            text = format_solution(job.model, solution)
            if self.arguments.statistics:
                watchdog.set_figures(format_statistics(job.score()).removesuffix(STATISTICS_END))
            deliver(text)
        postscript = b""
        if job.status in (Status.ALL_SOLUTIONS, Status.OPTIMAL_SOLUTION):
            postscript = COMPLETE
        elif job.status == Status.UNBOUNDED:
            watchdog.set_last_words(UNBOUNDED)
        elif job.status == Status.UNSATISFIABLE:
            watchdog.set_last_words(UNSATISFIABLE)
            for _ in job.blame(watchdog.should_stop):
                watchdog.set_last_words(self.cause() + UNSATISFIABLE)
        if self.arguments.statistics:
            postscript += format_statistics(job.statistics())
        return postscript

    def cause(self) -> bytes:
        """What is known so far of why there is no solution."""
        from fzn_solver.flatzinc.conflicts import format_conflict, format_core

        job = self.job
        core = b"" if job.core is None else format_core(job.model, job.core.members)
        return core + (b"" if job.conflict is None else format_conflict(job.model, *job.conflict))

    def poll(self) -> bool:
        """Whether to stop."""
        if self.pacer.waiting:
            self.pacer.catch_up()
        return watchdog.should_stop()
