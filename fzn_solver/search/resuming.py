"""Gets from an earlier run's values to a first solution, and keeps as many of them as it can.

1. They are all tried at once, which is enough if the model has not changed.
2. They are granted in order while they can be. That gives up few, but the first stay put however
   hard they make the rest.
3. They are assumed, and the core of each refutation is let go, so that the search is free just
   where the trouble is. Where none comes soon, each of a few parts is let go in turn.

In a schedule that sends whatever has lost its place to the end. So the objective is then tried on
values that all give way a little, from the least up.
"""

from __future__ import annotations

from fzn_solver.model.items import Ref
from fzn_solver.model.question import Value
from fzn_solver.search.branching.annotations import AnnotatedSearch, Hints
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.cores import failed_assumptions
from fzn_solver.search.driver import Driver
from fzn_solver.search.plunging import Plunge
from fzn_solver.search.search import Outcome
from fzn_solver.standard import Callable, Iterator

_CONFLICTS = 500  # for each attempt
_WORK = 100_000_000  # for each way
_LOADS = 20  # and so many times the work of loading
_PARTS = [(count, part) for count in (5, 2) for part in range(count)]  # fifths, and then halves


class Resumption:
    def __init__(
        self, driver: Driver, annotated: AnnotatedSearch, values: list[tuple[Ref, Value]]
    ) -> None:
        self._driver, self._search, self._space = driver, driver.search, driver.space
        self._branchers = annotated.branchers
        self._allowance = _WORK + _LOADS * driver.space.loading_work()
        self._end = 0  # the work at which the present way gives up
        objective = driver.space.model.goal.objective

        def wishes(pairs: list[tuple[Ref, Value]]) -> Hints:
            return [*annotated.wishes([x for x, _ in pairs], [value for _, value in pairs])]

        # The old objective may be out of reach, and floats are printed rounded.
        others = [pair for pair in values if pair[0] != objective]
        self._objective = wishes([pair for pair in values if pair[0] == objective])
        self._discrete = wishes([pair for pair in others if not isinstance(pair[1], float)])
        self._floats = wishes([pair for pair in others if isinstance(pair[1], float)])

    def solutions(self) -> Iterator[None]:
        """Yields while the engine holds one. The caller then demands better, at the root."""
        self._search.vsids.save_phases(self._driver.engine.d)
        if self._succeeds(self._at_once):
            yield
            return
        if self._succeeds(self._in_order) or self._succeeds(self._by_cores):
            yield
        if self._succeeds(self._giving_way):
            yield

    def _succeeds(self, way: Callable[[], bool]) -> bool:
        self._search.assume([])
        self._end = self._driver.engine.work() + self._allowance
        return self._driver.settle() and way()

    def _at_once(self) -> bool:
        if not Plunge(self._search, self._discrete, self._allowance).exactly():
            return False
        self._search.confine()
        return self._attempt(self._floats + self._objective) == Outcome.solved

    def _in_order(self) -> bool:
        return self._attempt(self._discrete + self._floats) == Outcome.solved

    def _by_cores(self) -> bool:
        driver, search = self._driver, self._search
        held = tried = wished = self._discrete
        parts = iter(_PARTS)
        while held and driver.engine.work() < self._end and not driver.budget.is_spent():
            search.assume([side for x, value in tried for side in ((x, value), (x ^ 1, -value))])
            search.charge(20 * len(self._discrete))
            search.vsids.restore_phases(driver.engine.d)  # or what was let go would return
            outcome = self._attempt(wished)
            if outcome == Outcome.refuted:
                core = {tried[place // 2] for place in failed_assumptions(search)}
                held, tried = ([each for each in old if each not in core] for old in (held, tried))
            elif outcome == Outcome.interrupted and (loosening := next(parts, None)):
                count, part = loosening
                tried, wished = [each for at, each in enumerate(held) if at % count != part], []
            else:
                return outcome == Outcome.solved
        return False

    def _giving_way(self) -> bool:
        ascending = sorted(self._discrete, key=lambda wish: wish[1])
        if not Plunge(self._search, ascending, self._allowance).nearly():
            return False
        self._search.confine()
        return self._attempt([]) == Outcome.solved

    def _attempt(self, wishes: Hints) -> int:
        self._search.branch_by(self._space.brancher(Preferences(wishes), *self._branchers))
        return self._driver.run(_CONFLICTS, max(0, self._end - self._driver.engine.work()))
