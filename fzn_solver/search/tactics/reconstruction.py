"""Adaptive large-neighbourhood search.

A turn keeps part of the best solution and searches the rest for a few conflicts. The kind of
neighbourhood is drawn by the solutions that it has found for its work, and its size follows
whether the last one was exhausted or too hard.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from random import Random

from fzn_solver.loading.objective import Cost
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Ref
from fzn_solver.search.activity import Activity
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.neighbourhoods.keeping import KeptOrder, keep_values
from fzn_solver.search.neighbourhoods.moves import Move, moves_of, resources_of
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactics.tactic import Tactic

_CONFLICTS = int(os.environ.get("LNSC", 50))
_MEMORY = 0.9  # of what a move has spent and found, at each success
_MODEL = float(os.environ.get("LNSM", 0.3))


class Reconstruction(Tactic):
    name = "neighbourhood"
    share = float(os.environ.get("LNSS", 2.0))
    least_share = float(os.environ.get("LNSL", 0.25))

    def __init__(
        self, driver: Driver, annotated: AnnotatedSearch, incidence: Incidence, cost: Cost
    ) -> None:
        super().__init__(driver)
        space = driver.space
        self._random = Random(space.search.experience.random_below(2**62))
        self._moves = moves_of(space, annotated, incidence, cost, self._random)
        self._annotated = annotated
        # Conflicts in a neighbourhood would mislead the searches of the whole.
        self._activity = Activity(space.search.experience)
        self._order: KeptOrder | None = None
        self._move: Move
        self._failures = 0
        self._activity.ignore(space.continuous())

    def describe(self) -> str:
        return f"{self.name} ({self._move.name})"

    def is_ready(self) -> bool:
        return self.driver.bound is not None and bool(self._moves)

    def turn(self) -> Iterator[None]:
        driver, search = self.driver, self.driver.search
        move = self._draw()
        order = self._kept_order() if move.keeps_order else None
        if not driver.settle():
            return
        before, solutions = driver.engine.work(), driver.solutions
        move.choose(max(2, round(move.fraction * len(move.scope))))
        search.charge(move.scope.effort + 2000)
        outcome = Outcome.refuted
        if order is not None:
            order.keep(move.scope)
        if order is not None or keep_values(search, move.scope, set()):
            shared, search.activity = search.activity, self._activity
            phases = self._annotated.branchers if self._random.random() < _MODEL else []
            search.brancher = driver.space.brancher(*phases)
            search.confine()
            budget = _CONFLICTS + self._failures // 10
            self._move = move
            while (outcome := driver.run(budget)) == Outcome.solved:
                yield
                assert driver.bound is not None
                if not search.raise_floor(driver.space.objective, driver.bound):
                    outcome = Outcome.refuted
                    break
            search.activity = shared
        search.assume([])
        if order is not None:
            order.release()
        self._adapt(move, outcome, driver.engine.work() - before, driver.solutions > solutions)

    def _draw(self) -> Move:
        work = sum(move.work for move in self._moves) / len(self._moves) + 1
        # Each is taken to have had one success in the average work, and gets work by its rate.
        odds = [
            ((move.gains + 0.5) / (move.work + work)) * (move.calls + 1) / (move.work + work / 8)
            for move in self._moves
        ]
        return self._random.choices(self._moves, odds)[0]

    def _adapt(self, move: Move, outcome: int, work: int, has_succeeded: bool) -> None:
        move.calls += 1
        move.work += work
        self._failures += 1
        if has_succeeded:
            self._failures //= 2
            for other in self._moves:
                other.work *= _MEMORY
                other.calls *= _MEMORY
                other.gains *= _MEMORY
            move.gains += 1
        odds = move.fraction / (1 - move.fraction)
        odds *= 1.15 if outcome == Outcome.refuted else 1 / 1.15
        move.fraction = min(max(odds / (1 + odds), 1 / len(move.scope)), 0.95)

    def _kept_order(self) -> KeptOrder:
        if self._order is None:
            space = self.driver.space

            def var(term: object) -> int:
                if isinstance(term, Ref):
                    return space.variables.var(term.variable)
                assert isinstance(term, int)
                return space.poster.constant(term)

            resources = [[(var(x), var(y)) for x, y in tasks] for tasks in resources_of(space)]
            self._order = KeptOrder(resources, space.search.switch())
            space.add_scaffold(self._order)
        return self._order
