"""Two filters on the least load that each instant can have, for demands of either sign.

A task with a positive demand counts where it surely runs, one with a negative demand wherever it
may run. That is the profile of Beldiceanu and Carlsson ("A New Multi-resource cumulatives
Constraint with Negative Heights") or, with all demands negated, the possible profile of Fages and
Soliman (§3.2).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of, step_out
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, sort, vector, wide

# The kinds of event: the ends of the span in which a task may run, and in which it surely does.
_MAY_BEGIN = cython.declare(Index, 0)
_MAY_END = cython.declare(Index, 1)
_SURE_BEGIN = cython.declare(Index, 2)
_SURE_END = cython.declare(Index, 3)


@cython.cclass
class LeastLoad(Propagator):
    tasks: Tasks
    capacity: Var
    possible_ends: vector[Value]  # a task may run from its earliest start until this,
    sure_ends: vector[Value]  # and surely does from its latest start until this
    events: vector[Keyed]
    times: vector[Value]  # segment k is times[k] .. times[k + 1] - 1
    loads: vector[Wide]
    possible_counts: vector[Index]
    sure_counts: vector[Index]

    def __init__(self, tasks: Tasks, capacity: Var) -> None:
        self.tasks = tasks
        self.capacity = capacity
        self.possible_ends.resize(tasks.count)
        self.sure_ends.resize(tasks.count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.tasks.watch(d, False)
        for at in range(self.tasks.count):
            d.watch_ub(self.tasks.durations[at])
            d.watch_lit(self.tasks.presences[at] ^ 1)
        d.watch_ub(self.capacity)
        return COSTLY

    @cython.final
    @cython.cfunc
    def _read(self, d: Domains) -> cython.void:
        self.tasks.read(d, 0)
        for at in range(self.tasks.count):
            presence = self.tasks.presences[at]
            longest = d.ub(self.tasks.durations[at])
            self.possible_ends[at] = self.tasks.lst[at] + longest
            if d.is_false(presence) or longest <= 0:
                self.possible_ends[at] = self.tasks.est[at]
            self.sure_ends[at] = self.tasks.ect(at) if d.is_true(presence) else self.tasks.lst[at]

    @cython.final
    @cython.cfunc
    def _may_run(self, at: Index, time: Value) -> cython.bint:
        return self.tasks.est[at] <= time < self.possible_ends[at]

    @cython.final
    @cython.cfunc
    def _surely_runs(self, at: Index, time: Value) -> cython.bint:
        return self.tasks.lst[at] <= time < self.sure_ends[at]

    @cython.final
    @cython.cfunc
    def _share(self, at: Index, time: Value) -> Value:
        height = self.tasks.height[at]
        if height < 0:
            return height if self._may_run(at, time) else 0
        return height if self._surely_runs(at, time) else 0

    @cython.final
    @cython.cfunc
    def _build_profile(self) -> cython.void:
        self.events.clear()
        for at in range(self.tasks.count):
            if self.tasks.est[at] < self.possible_ends[at]:
                self.events.push_back(Keyed(self.tasks.est[at], packed(at, _MAY_BEGIN)))
                self.events.push_back(Keyed(self.possible_ends[at], packed(at, _MAY_END)))
            if self.tasks.lst[at] < self.sure_ends[at]:
                self.events.push_back(Keyed(self.tasks.lst[at], packed(at, _SURE_BEGIN)))
                self.events.push_back(Keyed(self.sure_ends[at], packed(at, _SURE_END)))
        sort(self.events.begin(), self.events.end())
        self.times.clear()
        self.loads.clear()
        self.possible_counts.clear()
        self.sure_counts.clear()
        load: Wide = 0
        possible: Index = 0
        sure: Index = 0
        for event in self.events:
            if self.times.empty() or self.times.back() < event.key:
                if not self.times.empty():
                    self.loads.push_back(load)
                    self.possible_counts.push_back(possible)
                    self.sure_counts.push_back(sure)
                self.times.push_back(event.key)
            kind = kind_of(event.index)
            height = self.tasks.height[place_of(event.index)]
            change: Index = 1 if kind in (_MAY_BEGIN, _SURE_BEGIN) else -1
            if kind in (_SURE_BEGIN, _SURE_END):
                sure += change
                load += change * max(0, height)
            else:
                possible += change
                load += change * min(0, height)

    @cython.cfunc
    def _because_needed(self, d: Domains, at: Index) -> cython.void:
        """The premises for `_make_run`."""

    @cython.final
    @cython.cfunc
    def _make_run(self, d: Domains, at: Index, begun: Value, unfinished: Value) -> cython.bint:
        """The task runs: it has begun at one instant, and is unfinished at another."""
        start = self.tasks.starts[at]
        duration = self.tasks.durations[at]
        presence = self.tasks.presences[at]
        if not d.is_true(presence) or d.ub(start) > begun or d.lb(duration) < 1:
            self._because_needed(d, at)
            why = d.reason()
            if not (d.set_lit(presence, why) and d.set_ub(start, begun, why)):
                return False
            if not d.set_lb(duration, 1, why):
                return False
        return self._reach(d, at, start, duration, unfinished) and self._reach(
            d, at, duration, start, unfinished
        )

    @cython.final
    @cython.cfunc
    def _reach(self, d: Domains, at: Index, x: Var, y: Var, time: Value) -> cython.bint:
        """Raise x so that x + y > time."""
        if d.lb(x) + d.ub(y) > time:
            return True
        self._because_needed(d, at)
        return d.set_lb(x, time + 1 - d.ub(y), d.following(y ^ 1, time + 1))

    @cython.final
    @cython.cfunc
    def _because_runs(self, d: Domains, at: Index, lo: Value, hi: Value) -> cython.void:
        self._because_spans(d, at, lo, hi)
        d.because(self.tasks.presences[at])

    @cython.final
    @cython.cfunc
    def _because_spans(self, d: Domains, at: Index, lo: Value, hi: Value) -> cython.void:
        self.tasks.because_starts_by(d, at, lo)
        self.tasks.because_starts_from(d, at, hi + 1 - self.tasks.length[at])
        self.tasks.because_length(d, at)

    @cython.final
    @cython.cfunc
    def _because_idle(self, d: Domains, at: Index, lo: Value, hi: Value) -> cython.void:
        """The task does not run within lo..hi."""
        longest = d.ub(self.tasks.durations[at])
        if d.is_false(self.tasks.presences[at]):
            d.because(self.tasks.presences[at] ^ 1)
        elif longest <= 0:
            d.because_le(self.tasks.durations[at], 0)
        elif self.tasks.est[at] > hi:
            self.tasks.because_starts_from(d, at, hi + 1)
        else:
            d.because_le(self.tasks.durations[at], longest)
            self.tasks.because_starts_by(d, at, lo - longest)


@cython.final
@cython.cclass
class SignedTimetable(LeastLoad):
    """Wherever some task runs, the load is at most the capacity. A task keeps out of a segment
    that it would overload, and covers one that would be overloaded without it. O(n²)."""

    lo: Value  # the segment at hand
    hi: Value

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._read(d)
        self._build_profile()
        for segment in range(self.loads.size()):
            if gives_up(self.tasks.count):
                return True
            self.lo = self.times[segment]
            self.hi = self.times[segment + 1] - 1
            load: Wide = self.loads[segment]
            if self.sure_counts[segment] and load > d.lb(self.capacity):
                self._because_others(d, NONE, True)
                if not d.set_lb(self.capacity, narrow(load), d.reason()):
                    return False
            for at in range(self.tasks.count):
                if self._may_run(at, self.lo) and not self._filter(d, at, segment):
                    return False
        return True

    @cython.cfunc
    def _filter(self, d: Domains, at: Index, segment: Index) -> cython.bint:
        room: Wide = wide(d.ub(self.capacity)) - self.loads[segment] + self._share(at, self.lo)
        if self._surely_runs(at, self.lo):
            if room >= d.ub(self.tasks.demands[at]):
                return True
            self._because_others(d, at, False)
            self._because_runs(d, at, self.lo, self.lo)
            d.because_ub(self.capacity)
            return d.set_ub(self.tasks.demands[at], narrow(room), d.reason())
        if room < 0 and self.sure_counts[segment]:
            return self._make_run(d, at, self.lo, self.hi)
        return room >= self.tasks.height[at] or self._keep_out(d, at)

    @cython.cfunc
    def _keep_out(self, d: Domains, at: Index) -> cython.bint:
        start = self.tasks.starts[at]
        duration = self.tasks.durations[at]
        presence = self.tasks.presences[at]
        length = self.tasks.length[at]
        meets_early: cython.bint = length > 0 and d.lb(start) + length > self.lo
        meets_late: cython.bint = d.ub(start) <= self.hi
        if not d.is_true(presence):
            if not (meets_early and meets_late and d.is_open(presence)):
                return True
            self._because_full(d, at)
            self._because_spans(d, at, self.hi, self.lo)
            return d.set_lit(presence ^ 1, d.reason())
        first = self.lo + 1 - length  # of the starts from which it meets the segment
        if length > 0 and (first <= d.lb(start) <= self.hi or first <= d.ub(start) <= self.hi):
            self._because_full(d, at)
            self.tasks.because_length(d, at)
            return step_out(d, start, first, self.hi)
        longest = max(0, self.lo - d.lb(start))
        if meets_late and d.ub(duration) > longest:
            self._because_full(d, at)
            d.because_le(start, self.hi)
            d.because_ge(start, self.lo - longest)
            return d.set_ub(duration, longest, d.reason())
        return True

    @cython.cfunc
    def _because_needed(self, d: Domains, at: Index) -> cython.void:
        self._because_others(d, at, True)
        d.because_ub(self.capacity)

    @cython.cfunc
    def _because_full(self, d: Domains, at: Index) -> cython.void:
        self._because_others(d, at, False)
        d.because_ub(self.capacity)
        d.because_ge(self.tasks.demands[at], self.tasks.height[at])
        if d.is_true(self.tasks.presences[at]):
            d.because(self.tasks.presences[at])

    @cython.cfunc
    def _because_others(self, d: Domains, at: Index, needs_cover: cython.bint) -> cython.void:
        """The least load of the other tasks on the segment and, if asked, that one runs there."""
        cover: Index = NONE
        for other in range(self.tasks.count):
            if other == at:
                continue
            share = self._share(other, self.lo)
            if self.tasks.height[other] < 0 and share == 0:
                self._because_idle(d, other, self.lo, self.hi)
                continue
            d.because_ge(self.tasks.demands[other], share)
            if share > 0:
                self._because_runs(d, other, self.lo, self.hi)
                needs_cover = False
            elif self._surely_runs(other, self.lo):
                cover = other
        if needs_cover:
            self._because_runs(d, cover, self.lo, self.hi)


@cython.final
@cython.cclass
class SomeShortfall(LeastLoad):
    """At some instant a task runs and the load is below `capacity`: with demands and capacity
    negated, an overload. A task that every such instant depends on must run among them.
    O(n log n); the test is O(n) for as long as its witness lasts."""

    witness: Value

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._read(d)
        load: Wide = 0
        possible: cython.bint = False
        for at in range(self.tasks.count):
            load += self._share(at, self.witness)
            possible |= self._may_run(at, self.witness)
        if (possible and load < d.ub(self.capacity)) or self._lowest_segment(d) != NONE:
            return NONE
        self._because_needed(d, NONE)
        return d.reason()

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._read(d)
        lowest = self._lowest_segment(d)
        if lowest == NONE:
            self._because_needed(d, NONE)
            return d.fail(d.reason())
        load: Wide = self.loads[lowest]
        first: Index = 0
        last: Index = self.loads.size()
        while not self._is_candidate(d, first):
            first += 1
        while not self._is_candidate(d, last - 1):
            last -= 1
        if load >= d.lb(self.capacity):
            self._because_profile(d)
            if not d.set_lb(self.capacity, narrow(load + 1), d.reason()):
                return False
        margin: Wide = d.ub(self.capacity) - 1 - load
        for at in range(self.tasks.count):
            if gives_up(self.tasks.count):
                return True
            if not self._filter(d, at, self.times[first], self.times[last] - 1, margin):
                return False
        return True

    @cython.cfunc
    def _filter(self, d: Domains, at: Index, lo: Value, hi: Value, margin: Wide) -> cython.bint:
        most: Wide = margin + self.tasks.height[at]
        if most >= 0 or not (self._may_run(at, lo) and self._may_run(at, hi)):
            return True
        if most < d.ub(self.tasks.demands[at]):
            self._because_needed(d, at)
            if not d.set_ub(self.tasks.demands[at], narrow(most), d.reason()):
                return False
        return self._make_run(d, at, hi, lo)

    @cython.cfunc
    def _is_candidate(self, d: Domains, segment: Index) -> cython.bint:
        return self.possible_counts[segment] > 0 and self.loads[segment] < d.ub(self.capacity)

    @cython.cfunc
    def _lowest_segment(self, d: Domains) -> Index:
        self._build_profile()
        lowest: Index = NONE
        for segment in range(self.loads.size()):
            if self._is_candidate(d, segment) and (
                lowest == NONE or self.loads[segment] < self.loads[lowest]
            ):
                lowest = segment
                self.witness = self.times[segment]
        return lowest

    @cython.cfunc
    def _because_needed(self, d: Domains, at: Index) -> cython.void:
        self._because_profile(d)
        d.because_ub(self.capacity)

    @cython.cfunc
    def _because_profile(self, d: Domains) -> cython.void:
        """This speaks of every instant, so it needs the window of every task that may run."""
        for at in range(self.tasks.count):
            est = self.tasks.est[at]
            lst = self.tasks.lst[at]
            if self.possible_ends[at] == est:
                self._because_idle(d, at, est, est)
                continue
            d.because_ge(self.tasks.demands[at], self.tasks.height[at])
            self.tasks.because_starts_from(d, at, est)
            self.tasks.because_starts_by(d, at, lst)
            d.because_le(self.tasks.durations[at], self.possible_ends[at] - lst)
            if self.tasks.height[at] > 0 and lst < self.sure_ends[at]:
                self.tasks.because_length(d, at)
                d.because(self.tasks.presences[at])
