"""Overload checking and time-table edge finding for cumulative, in O(n²) (Vilím, "Timetable Edge
Finding Filtering Algorithm for Discrete Cumulative Resources").

A window from an earliest start to a latest completion offers capacity times width. It must hold
the compulsory parts that cross it, and what the tasks that start within it cannot shift out of it.
The task that would add most by starting at once is delayed until the rest fits.

A reason is one window, with the overlap of just enough tasks to fill it (Schutt, Feydy and Stuckey,
"Explaining Time-Table-Edge-Finding Propagation for the Cumulative Resource Constraint").
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Priority, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

# The kinds of event: the ends of a task's window, and of its compulsory part.
_EST = cython.declare(Index, 0)
_LCT = cython.declare(Index, 1)
_LST = cython.declare(Index, 2)
_ECT = cython.declare(Index, 3)


@cython.final
@cython.cclass
class EnergyFilter(Propagator):
    """The poster sees to it that every energy fits in 64 bits."""

    tasks: Tasks
    capacity: Var
    pace: Pace
    events: vector[Keyed]
    by_est: vector[Keyed]  # these two hold the present tasks that can still move
    by_lct: vector[Keyed]
    before_est: vector[Value]  # by task: the energy of all compulsory parts before that time
    before_lct: vector[Value]
    delays: vector[Value]  # by task: its new earliest start, and the window that shows it
    window_begins: vector[Value]
    window_ends: vector[Value]
    overlaps: vector[Value]  # scratch for reasons

    def __init__(self, tasks: Tasks, capacity: Var, pace: Pace) -> None:
        self.pace = pace
        self.tasks = tasks
        self.capacity = capacity
        self.before_est.resize(tasks.count)
        self.before_lct.resize(tasks.count)
        self.window_begins.resize(tasks.count)
        self.window_ends.resize(tasks.count)
        self.overlaps.resize(tasks.count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.tasks.watch(d, False)
        d.watch_ub(self.capacity)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return not self.pace.admits(d) or self.pace.judge(d, self._filter(d))

    @cython.cfunc
    def _filter(self, d: Domains) -> cython.bint:
        for sign in range(2):
            self._read(d, sign)
            for rank in range(self.by_lct.size()):
                end = self.by_lct[rank]
                if rank and self.by_lct[rank - 1].key == end.key:
                    continue
                if gives_up(self.by_est.size()):
                    return True
                if not self._scan_windows(d, end.key, self.before_lct[end.index]):
                    return False
            for item in self.by_est:
                if gives_up(self.by_est.size()):
                    return True
                if self.delays[item.index] > item.key and not self._delay(d, item.index):
                    return False
        return True

    @cython.cfunc
    def _read(self, d: Domains, sign: Index) -> cython.void:
        self.tasks.read(d, sign)
        self.delays = self.tasks.est
        self.events.clear()
        for at in range(self.tasks.count):
            if self.tasks.length[at] == 0 or not d.is_true(self.tasks.presences[at]):
                self.tasks.height[at] = 0
            if self.tasks.height[at] <= 0:
                continue
            if self.tasks.est[at] < self.tasks.lst[at]:
                self.events.push_back(Keyed(self.tasks.est[at], packed(at, _EST)))
                self.events.push_back(Keyed(self.tasks.lct(at), packed(at, _LCT)))
            if self.tasks.lst[at] < self.tasks.ect(at):
                self.events.push_back(Keyed(self.tasks.lst[at], packed(at, _LST)))
                self.events.push_back(Keyed(self.tasks.ect(at), packed(at, _ECT)))
        sort(self.events.begin(), self.events.end())
        self.by_est.clear()
        self.by_lct.clear()
        time: Value = 0
        load: Value = 0
        energy: Value = 0
        for event in self.events:
            energy += load * (event.key - time)
            time = event.key
            at = place_of(event.index)
            kind = kind_of(event.index)
            if kind == _EST:
                self.before_est[at] = energy
                self.by_est.push_back(Keyed(time, at))
            elif kind == _LCT:
                self.before_lct[at] = energy
                self.by_lct.push_back(Keyed(time, at))
            else:
                load += self.tasks.height[at] if kind == _LST else -self.tasks.height[at]

    @cython.cfunc
    def _scan_windows(self, d: Domains, end: Value, before_end: Value) -> cython.bint:
        capacity = d.ub(self.capacity)
        energy: Value = 0  # outside compulsory parts
        greediest: Index = NONE
        extra: Value = 0  # what that task adds by starting at once
        for rank in range(self.by_est.size() - 1, -1, -1):
            begin = self.by_est[rank].key
            if begin >= end:
                continue
            at = self.by_est[rank].index
            height = self.tasks.height[at]
            least = self._overlap(at, begin, end)
            compulsory = max(0, min(end, self.tasks.ect(at)) - self.tasks.lst[at])
            energy += height * (least - compulsory)
            added = height * (min(self.tasks.length[at], end - begin) - least)
            if added > extra:
                greediest = at
                extra = added
            free = capacity * (end - begin) - energy - before_end + self.before_est[at]
            if free < 0:
                self._because_energy(d, NONE, begin, end, 0)
                return d.fail(d.reason())
            if extra > free:
                self._propose(greediest, begin, end, free)
        return True

    @cython.cfunc
    def _overlap(self, at: Index, begin: Value, end: Value) -> Value:
        """The least time that the task spends in the window."""
        inside = min(self.tasks.ect(at) - begin, end - self.tasks.lst[at])
        return max(0, min(inside, self.tasks.length[at], end - begin))

    @cython.cfunc
    def _propose(self, at: Index, begin: Value, end: Value, free: Value) -> cython.void:
        start = end - self._overlap(at, begin, end) - free // self.tasks.height[at]
        if start > self.delays[at]:
            self.delays[at] = start
            self.window_begins[at] = begin
            self.window_ends[at] = end

    @cython.cfunc
    def _delay(self, d: Domains, at: Index) -> cython.bint:
        begin = self.window_begins[at]
        end = self.window_ends[at]
        excessive = end - self.delays[at] + 1
        self._because_energy(d, at, begin, end, excessive * self.tasks.height[at])
        self._because_size(d, at)
        self.tasks.because_starts_from(d, at, begin + excessive - self.tasks.length[at])
        return self.tasks.delay(d, at, self.delays[at], d.reason())

    @cython.cfunc
    def _because_energy(
        self, d: Domains, at: Index, begin: Value, end: Value, wanted: Value
    ) -> cython.void:
        """The other tasks leave less than `wanted` in the window."""
        spare = wanted - 1 - d.ub(self.capacity) * (end - begin)
        for other in range(self.tasks.count):
            counts: cython.bint = other != at and self.tasks.height[other] > 0
            self.overlaps[other] = self._overlap(other, begin, end) if counts else 0
            spare += self.overlaps[other] * self.tasks.height[other]
        for other in range(self.tasks.count):
            if self.overlaps[other] * self.tasks.height[other] <= spare:
                spare -= self.overlaps[other] * self.tasks.height[other]
                self.overlaps[other] = 0
        for other in range(self.tasks.count):
            if self.overlaps[other]:
                overlap = self.overlaps[other] - spare // self.tasks.height[other]
                spare %= self.tasks.height[other]
                self._because_size(d, other)
                self.tasks.because_starts_from(d, other, begin + overlap - self.tasks.length[other])
                self.tasks.because_starts_by(d, other, end - overlap)
        d.because_ub(self.capacity)

    @cython.cfunc
    def _because_size(self, d: Domains, at: Index) -> cython.void:
        d.because(self.tasks.presences[at])
        self.tasks.because_length(d, at)
        d.because_ge(self.tasks.demands[at], self.tasks.height[at])
