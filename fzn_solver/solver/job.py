"""A search as the settings ask for it: how many solutions, the status and the statistics."""

from __future__ import annotations

import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from fzn_solver.budget.gauge import peak_memory
from fzn_solver.budget.limits import MIB
from fzn_solver.constraints.builtins.assume import ASSUME
from fzn_solver.model.files import read_whole
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Model, Solution
from fzn_solver.options import Options
from fzn_solver.plugins.files import read_plugins
from fzn_solver.settings import Settings
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.status import Status

if TYPE_CHECKING:
    from fzn_solver.search.explanation.mus import Core
    from fzn_solver.solver.progress import Progress

_ENDINGS = {
    Status.ALL_SOLUTIONS: "search complete",
    Status.OPTIMAL_SOLUTION: "search complete",
    Status.UNSATISFIABLE: "no solution exists",
    Status.UNBOUNDED: "the objective is unbounded",
}


class Job:
    """Making one loads the model. Times count from `started`, and `report` takes the log."""

    def __init__(
        self,
        model: Model,
        settings: Settings,
        started: float,
        warn: Callable[[str], None],
        report: Callable[[str], None],
    ) -> None:
        self.model = model
        self.is_optimising = model.goal.method != "satisfy"
        self.status = Status.UNKNOWN
        self.found = 0
        self.core: Core | None = None  # of assumed variables
        self.conflict: Core | None = None  # of constraints
        self._settings = settings
        self._started = started
        self._warn = warn
        self._report = report
        self._wanted = None if self.is_optimising else settings.solutions_wanted

        self._log(f"read {model.source.name}")
        self._solver = Solver(model, self._options(), warn)
        self._log("loaded the model")
        self._loaded = time.monotonic()
        self._table: Progress | None = None
        if settings.verbose:
            from fzn_solver.solver import progress

            self._table = progress.Progress(self._solver, started, report)

    def _options(self) -> Options:
        settings = self._settings
        return Options(
            all_solutions=not self.is_optimising and self._wanted != 1,
            free_search=settings.free_search,
            seed=settings.random_seed % 2**63,
            check_reasons=settings.check_reasons,
            learning=not settings.no_learning,
            presolve=not settings.no_presolve,
            relative_gap=settings.relative_gap,
            absolute_gap=settings.absolute_gap,
            memory_limit=settings.memory_limit,
            workers=settings.parallel,
            start_method="spawn" if settings.spawn else "",
            ray=settings.ray,
            plugins=read_plugins(settings.plugin),
            known_solution=_read_solution(settings.known_solution),
        )

    def solutions(self, should_stop: Callable[[], bool]) -> Generator[Solution, None, None]:
        """Those that are wanted, or each improving one. When they end, `status` is final."""
        table = self._table

        def poll() -> bool:
            if table is not None:
                table.poll()
            return should_stop()

        with closing(self._solver.solutions(should_stop if table is None else poll)) as solutions:
            for solution in solutions:
                self.found += 1
                self.status = Status.SATISFIED
                yield solution
                if table is not None:
                    table.count_solution()
                if self.found == self._wanted:
                    break
            else:
                self.status = self._verdict()
        if table is not None:
            table.close()
            self._log_ending()

    def _verdict(self) -> Status:
        if self._solver.unbounded:
            return Status.UNBOUNDED
        if not self._solver.exhausted:
            return self.status
        if not self.found:
            return Status.UNSATISFIABLE
        return Status.OPTIMAL_SOLUTION if self.is_optimising else Status.ALL_SOLUTIONS

    def blame(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        """Of an unsatisfiable model: yields each time that `core` or `conflict` has shrunk."""
        try:
            if ASSUME.name in self.model.predicates:
                for core in self._solver.conflicting_assumptions(should_stop):
                    self.core = core
                    yield
            if self._settings.explain:
                for conflict in self._solver.conflicting_constraints(should_stop):
                    self.conflict = conflict
                    yield
        except InputError as error:  # a guarded form may pass a limit that the plain one keeps
            self._warn(f"cannot tell why there is no solution: {error}")

    def score(self) -> dict[str, int | float]:
        """The statistics that change only with a solution."""
        figures: dict[str, int | float] = {"nSolutions": self.found}
        if self.is_optimising and self._solver.objective is not None:
            figures["objective"] = self._solver.objective
        return figures

    def statistics(self) -> dict[str, int | float]:
        figures = self.score() | self._solver.statistics()
        figures["initTime"] = round(self._loaded - self._started, 6)
        figures["solveTime"] = round(time.monotonic() - self._loaded, 6)
        figures["peakMem"] = round(peak_memory() / MIB, 2)
        return figures

    def _log(self, message: str) -> None:
        if self._settings.verbose:
            self._report(f"% {time.monotonic() - self._started:8.3f} s  {message}")

    def _log_ending(self) -> None:
        stop = "stopped within the gap" if self._solver.is_within_gap else "stopped"
        figures = self._solver.statistics()
        counts = [f"{name}={figures.get(name, 0)}" for name in ("nodes", "failures", "restarts")]
        self._log(f"{_ENDINGS.get(self.status, stop)}: solutions={self.found} {' '.join(counts)}")


def _read_solution(path: str) -> tuple[str, bytes] | None:
    return (path, read_whole(path, "the known solution")) if path else None
