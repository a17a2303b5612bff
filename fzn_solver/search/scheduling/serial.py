"""The serial schedule generation scheme: each task in turn starts as early as it fits.

See Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited". The
forward-backward improvement is the justification of Valls, Ballestín and Quintanilla (2005).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.search.scheduling.plan import Plan
from cython.cimports.fzn_solver.search.scheduling.problem import Problem
from cython.cimports.fzn_solver.search.scheduling.profiles import Profiles

from fzn_solver.search.scheduling.instance import FAR

_FAR = cython.declare(Value, FAR)
_RETRIES = cython.declare(Index, 8)  # for each task, on average, to meet maximum lags
_REPAIRS = cython.declare(Index, 12)  # changes of mode that may follow one which breaks a budget
import os

_J = cython.declare(Index, int(os.environ.get("J", 30)))
_W = cython.declare(Index, int(os.environ.get("W", 8)))
_G = cython.declare(Index, int(os.environ.get("G", 4)))


@cython.final
@cython.cclass
class SerialScheme(Plan):
    profiles: Profiles
    mirror: SerialScheme
    floors: vector[Value]  # by task: a release that holds for one pass
    is_open: vector[cython.char]  # by task: the next pass chooses its mode

    def __init__(self, problem: Problem, seed: int, mirror: SerialScheme | None = None) -> None:
        super().__init__(problem, seed)
        self.profiles = Profiles(problem)
        if mirror is not None:
            self.mirror = mirror
        self.floors.assign(problem.count, -_FAR)
        self.is_open.resize(problem.count)

    def construct(self, priorities: list[int]) -> None:
        """The least priority goes first, in the mode that suits it best by then."""
        self.is_open.assign(self.problem.count, True)
        self.load([0] * len(priorities), priorities)

    @cython.cfunc
    def rebuild(self) -> cython.void:
        self._generate(0)
        self.sort_by_time()

    # Generation

    @cython.cfunc
    def _generate(self, first: Index) -> cython.void:
        """The tasks before this position stay where they are."""
        problem = self.problem
        at: Index = 0 if problem.has_back_arcs else first
        retries: Value = _RETRIES * problem.count
        self.profiles.clear()
        for kept in range(at):
            self.profiles.book(self.mode_of(self.order[kept]), self.start[self.order[kept]])
        while at < problem.count:
            task = self.order[at]
            if self.is_open[task]:
                self._choose_mode(task)
            self.set_start(task, self._earliest(task))
            self.profiles.book(self.mode_of(task), self.start[task])
            at += 1
            if problem.has_back_arcs and retries > 0 and not gives_up(problem.count):
                resumed = self._delay_ancestors(task)
                retries -= at - resumed
                while at > resumed:
                    at -= 1
                    self.profiles.cancel(self.mode_of(self.order[at]), self.start[self.order[at]])
        self.floors.assign(problem.count, -_FAR)
        self._count_broken_lags()
        self.totals.setup_time = self.profiles.setup_time()
        self.effort += self.profiles.take_effort()

    @cython.cfunc
    def _earliest(self, task: Index) -> Value:
        return self.profiles.fit(self.mode_of(task), max(self.ready_time(task), self.floors[task]))

    @cython.cfunc
    def _choose_mode(self, task: Index) -> cython.void:
        problem = self.problem
        self.is_open[task] = False
        haste: cython.double = max(problem.mean_slope, self.penalty / 1000)
        best: Index = NONE
        least: cython.double = 0
        for number in range(problem.first_mode[task], problem.first_mode[task + 1]):
            self.set_mode(task, number)
            mode, start = self.mode_of(task), self._earliest(task)
            violation = self.totals.excess + max(0, start - mode.deadline)
            score = (
                mode.cost + haste * (start + mode.end + 2 * mode.work) + self.penalty * violation
            )
            if best == NONE or score < least:
                best, least = number, score
        self.set_mode(task, best)

    @cython.cfunc
    def _delay_ancestors(self, task: Index) -> Index:
        """Those that a maximum lag ties to the task. Gives the position to carry on from."""
        resumed = self.position[task] + 1
        for arc in self.problem.back_arcs[task]:
            floor = self.start[task] + self.lag(task, cython.address(arc))
            if floor > self.start[arc.other] and self.position[arc.other] < self.position[task]:
                self.floors[arc.other] = floor
                resumed = min(resumed, self.position[arc.other])
        return resumed

    @cython.cfunc
    def _count_broken_lags(self) -> cython.void:
        self.totals.broken_lags = 0
        for task in range(self.problem.count if self.problem.has_back_arcs else 0):
            for arc in self.problem.back_arcs[task]:
                floor = self.start[task] + self.lag(task, cython.address(arc))
                self.totals.broken_lags += max(0, floor - self.start[arc.other])

    @cython.cfunc
    def _justify(self) -> cython.void:
        """Packs the tasks to the right at no extra cost, and then to the left in that order."""
        mirror, count = self.mirror, self.problem.count
        horizon: Value = -_FAR
        for task in range(count):
            if self.mode_of(task).first_use < self.mode_of(task).end_use:
                horizon = max(horizon, self.start[task] + self.mode_of(task).end)
        for task in range(count):
            mirror.floors[task] = min(self.mode_of(task).end - horizon, -self.start[task])
        for task in self.problem.costly:
            mirror.floors[task] = -self.start[task]
        mirror.mode = self.mode
        mirror._follow(self)
        mirror.commit()
        self._follow(mirror)
        self.effort += mirror.effort
        mirror.effort = 0

    @cython.cfunc
    def _follow(self, image: SerialScheme) -> cython.void:
        """Generates in the order in which the tasks end in the mirror image."""
        count = self.problem.count
        self.ranking.clear()
        for at in range(count):
            task = self.order[at] = image.order[count - 1 - at]
            self.ranking.push_back(Keyed(self.mode_of(task).begin - image.start[task], at))
        self.sort_by_ranking()
        self._generate(0)

    # Moves

    @cython.cfunc
    def attempt(self, limit: cython.double) -> cython.bint:
        problem = self.problem
        if not problem.flexible.empty() and self.draw(2):
            self._change_modes(problem.flexible[self.draw(problem.flexible.size())])
        else:
            self._displace(self.draw(problem.count))
        self._generate(self.first_touched)
        if self.draw(100) < _J:
            self._justify()
        if self.energy() > limit:
            self.roll_back()
            return False
        self.sort_by_time()
        self.commit()
        return True

    @cython.cfunc
    def _displace(self, task: Index) -> cython.void:
        count = self.problem.count
        reach: Index = 2 + (count >> self.draw(5)) * 4 // _W
        distance: Index = 1 + self.draw(reach)
        target = self.position[task] + (distance if self.draw(2) else -distance)
        self.shift(task, max(0, min(target, count - 1)))

    @cython.cfunc
    def _change_modes(self, task: Index) -> cython.void:
        """Some of the tasks that start soon afterwards may then take what it has vacated."""
        self.set_mode(task, self.other_mode(task))
        self._repair_budgets()
        if self.draw(2):
            self._displace(task)
        for _ in range(self.draw(_G)):
            at = self.position[task] + 1 + self.draw(2 * self.problem.resources.size())
            if at < self.problem.count:
                self.is_open[self.order[at]] = self.problem.mode_count(self.order[at]) > 1

    @cython.cfunc
    def _repair_budgets(self) -> cython.void:
        """Other tasks make up for what the changed ones overspend."""
        problem = self.problem
        self.stamp += 1
        self.marks[self.old_modes[0].index] = self.stamp
        for _ in range(_REPAIRS):
            budget = self._overspent()
            if budget == NONE or self.totals.excess <= self.kept_totals.excess:
                return
            task = problem.spenders[budget][self.draw(problem.spenders[budget].size())]
            if self.marks[task] != self.stamp:
                before, spent = self.mode[task], self.spent[budget]
                self.set_mode(task, self.other_mode(task))
                if self.spent[budget] < spent:
                    self.marks[task] = self.stamp
                else:
                    self.set_mode(task, before)

    @cython.cfunc
    def _overspent(self) -> Index:
        """A budget that is exceeded, and to which a changed task contributes."""
        problem = self.problem
        for change in self.old_modes:
            mode = self.mode_of(change.index)
            for at in range(mode.first_spending, mode.end_spending):
                budget = problem.spendings[at].index
                if self.spent[budget] > problem.budgets[budget]:
                    return budget
        return NONE
