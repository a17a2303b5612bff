"""Searches the schedules of a recognised problem, and trades the best with the engine."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.driver import Driver
from fzn_solver.search.scheduling.census import Census
from fzn_solver.search.scheduling.handover import Handover
from fzn_solver.search.scheduling.instance import Schedule
from fzn_solver.search.scheduling.optimiser import Optimiser
from fzn_solver.search.scheduling.recognition import recognise
from fzn_solver.search.tactic import Name, Tactic

_THRIFT = 10  # so many times the work of a proposal passes before the next
_TASKS_PER_SHARE = 15
_LEAST_REPAIR = 20_000_000


class Scheduling(Tactic):
    """The more tasks there are, the less the engine can do alone, and the greater is the share."""

    name = Name.SCHEDULING

    def __init__(self, driver: Driver, census: Census) -> None:
        super().__init__(driver)
        self._turns: Iterator[bool] | None = self._course(census)
        self._bound: int | None = None  # the driver's, when this last traded with it
        self._trust = 1.0
        self._proposed: Schedule | None = None
        self._next_proposal = 0  # in the optimiser's effort

    def is_ready(self) -> bool:
        return self._turns is not None

    def turn(self) -> Iterator[None]:
        assert self._turns is not None
        for has_solution in self._turns:
            if not has_solution:
                return
            yield
        self._turns = None

    def _course(self, census: Census) -> Iterator[bool]:
        """Yields True at a solution, and False at the end of a turn."""
        driver, space = self.driver, self.driver.space
        while not driver.settle():
            yield False
        reading = recognise(space, census)
        if reading is None:
            return
        instance = reading.instance
        space.remark(f"a schedule: {instance.describe()}")
        handover = Handover(driver, reading)
        optimiser = Optimiser(instance, driver.search.experience.random_below(2**62))
        charged = 0
        while True:
            if driver.bound != self._bound:
                self._take_up(optimiser, handover)
            if optimiser.effort() >= self._next_proposal:
                yield from self._propose(optimiser, handover, instance.base_cost)
            if driver.bound is not None and not instance.has_costs():
                return
            full = min(0.5 + instance.size() / _TASKS_PER_SHARE, 30)
            self.share, self.least_share = full * self._trust, full * self._trust / 6
            driver.search.charge(optimiser.effort() - charged)
            charged = optimiser.effort()
            yield False
            optimiser.advance()

    def _take_up(self, optimiser: Optimiser, handover: Handover) -> None:
        self._bound = self.driver.bound
        if self.driver.search.experience.has_solution():
            optimiser.offer(*handover.best())

    def _propose(self, optimiser: Optimiser, handover: Handover, base_cost: int) -> Iterator[bool]:
        driver = self.driver
        schedule = optimiser.best if optimiser.best is not self._proposed else None
        if schedule is None or schedule.violation:
            return
        if driver.bound is not None and schedule.cost + base_cost > -driver.bound:
            return
        self._proposed = schedule
        before = driver.engine.work()
        is_solved = driver.settle() and handover.complete(schedule)
        if not is_solved:
            optimiser.note_rejection()
            driver.search.assume([])
            is_solved = driver.settle() and handover.repair(schedule, _LEAST_REPAIR)
        self._trust = min(2 * self._trust, 1) if is_solved else max(self._trust / 2, 0.01)
        work = driver.engine.work() - before + driver.space.loading_work() // 10
        self._next_proposal = optimiser.effort() + _THRIFT * work
        if is_solved:
            yield True
            self._bound = driver.bound
