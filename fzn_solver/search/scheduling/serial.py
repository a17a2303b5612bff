"""The serial schedule generation scheme: each task in turn starts as early as it fits.

See Kolisch, "Serial and parallel resource-constrained project scheduling methods revisited". The
forward-backward improvement is the justification of Valls, Ballestín and Quintanilla (2005).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.scheduling.plan import Plan
from cython.cimports.fzn_solver.search.scheduling.problem import Problem
from cython.cimports.fzn_solver.search.scheduling.profiles import Profiles

from fzn_solver.search.scheduling.instance import FAR, Schedule

_FAR = cython.declare(Value, FAR)
_RETRIES = cython.declare(Index, 8)  # for each task, on average, to meet maximum lags
_REPAIRS = cython.declare(Index, 12)  # changes of mode that may follow one which breaks a budget
_JUSTIFIED = cython.declare(Index, 30)  # the percentage of moves; a tenth of it if that can do harm
_DRIFT = cython.declare(cython.double, 0.08)  # the delay, in mean lengths, at which a move is lost
_DRIFT_SPAN = cython.declare(cython.double, 30)  # the tasks over which it is averaged


@cython.cclass
class SerialScheme(Plan):
    profiles: Profiles
    justification: Index  # the percentage of moves that it follows
    mirror: SerialScheme
    floors: vector[Value]  # by task: a release that holds for one pass
    is_open: vector[cython.char]  # by task: the next pass chooses its mode

    def __init__(self, problem: Problem, seed: int, mirror: SerialScheme | None = None) -> None:
        super().__init__(problem, seed)
        self.profiles = Profiles(problem)
        self.centre_weight = 0.5
        is_reversible: cython.bint = not problem.has_setups and problem.pauses.empty()
        self.justification = _JUSTIFIED if is_reversible else _JUSTIFIED // 10
        if mirror is not None:
            self.mirror = mirror
        self.floors.assign(problem.count, -_FAR)
        self.is_open.resize(problem.count)

    def construct(self, modes: list[int], priorities: list[int]) -> Schedule:
        """The least priority goes first, in the mode that suits it best by then."""
        self.ranking.clear()
        for at in range(self.problem.count):
            self.mode[at] = self.problem.first_mode[at] + modes[at]
            self.ranking.push_back(Keyed(priorities[self.order[at]], at))
        self.sort_by_ranking()
        self.is_open.assign(self.problem.count, True)
        self.restart()
        return self.schedule()

    @cython.cfunc
    def rebuild(self) -> cython.void:
        self._generate(0)
        self.sort_by_time()

    # Generation

    @cython.final
    @cython.cfunc
    def _generate(self, first: Index, may_give_up: cython.bint = False) -> cython.bint:
        """The tasks before this position stay where they are. It may give up once those after a
        change keep coming out later than they were."""
        problem = self.problem
        at: Index = 0 if problem.has_back_arcs else first
        retries: Value = _RETRIES * problem.count
        drift: cython.double = 0
        self.profiles.clear()
        for kept in range(at):
            self.profiles.book(self.mode_of(self.order[kept]), self.start[self.order[kept]])
        while at < problem.count and not gives_up(problem.count >> 3):
            task = self.order[at]
            if self.is_open[task]:
                self._choose_mode(task)
            start = self._earliest(task)
            if may_give_up and at > self.last_touched and self.mode_of(task).work > 0:
                drift += (start - self.start[task] - drift) / _DRIFT_SPAN
                if drift > _DRIFT * problem.mean_length:
                    return self._give_up()
            self.set_start(task, start)
            self.profiles.book(self.mode_of(task), self.start[task])
            at += 1
            if problem.has_back_arcs and retries > 0:
                resumed = self._delay_ancestors(task)
                retries -= at - resumed
                while at > resumed:
                    at -= 1
                    self.profiles.cancel(self.mode_of(self.order[at]), self.start[self.order[at]])
        self.floors.assign(problem.count, -_FAR)
        self._count_broken_lags()
        self.totals.setup_time = self.profiles.setup_time()
        self.effort += self.profiles.take_effort()
        return True

    @cython.final
    @cython.cfunc
    def _give_up(self) -> cython.bint:
        self.is_open.assign(self.problem.count, False)
        self.floors.assign(self.problem.count, -_FAR)
        self.effort += self.profiles.take_effort()
        return False

    @cython.final
    @cython.cfunc
    def _earliest(self, task: Index) -> Value:
        return self.profiles.fit(self.mode_of(task), max(self.ready_time(task), self.floors[task]))

    @cython.final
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

    @cython.final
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

    @cython.final
    @cython.cfunc
    def _count_broken_lags(self) -> cython.void:
        self.totals.broken_lags = 0
        for task in range(self.problem.count if self.problem.has_back_arcs else 0):
            for arc in self.problem.back_arcs[task]:
                floor = self.start[task] + self.lag(task, cython.address(arc))
                self.totals.broken_lags += max(0, floor - self.start[arc.other])

    @cython.final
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

    @cython.final
    @cython.cfunc
    def _follow(self, image: SerialScheme) -> cython.void:
        """Generates in the order in which the tasks end in the mirror image."""
        count = self.problem.count
        self.ranking.clear()
        for at in range(count):
            task = self.order[at] = image.order[count - 1 - at]
            self.rank(at, -image.start[task])
        self.sort_by_ranking()
        self._generate(0)

    # Moves

    @cython.cfunc
    def attempt(self, limit: cython.double) -> cython.bint:
        problem = self.problem
        if not problem.jobs.empty() and not self.draw(5):
            self._shift_jobs()
        elif not problem.ideals.empty() and not self.draw(3):
            self.change_delay()
        elif not problem.flexible.empty() and self.draw(2):
            self._change_modes(problem.flexible[self.draw(problem.flexible.size())])
        else:
            self._displace(self.draw(problem.count))
        is_justified: cython.bint = self.draw(100) < self.justification
        if not self._generate(self.first_touched, not is_justified):
            self.roll_back()
            return False
        if is_justified:
            self._justify()
        if self.energy() > limit:
            self.roll_back()
            return False
        self.sort_by_time()
        self.commit()
        return True

    @cython.final
    @cython.cfunc
    def _displace(self, task: Index) -> cython.void:
        count = self.problem.count
        reach: Index = 2 + (count >> (1 + self.draw(5)))
        distance: Index = 1 + self.draw(reach)
        target = self.position[task] + (distance if self.draw(2) else -distance)
        self.shift(task, max(0, min(target, count - 1)))

    @cython.final
    @cython.cfunc
    def _shift_jobs(self) -> cython.void:
        """Moves a job in time, or exchanges two. Their tasks choose their modes afresh."""
        jobs = cython.address(self.problem.jobs)
        one, other = self.draw(jobs.size()), self.draw(jobs.size())
        shift = (self.start[jobs[0][other].back()] - self.start[jobs[0][one].back()]) >> self.draw(
            3
        )
        self.ranking.clear()
        for at in range(self.problem.count):
            self.rank(at, self.start[self.order[at]])
        self._shift_job(one, shift)
        if self.draw(2):
            self._shift_job(other, -shift)
        self.sort_by_ranking()

    @cython.final
    @cython.cfunc
    def _shift_job(self, job: Index, shift: Value) -> cython.void:
        for task in self.problem.jobs[job]:
            self.ranking[self.position[task]].key += shift
            self.is_open[task] = self.problem.mode_count(task) > 1 and self.draw(2)

    @cython.final
    @cython.cfunc
    def _change_modes(self, task: Index) -> cython.void:
        """Some of the tasks that start soon afterwards may then take what it has vacated."""
        self.set_mode(task, self.other_mode(task))
        self._repair_budgets()
        if self.draw(2):
            self._displace(task)
        for _ in range(self.draw(4)):
            at = self.position[task] + 1 + self.draw(2 * self.problem.resources.size())
            if at < self.problem.count:
                self.is_open[self.order[at]] = self.problem.mode_count(self.order[at]) > 1

    @cython.final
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

    @cython.final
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


@cython.final
@cython.cclass
class JobList(SerialScheme):
    """The list has the jobs one after another, and then the tasks of no job.

    A sum over jobs depends most on which go first. Moves of single tasks change that only slowly.
    """

    sequence: vector[Index]  # of the jobs
    kept_sequence: vector[Index]

    @cython.cfunc
    def sort_by_time(self) -> cython.void:
        jobs = cython.address(self.problem.jobs)
        self.ranking.clear()
        for job in range(jobs.size()):
            self.ranking.push_back(Keyed(self.start[jobs[0][job].back()], job))
        sort(self.ranking.begin(), self.ranking.end())
        self.sequence.clear()
        for item in self.ranking:
            self.sequence.push_back(item.index)
        # The tasks of no job keep their order.
        self.stamp += 1
        for job in self.sequence:
            for task in jobs[0][job]:
                self.marks[task] = self.stamp
        free: Index = self.problem.count
        for at in range(self.problem.count - 1, -1, -1):
            if self.marks[self.order[at]] != self.stamp:
                free -= 1
                self.order[free], self.position[self.order[at]] = self.order[at], free
        self.touch(0, self.problem.count - 1)

    @cython.cfunc
    def rebuild(self) -> cython.void:
        self._lay_out(0)

    @cython.cfunc
    def attempt(self, limit: cython.double) -> cython.bint:
        sequence = cython.address(self.sequence)
        count: Index = sequence.size()
        self.kept_sequence = self.sequence
        distance: Index = 1 + self.draw(1 + self.draw(count - 1))
        first = self.draw(count - distance)
        source, target = first, first + distance
        if self.draw(2):
            source, target = target, source
        step: Index = target - source if not self.draw(3) else 1 if target > source else -1
        while source != target:
            job = sequence[0][source]
            sequence[0][source] = sequence[0][source + step]
            source += step
            sequence[0][source] = job
        self._lay_out(first)
        if self.energy() > limit:
            self.sequence = self.kept_sequence
            self.roll_back()
            return False
        self.commit()
        return True

    @cython.cfunc
    def _lay_out(self, first: Index) -> cython.void:
        """Schedules the jobs from this place in the sequence afresh."""
        problem = self.problem
        begin: Index = 0
        for rank in range(first):
            begin += problem.jobs[self.sequence[rank]].size()
        at = begin
        for rank in range(first, self.sequence.size()):
            for task in problem.jobs[self.sequence[rank]]:
                self.order[at], self.position[task] = task, at
                self.is_open[task] = problem.mode_count(task) > 1
                at += 1
        self.touch(begin, at - 1)
        self.effort += self.sequence.size()
        self._generate(begin)
