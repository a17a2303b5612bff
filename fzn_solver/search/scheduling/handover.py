"""Turns a schedule into a solution of the engine, and the engine's best into a schedule."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.driver import Driver
from fzn_solver.search.plunging import Plunge
from fzn_solver.search.proposals import best_values
from fzn_solver.search.scheduling.instance import FAR, Schedule
from fzn_solver.search.scheduling.reading.recognition import Reading
from fzn_solver.search.search import Outcome

_CONFLICTS = 100
_MOST_WORK = 500_000_000  # of a completion, which among floats may have no conflicts
_WORK_PER_TASK = 400


class Handover:
    def __init__(self, driver: Driver, reading: Reading) -> None:
        self._driver = driver
        self._tasks = reading.instance.tasks
        self._choices = reading.choices
        points = {point for mode in reading.instance.modes() for point in mode.offsets}
        var = driver.space.variables.var
        # Whatever the schedule leaves open of the objective is made as small as it can be.
        self._thrift = [
            (var(x), -FOREVER if w > 0 else FOREVER) for x, w in reading.weights.items()
        ]
        indices = sorted(points.union(*reading.choices))
        self._xs = {index: var(index) for index in paced(indices)}

    def complete(self, schedule: Schedule) -> bool:
        """Whether the engine now holds a better solution, with exactly these modes and starts."""
        plunge = Plunge(self._driver.search, self._values(schedule), FOREVER)
        return plunge.exactly() and self._finish()

    def repair(self, schedule: Schedule, work: int) -> bool:
        """Likewise, with each task as near to its place as earlier ones and the model allow."""
        return Plunge(self._driver.search, self._values(schedule), work).nearly() and self._finish()

    def _finish(self) -> bool:
        driver, search = self._driver, self._driver.search
        if not Plunge(search, self._thrift, FOREVER).nearly():
            return False
        search.branch_by(driver.space.brancher())
        search.confine()
        return driver.run(_CONFLICTS, _MOST_WORK) == Outcome.solved

    def _values(self, schedule: Schedule) -> list[tuple[int, int]]:
        """In the order of time. Makespans and the like are left to the engine."""
        xs, starts = self._xs, schedule.starts
        values = []
        for task in paced(sorted(range(len(starts)), key=starts.__getitem__)):
            mode = self._tasks[task].modes[schedule.modes[task]]
            values += [(xs[index], mode.values[index]) for index in self._choices[task]]
            if mode.uses:
                values += [(xs[x], starts[task] + offset) for x, offset in mode.offsets.items()]
        self._driver.search.charge(_WORK_PER_TASK * len(starts))
        return values

    def best(self) -> tuple[list[int], list[int]]:
        """The modes and starts of the best solution, or the nearest that there are."""
        values = dict(zip(self._xs, best_values(self._driver.space, self._xs), strict=True))
        modes, starts = [], []
        for task, indices in paced(zip(self._tasks, self._choices, strict=True)):
            errors = [sum(mode.values[x] != values[x] for x in indices) for mode in task.modes]
            modes.append(errors.index(min(errors)))
            starts.append(min(values[task.modes[modes[-1]].root], FAR))
        self._driver.search.charge(_WORK_PER_TASK * len(starts))
        return modes, starts
