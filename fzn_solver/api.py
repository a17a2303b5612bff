"""Solving a model, for the command line and other Python callers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.loading.arguments import resolve
from fzn_solver.loading.checker import Checker
from fzn_solver.loading.loader import load
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.brancher import Completion
from fzn_solver.search.search import Search
from fzn_solver.search.strategy import Strategy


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
        self.engine = Engine()
        poster = Poster(self.engine)
        self._auditor = None
        if options.check_reasons:
            from fzn_solver.loading.auditor import Auditor

            self._auditor = Auditor(poster)
        signatures = resolve(model)
        self._variables = load(model, signatures, poster)
        self._checker = Checker(model, signatures)
        self._objective = self._signed_objective(poster)
        self.search = Search(self.engine, options.seed)
        experience = self.search.experience
        annotated = AnnotatedSearch(model.goal.annotations, self._variables.var, experience, warn)
        completion = Completion(self._variables.decisions(), self._objective, experience)
        self._strategy = Strategy(self.search, annotated, completion, options.free_search)

    @property
    def exhausted(self) -> bool:
        """Whether the whole search space has been explored."""
        return self._strategy.exhausted

    def solutions(self, should_stop: Callable[[], bool]) -> Iterator[Solution]:
        """Checked solutions: improving ones, or else the first or all, as the options say."""
        goal = self._model.goal
        if goal.method != "satisfy":
            found = self._strategy.improving(self._objective, should_stop)
        elif self._options.all_solutions:
            found = self._strategy.every(self._variables.outputs(), should_stop)
        else:
            found = self._strategy.first(should_stop)
        for _ in found:
            solution = self._variables.solution()
            self._raise_faults(self._checker.fault(solution))
            if isinstance(goal.objective, Ref):
                solution.objective = solution[goal.objective.variable]
            elif goal.objective is not None:
                solution.objective = int(goal.objective)
            yield solution
        self._raise_faults(None)
        if self.exhausted and self._variables.assumed:
            index, lo, hi = self._variables.assumed[0]
            self._warn(
                f"`{self._model.variable_name(index)}` has no bounds that the solver can hold; "
                f"the search was complete only for its values in {lo}..{hi}"
            )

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

    def _signed_objective(self, poster: Poster) -> int:
        """The engine's variable that is to be maximised."""
        goal = self._model.goal
        if not isinstance(goal.objective, Ref):
            return poster.constant(0)
        return self._variables.var(goal.objective.variable) ^ (goal.method == "minimize")

    def _raise_faults(self, fault: str | None) -> None:
        if self._auditor is not None and self._auditor.fault is not None:
            raise SolverError(f"a reason is unsound: {self._auditor.fault}")
        if fault is not None:
            raise SolverError(f"a solution failed its check: {fault}")
