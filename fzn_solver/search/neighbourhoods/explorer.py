"""Searches one neighbourhood of the last solution after another.

The kind of neighbourhood is drawn by the gains that it has brought for its work, and its size
follows whether the last one was exhausted or too hard.
"""

from __future__ import annotations

import os
from collections.abc import Generator, Iterator
from random import Random

from fzn_solver.constraints.poster import WIDEST
from fzn_solver.loading.objective import Cost
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Ref
from fzn_solver.search.activity import Activity
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.neighbourhoods.keeping import KeptOrder, impose, keep_values, shake
from fzn_solver.search.neighbourhoods.moves import Move, moves_of, resources_of
from fzn_solver.search.search import Outcome

_MEMORY = 0.9  # of what a move has spent and found, at each success
_BY_MODEL = float(os.environ.get("LNSM", 0.3))  # of the neighbourhoods get the model's search
_OVERHEAD = 3000  # the work of one neighbourhood outside the engine


class Explorer:
    def __init__(
        self, driver: Driver, annotated: AnnotatedSearch, incidence: Incidence, cost: Cost
    ) -> None:
        space = driver.space
        self.random = Random(space.search.experience.random_below(2**62))
        self.moves = moves_of(space, annotated, incidence, cost, self.random)
        self.move: Move
        self._driver = driver
        self._annotated = annotated
        # Conflicts in a neighbourhood would mislead the searches of the whole.
        self._activity = Activity(space.search.experience)
        self._activity.ignore(space.continuous())
        self._order: KeptOrder | None = None

    def explore(self, conflicts: int, target: int | None = None) -> Iterator[None]:
        """Yields at ever better solutions, each found within so many conflicts.

        A `target` for the objective may be one that the last solution meets. So one freed variable
        must then change.
        """
        driver, search = self._driver, self._driver.search
        move = self.move = self._draw()
        order = self._kept_order() if move.keeps_order else None
        if not driver.settle():
            return
        before = driver.engine.work()
        move.choose(max(2, round(move.fraction * len(move.scope))))
        search.charge(move.scope.effort + _OVERHEAD)
        outcome = Outcome.refuted
        if target is None or (
            impose(search, driver.space.objective, target) and shake(search, move.scope)
        ):
            if order is None:
                keep_values(search, move.scope)
            else:
                order.keep(move.scope)
            outcome = yield from self._search_confined(conflicts)
        search.assume([])
        if order is not None:
            order.release()
        move.record(driver.engine.work() - before, outcome == Outcome.refuted)
        for other in self.moves:
            if other.scope is move.scope and not other.trials:
                other.fraction = move.fraction

    def reward(self) -> None:
        """The last neighbourhood brought a gain."""
        for move in self.moves:
            move.work *= _MEMORY
            move.calls *= _MEMORY
            move.gains *= _MEMORY
        self.move.gains += 1

    def _search_confined(self, conflicts: int) -> Generator[None, None, int]:
        driver, search, space = self._driver, self._driver.search, self._driver.space
        shared, search.activity = search.activity, self._activity
        phases = self._annotated.branchers if self.random.random() < _BY_MODEL else []
        search.brancher = space.brancher(*phases)
        search.confine()
        bounds: list[int] = []
        while (outcome := driver.run(conflicts)) == Outcome.solved:
            bounds.append(space.next_bound())
            yield
            # After a few solutions, ask for as much again as they have gained: do not creep.
            leap = bounds[-1] - bounds[1] if len(bounds) > 3 else 0
            if not search.raise_floor(space.objective, min(bounds[-1] + leap, WIDEST + 1)):
                outcome = Outcome.refuted
                break
        search.activity = shared
        return outcome

    def _draw(self) -> Move:
        """Each move gets work by its rate of gains, counting half a gain in the average work."""
        usual = sum(move.work for move in self.moves) / len(self.moves) + 1
        odds = [
            (move.gains + 0.5) / (move.work + usual) * (move.calls + 1) / (move.work + usual / 8)
            for move in self.moves
        ]
        return self.random.choices(self.moves, odds)[0]

    def _kept_order(self) -> KeptOrder:
        if self._order is None:
            space = self._driver.space

            def var(term: object) -> int:
                if isinstance(term, Ref):
                    return space.variables.var(term.variable)
                assert isinstance(term, int)
                return space.poster.constant(term)

            resources = [[(var(x), var(y)) for x, y in tasks] for tasks in resources_of(space)]
            self._order = KeptOrder(resources, space.search.switch())
            space.add_scaffold(self._order)
        return self._order
