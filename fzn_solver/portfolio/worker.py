"""One search of one model on one engine, from loading to checked solutions."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from fzn_solver.constraints.registry import Lookup, forms_named
from fzn_solver.loading.arguments import resolve
from fzn_solver.loading.checker import Checker
from fzn_solver.model.model import Model, Solution
from fzn_solver.portfolio.options import Options
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.workspace import Workspace

if TYPE_CHECKING:
    from fzn_solver.plugins.referee import Referee
    from fzn_solver.presolve.pipeline import Presolved


class SolverError(Exception):
    """An internal check failed, so there is no answer to trust."""


class Worker:
    """Loading happens here, and may raise `InputError`. `model` is as it was read, and
    `space.model` is what presolve made of it. It is repeatable: workers with the same
    model and options, seeds aside, number their variables alike."""

    def __init__(self, model: Model, options: Options, warn: Callable[[str], None]) -> None:
        self.model = model
        self.options = options
        self._referee: Referee | None = None
        lookup: Lookup = forms_named
        if options.plugins:
            from fzn_solver.plugins.library import Library

            library = Library(options.plugins, model)
            self._referee, lookup = library.referee, library.forms_named
        self.signatures = resolve(model, lookup)
        self._presolved: Presolved | None = None
        posted, signatures = model, self.signatures
        if options.presolve:
            from fzn_solver.presolve.pipeline import presolve

            lists_all = options.all_solutions and model.goal.method == "satisfy"
            self._presolved = presolve(model, signatures, lists_all, lookup)
            posted, signatures = self._presolved.model, self._presolved.signatures
        self.space = Workspace(posted, signatures, options.seed, options.check_reasons)
        self.checker = Checker(model, self.signatures)
        annotated = AnnotatedSearch(self.space, warn)
        self.strategy = Strategy(self.space, annotated, options.free_search, options.learning)

    def solutions(self, should_stop: Callable[[], bool]) -> Iterator[Solution]:
        """Improving ones, or else the first or all, as the options say."""
        should_stop = self.wary(should_stop)
        if self.model.goal.method != "satisfy":
            found = self.strategy.improving(should_stop)
        elif self.options.all_solutions:
            found = self.strategy.every(self.space.variables.outputs(), should_stop)
        else:
            found = self.strategy.first(should_stop)
        for _ in found:
            yield self.solution()
        self.audit()

    def wary(self, should_stop: Callable[[], bool]) -> Callable[[], bool]:
        """A test that also stops the search when a plugin has failed."""
        referee = self._referee
        if referee is None:
            return should_stop
        return lambda: referee.error is not None or should_stop()

    def audit(self) -> None:
        """Nothing may leave a worker whose plugin has failed, or that gave an unsound reason."""
        if self._referee is not None:
            self._referee.audit()
        auditor = self.space.auditor
        if auditor is not None and auditor.fault is not None:
            raise SolverError(f"a reason is unsound: {auditor.fault}")

    def solution(self) -> Solution:
        """The one that the engine holds, checked against the model as it was read."""
        self.audit()
        solution = self.space.solution()
        if self._presolved is not None:
            self._presolved.restore(solution)
        if (fault := self.checker.fault(solution)) is not None:
            raise SolverError(f"a solution failed its check: {fault}")
        return solution

    def statistics(self) -> dict[str, int | float]:
        search, engine = self.space.search, self.space.engine
        return {
            "nodes": search.nodes,
            "failures": search.conflicts,
            "restarts": self.strategy.driver.restarts,
            "variables": self.model.variable_count,
            "propagators": len(engine.propagators),
            "propagations": engine.propagations,
            "peakDepth": search.peak_depth,
            "nogoods": search.analyser.learnt_clauses,
            "nogoodLiterals": search.analyser.learnt_literals,
            "backjumps": search.backjumps,
            **self._presolve_statistics(),
        }

    def _presolve_statistics(self) -> dict[str, int]:
        if self._presolved is None:
            return {}
        removed = self.model.constraint_count - self.space.model.constraint_count
        found = {"presolveRemovedConstraints": removed}
        for rule, count in sorted(self._presolved.counts.items()):
            found[f"presolve{rule[0].upper()}{rule[1:]}"] = count
        return found
