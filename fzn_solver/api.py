"""Solving a model, for the command line and other Python callers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.loading.arguments import resolve
from fzn_solver.loading.checker import Checker
from fzn_solver.model.model import Model, Solution
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.workspace import Workspace

if TYPE_CHECKING:
    from fzn_solver.search.blame import Core


class SolverError(Exception):
    """An internal check failed, so there is no answer to trust."""


class Options(NamedTuple):
    all_solutions: bool = False
    free_search: bool = False
    seed: int = 0
    check_reasons: bool = False


class Solver:
    """One search of one model. Loading happens here, and may raise `InputError`."""

    def __init__(self, model: Model, options: Options, warn: Callable[[str], None]) -> None:
        self._model = model
        self._options = options
        self._warn = warn
        self._signatures = resolve(model)
        self._space = Workspace(model, self._signatures, options.seed, options.check_reasons)
        self.engine = self._space.engine
        self.search = self._space.search
        self._checker = Checker(model, self._signatures)
        annotated = AnnotatedSearch(self._space, warn)
        self._strategy = Strategy(self._space, annotated, options.free_search)

    @property
    def exhausted(self) -> bool:
        """Whether the whole search space has been explored."""
        return self._strategy.exhausted and self._space.is_exact and not self.unbounded

    @property
    def unbounded(self) -> bool:
        """Whether the objective has been proved to have no best value."""
        return self._space.is_unbounded

    def solutions(self, should_stop: Callable[[], bool]) -> Iterator[Solution]:
        """Checked solutions: improving ones, or else the first or all, as the options say."""
        if self._model.goal.method != "satisfy":
            found = self._strategy.improving(should_stop)
        elif self._options.all_solutions:
            found = self._strategy.every(self._space.variables.outputs(), should_stop)
        else:
            found = self._strategy.first(should_stop)
        for _ in found:
            solution = self._space.solution()
            self._raise_faults(self._checker.fault(solution))
            yield solution
        self._raise_faults(None)
        if self._strategy.exhausted:
            for caveat in self._space.caveats():
                self._warn(caveat)

    def conflicting_assumptions(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of assumed variables that conflict."""
        from fzn_solver.search import blame

        return blame.conflicting_assumptions(self._model, self._signatures, should_stop)

    def conflicting_constraints(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of constraints that conflict."""
        from fzn_solver.search import blame

        return blame.conflicting_constraints(self._model, self._signatures, should_stop)

    def statistics(self) -> dict[str, int | float]:
        search, engine = self.search, self.engine
        return {
            "nodes": search.nodes,
            "failures": search.conflicts,
            "restarts": self._strategy.restarts,
            "variables": self._model.variable_count,
            "propagators": len(engine.propagators),
            "propagations": engine.propagations,
            "peakDepth": search.peak_depth,
            "nogoods": search.analyser.learnt_clauses,
            "nogoodLiterals": search.analyser.learnt_literals,
            "backjumps": search.backjumps,
        }

    def _raise_faults(self, fault: str | None) -> None:
        auditor = self._space.auditor
        if auditor is not None and auditor.fault is not None:
            raise SolverError(f"a reason is unsound: {auditor.fault}")
        if fault is not None:
            raise SolverError(f"a solution failed its check: {fault}")
