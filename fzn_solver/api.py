"""Solving a model, for the command line and other Python callers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fzn_solver.model.model import Model, Solution
from fzn_solver.portfolio.options import Options
from fzn_solver.portfolio.worker import SolverError, Worker

if TYPE_CHECKING:
    from fzn_solver.search.blame import Core

__all__ = ["Options", "Solver", "SolverError"]


class Solver:
    """One search of one model. Loading happens here, and may raise `InputError`."""

    def __init__(self, model: Model, options: Options, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._worker = Worker(model, options, warn)
        self.engine = self._worker.space.engine
        self.search = self._worker.space.search

    @property
    def exhausted(self) -> bool:
        """Whether the whole search space has been explored."""
        worker = self._worker
        return worker.strategy.exhausted and worker.space.is_exact and not self.unbounded

    @property
    def unbounded(self) -> bool:
        """Whether the objective has been proved to have no best value."""
        return self._worker.space.is_unbounded

    def solutions(self, should_stop: Callable[[], bool]) -> Iterator[Solution]:
        """Checked solutions: improving ones, or else the first or all, as the options say."""
        yield from self._worker.solutions(should_stop)
        if self._worker.strategy.exhausted:
            for caveat in self._worker.space.caveats():
                self._warn(caveat)

    def conflicting_assumptions(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of assumed variables that conflict."""
        from fzn_solver.search import blame

        worker = self._worker
        return blame.conflicting_assumptions(worker.model, worker.signatures, should_stop)

    def conflicting_constraints(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of constraints that conflict."""
        from fzn_solver.search import blame

        worker = self._worker
        return blame.conflicting_constraints(worker.model, worker.signatures, should_stop)

    def statistics(self) -> dict[str, int | float]:
        return self._worker.statistics()
