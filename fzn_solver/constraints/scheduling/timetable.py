"""Time-tabling: no task may stand where the compulsory parts of the others leave it no room.

A task surely runs from its latest start to its earliest completion. The profile adds up these
compulsory parts, as at most 2n + 1 segments, and is rebuilt only when one of them has changed.
Otherwise just the tasks that moved are swept over it. O(n²) at worst.

Reasons are lazy and pointwise: they name one instant, and just enough tasks to fill it. A task
crosses a segment in steps of its own length, or at once if that would take many steps.
See Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative propagator".
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.reasons import (
    kind_of,
    lazy_triple,
    noted_triple,
    packed,
    place_of,
)
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, sort, vector, wide

_NEVER = cython.declare(Value, 2**62 + 1)
_MOST_STEPS = cython.declare(Value, 4)

# What an inference bounds.
_CAPACITY = cython.declare(Index, 0)
_START = cython.declare(Index, 1)
_MIRRORED_START = cython.declare(Index, 2)
_DURATION = cython.declare(Index, 3)
_DEMAND = cython.declare(Index, 4)


@cython.final
@cython.cclass
class Timetable(Propagator):
    tasks: Tasks
    capacity: Var
    shares: vector[Value]  # by task: the height of its compulsory part in the profile, or 0
    by_lst: vector[Keyed]
    by_ect: vector[Keyed]
    times: vector[Value]  # segment k is times[k] .. times[k + 1] - 1
    loads: vector[Value]
    peak: Value
    builds: Value
    valid_build: Value  # trailed: it differs from `builds` once the profile is out of date
    running: vector[Keyed]  # scratch for reasons

    def __init__(self, tasks: Tasks, capacity: Var) -> None:
        self.tasks = tasks
        self.capacity = capacity
        self.shares.resize(tasks.count)
        for at in range(tasks.count):
            self.by_lst.push_back(Keyed(0, at))
            self.by_ect.push_back(Keyed(0, at))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.tasks.watch(d, True)
        d.watch_ub(self.capacity, self.tasks.count)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if self._profile_stands(d):
            for at in self.changed:
                if gives_up(self.tasks.count):
                    return True
                if not self._filter(d, at):
                    return False
            return True
        if not self._build_profile(d):
            return False
        for at in range(self.tasks.count):
            if gives_up(self.tasks.count):
                return True
            if not self._filter(d, at):
                return False
        return True

    # The profile

    @cython.cfunc
    def _profile_stands(self, d: Domains) -> cython.bint:
        if self.fresh or self.valid_build != self.builds:
            return False
        for at in self.changed:
            if at == self.tasks.count:
                return False
            lst = self.tasks.lst[at]
            ect = self.tasks.ect(at)
            share = self._read(d, at)
            if share != self.shares[at]:
                return False
            if share and (lst != self.tasks.lst[at] or ect != self.tasks.ect(at)):
                return False
        return True

    @cython.cfunc
    def _read(self, d: Domains, at: Index) -> Value:
        self.tasks.read_task(d, at)
        if self.tasks.lst[at] < self.tasks.ect(at) and d.is_true(self.tasks.presences[at]):
            return max(0, self.tasks.height[at])
        return 0

    @cython.cfunc
    def _build_profile(self, d: Domains) -> cython.bint:
        self.builds += 1
        d.store(cython.address(self.valid_build), self.builds)
        count = self.tasks.count
        for at in range(count):
            self.shares[at] = self._read(d, at)
        for rank in range(count):
            self.by_lst[rank].key = self.tasks.lst[self.by_lst[rank].index]
            self.by_ect[rank].key = self.tasks.ect(self.by_ect[rank].index)
        sort_again(cython.address(self.by_lst))
        sort_again(cython.address(self.by_ect))
        self.times.assign(1, -_NEVER)
        self.loads.assign(1, 0)
        self.peak = 0
        busiest: Value = 0
        begun: Index = 0
        for end in self.by_ect:
            if not self.shares[end.index]:
                continue
            while begun < count and self.by_lst[begun].key < end.key:
                begin = self.by_lst[begun]
                begun += 1
                if self.shares[begin.index] and self._step(begin.key, self.shares[begin.index]):
                    busiest = begin.key
                    if self.peak > d.ub(self.capacity):
                        return self._raise_capacity(d, self._middle(busiest, end.key))
            self._step(end.key, -self.shares[end.index])
        self.times.push_back(_NEVER)
        return self.peak <= max(0, d.lb(self.capacity)) or self._raise_capacity(d, busiest)

    @cython.cfunc
    def _step(self, time: Value, change: Value) -> cython.bint:
        """Change the load from `time` on, and tell if that is a new peak."""
        load: Value = self.loads.back() + change
        if self.times.back() == time:
            self.loads.pop_back()
        else:
            self.times.push_back(time)
        self.loads.push_back(load)
        if load <= self.peak:
            return False
        self.peak = load
        return True

    @cython.cfunc
    def _middle(self, begin: Value, end: Value) -> Value:
        return begin + ((end - begin - 1) >> 1)

    @cython.cfunc
    def _raise_capacity(self, d: Domains, instant: Value) -> cython.bint:
        return d.set_lb(self.capacity, self.peak, _why(d, _CAPACITY, NONE, instant, instant))

    @cython.cfunc
    def _segment_at(self, time: Value) -> Index:
        segment: Index = 0
        count: Index = self.loads.size()
        while count > 1:
            half = count >> 1
            segment += half if self.times[segment + half] <= time else 0
            count -= half
        return segment

    @cython.cfunc
    def _others(self, at: Index, segment: Index) -> Value:
        """The load of a segment without the task's own part."""
        if self.tasks.lst[at] <= self.times[segment] < self.tasks.ect(at):
            return self.loads[segment] - self.shares[at]
        return self.loads[segment]

    # Pruning

    @cython.cfunc
    def _filter(self, d: Domains, at: Index) -> cython.bint:
        presence = self.tasks.presences[at]
        demand = self.tasks.demands[at]
        capacity = d.ub(self.capacity)
        if d.is_false(presence) or self.peak + d.ub(demand) <= d.lb(self.capacity):
            return True
        if not self._fit_alone(d, at):
            return False
        if d.is_true(presence) and d.ub(demand) > self.tasks.height[at]:
            self._limit_demand(d, at)
        room = capacity - self.tasks.height[at]
        if room >= self.peak or room < 0 or self.tasks.height[at] <= 0:
            return True
        if not d.is_true(presence):
            return self.tasks.length[at] == 0 or self._test_presence(d, at, room)
        if d.ub(self.tasks.durations[at]) > self.tasks.length[at]:
            self._limit_duration(d, at, room)
        if self.tasks.length[at] == 0 or self.tasks.est[at] == self.tasks.lst[at]:
            return True
        return self._push(d, at, room, 0) and self._push(d, at, room, 1)

    @cython.cfunc
    def _fit_alone(self, d: Domains, at: Index) -> cython.bint:
        """A task that runs at all demands no more than the capacity."""
        presence = self.tasks.presences[at]
        duration = self.tasks.durations[at]
        demand = self.tasks.demands[at]
        capacity = d.ub(self.capacity)
        if d.is_true(presence) and d.lb(duration) > 0:
            if d.lb(demand) > d.lb(self.capacity):
                d.because(presence)
                d.because_ge(duration, 1)
                if not d.set_lb(self.capacity, d.lb(demand), d.following(demand, 0)):
                    return False
            if d.ub(demand) > capacity:
                d.because(presence)
                d.because_ge(duration, 1)
                return d.set_ub(demand, capacity, d.following(self.capacity ^ 1, 0))
        elif d.lb(demand) > capacity and d.ub(duration) > 0:
            if d.is_true(presence):
                d.because(presence)
            elif d.lb(duration) > 0:
                d.because_ge(duration, 1)
            else:
                return True
            d.because_ge(demand, capacity + 1)
            d.because_le(self.capacity, capacity)
            if d.is_true(presence):
                return d.set_ub(duration, 0, d.reason())
            return d.set_lit(presence ^ 1, d.reason())
        return True

    @cython.cfunc
    @cython.inline
    def _push(self, d: Domains, at: Index, room: Value, sign: Index) -> cython.bint:
        """Delay the task past full segments. If `sign` is 1, instant t is read as -1 - t."""
        start: Var = self.tasks.starts[at] ^ sign
        length = self.tasks.length[at]
        shift: Value = sign * length  # a mirrored task begins where it used to end
        est = d.lb(start) - shift
        segment = self._segment_at(-1 - est if sign else est)
        while self._first_instant(segment, sign) < est + length:
            last = -1 - self._first_instant(segment, sign ^ 1)
            while self._others(at, segment) > room and est <= last:
                lo = min(last, est + length - 1)
                hi = lo if (last - lo) // _MOST_STEPS < length else last
                why = _why(d, _MIRRORED_START if sign else _START, at, lo, hi)
                if not d.set_lb(start, hi + 1 + shift, why):
                    return False
                est = d.lb(start) - shift
            segment += -1 if sign else 1
        return True

    @cython.cfunc
    @cython.inline
    def _first_instant(self, segment: Index, sign: Index) -> Value:
        return -self.times[segment + 1] if sign else self.times[segment]

    @cython.cfunc
    def _limit_duration(self, d: Domains, at: Index, room: Value) -> cython.void:
        """The task ends by the first full instant after its latest start."""
        duration = self.tasks.durations[at]
        est = self.tasks.est[at]
        lst = self.tasks.lst[at]
        segment = self._segment_at(lst)
        while max(lst, self.times[segment]) - est < d.ub(duration):
            if self._others(at, segment) > room:
                instant = max(lst, self.times[segment])
                if instant - est >= d.lb(duration):  # if not, the start has nowhere to go
                    d.set_ub(duration, instant - est, _why(d, _DURATION, at, instant, instant))
                return
            segment += 1

    @cython.cfunc
    def _limit_demand(self, d: Domains, at: Index) -> cython.void:
        demand = self.tasks.demands[at]
        lst = self.tasks.lst[at]
        segment = self._segment_at(lst)
        while max(lst, self.times[segment]) < self.tasks.ect(at):
            most = d.ub(self.capacity) - self._others(at, segment)
            if d.lb(demand) <= most < d.ub(demand):  # less is an overload, found by the next run
                instant = max(lst, self.times[segment])
                d.set_ub(demand, most, _why(d, _DEMAND, at, instant, instant))
            segment += 1

    @cython.cfunc
    def _test_presence(self, d: Domains, at: Index, room: Value) -> cython.bint:
        """An optional task that fits nowhere is absent."""
        if self._first_fit(d, at, room, False) <= self.tasks.lst[at]:
            return True
        self._first_fit(d, at, room, True)
        self.tasks.because_length(d, at)
        return d.set_lit(self.tasks.presences[at] ^ 1, d.reason())

    @cython.cfunc
    def _first_fit(self, d: Domains, at: Index, room: Value, explained: cython.bint) -> Value:
        start = self.tasks.est[at]
        lst = self.tasks.lst[at]
        length = self.tasks.length[at]
        segment = self._segment_at(start)
        while start <= lst and self.times[segment] < start + length:
            if self.loads[segment] > room:
                hi = min(self.times[segment + 1] - 1, max(lst, self.times[segment]))
                if explained:
                    lo = min(hi, start + length - 1)
                    self._because_full(d, at, lo, hi)
                    if start == self.tasks.est[at]:
                        d.because_ge(self.tasks.starts[at], lo + 1 - length)
                    if hi >= lst:
                        d.because_le(self.tasks.starts[at], hi)
                start = hi + 1
            segment += 1
        return start

    # Reasons

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        code, lo, hi = noted_triple(d, payload)
        kind, at = kind_of(code), place_of(code)
        if kind == _CAPACITY:
            self._because_load(d, NONE, lo, hi, bound)
            return
        start = self.tasks.starts[at]
        duration = self.tasks.durations[at]
        length = d.past_lb(duration)
        d.because(self.tasks.presences[at])
        if kind == _START:
            hi = max(lo, bound - 1)
            d.because_ge(start, lo + 1 - length)
        elif kind == _MIRRORED_START:
            hi = -1 - lo
            lo = min(hi, length - bound)
            d.because_le(start, hi)
        elif kind == _DURATION:
            d.because_le(start, hi)
            d.because_ge(start, lo + bound)
        else:
            d.because_le(start, hi)
            d.because_ge(start, lo + 1 - length)
        if kind != _DURATION:
            d.because_ge(duration, length)
        if kind == _DEMAND:
            capacity = d.past_ub(self.capacity)
            spare = self._because_load(d, at, lo, hi, capacity + bound)
            d.because_le(self.capacity, capacity + spare)
        else:
            self._because_full(d, at, lo, hi)

    @cython.cfunc
    def _because_full(self, d: Domains, at: Index, lo: Value, hi: Value) -> cython.void:
        """The task cannot run at any instant of lo..hi."""
        height = d.past_lb(self.tasks.demands[at])
        capacity = d.past_ub(self.capacity)
        spare = self._because_load(d, at, lo, hi, capacity + 1 - height)
        lowered = min(spare, height - max(1, d.root_lb(self.tasks.demands[at])))
        d.because_ge(self.tasks.demands[at], height - lowered)
        d.because_le(self.capacity, capacity + spare - lowered)

    @cython.cfunc
    def _because_load(self, d: Domains, at: Index, lo: Value, hi: Value, load: Value) -> Value:
        """The other tasks use at least `load` throughout lo..hi. Returns how much more they use.

        Those that came to be there last are the first to be left out.
        """
        self.running.clear()
        spare: Wide = -wide(load)
        for other in range(self.tasks.count):
            start = self.tasks.starts[other]
            if other == at or d.ub(start) > lo or d.past_ub(start) > lo:
                continue
            est = hi + 1 - d.past_lb(self.tasks.durations[other])
            if d.past_lb(start) < est or not d.was_true(self.tasks.presences[other]):
                continue
            height = d.past_lb(self.tasks.demands[other])
            if height > 0:
                spare += height
                since = max(d.event_of(start, est), d.event_of(start ^ 1, -lo))
                self.running.push_back(Keyed(-since, other))
        if spare > 0:
            sort(self.running.begin(), self.running.end())
        for item in self.running:
            other = item.index
            height = d.past_lb(self.tasks.demands[other])
            if height <= spare:
                spare -= height
                continue
            length = d.past_lb(self.tasks.durations[other])
            d.because_le(self.tasks.starts[other], lo)
            d.because_ge(self.tasks.starts[other], hi + 1 - length)
            d.because_ge(self.tasks.durations[other], length)
            d.because_ge(self.tasks.demands[other], height)
            d.because(self.tasks.presences[other])
        return narrow(spare)


@cython.cfunc
def _why(d: Domains, kind: Index, at: Index, lo: Value, hi: Value) -> Reason:
    return lazy_triple(d, packed(at, kind), lo, hi)
