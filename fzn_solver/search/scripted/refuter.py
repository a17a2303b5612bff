"""Tries to show that no restart can find anything more, whatever values it sets.

A script seldom frees the whole space, so its own search may never run out. This one assumes
nothing. It has an engine to itself, because its solutions are not the script's, and must leave no
trace in it.
"""

from __future__ import annotations

from fzn_solver.engine.log import Justification
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.scripted.novelty import differences
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.worker import Worker
from fzn_solver.search.workspace import Workspace
from fzn_solver.verify.faults import SolverError


class Refuter:
    def __init__(self, worker: Worker) -> None:
        space = self._space = Workspace(
            worker.space.model, worker.options.random_seed % 2**63, worker.options.check_reasons
        )
        space.ration(worker.budget.room())
        self._outputs = space.variables.outputs() if worker.lists_all else []
        self._allowed = 0
        self._driver = Driver(space, worker.budget.until(self._has_had_its_share))
        self._strategy = Strategy(self._driver, AnnotatedSearch(space, lambda _: None), True)
        self._excluded = 0
        self._satisfied: tuple[int | None, int] | None = None  # the last question with a solution

    def _has_had_its_share(self) -> bool:
        return self._space.engine.work() > self._allowed

    def refutes(self, bound: int | None, listed: list[list[int]], work: int) -> bool:
        """Whether no solution reaches `bound` with outputs other than those `listed`. Both only
        grow from one call to the next, and `work` is for all the calls together."""
        space, driver, question = self._space, self._driver, (bound, len(listed))
        if question == self._satisfied:
            return False
        self._allowed = work
        driver.return_to_root()
        if bound is not None:
            space.engine.require(space.objective, bound, Justification.objective)
        for values in listed[self._excluded :]:
            space.poster.clause(differences(space, self._outputs, values))
        self._excluded = len(listed)
        driver.return_to_root()
        for _ in self._strategy.first():
            self._satisfied = question
        if space.auditor is not None and space.auditor.fault is not None:
            raise SolverError(f"a reason is unsound: {space.auditor.fault}")
        return driver.exhausted and space.is_exact
