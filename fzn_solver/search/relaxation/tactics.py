"""The tactics that use the linear relaxation.

RINS is from Danna, Rothberg and Le Pape (2005), and RENS from Berthold (2014).
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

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
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.relaxation import SLICE, Relaxation, stated
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic

_EAGER_WORK = 100_000_000  # a root that takes longer goes on in the background
_CUTTING_WORK = 30_000_000  # for the rounds of one solve of the root
_LEAST_CLOSURE = 0.1
_LONGEST_REST = 200  # times its work, for the propagator in the turns of other tactics
_LEAST_RUN = 100  # conflicts


class Root(Tactic):
    """Builds the relaxation, solves it at the root now and then, and keeps it in the search as
    far as it pays. `is_tight` says that the rows lose little of the model."""

    name = Name.RELAXATION
    seeks_bounds = True

    def __init__(self, driver: Driver, reading: Reading, is_tight: bool) -> None:
        super().__init__(driver)
        self.is_tight = is_tight
        self._chores: Iterator[None] | None = self._set_up(reading)
        self._relaxation: Relaxation | None = None
        self._loosest = inf  # the goal's bound by propagation alone
        self._gained = 0.0  # on the goal's bound, by searching with the relaxation
        self._spent = 0
        self.only_refutes = False
        self._refreshed = (0, 0)  # the solutions and the work at the last solve of the root
        self.effect = 1.0  # the part of the conflicts that it causes when it runs at each node
        self.share = self.least_share = 10.0 if is_tight else 1.0

    def available(self) -> Relaxation | None:
        """The relaxation, if it has an optimum at the root and is free to be used."""
        relaxation = self._relaxation
        return relaxation if self._chores is None and relaxation and relaxation.point else None

    def is_setting_up(self) -> bool:
        return self._relaxation is None and self._chores is not None

    def is_ready(self) -> bool:
        if self._chores is None and self._relaxation is not None:
            solutions, work = self._refreshed
            wait = 1.5 if self.driver.solutions > solutions else 4
            if self._relaxation.lp.work() > wait * work + SLICE:
                self._chores = self._refresh(self._relaxation)
        return self._chores is not None

    def turn(self) -> Iterator[None]:
        driver = self.driver
        assert self._chores is not None
        if self._relaxation is not None:
            self._relaxation.switch_off()
        if not driver.settle():
            return
        before = driver.engine.work()
        if next(self._chores, self) is self:
            self._chores = None
        self._spent += driver.engine.work() - before
        if self._spent > _EAGER_WORK:
            self.share = self.least_share = 1.0 if self.is_tight else 0.3
        yield from ()

    def _set_up(self, reading: Reading) -> Iterator[None]:
        statement = None
        for statement in stated(self.driver, reading):
            if statement is None:
                yield
        if statement is None:
            return
        relaxation = Relaxation(self.driver, statement)
        self._loosest = relaxation.statement.goal_range()[1]
        yield from relaxation.solve_root(self._cutting_work())
        is_useful = not self.only_refutes and self.closure(relaxation) >= _LEAST_CLOSURE
        if is_useful or relaxation.bound == -inf:
            relaxation.install()
            self._relaxation = relaxation
            self._conclude(relaxation)

    def _refresh(self, relaxation: Relaxation) -> Iterator[None]:
        yield from relaxation.solve_root(self._cutting_work())
        self._conclude(relaxation)

    def _cutting_work(self) -> int:
        return _CUTTING_WORK // (1 if self.is_tight else 4) + self.driver.engine.work() // 20

    def _conclude(self, relaxation: Relaxation) -> None:
        relaxation.apply_at_root()
        self._refreshed = self.driver.solutions, relaxation.lp.work()
        self._recede(relaxation)

    def closure(self, relaxation: Relaxation) -> float:
        """The part of the gap that propagation leaves, and that the relaxation closes."""
        least, most = relaxation.statement.goal_range()
        is_ahead = relaxation.has_goal and relaxation.bound < self._loosest
        if self.driver.bound is None or not relaxation.has_goal:
            return 0.5 if is_ahead else 0.2 * self.is_tight
        bound = max(relaxation.bound, least)
        unit = 1e-9 if relaxation.statement.has_float_goal else 1
        if bound == inf or self._loosest == inf:
            return float(is_ahead)
        closure = (self._loosest - bound + unit) / (self._loosest - least + unit)
        # It is worth less if other tactics have a better bound.
        closure *= min(1.0, (most + self._gained - least + unit) / (bound - least + unit)) ** 2
        return max(closure, 0.5 if relaxation.has_floats else 0.15 * self.is_tight)

    def merit(self, relaxation: Relaxation) -> float:
        return self.effect * self.closure(relaxation)

    def _recede(self, relaxation: Relaxation) -> None:
        """With floats it rests little, since a leaf that it lets through is dear."""
        merit = max(self.merit(relaxation), 0.01)
        longest = min(_LONGEST_REST, 1 / merit**2) if relaxation.has_floats else _LONGEST_REST
        relaxation.switch_on(min(0.3 / merit**2, longest), longest)

    @contextmanager
    def at_each_node(self, relaxation: Relaxation, rounds: int) -> Iterator[None]:
        relaxation.switch_on()
        relaxation.propagator.rounds = rounds + relaxation.more_rounds
        relaxation.propagator.floor = self.driver.engine.d.level
        most = relaxation.statement.goal_range()[1]
        try:
            yield
        finally:
            relaxation.propagator.rounds, relaxation.propagator.floor = 1, 0
            if most < inf:
                self._gained += most - relaxation.statement.goal_range()[1]
            self._recede(relaxation)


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
        most = 14 if self._root.is_tight else 6
        self.share = max(0.03, most * self._root.merit(relaxation) ** 3)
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
        work = self._allowance * (5 * SLICE + 4000 * relaxation.lp.size)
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
        self.share = (14 if self._root.is_tight else 4) * closure**2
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
