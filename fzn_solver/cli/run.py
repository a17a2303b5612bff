"""One run of the solver: which solutions are printed, the status line and the statistics."""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from fzn_solver.api import Options, Solver
from fzn_solver.cli import watchdog
from fzn_solver.cli.flags import Arguments
from fzn_solver.cli.pacing import Pacer
from fzn_solver.flatzinc.output import format_solution, format_statistics
from fzn_solver.flatzinc.reader import read_file
from fzn_solver.model.items import InputError
from fzn_solver.plugins.files import read_plugins

if TYPE_CHECKING:
    from fzn_solver.cli.progress import Progress

COMPLETE = b"==========\n"
UNSATISFIABLE = b"=====UNSATISFIABLE=====\n"
UNBOUNDED = b"=====UNBOUNDED=====\n"


class Run:
    """Making one reads and loads the model."""

    def __init__(self, arguments: Arguments, started: float, report: Callable[[str], None]) -> None:
        self.arguments = arguments
        self.started = started
        self.report = report
        self.found = 0
        self.pacer = Pacer(prints_each=arguments.all_solutions or arguments.intermediate)

        self.model = read_file(arguments.file)
        self.log(f"read {arguments.file}")
        self.optimising = self.model.goal.method != "satisfy"
        self.wanted = None if self.optimising else solutions_wanted(arguments)
        options = Options(
            all_solutions=not self.optimising and self.wanted != 1,
            free_search=arguments.free_search,
            seed=arguments.random_seed % 2**63,
            check_reasons=arguments.check_reasons,
            learning=not arguments.no_learning,
            presolve=not arguments.no_presolve,
            relative_gap=arguments.relative_gap,
            absolute_gap=arguments.absolute_gap,
            workers=arguments.parallel,
            start_method="spawn" if arguments.spawn else "",
            ray=arguments.ray,
            plugins=read_plugins(arguments.plugin),
        )
        self.solver = Solver(self.model, options, self.warn)
        self.log("loaded the model")
        self.loaded = time.monotonic()
        self.table: Progress | None = None
        if arguments.verbose:
            from fzn_solver.cli import progress

            self.table = progress.Progress(self.solver, started, report)
        gc.freeze()
        gc.enable()

    def solve(self) -> bytes:
        """Hands the solutions to the watchdog and returns what is to follow them."""
        postscript = b""
        is_complete = self.search()
        if self.table is not None:
            self.table.close()
        if self.solver.unbounded:
            self.log(f"the objective is unbounded: {self.progress()}")
            watchdog.set_last_words(UNBOUNDED)
        elif not is_complete:
            reason = " within the gap" if self.solver.is_within_gap else ""
            self.log(f"stopped{reason}: {self.progress()}")
        elif self.found:
            self.log(f"search complete: {self.progress()}")
            postscript = COMPLETE
        else:
            self.log(f"no solution exists: {self.progress()}")
            watchdog.set_last_words(UNSATISFIABLE)
            try:
                self.blame()
            except InputError as error:  # a guarded form may pass a limit that the plain one keeps
                self.warn(f"cannot tell why there is no solution: {error}")
        if self.arguments.statistics:
            postscript += format_statistics(self.statistics())
        return postscript

    def search(self) -> bool:
        """Returns whether the search is complete."""
        deliver = self.pacer.deliver if self.optimising else watchdog.say
        for solution in self.solver.solutions(self.poll):
            deliver(format_solution(self.model, solution))
            self.found += 1
            if self.table is not None:
                self.table.count_solution()
            if self.found == self.wanted:
                return False
        return self.solver.exhausted

    def blame(self) -> None:
        """Puts what is known of the cause before the status line, as it becomes known."""
        core = conflict = b""
        if "fzn_assume" not in self.model.predicates and not self.arguments.explain:
            return
        from fzn_solver.flatzinc.conflicts import format_conflict, format_core

        if "fzn_assume" in self.model.predicates:
            for variables, _ in self.solver.conflicting_assumptions(watchdog.should_stop):
                core = format_core(self.model, variables)
                watchdog.set_last_words(core + UNSATISFIABLE)
        if self.arguments.explain:
            for constraints, is_minimal in self.solver.conflicting_constraints(
                watchdog.should_stop
            ):
                conflict = format_conflict(self.model, constraints, is_minimal)
                watchdog.set_last_words(core + conflict + UNSATISFIABLE)

    def statistics(self) -> dict[str, int | float]:
        figures: dict[str, int | float] = {"nSolutions": self.found}
        if self.optimising and self.solver.objective is not None:
            figures["objective"] = self.solver.objective
        figures |= self.solver.statistics()
        figures["initTime"] = round(self.loaded - self.started, 6)
        figures["solveTime"] = round(time.monotonic() - self.loaded, 6)
        if peak := peak_memory():
            figures["peakMem"] = round(peak / 2**20, 2)
        return figures

    def warn(self, message: str) -> None:
        self.report(f"fzn-pysolver: warning: {message}")

    def log(self, message: str) -> None:
        if self.arguments.verbose:
            self.report(f"% {time.monotonic() - self.started:8.3f} s  {message}")

    def poll(self) -> bool:
        """Whether to stop."""
        if self.pacer.waiting:
            self.pacer.catch_up()
        if self.table is not None:
            self.table.poll()
        return watchdog.should_stop()

    def progress(self) -> str:
        figures = self.solver.statistics()
        counts = [f"{name}={figures.get(name, 0)}" for name in ("nodes", "failures", "restarts")]
        return " ".join([f"solutions={self.found}", *counts])


def solutions_wanted(arguments: Arguments) -> int | None:
    """Of a satisfaction problem; None means all."""
    if arguments.num_solutions is None:
        return None if arguments.all_solutions else 1
    return arguments.num_solutions or None


def peak_memory() -> int | None:
    """In bytes, where the system tells."""
    if sys.platform == "linux":
        # Here getrusage would report the peak of the process that started us, if that is higher.
        try:
            with open("/proc/self/status", "rb") as status:
                peaks = [int(line.split()[1]) for line in status if line.startswith(b"VmHWM:")]
        except OSError:
            return None
        return peaks[0] * 1024 if peaks else None
    if sys.platform == "darwin":
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return None
