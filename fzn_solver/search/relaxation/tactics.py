"""The tactics that use the linear relaxation.

RINS is from Danna, Rothberg and Le Pape (2005); for diving see Achterberg's thesis, "Constraint
Integer Programming" (2007).
"""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from random import Random

from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.reading import WORK_PER_TERM, Reading
from fzn_solver.search.relaxation.relaxation import Relaxation
from fzn_solver.search.relaxation.rows import Rows
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic

_SLICE = 2_000_000
_EAGER_TURNS = 60  # a root that takes longer goes on in the background
_MOST_TERMS = 600_000
_MOST_COLUMNS = 40_000


class LpBranching(Tactic):
    """Builds the relaxation, and then searches the whole problem with it at each node."""

    name = Name.LP_BRANCHING
    seeks_bounds = True

    def __init__(self, driver: Driver, reading: Reading, loosest: int) -> None:
        super().__init__(driver)
        self._reading = reading
        self._loosest = loosest  # the objective's bound by propagation alone
        self._chores: Iterator[None] | None = self._set_up()
        self._lengths = restarts.luby(100)
        self._relaxation: Relaxation | None = None
        self._is_useless = False
        self._posted = inf  # the bound of the last inequality that was posted
        self._refreshed = (0, 0)  # the solutions and the turns at the last solve of the root
        self._turns = self._chore_turns = 0
        self._conflicts = self._refutations = 5.0  # a little trust at first
        self.share = self.least_share = 2.0  # until its effect is known

    def available(self) -> Relaxation | None:
        """The relaxation, if it has an optimum at the root and is free to be used."""
        relaxation = self._relaxation
        return relaxation if self._chores is None and relaxation and relaxation.point else None

    def is_ready(self) -> bool:
        return not self._is_useless

    def turn(self) -> Iterator[None]:
        driver = self.driver
        if not driver.settle():
            return
        if self._chores is not None:
            self._chore_turns += 1
            if self._chore_turns == _EAGER_TURNS:
                self.share = self.least_share = min(self.least_share, 0.3)
            if next(self._chores, self) is self:
                self._chores = None
            return
        relaxation = self._relaxation
        assert relaxation is not None
        self._turns += 1
        yield from self._search(relaxation)
        solutions, turns = self._refreshed
        if self._turns >= 2 * turns + 4 or (
            driver.solutions > solutions and self._turns > turns + 2
        ):
            self._refreshed = driver.solutions, self._turns
            self._chores = self._refresh(relaxation)

    def _set_up(self) -> Iterator[None]:
        driver, reading = self.driver, self._reading
        while not reading.advance(_SLICE):
            yield
        rows = Rows(reading.columns)
        charged = 0
        for fact in reading.facts:
            rows.add(fact)
            if rows.size > _MOST_TERMS or len(reading.columns.keys) > _MOST_COLUMNS:
                self._is_useless = True
                return
            if (rows.size - charged) * WORK_PER_TERM > _SLICE // 2:
                driver.search.charge((rows.size - charged) * WORK_PER_TERM // 2)
                charged = rows.size
                yield
        sign, goal, _ = reading.columns.of_variable(driver.space.objective)
        rows.link()
        if not reading.columns.is_variable(goal, driver.space.objective) or not any(
            goal in row.terms for row in rows.rows
        ):
            self._is_useless = True
            return
        relaxation = Relaxation(driver, reading.columns, rows, goal, sign)
        driver.search.charge(rows.size * WORK_PER_TERM // 4)
        yield from relaxation.solve_root()
        if self.closure(relaxation) < 0.1:
            self._is_useless = True
            return
        relaxation.install()
        self._relaxation = relaxation
        self._post(relaxation)

    def closure(self, relaxation: Relaxation) -> float:
        """The part of the gap that propagation leaves, and that the relaxation closes."""
        least = self.driver.engine.root_bounds(self.driver.space.objective)[0]
        bound, dual_bound = max(relaxation.bound, least), self.driver.dual_bound()
        if self.driver.bound is None:
            return 0.5 * (bound < min(self._loosest, dual_bound + 1))
        closure = (self._loosest - bound + 1) / (self._loosest - least + 1)
        # It is worth less if other tactics have a better bound.
        return closure * min(1.0, (dual_bound - least + 1) / (bound - least + 1)) ** 2

    def _refresh(self, relaxation: Relaxation) -> Iterator[None]:
        yield from relaxation.solve_root()
        self._post(relaxation)

    def _post(self, relaxation: Relaxation) -> None:
        """Every tactic pays for each inequality, so a new one must close a good part of the gap."""
        least = self.driver.engine.root_bounds(self.driver.space.objective)[0]
        if relaxation.bound - least < 0.8 * (self._posted - least):
            self._posted = relaxation.bound
            relaxation.post_root_inequality()

    def _search(self, relaxation: Relaxation) -> Iterator[None]:
        driver, search = self.driver, self.driver.search
        with relaxation.propagating() as lp_propagator:
            conflicts, refutations = search.conflicts, lp_propagator.refutations
            search.branch_by(
                driver.space.brancher(lp_propagator.pseudo_cost_branching(search.experience, False))
            )
            outcome = driver.run(restarts.FOREVER, next(self._lengths) * 50_000)
            self._conflicts = 0.8 * self._conflicts + search.conflicts - conflicts
            self._refutations = 0.8 * self._refutations + lp_propagator.refutations - refutations
        effect = self._refutations / (self._conflicts + 2) * self.closure(relaxation)
        self.least_share = max(0.02, 3 * max(effect, 0) ** 2)
        self.share = 2 * self.least_share
        if outcome == Outcome.solved:
            yield


class Diving(Tactic):
    """Looks for solutions near the relaxation's optimum."""

    name = Name.DIVING
    share = 1.5
    least_share = 0.05

    def __init__(self, driver: Driver, source: LpBranching) -> None:
        super().__init__(driver)
        self._source = source
        self._random = Random(driver.search.experience.random_below(2**62))
        self._turns = 0
        self._kept = 0.9  # the part of the agreeing columns that a neighbourhood keeps

    def is_ready(self) -> bool:
        return self._source.available() is not None

    def turn(self) -> Iterator[None]:
        relaxation = self._source.available()
        assert relaxation is not None
        if not self.driver.settle():
            return
        self._turns += 1
        self.share = 1.5 * max(0.1, self._source.closure(relaxation))
        if self._turns == 1 or (self.driver.bound is None and self._turns % 2):
            yield from self._round(relaxation)
        else:
            yield from self._dive(relaxation, self._turns > 2 and self.driver.bound is not None)

    def _round(self, relaxation: Relaxation) -> Iterator[None]:
        """The rounded values as preferences, the surest first."""
        driver = self.driver
        pairs = sorted(
            zip(relaxation.point, relaxation.xs, strict=True),
            key=lambda pair: (round(pair[0]) == 0, abs(pair[0] - round(pair[0]))),
        )
        wishes = [
            (x, round(value))
            for value, x in pairs
            if abs(value) < 1e15 and x != driver.space.objective
        ]
        driver.search.charge(len(pairs) * WORK_PER_TERM // 2)
        driver.search.branch_by(driver.space.brancher(Preferences(wishes)))
        if driver.run(200, 5 * _SLICE) == Outcome.solved:
            yield

    def _dive(self, relaxation: Relaxation, is_rins: bool) -> Iterator[None]:
        driver, search = self.driver, self.driver.search
        with relaxation.propagating() as lp_propagator:
            if is_rins:
                lp_propagator.fix_for_rins(search, relaxation.point, self._kept)
                search.confine()
            search.branch_by(
                driver.space.brancher(
                    lp_propagator.pseudo_cost_branching(
                        search.experience, not is_rins or self._turns % 2 == 0
                    )
                )
            )
            end = driver.engine.work() + 3 * _SLICE
            while (outcome := driver.run(50, end - driver.engine.work())) == Outcome.solved:
                yield
                assert driver.bound is not None
                if not is_rins or not search.raise_floor(driver.space.objective, driver.bound):
                    outcome = Outcome.refuted
                    break
                if driver.engine.work() >= end:
                    break
        if is_rins:
            free = (1 - self._kept) * (1.3 if outcome == Outcome.refuted else 1 / 1.3)
            self._kept = 1 - min(max(free, 0.002), 0.9)
