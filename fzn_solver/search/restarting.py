"""Complete search: one run of a plan for each turn."""

from __future__ import annotations

from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.driver import Driver
from fzn_solver.search.optimisation.leaps import Leaps
from fzn_solver.search.runs import Run, Runs
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Callable, Iterator


class Restarting(Tactic):
    """A run with few conflicts can take long, and must not keep the other tactics out. So a turn
    has an allowance of work, which doubles whenever it runs out."""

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
        # Among nonlinear floats, little is to be had before the relaxation has had its turn.
        self._allowance = 500_000 if driver.space.is_curved else 10_000_000
        self._allowance += driver.space.loading_work()

    def turn(self) -> Iterator[None]:
        driver, search, leaps = self.driver, self.driver.search, self._leaps
        allowed = FOREVER
        if driver.bound is not None and leaps.step:
            target = min(driver.bound - 1 + leaps.step, driver.dual_bound())
            search.assume([(driver.space.objective, target)])
            allowed = leaps.deadline - self._conflicts
        outcome = self._attempt(allowed)
        if outcome == Outcome.solved:
            earlier = driver.bound
            yield
            assert driver.bound is not None
            gain = 0 if earlier is None else driver.bound - earlier
            leaps.after_solution(gain, driver.dual_bound() - driver.bound + 1, self._conflicts)
            self._runs.renew()
        elif outcome == Outcome.refuted and driver.bound is not None:
            leaps.after_refutation(driver.dual_bound() - driver.bound + 1, self._conflicts)
        elif leaps.step and self._conflicts >= leaps.deadline:
            leaps.give_up()

    def _attempt(self, conflicts: int = FOREVER) -> int:
        search, engine = self.driver.search, self.driver.engine
        before, end = search.conflicts, engine.work() + self._allowance
        outcome = self._runs.attempt(conflicts, self._allowance)
        self._conflicts += search.conflicts - before
        if engine.work() >= end:
            self._allowance *= 2
        return outcome


class Obeying(Restarting):
    """The only search, when the model's annotations are to be followed exactly. It returns to the
    root unasked only for the chores of something that prunes: after `respite` work, if known."""

    def __init__(
        self, driver: Driver, plan: Iterator[Run], respite: Callable[[], int | None]
    ) -> None:
        super().__init__(driver, Name.MODEL, plan, 1.0, 1.0)
        self._respite = respite

    def turn(self) -> Iterator[None]:
        if (respite := self._respite()) is not None:
            self._allowance = respite + self.driver.space.loading_work()
        return super().turn()


class Scouting(Restarting):
    """A search that serves only to find a first solution."""

    def is_ready(self) -> bool:
        return self.driver.bound is None
