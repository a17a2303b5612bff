"""Looks for a first solution among small values, where integers have huge domains.

Plain search fixes one variable, and may then never finish with the next: no b below 10^9 completes
a = 1 in a*a + b*b = c*c. Boxes that grow in every direction are fair to all the variables.
"""

from __future__ import annotations

from fzn_solver.search.branching import restarts
from fzn_solver.search.driver import Driver
from fzn_solver.search.runs import RESTART_SCALE, Runs, by_vsids
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_HUGE = 1 << 16
_FIRST_RADIUS = 8
_GROWTH = 4
_PATIENCE = 100_000  # work in which the others may find a solution first
_TURN = 2_000_000


class SmallValues(Tactic):
    """A box is a set of assumptions around the point of the domains that is nearest to zero. It
    grows when it is refuted, until it is the whole space."""

    name = Name.SMALL_VALUES
    share = 1.5
    least_share = 0.1

    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        space = driver.space
        self._runs = Runs(driver, by_vsids(space, restarts.luby(RESTART_SCALE)))
        self._radius = _FIRST_RADIUS
        self._start = driver.engine.work() + _PATIENCE + space.loading_work()
        self._huge: list[int] | None = None

    def _xs(self) -> list[int]:
        if self._huge is None:
            decisions = self.driver.space.variables.decisions()
            self._huge = [x for x in decisions if self._width(x) > _HUGE]
        return self._huge

    def is_ready(self) -> bool:
        driver = self.driver
        return driver.bound is None and driver.engine.work() > self._start and bool(self._xs())

    def turn(self) -> Iterator[None]:
        driver = self.driver
        self._huge = [x for x in self._xs() if self._width(x) > self._radius]
        if not driver.settle():
            return
        driver.search.charge(100 * len(self._xs()))
        driver.search.assume([side for x in self._xs() for side in self._sides(x)])
        outcome = self._runs.attempt(work=_TURN + driver.space.loading_work())
        if outcome == Outcome.solved:
            yield
        elif outcome == Outcome.refuted:
            self._radius *= _GROWTH

    def _width(self, x: int) -> int:
        lo, hi = self.driver.engine.root_bounds(x)
        return hi - lo

    def _sides(self, x: int) -> Iterator[tuple[int, int]]:
        lo, hi = self.driver.engine.root_bounds(x)
        centre = max(lo, min(0, hi))
        if centre - self._radius > lo:
            yield x, centre - self._radius
        if centre + self._radius < hi:
            yield x ^ 1, -centre - self._radius
