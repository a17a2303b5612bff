"""One run of the solver: prints its solutions, its status line and its statistics."""

from __future__ import annotations

import gc
from collections.abc import Callable

from fzn_solver.budget.budget import Budget
from fzn_solver.cli import watchdog
from fzn_solver.cli.pacing import Pacer
from fzn_solver.flatzinc.output import format_solution, format_statistics
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.options import Options
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.status import Status

COMPLETE = b"==========\n"
UNSATISFIABLE = b"=====UNSATISFIABLE=====\n"
UNBOUNDED = b"=====UNBOUNDED=====\n"
STATISTICS_END = b"%%%mzn-stat-end\n"


class Run:
    """Making one reads and loads the model."""

    def __init__(
        self, file: str, options: Options, started: float, report: Callable[[str], None]
    ) -> None:
        def warn(message: str) -> None:
            report(f"fzn-pysolver: warning: {message}")

        self.options = options
        self.pacer = Pacer(prints_each=options.wants_each_improvement)
        budget = Budget(options.memory_limit).until(self.poll)
        budget.started = started
        self.solver = Solver(read_file(file), options, warn, budget, report)
        watchdog.note_loaded()
        gc.freeze()
        gc.enable()

    def solve(self) -> bytes:
        """Hands the solutions to the watchdog and returns what is to follow them."""
        solver = self.solver
        deliver = self.pacer.deliver if solver.is_optimising else watchdog.say
        for solution in solver.solutions():
            text = format_solution(solver.model, solution)
            if self.options.statistics:
                watchdog.set_figures(format_statistics(solver.score()).removesuffix(STATISTICS_END))
            deliver(text)
        postscript = b""
        if solver.status in (Status.ALL_SOLUTIONS, Status.OPTIMAL_SOLUTION):
            postscript = COMPLETE
        elif solver.status == Status.UNBOUNDED:
            watchdog.set_last_words(UNBOUNDED)
        elif solver.status == Status.UNSATISFIABLE:
            watchdog.set_last_words(UNSATISFIABLE)
            for _ in solver.explain():
                watchdog.set_last_words(self.cause() + UNSATISFIABLE)
        if self.options.statistics:
            postscript += format_statistics(solver.summary())
        return postscript

    def cause(self) -> bytes:
        """What is known so far of why there is no solution."""
        from fzn_solver.flatzinc.conflicts import format_conflict, format_core

        model, core, conflict = self.solver.model, self.solver.core, self.solver.conflict
        text = b"" if core is None else format_core(model, core.members)
        return text + (b"" if conflict is None else format_conflict(model, *conflict))

    def poll(self) -> bool:
        """Whether to stop. The watchdog keeps the clock, and hears the signals."""
        if self.pacer.waiting:
            self.pacer.catch_up()
        return watchdog.should_stop()
