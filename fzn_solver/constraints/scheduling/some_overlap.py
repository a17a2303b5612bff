"""The negation of disjunctive_strict: of some two present tasks, each ends after the other starts.

It sleeps on two pairs that may overlap, and enforces the last one left. A new pair is found by a
sweep in O(n log n).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector


@cython.final
@cython.cclass
class SomeOverlap(Propagator):
    tasks: Tasks
    pairs: vector[Index]  # the tasks of at most two pairs
    by_est: vector[Keyed]
    candidates: vector[Keyed]  # those of `by_est` that are not absent

    def __init__(self, tasks: Tasks) -> None:
        self.tasks = tasks
        for at in range(tasks.count):
            self.by_est.push_back(Keyed(0, at))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.tasks.count):
            d.watch_bounds(self.tasks.starts[at])
            d.watch_ub(self.tasks.durations[at])
            d.watch_lit(self.tasks.presences[at] ^ 1)
        return LINEAR

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._is_alive(d, 0) or self._is_alive(d, 2):
            return NONE
        self._find_pairs(d)
        if not self.pairs.empty():
            return NONE
        self._because_apart(d)
        return d.reason()

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if self._is_alive(d, 0) and self._is_alive(d, 2):
            return True
        self._find_pairs(d)
        if self.pairs.empty():
            self._because_apart(d)
            return d.fail(d.reason())
        if self.pairs.size() > 2:
            return True
        one = self.pairs[0]
        other = self.pairs[1]
        return self._outlast(d, one, other) and self._outlast(d, other, one)

    @cython.cfunc
    def _latest_end(self, d: Domains, at: Index) -> Value:
        return d.ub(self.tasks.starts[at]) + d.ub(self.tasks.durations[at])

    @cython.cfunc
    def _may_outlast(self, d: Domains, at: Index, other: Index) -> cython.bint:
        if d.is_false(self.tasks.presences[at]):
            return False
        return self._latest_end(d, at) > d.lb(self.tasks.starts[other])

    @cython.cfunc
    def _is_alive(self, d: Domains, place: Index) -> cython.bint:
        if place >= self.pairs.size():
            return False
        one = self.pairs[place]
        other = self.pairs[place + 1]
        return self._may_outlast(d, one, other) and self._may_outlast(d, other, one)

    @cython.cfunc
    def _find_pairs(self, d: Domains) -> cython.void:
        for rank in range(self.tasks.count):
            self.by_est[rank].key = d.lb(self.tasks.starts[self.by_est[rank].index])
        sort_again(cython.address(self.by_est))
        self.candidates.clear()
        for item in self.by_est:
            if not d.is_false(self.tasks.presences[item.index]):
                self.candidates.push_back(item)
        self.pairs.clear()
        count: Index = self.candidates.size()
        for rank in range(count):
            one = self.candidates[rank].index
            for later in range(rank + 1, count):
                other = self.candidates[later].index
                if not self._may_outlast(d, one, other):
                    break
                if self._may_outlast(d, other, one):
                    self.pairs.push_back(one)
                    self.pairs.push_back(other)
                    if self.pairs.size() == 4:
                        return

    @cython.cfunc
    def _outlast(self, d: Domains, at: Index, other: Index) -> cython.bint:
        """The task is present, and ends after the other starts."""
        if not d.is_true(self.tasks.presences[at]):
            self._because_apart(d)
            if not d.set_lit(self.tasks.presences[at], d.reason()):
                return False
        start = self.tasks.starts[at]
        duration = self.tasks.durations[at]
        time = self.tasks.starts[other]
        return (
            self._exceed(d, start, time, duration)
            and self._exceed(d, time ^ 1, start ^ 1, duration)
            and self._exceed(d, duration, time, start)
        )

    @cython.cfunc
    def _exceed(self, d: Domains, x: Var, source: Var, y: Var) -> cython.bint:
        """x + y > source."""
        offset = 1 - d.ub(y)
        if d.lb(x) >= d.lb(source) + offset:
            return True
        self._because_apart(d)
        d.because_ub(y)
        return d.set_lb(x, d.lb(source) + offset, d.following(source, offset))

    @cython.cfunc
    def _because_apart(self, d: Domains) -> cython.void:
        """No pair but those in `pairs` overlaps. Most tasks need only end before the next."""
        for presence in self.tasks.presences:
            if d.is_false(presence):
                d.because(presence ^ 1)
        count: Index = self.candidates.size()
        for rank in range(count if count > self.pairs.size() else 0):
            at = self.candidates[rank].index
            est = self.candidates[rank].key
            end = self._latest_end(d, at)
            d.because_ge(self.tasks.starts[at], est)
            if end > est:
                if rank == count - 1:
                    break
                end = max(end, self.candidates[rank + 1].key)
            d.because_ub(self.tasks.durations[at])
            d.because_le(self.tasks.starts[at], end - d.ub(self.tasks.durations[at]))
