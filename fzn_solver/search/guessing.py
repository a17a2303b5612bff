"""Looks for a first solution of a large model whose search is slow for all its lack of conflicts.

Where each decision moves the bounds of many variables, or runs a filter over all of them, one dive
takes quadratic time. A plunge shares that cost among many decisions.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.search.driver import Driver
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

FEWEST_VARIABLES = 500
WORK_PER_CONFLICT = 50_000  # a search that meets them more often has other troubles
_TURN = 20_000_000
_CONFLICTS = 100


class Guessing(Tactic):
    """Its turns try the values nearest to zero, random values and the greatest."""

    name = Name.GUESSING
    share = least_share = 3.0

    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        self._ways = [self._greatest, self._random, self._smallest]
        self._is_large = driver.space.model.variable_count >= FEWEST_VARIABLES

    def is_ready(self) -> bool:
        driver = self.driver
        is_slow = driver.engine.work() >= WORK_PER_CONFLICT * (driver.search.conflicts + 100)
        return self._is_large and is_slow and driver.bound is None and bool(self._ways)

    def turn(self) -> Iterator[None]:
        from fzn_solver.search.plunging import Plunge

        driver, space = self.driver, self.driver.space
        if not driver.settle():
            return
        value = self._ways.pop()
        xs = [x for x in space.variables.decisions() if x >> 1 != space.objective >> 1]
        wishes = [(x, value(*driver.engine.bounds(x))) for x in paced(xs)]
        driver.search.charge(30 * len(xs))
        work = _TURN + 1000 * len(xs) + space.loading_work()
        if Plunge(driver.search, wishes, work).nearly():
            driver.search.confine()
            driver.search.branch_by(space.brancher())
            if driver.run(_CONFLICTS, work) == Outcome.solved:
                yield

    def _smallest(self, lo: int, hi: int) -> int:
        return max(lo, min(0, hi))

    def _greatest(self, lo: int, hi: int) -> int:
        return hi

    def _random(self, lo: int, hi: int) -> int:
        return lo + self.driver.search.experience.random_below(min(hi - lo + 1, 2**62))
