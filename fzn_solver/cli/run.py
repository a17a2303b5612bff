"""One run of the solver: prints its solutions, its status line and its statistics."""

from __future__ import annotations

import gc
import os

from fzn_solver.budget.budget import Budget
from fzn_solver.cli import bounds, watchdog
from fzn_solver.cli.pacing import Pacer
from fzn_solver.flatzinc.output import format_solution, format_statistics
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.model.model import Solution
from fzn_solver.options import Options
from fzn_solver.solver.choice import solving_of
from fzn_solver.standard import Callable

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
        self.tables = None
        if options.profile:
            from fzn_solver.cli.profiling import Tables

            self.tables = Tables(options.parallel)
        is_hurried = options.free_search and not options.all_solutions
        self.pacer = Pacer(options.wants_each_improvement, is_hurried)
        self._bounds: bounds.BoundStream | None = None
        budget = Budget(options.memory_limit).until(self.poll)
        budget.started = started
        self.solver = solving_of(read_file(file), options, warn, budget, report)
        self.solver.on_hold = self.hold
        self._held: dict[Solution, bytes] = {}
        if options.statistics and os.environ.get(bounds.VARIABLE):
            self._bounds = bounds.BoundStream(self.solver, started)
        watchdog.note_loaded()
        gc.freeze()
        gc.enable()

    def solve(self) -> bytes:
        """Hands the solutions to the watchdog and returns what is to follow them."""
        solver = self.solver
        deliver = self.pacer.deliver if solver.is_optimising else self.pacer.say
        for solution in solver.solutions():
            if solution not in solver.held:  # or else it is among the last words
                text = format_solution(solver.model, solution)
                self._note_score()
                deliver(text)
        self.pacer.drain()
        postscript = b""
        if solver.status_name in ("ALL_SOLUTIONS", "OPTIMAL_SOLUTION"):
            postscript = COMPLETE
        elif solver.status_name == "UNBOUNDED":
            watchdog.set_last_words(UNBOUNDED)
        elif solver.status_name == "UNSATISFIABLE":
            watchdog.set_last_words(UNSATISFIABLE)
            for _ in solver.explain():
                watchdog.set_last_words(self.cause() + UNSATISFIABLE)
        if self.options.statistics:
            postscript += format_statistics(solver.summary())
        return postscript + (self.tables.text() if self.tables else b"")

    def hold(self) -> None:
        """The solver's held solutions become the last words."""
        solver, known = self.solver, self._held
        self._held = {x: known.get(x) or format_solution(solver.model, x) for x in solver.held}
        caveat = f"% {solver.caveat}\n" if solver.caveat else ""
        self._note_score()
        self.pacer.hold(b"".join([caveat.encode(), *self._held.values()]))

    def _note_score(self) -> None:
        if self.options.statistics:
            figures = format_statistics(self.solver.score())
            watchdog.set_figures(figures.removesuffix(STATISTICS_END))

    def cause(self) -> bytes:
        """What is known so far of why there is no solution."""
        from fzn_solver.flatzinc.conflicts import format_conflict, format_core

        model, core, conflict = self.solver.explained, self.solver.core, self.solver.conflict
        text = b"" if core is None else format_core(model, core.members)
        return text + (b"" if conflict is None else format_conflict(model, *conflict))

    def poll(self) -> bool:
        """Whether to stop. The watchdog keeps the clock, and hears the signals."""
        if self.pacer.waiting:
            self.pacer.catch_up()
        if self.tables:
            self.tables.refresh()
        if self._bounds is not None:
            self._bounds.poll()
        return watchdog.should_stop()
