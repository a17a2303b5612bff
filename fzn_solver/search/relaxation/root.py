"""The tactic that looks after the relaxation, and judges what it is worth."""

from __future__ import annotations

from contextlib import contextmanager
from math import inf

from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.outlook import LINEAR, LOOSE, Outlook
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.relaxation import SLICE, Relaxation, stated
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_LEAST_CLOSURE = 0.1
_LONGEST_REST = 200  # times its work, for the propagator in the turns of other tactics


class Root(Tactic):
    """Builds the relaxation, solves it at the root now and then, and keeps it in the search as
    far as it pays."""

    name = Name.RELAXATION
    seeks_bounds = True

    def __init__(self, driver: Driver, reading: Reading, outlook: Outlook) -> None:
        super().__init__(driver)
        self.outlook = outlook
        self._chores: Iterator[None] | None = self._set_up(reading)
        self._relaxation: Relaxation | None = None
        self._loosest = inf  # the goal's bound by propagation alone
        self._gained = 0.0  # on the goal's bound, by searching with the relaxation
        self._spent = 0
        self._promise = 1.0  # multiplies its time, once there is a bound to judge it by
        self.only_refutes = False
        self._refreshed = (0, 0)  # the solutions and the work at the last solve of the root
        self.effect = 1.0  # the part of the conflicts that it causes when it runs at each node
        self.share = self.least_share = outlook.eager_share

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
                share = self.outlook.eager_share * self.merit(self._relaxation) ** 2
                self.share = self.least_share = max(share, 0.05)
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
        if self._relaxation is None and self._spent > self.outlook.eager_work * self._promise:
            self.share = self.least_share = self.outlook.background_share * self._promise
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
        yield from self._solve(relaxation)
        is_useful = not self.only_refutes and self.closure(relaxation) >= _LEAST_CLOSURE
        if is_useful or relaxation.bound == -inf:
            relaxation.install()
            self._relaxation = relaxation
            self._conclude(relaxation)

    def _refresh(self, relaxation: Relaxation) -> Iterator[None]:
        yield from self._solve(relaxation)
        self._conclude(relaxation)

    def _solve(self, relaxation: Relaxation) -> Iterator[None]:
        for _ in relaxation.solve_root(self.outlook.cutting_work + self.driver.engine.work() // 20):
            if relaxation.point and self.driver.bound is not None:
                self._promise = 0.5 + 4 * self.closure(relaxation) ** 3
            yield

    def _conclude(self, relaxation: Relaxation) -> None:
        relaxation.apply_at_root()
        self._refreshed = self.driver.solutions, relaxation.lp.work()
        self._recede(relaxation)

    def closure(self, relaxation: Relaxation) -> float:
        """The part of the gap that propagation leaves, and that the relaxation closes."""
        least, most = relaxation.statement.goal_range()
        is_ahead = relaxation.has_goal and relaxation.bound < self._loosest
        if self.driver.bound is None or not relaxation.has_goal:
            return 0.5 if is_ahead else 0.15 * (self.outlook is not LOOSE)
        bound = max(relaxation.bound, least)
        unit = 1e-9 if relaxation.statement.has_float_goal else 1
        if bound == inf or self._loosest == inf:
            return float(is_ahead)
        closure = (self._loosest - bound + unit) / (self._loosest - least + unit)
        # It is worth less if other tactics have a better bound.
        closure *= min(1.0, (most + self._gained - least + unit) / (bound - least + unit)) ** 2
        closure /= max(1.0, 0.75 + (bound - least) / (abs(least) + unit))  # or if it is far off
        return max(closure, 0.5 if relaxation.has_floats else 0.15 * (self.outlook is LINEAR))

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
        relaxation.separators.are_worthwhile = relaxation.do_cuts_pay()
        relaxation.propagator.floor = self.driver.engine.d.level
        most = relaxation.statement.goal_range()[1]
        try:
            yield
        finally:
            relaxation.propagator.rounds, relaxation.propagator.floor = 1, 0
            if most < inf:
                self._gained += most - relaxation.statement.goal_range()[1]
            self._recede(relaxation)
