"""The tactics that use the linear relaxation.

RINS is from Danna, Rothberg and Le Pape (2005), and RENS from Berthold (2014).
"""

from __future__ import annotations

from fzn_solver.search.branching import restarts
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.agreement import keep_agreement
from fzn_solver.search.relaxation.branching import (
    CHEAPEST,
    GUIDED,
    UPWARD,
    Dive,
    PseudoCostBranching,
)
from fzn_solver.search.relaxation.outlook import LINEAR
from fzn_solver.search.relaxation.relaxation import SLICE, Relaxation
from fzn_solver.search.relaxation.root import Root
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_LEAST_RUN = 100  # conflicts


class _Follower(Tactic):
    def __init__(self, driver: Driver, root: Root) -> None:
        super().__init__(driver)
        self._root = root
        self._turns = 0

    def is_ready(self) -> bool:
        return self._root.available() is not None

    def turn(self) -> Iterator[None]:
        relaxation = self._root.available()
        assert relaxation is not None
        self._turns += 1
        if self.driver.settle():
            yield from self._follow(relaxation)

    def _follow(self, relaxation: Relaxation) -> Iterator[None]:
        raise NotImplementedError

    def _branch(self, relaxation: Relaxation) -> None:
        search = self.driver.search
        brancher = PseudoCostBranching(
            relaxation.propagator, relaxation.pseudo_costs, search.experience
        )
        search.branch_by(self.driver.space.brancher(brancher))


class LpBranching(_Follower):
    """Searches the whole problem with the relaxation at each node."""

    name = Name.LP_BRANCHING
    seeks_bounds = True
    share = least_share = 2.0  # until its effect is known

    def __init__(self, driver: Driver, root: Root) -> None:
        super().__init__(driver, root)
        self._lengths = restarts.luby(_LEAST_RUN)
        self._allowance = 3 * SLICE  # for a turn; it doubles whenever it runs out
        self._conflicts = self._contributions = 5.0  # a little trust at first

    def _follow(self, relaxation: Relaxation) -> Iterator[None]:
        driver, search, propagator = self.driver, self.driver.search, relaxation.propagator
        conflicts, contributions = search.conflicts, propagator.contributions
        with self._root.at_each_node(relaxation, 2):
            self._branch(relaxation)
            end = driver.engine.work() + self._allowance
            outcome = driver.run(next(self._lengths), self._allowance)
            if driver.engine.work() >= end:
                self._allowance *= 2
            self._conflicts = 0.8 * self._conflicts + search.conflicts - conflicts
            self._contributions = (
                0.8 * self._contributions + propagator.contributions - contributions
            )
            self._root.effect = min(1.0, 1.1 * self._contributions / (self._conflicts + 1))
        self.share = max(0.03, self._root.outlook.search_share * self._root.merit(relaxation) ** 3)
        self.least_share = self.share / 3
        if outcome == Outcome.solved:
            yield


class Diving(_Follower):
    """Rounds one column after another."""

    name = Name.DIVING
    share = 3.0
    least_share = 0.05
    _allowance = 1  # it doubles whenever a dive is cut short, since half a dive is of no use

    def _follow(self, relaxation: Relaxation) -> Iterator[None]:
        self.share = 3 * max(0.1, self._root.closure(relaxation))
        engine, search = self.driver.engine, self.driver.search
        per_term = 4000 if self._root.outlook is LINEAR and relaxation.has_floats else 500
        work = self._allowance * (2 * SLICE + per_term * relaxation.lp.size)
        end = engine.work() + work
        with self._root.at_each_node(relaxation, relaxation.separators.has_essential()):
            rule = (CHEAPEST, UPWARD, GUIDED)[self._turns % 3]
            dive = Dive(relaxation.propagator, relaxation.pseudo_costs, search.experience, rule)
            search.branch_by(self.driver.space.brancher(dive))
            outcome = self.driver.run(20, work)
        self._allowance *= 2 if engine.work() >= end else 1
        if outcome == Outcome.solved:
            yield


class RINS(_Follower):
    """Searches a neighbourhood with the relaxation at each node. Its size follows whether the last
    one of its kind was exhausted."""

    name = Name.RINS
    share = 3.0
    least_share = 0.1

    def __init__(self, driver: Driver, root: Root) -> None:
        super().__init__(driver, root)
        self._freed = [0.15, 0.1]  # scattered, and local
        self._failures = 0

    def _follow(self, relaxation: Relaxation) -> Iterator[None]:
        driver, search = self.driver, self.driver.search
        closure = max(0.1, self._root.closure(relaxation))
        self.share = self._root.outlook.search_share * closure**2
        self.least_share = self.share / min(2 + self._failures, 14)
        is_local = driver.bound is not None and self._turns % 2 == 0
        relaxation.switch_off()
        keep_agreement(search, relaxation.lp, relaxation.point, self._freed[is_local], is_local)
        search.confine()
        self._failures += 1
        with self._root.at_each_node(relaxation, 1):
            self._branch(relaxation)
            end = driver.engine.work() + 5 * SLICE + 500 * relaxation.lp.size
            conflicts = _LEAST_RUN + self._failures
            while (outcome := driver.run(conflicts, end - driver.engine.work())) == Outcome.solved:
                yield
                self._failures //= 2
                assert driver.bound is not None
                if not search.raise_floor(driver.space.objective, driver.bound):
                    outcome = Outcome.refuted
                    break
        freed = self._freed[is_local] * (1.2 if outcome == Outcome.refuted else 1 / 1.3)
        self._freed[is_local] = min(max(freed, 0.002), 0.9)
