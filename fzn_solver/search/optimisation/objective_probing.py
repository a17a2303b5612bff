"""Probing of the objective: ask for nearly the best value that is still conceivable."""

from __future__ import annotations

from fzn_solver.search.branching import restarts
from fzn_solver.search.driver import Driver
from fzn_solver.search.runs import RESTART_SCALE, Runs, by_vsids
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator


class ObjectiveProbing(Tactic):
    """A refutation tightens the bound, and the next probe reaches twice as far; one that a run
    leaves open reaches half as far. So tight a target also steers propagation to good solutions."""

    name = Name.OBJECTIVE_PROBING
    share = 0.3
    least_share = 0.05
    seeks_bounds = True

    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        self._runs = Runs(driver, by_vsids(driver.space, restarts.luby(RESTART_SCALE)))
        self._reach = 0
        self.vsids = driver.space.new_vsids()

    def is_ready(self) -> bool:
        driver = self.driver
        return driver.dual_bound() > driver.engine.root_bounds(driver.space.objective)[0]

    def turn(self) -> Iterator[None]:
        driver = self.driver
        least, most = driver.engine.root_bounds(driver.space.objective)
        # Without a solution, nothing else narrows the search.
        self.share, self.least_share = (1.5, 0.75) if driver.bound is None else (0.3, 0.05)
        self._reach = min(self._reach, (most - least) // 2)
        driver.search.assume([(driver.space.objective, most - self._reach)])
        outcome = self._runs.attempt()
        if outcome == Outcome.solved:
            yield
        elif outcome == Outcome.refuted:
            self._reach = 2 * self._reach + 1
        elif self._reach or driver.bound is not None:
            self._reach //= 2
        else:  # a first solution is likelier some way off
            self._reach = 4 + abs(most) // 4
