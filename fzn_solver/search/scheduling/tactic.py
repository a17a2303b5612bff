"""Searches the schedules of a recognised problem, and trades the best with the engine."""

from __future__ import annotations

from fzn_solver.search.driver import Driver
from fzn_solver.search.scheduling.census import Census
from fzn_solver.search.scheduling.handover import Handover
from fzn_solver.search.scheduling.instance import Instance, Schedule
from fzn_solver.search.scheduling.optimiser import Optimiser
from fzn_solver.search.scheduling.reading.recognition import recognise
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_THRIFT = 8  # so many times the work of a proposal passes before the next,
_LEAP = 30  # unless that gains more than this fraction
_TASKS_PER_SHARE = 15
_GREATEST_SHARE = 30
_DOUBT = 0.1  # the trust in a view that the engine has not borne out
_REPAIRED = 0.5  # in one whose schedules it can at least turn into better solutions
_LEAST_TRUST = 0.005
_REPAIR_WORK = 20_000_000


class Scheduling(Tactic):
    """The more tasks there are, the less the engine can do alone, and the greater is the share.
    It is granted in full only while schedules prove to be solutions, at the cost foreseen."""

    name = Name.SCHEDULING

    def __init__(self, driver: Driver, census: Census) -> None:
        super().__init__(driver)
        self._census: Census | None = census
        self._optimiser: Optimiser | None = None
        self._instance: Instance
        self._handover: Handover
        self._has_costs = False
        self._full_share = 1.0
        self._bound: int | None = None  # the driver's, when this last traded with it
        self._trust = _DOUBT
        self._proposed: list[Schedule] = []
        self._charged = 0  # these two in the optimiser's effort
        self._next_proposal = 0

    def is_ready(self) -> bool:
        if self._optimiser is None:
            return self._census is not None
        return self.driver.bound is None or self._has_costs

    def turn(self) -> Iterator[None]:
        """A large share makes for long turns, since the others' first turns are long too."""
        driver = self.driver
        if self._optimiser is None:
            self._set_up()
        steps = 0
        while (optimiser := self._optimiser) is not None and self.is_ready():
            yield from self._step(optimiser)
            steps += 1
            if steps >= self.share or driver.is_recalled or driver.budget.is_spent():
                break
            driver.return_to_root()
            if driver.exhausted:
                break

    def _step(self, optimiser: Optimiser) -> Iterator[None]:
        driver = self.driver
        if self._charged:
            optimiser.advance()
        if driver.bound != self._bound and driver.search.experience.has_solution():
            optimiser.offer(*self._handover.best())
        if (schedule := self._candidate(optimiser)) is not None:
            yield from self._propose(optimiser, schedule)
        self._bound = driver.bound
        driver.search.charge(optimiser.effort() - self._charged)
        self._charged = optimiser.effort()
        self.share = self._full_share * self._trust
        self.least_share = self.share / 10

    def _set_up(self) -> None:
        driver, census = self.driver, self._census
        if census is None or not driver.settle():
            return
        self._census = None
        if (reading := recognise(driver.space, census)) is not None:
            instance = self._instance = reading.instance
            driver.space.remark(f"a schedule: {instance.describe()}")
            self._has_costs = instance.has_costs()
            self._full_share = min(0.5 + instance.size() / _TASKS_PER_SHARE, _GREATEST_SHARE)
            self._handover = Handover(driver, reading)
            self._optimiser = Optimiser(instance, driver.search.experience.random_below(2**62))

    def _candidate(self, optimiser: Optimiser) -> Schedule | None:
        """The best schedule. If that was in vain, others near it may fare better."""
        bound = self.driver.bound
        if optimiser.effort() < self._next_proposal:
            if bound is None or self._trust < 1:
                return None
            bound += 1 + abs(bound) // _LEAP
        for schedule in (optimiser.best, optimiser.latest):
            is_better = bound is None or self._objective(schedule) >= bound
            if is_better and not schedule.violation and schedule not in self._proposed:
                return schedule
        return None

    def _objective(self, schedule: Schedule) -> int:
        """As the engine maximises it."""
        return -round(schedule.cost) - self._instance.base_cost

    def _propose(self, optimiser: Optimiser, schedule: Schedule) -> Iterator[None]:
        driver, handover = self.driver, self._handover
        before = driver.engine.work()
        is_solved = driver.settle() and handover.complete(schedule)
        is_exact = is_solved and driver.space.next_bound() > self._objective(schedule)
        if not is_solved and not driver.is_recalled:
            optimiser.note_rejection()
            driver.search.assume([])
            is_solved = driver.settle() and handover.repair(schedule, _REPAIR_WORK)
        if is_solved or not driver.is_recalled:
            self._proposed = [*self._proposed[-3:], schedule]
            self._trust = _REPAIRED if is_solved else max(self._trust / 2, _LEAST_TRUST)
            self._trust = 1.0 if is_exact else self._trust
        work = driver.engine.work() - before + driver.space.loading_work() // 10
        self._next_proposal = optimiser.effort() + int(_THRIFT * work * self._trust)
        if is_solved:
            yield
