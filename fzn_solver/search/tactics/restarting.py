"""Complete search: one run of a plan for each turn."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.driver import Driver
from fzn_solver.search.probing import Leaps
from fzn_solver.search.restarts import FOREVER
from fzn_solver.search.runs import Run, Runs
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactics.tactic import Tactic


class Restarting(Tactic):
    def __init__(
        self, driver: Driver, name: str, plan: Iterator[Run], share: float, least_share: float
    ) -> None:
        super().__init__(driver)
        self.name = name
        self.share = share
        self.least_share = least_share
        self._runs = Runs(driver, plan)
        self._leaps = Leaps()
        self._conflicts = 0

    def turn(self) -> Iterator[None]:
        driver, search, leaps = self.driver, self.driver.search, self._leaps
        allowed = FOREVER
        if driver.bound is not None and leaps.step:
            target = min(driver.bound - 1 + leaps.step, driver.ceiling())
            search.assume([(driver.space.objective, target)])
            allowed = leaps.deadline - self._conflicts
        before = search.conflicts
        outcome = self._runs.attempt(allowed)
        self._conflicts += search.conflicts - before
        if outcome == Outcome.solved:
            earlier = driver.bound
            yield
            assert driver.bound is not None
            gain = 0 if earlier is None else driver.bound - earlier
            leaps.after_solution(gain, driver.ceiling() - driver.bound + 1, self._conflicts)
            self._runs.renew()
        elif outcome == Outcome.refuted and driver.bound is not None:
            leaps.after_refutation(driver.ceiling() - driver.bound + 1, self._conflicts)
        elif leaps.step and self._conflicts >= leaps.deadline:
            leaps.give_up()


class Scouting(Restarting):
    """A search that serves only to find a first solution."""

    def is_ready(self) -> bool:
        return self.driver.bound is None
