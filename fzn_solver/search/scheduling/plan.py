"""A schedule under local search: an activity list with a mode and a start for each task.

The list respects the precedences. A subclass derives the starts from it, and draws the moves.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.scheduling.problem import Problem
from cython.cimports.fzn_solver.search.scheduling.records import FlatArc, FlatMode, Totals, sqrt

from fzn_solver.search.scheduling.instance import FAR, Schedule
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

_LAST = cython.declare(Value, 8 * FAR)


class Plan:
    """Changes are journalled until `commit` or `roll_back`."""

    if TYPE_CHECKING:
        order: vector[Index]
        position: vector[Index]  # these three by task
        mode: vector[Index]
        start: vector[Value]
        delays: vector[Value]  # by task: an end before which it waits, so as not to be early
        spent: vector[Value]  # by budget
        loads: vector[float]  # by resource
        totals: Totals
        kept_totals: Totals
        kept_order: vector[Index]
        old_starts: vector[Keyed]
        old_modes: vector[Keyed]
        old_delays: vector[Keyed]
        marks: vector[Value]
        dragged: vector[Index]
        ranking: vector[Keyed]  # keys, each with a position in the list
        mode_of: Callable[[Index], cython.pointer[FlatMode]]
        lag: Callable[[Index, cython.pointer[FlatArc]], Value]
        draw: Callable[[Index], Index]

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem = problem
        self.random = Experience(seed)
        self.penalty = 1.0  # for each unit of violation
        self.load_weight = 0.0
        self.centre_weight = 0.0  # against that
        self.effort = 0  # in the engine's units of work
        self.stamp = 0
        self.first_touched, self.last_touched = 0, problem.count - 1
        for task in range(problem.count):
            self.order.push_back(task)
            self.mode.push_back(problem.first_mode[task])
            self.start.push_back(0)
        self.position = self.kept_order = self.order
        self.delays.assign(problem.count, -_LAST)
        for ideal in problem.ideals:
            self.delays[ideal.index] = ideal.key
        self.marks.resize(problem.count)
        self._recount()

    def attempt(self, limit: cython.double) -> cython.bint:
        """Makes a random move, and keeps it if the energy is then within the limit."""
        return False

    def rebuild(self) -> cython.void:
        """Derives everything from the list and the modes."""

    def load(self, modes: list[int], starts: list[int]) -> None:
        """Takes up these modes, with the tasks in the order of those starts."""
        for task in range(self.problem.count):
            self.mode[task] = self.problem.first_mode[task] + modes[task]
            self.start[task] = starts[task]
        for ideal in self.problem.ideals:
            end = self.start[ideal.index] + self.mode_of(ideal.index).end
            self.delays[ideal.index] = min(ideal.key, end)
        self.sort_by_time()
        self.restart()

    def restart(self) -> cython.void:
        self.start.assign(self.problem.count, 0)
        self._recount()
        self.rebuild()
        self.commit()

    def schedule(self) -> Schedule:
        tasks = range(self.problem.count)
        modes = [self.mode[task] - self.problem.first_mode[task] for task in tasks]
        self.effort += 10 * self.problem.count
        return Schedule(self.violation(), self.totals.cost, modes, [self.start[at] for at in tasks])

    # The energy

    def violation(self) -> cython.double:
        return self.totals.lateness + self.totals.excess + self.totals.broken_lags

    def energy(self) -> cython.double:
        """Most moves leave a makespan as it is. Light and even loads, and work that is done early,
        lead across such plateaus."""
        count: Index = max(self.loads.size(), 1)
        load = sqrt(max(self.totals.squared_loads, 0) / count) + self.totals.setup_time / count
        slope = self.load_weight * (load + self.centre_weight * self.totals.centre)
        return self.totals.cost + self.penalty * self.violation() + slope

    def _recount(self) -> None:
        self.totals = Totals(0, 0, 0, 0, 0, 0, 0)
        self.loads.assign(self.problem.resources.size(), 0)
        self.spent.assign(self.problem.budgets.size(), 0)
        for budget in range(self.spent.size()):
            self.totals.excess += _excess(self, budget)
        for task in range(self.problem.count):
            self._count_mode(task, 1)

    def _count_time(self, task: Index, sign: cython.double) -> cython.void:
        mode = self.mode_of(task)
        self.totals.centre += sign * self.problem.masses[task] * (self.start[task] + mode.end)
        if self.start[task] > mode.deadline:
            self.totals.lateness += sign * (self.start[task] - mode.deadline)
        if not self.problem.pieces[task].empty():
            self.totals.cost += sign * self.problem.cost_at(task, self.start[task] + mode.end)

    def _count_mode(self, task: Index, sign: Index) -> cython.void:
        problem, mode = self.problem, self.mode_of(task)
        self._count_time(task, sign)
        self.totals.cost += sign * mode.cost
        for at in range(mode.first_use, mode.end_use):
            use = cython.address(problem.uses[at])
            work: cython.double = sign * (use.end - use.begin)
            work = work * use.demand / problem.resources[use.resource].capacity
            self.totals.squared_loads += work * (2 * self.loads[use.resource] + work)
            self.loads[use.resource] += work
        for at in range(mode.first_spending, mode.end_spending):
            budget = problem.spendings[at].index
            self.totals.excess -= _excess(self, budget)
            self.spent[budget] += sign * problem.spendings[at].key
            self.totals.excess += _excess(self, budget)

    # Changes

    def ready_time(self, task: Index) -> Value:
        """By its release and its predecessors."""
        time: Value = max(self.mode_of(task).release, self.delays[task] - self.mode_of(task).end)
        arcs = cython.address(self.problem.predecessors[task])
        for at in range(arcs.size()):
            arc = arcs.data() + at
            time = max(time, self.start[arc.other] + self.lag(task, arc))
        self.effort += 2 + (arcs.size() >> 2)
        return time

    def set_start(self, task: Index, start: Value) -> cython.void:
        entry = cython.address(self.old_starts.emplace_back())
        entry.key, entry.index = self.start[task], task
        self._count_time(task, -1)
        self.start[task] = start
        self._count_time(task, 1)

    def set_mode(self, task: Index, mode: Index) -> cython.void:
        self.old_modes.push_back(Keyed(self.mode[task], task))
        self._count_mode(task, -1)
        self.mode[task] = mode
        self._count_mode(task, 1)
        self.touch(self.position[task], self.position[task])
        self.effort += 6

    def other_mode(self, task: Index) -> Index:
        mode = self.problem.first_mode[task] + self.draw(self.problem.mode_count(task) - 1)
        return mode + (mode >= self.mode[task])

    def change_delay(self) -> Index:
        """Of some task that can be too early, which it gives."""
        ideal = self.problem.ideals[self.draw(self.problem.ideals.size())]
        task = ideal.index
        reach: Value = 1 + (cython.cast(Value, 4 * self.problem.mean_length) >> self.draw(6))
        end = self.start[task] + self.mode_of(task).end
        end += self.random.random_below(2 * reach + 1) - reach
        self.old_delays.push_back(Keyed(self.delays[task], task))
        self.delays[task] = min(ideal.key, end) if self.draw(4) else -_LAST
        self.touch(self.position[task], self.position[task])
        return task

    def touch(self, first: Index, last: Index) -> cython.void:
        """Notes that something has changed at these positions."""
        self.first_touched = min(self.first_touched, first)
        self.last_touched = max(self.last_touched, last)

    def shift(self, task: Index, target: Index) -> cython.void:
        """Moves a task along the list, and with it all that must stay ahead of it."""
        free = self.position[task]
        step: Index = 1 if target > free else -1
        self.touch(min(free, target), max(free, target))
        self.effort += 2 + abs(target - free) // 2
        self.stamp += 1
        self.marks[task] = self.stamp
        self.dragged.clear()
        at = free
        while at != target + step:
            other = self.order[at]
            at += step
            if self.marks[other] == self.stamp:
                self.dragged.push_back(other)
                self.mark_neighbours(other, step)
            else:
                self.order[free], self.position[other] = other, free
                free += step
        for other in self.dragged:
            self.order[free], self.position[other] = other, free
            free += step

    def mark_neighbours(self, task: Index, step: Index) -> cython.void:
        """Those that must stay later in the list, or earlier if the step is negative."""
        arcs = self.problem.successors.data() if step > 0 else self.problem.predecessors.data()
        for arc in arcs[task]:
            self.marks[arc.other] = self.stamp

    def sort_by_time(self) -> cython.void:
        self.ranking.clear()
        for at in range(self.problem.count):
            self.rank(at, self.start[self.order[at]])
        self.sort_by_ranking()

    def rank(self, at: Index, start: Value) -> cython.void:
        """A tardiness or the like is no moment of the schedule, and goes as late as it can."""
        task = self.order[at]
        mode = self.mode_of(task)
        is_moment: cython.bint = mode.first_use < mode.end_use or self.problem.mode_count(task) > 1
        self.ranking.push_back(Keyed(start + mode.begin if is_moment else _LAST, at))

    def sort_by_ranking(self) -> cython.void:
        """A task brings forward any ancestors that rank after it."""
        count, stack = self.problem.count, cython.address(self.dragged)
        sort_again(cython.address(self.ranking))
        for at in range(count):
            self.ranking[at].index = self.order[self.ranking[at].index]
        self.stamp += 1
        self.order.clear()
        for item in self.ranking:
            stack.assign(1, item.index)
            while not stack.empty():
                task, height = stack.back(), stack.size()
                for arc in self.problem.predecessors[task]:
                    if self.marks[arc.other] != self.stamp:
                        stack.push_back(arc.other)
                if stack.size() == height:
                    stack.pop_back()
                    if self.marks[task] != self.stamp:
                        self.marks[task], self.position[task] = self.stamp, self.order.size()
                        self.order.push_back(task)
        self.touch(0, count - 1)
        self.effort += 4 * count

    def commit(self) -> cython.void:
        for at in range(self.first_touched, self.last_touched + 1):
            self.kept_order[at] = self.order[at]
        self.kept_totals = self.totals
        _forget(self)

    def roll_back(self) -> cython.void:
        for at in range(self.old_starts.size() - 1, -1, -1):
            self.start[self.old_starts[at].index] = self.old_starts[at].key
        for at in range(self.old_modes.size() - 1, -1, -1):
            self.set_mode(self.old_modes[at].index, self.old_modes[at].key)
        for at in range(self.first_touched, self.last_touched + 1):
            self.order[at] = self.kept_order[at]
            self.position[self.order[at]] = at
        for old in self.old_delays:
            self.delays[old.index] = old.key
        self.totals = self.kept_totals
        _forget(self)


@cython.cfunc
def _excess(plan: Plan, budget: Index) -> Value:
    """A whole number, so that the total comes back to exactly zero."""
    excess = plan.spent[budget] - plan.problem.budgets[budget]
    return 1 + cython.cast(Value, excess * plan.problem.budget_weights[budget]) if excess > 0 else 0


@cython.cfunc
def _forget(plan: Plan) -> cython.void:
    plan.old_starts.clear()
    plan.old_modes.clear()
    plan.old_delays.clear()
    plan.first_touched, plan.last_touched = plan.problem.count, -1
