"""The sequence on each machine, with the heads and tails that follow from it."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.scheduling.plan import Plan
from cython.cimports.fzn_solver.search.scheduling.problem import Problem

from fzn_solver.search.scheduling.instance import FAR
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

_FAR = cython.declare(Value, FAR)
_BOUNDLESS = cython.declare(cython.double, 1e300)


class Sequences(Plan):
    """A move lifts a task, changes its mode or position, and drops it; then it is settled.

    No mode may use a machine twice.
    """

    if TYPE_CHECKING:
        firsts: vector[Index]  # by machine, its first use
        previous: vector[Index]  # these two by use
        next: vector[Index]
        tails: vector[Value]  # by task: the longest path to the makespan, pauses aside
        # For a convex sum, a forest of critical paths; the tails then lead to the time zero.
        holders: vector[Index]  # by task: one that holds it up
        pressures: vector[float]  # by task: the slopes of all the costs in its subtree
        kept_start: vector[Value]
        loosened: vector[Index]  # lifted tasks, and those that they held up
        is_stale: vector[cython.char]  # by task: its start must be recomputed
        moved: vector[Index]
        position_of: Callable[[Index], Index]

    def __init__(self, problem: Problem, seed: int) -> None:
        super().__init__(problem, seed)
        self.previous.resize(problem.uses.size())
        self.next.resize(problem.uses.size())
        self.tails.resize(problem.count)
        self.holders.assign(problem.count, NONE)
        self.pressures.resize(problem.count)
        self.kept_start.resize(problem.count)
        self.stale_count = 0
        self.is_changed = True

    def rebuild(self) -> cython.void:
        count = self.problem.count
        self.firsts.assign(self.problem.resources.size(), NONE)
        for at in range(count - 1, -1, -1):
            self._link(self.order[at])
        self.is_stale.assign(count, True)
        self.stale_count, self.is_changed = count, True
        self._update_heads(8 * _FAR, _BOUNDLESS)
        self._update_tails()

    # Times

    def gap(self, before: Index, after: Index) -> Value:
        """The least time between the starts of the tasks that have these uses."""
        one, other = self.problem.uses.data() + before, self.problem.uses.data() + after
        length: Value = one.end - other.begin
        return length + self.problem.setup(one.resource, one.slot, other.slot)

    def added_setup(self, before: Index, use: Index, after: Index) -> Value:
        problem, uses = self.problem, self.problem.uses.data()
        machine = uses[use].resource
        added: Value = 0
        if before != NONE:
            added += problem.setup(machine, uses[before].slot, uses[use].slot)
        if after != NONE:
            added += problem.setup(machine, uses[use].slot, uses[after].slot)
        if before != NONE and after != NONE:
            added -= problem.setup(machine, uses[before].slot, uses[after].slot)
        return added

    def machine_time(self, use: Index) -> Value:
        """The earliest start that one machine allows. A long set-up can reach past a neighbour."""
        uses = self.problem.uses.data()
        longest = self.problem.resources[uses[use].resource].longest_setup
        time, before = -_FAR, self.previous[use]
        while before != NONE:
            start = self.start[uses[before].task]
            time = max(time, start + self.gap(before, use))
            if start + uses[before].begin + longest <= time + uses[use].begin:
                break
            before = self.previous[before]
        return time

    def latest_start(self, task: Index) -> Value:
        """That does no harm."""
        makespan = self.problem.makespan
        if self.problem.is_convex_sum:
            return -self.tails[task]
        return self.start[task] if makespan == NONE else self.start[makespan] - self.tails[task]

    def due_time(self, task: Index) -> Value:
        """The latest start that does its successors no harm."""
        time = self.mode_of(task).deadline
        for arc in self.problem.successors[task]:
            time = min(time, self.latest_start(arc.other) - self.lag(task, cython.address(arc)))
        return time if self.problem.pieces[task].empty() else min(time, self.start[task])

    def _update_heads(self, longest: Value, room: cython.double) -> cython.bint:
        """False as soon as the makespan must exceed `longest`, or a convex sum rise by more than
        `room`. Beyond the move, a critical path passes on any delay undiminished."""
        at, intact = self.first_touched, self.last_touched
        for task in self.loosened:
            intact = max(intact, self.position[task])
        while self.stale_count:
            task = self.order[at]
            at += 1
            if not self.is_stale[task]:
                continue
            self.is_stale[task] = False
            self.stale_count -= 1
            mode, start = self.mode_of(task), self.ready_time(task)
            for use in range(mode.first_use, mode.end_machine):
                start = max(start, self.machine_time(use))
            if mode.first_pause < mode.end_closed:
                start = self.problem.after_pauses(mode, start)
            if at > self.last_touched + 1 and start + self.tails[task] > longest:
                return False
            if self.pressures[task] > 0:
                delay, holder = start - self.kept_start[task], self.holders[task]
                if holder != NONE:
                    delay -= self.start[holder] - self.kept_start[holder]
                room -= self.pressures[task] * delay
                if room < 0 and at > intact + 1 and room + _relief(self) < 0:
                    return False
            if start != self.start[task]:
                self._spoil_followers(task, max(start, self.start[task]))
                self.set_start(task, start)
        self.effort += (at - self.first_touched) >> 3
        return True

    def _update_tails(self) -> cython.void:
        problem = self.problem
        if problem.is_convex_sum:
            self._update_pressures()
        if problem.makespan == NONE:
            return
        for at in range(self.last_touched, -1, -1):
            task = self.order[at]
            mode, arcs = self.mode_of(task), cython.address(problem.successors[task])
            tail: Value = 0 if task == problem.makespan else -_FAR
            for number in range(arcs.size()):
                arc = arcs.data() + number
                tail = max(tail, self.lag(task, arc) + self.tails[arc.other])
            for use in range(mode.first_use, mode.end_machine):
                if (after := self.next[use]) != NONE:
                    tail = max(tail, self.gap(use, after) + self.tails[problem.uses[after].task])
            self.tails[task] = tail
        self.effort += self.last_touched

    def _update_pressures(self) -> cython.void:
        problem = self.problem
        self.kept_start = self.start
        for at in range(problem.count - 1, -1, -1):
            task = self.order[at]
            mode, arcs = self.mode_of(task), cython.address(problem.successors[task])
            self.holders[task], self.pressures[task] = NONE, 0
            tail: Value = -_FAR
            if not problem.pieces[task].empty():
                self.pressures[task] = problem.slope_at(task, self.start[task] + mode.end)
                tail = -self.start[task]
            for number in range(arcs.size()):
                arc = arcs.data() + number
                tail = max(tail, self._bear(task, arc.other, self.lag(task, arc)))
            for use in range(mode.first_use, mode.end_machine):
                if (after := self.next[use]) != NONE:
                    follower = problem.uses[after].task
                    tail = max(tail, self._bear(task, follower, self.gap(use, after)))
            self.tails[task] = tail
        self.effort += 3 * problem.count // 2

    def _bear(self, task: Index, follower: Index, lag: Value) -> Value:
        """Takes on the follower's pressure if the arc is tight. Gives the tail along the arc."""
        if self.start[task] + lag == self.start[follower] and self.holders[follower] == NONE:
            self.holders[follower] = task
            self.pressures[task] += self.pressures[follower]
        return lag + self.tails[follower]

    def _spoil(self, task: Index) -> cython.void:
        self.stale_count += not self.is_stale[task]
        self.is_stale[task] = True

    def _spoil_followers(self, task: Index, start: Value) -> cython.void:
        """Those that the task could hold up if it had this start."""
        mode, uses = self.mode_of(task), self.problem.uses.data()
        for arc in self.problem.successors[task]:
            self._spoil(arc.other)
        for use in range(mode.first_use, mode.end_machine):
            longest = self.problem.resources[uses[use].resource].longest_setup
            after = self.next[use]
            while after != NONE:
                self._spoil(uses[after].task)
                if (
                    not longest
                    or self.start[uses[after].task] + uses[after].end
                    > start + uses[use].end + longest
                ):
                    break
                after = self.next[after]

    # Moves

    def mark_neighbours(self, task: Index, step: Index) -> cython.void:
        Plan.mark_neighbours(self, task, step)
        mode = self.mode_of(task)
        links = self.next.data() if step > 0 else self.previous.data()
        for use in range(mode.first_use, mode.end_machine):
            if links[use] != NONE:
                self.marks[self.problem.uses[links[use]].task] = self.stamp

    def lift(self, task: Index) -> cython.void:
        self.moved.push_back(task)
        self.touch(self.position[task], self.position[task])
        self._spoil_followers(task, self.start[task])
        if self.pressures[task] > 0:
            mode = self.mode_of(task)
            self.loosened.push_back(task)
            for arc in self.problem.successors[task]:
                if self.holders[arc.other] == task:
                    self.loosened.push_back(arc.other)
            for use in range(mode.first_use, mode.end_machine):
                if self.next[use] != NONE:
                    self.loosened.push_back(self.problem.uses[self.next[use]].task)
        self._unlink(task)

    def drop(self, task: Index) -> cython.void:
        self._link(task)
        self._spoil(task)
        self._spoil_followers(task, self.start[task])

    def _link(self, task: Index) -> cython.void:
        mode = self.mode_of(task)
        for use in range(mode.first_use, mode.end_machine):
            machine = self.problem.uses[use].resource
            before, after = NONE, self.firsts[machine]
            steps: Index = 0
            while after != NONE and self.position_of(after) < self.position[task]:
                before, after = after, self.next[after]
                steps += 1
            self.effort += 2 + (steps >> 2)
            _join(self, machine, before, use)
            _join(self, machine, use, after)
            self.totals.setup_time += self.added_setup(before, use, after)

    def _unlink(self, task: Index) -> cython.void:
        mode = self.mode_of(task)
        for use in range(mode.first_use, mode.end_machine):
            self.totals.setup_time -= self.added_setup(self.previous[use], use, self.next[use])
            _join(self, self.problem.uses[use].resource, self.previous[use], self.next[use])
            self.previous[use] = self.next[use] = NONE

    def settle(self, limit: cython.double) -> cython.bint:
        """Keeps the move if the energy is then within the limit."""
        makespan = self.problem.makespan
        longest: Value = 8 * _FAR
        room = limit - self.energy() + self.penalty * self.totals.lateness
        if makespan != NONE:
            room = max(-1.0 * _FAR, min(room / self.problem.pieces[makespan][0].slope, _FAR))
            longest = self.start[makespan] + cython.cast(Value, room)
        if not self._update_heads(longest, room) or self.energy() > limit:
            self._undo()
            return False
        self._update_tails()
        self.commit()
        self.moved.clear()
        self.loosened.clear()
        self.is_changed = True
        return True

    def _undo(self) -> cython.void:
        self.is_stale.assign(self.problem.count, False)
        self.stale_count = 0
        self.effort += 10 + (self.problem.count >> 8)
        for task in self.moved:
            self._unlink(task)
        self.roll_back()
        for task in self.moved:
            self._link(task)
        self.totals = self.kept_totals
        self.moved.clear()
        self.loosened.clear()


@cython.cfunc
def _relief(plan: Sequences) -> cython.double:
    """For the delays of holders that now come after the tasks that they held up."""
    relief: cython.double = 0
    for task in plan.loosened:
        holder = plan.holders[task]
        if holder != NONE and plan.position[holder] > plan.position[task]:
            relief += plan.pressures[task] * max(plan.start[holder] - plan.kept_start[holder], 0)
    return relief


@cython.cfunc
@cython.inline
def _join(plan: Sequences, machine: Index, before: Index, after: Index) -> cython.void:
    if before == NONE:
        plan.firsts[machine] = after
    else:
        plan.next[before] = after
    if after != NONE:
        plan.previous[after] = before
