"""`ys` is `xs` sorted: the bounds consistency of Mehlhorn and Thiel (Régin §2.3), in O(n log n).

Each x fits an interval of places in `ys`. By ascending upper bound, each takes the first free
place that it fits, and the y there is at most that bound. A run of taken places that ends where
its takers must stop is a Hall interval, and lifts every later x that starts within it. The other
two kinds of bound come from the same sweep over the negated variables.

Every reason is one interval of values that would hold more of `xs` than `ys` has places for.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.constraints.reasons import lazy_triple, noted_triple
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector


@cython.final
@cython.cclass
class Sort(Propagator):
    """One of the two sweeps: it raises `xs` and lowers `ys`, but leaves `ys` to be kept
    increasing by another filter."""

    xs: vector[Var]
    ys: vector[Var]
    count: Index
    by_ub: vector[Keyed]
    floors: vector[Value]  # the bounds of `ys`, made monotone
    ceilings: vector[Value]
    taken: UnionFind  # joins a place to the next free one
    halls: UnionFind  # joins a place to the next that is outside Hall intervals
    inside: vector[Keyed]

    def __init__(self, xs: list[Var], ys: list[Var]) -> None:
        self.count = len(xs)
        for at in range(self.count):
            self.xs.push_back(xs[at])
            self.ys.push_back(ys[at])
            self.by_ub.push_back(Keyed(0, at))
        self.floors.resize(self.count)
        self.ceilings.resize(self.count)
        self.taken = UnionFind()
        self.halls = UnionFind()

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.count):
            d.watch_bounds(self.xs[at])
            d.watch_bounds(self.ys[at])
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._start_sweep(d)
        for top in self.by_ub:
            x = self.xs[top.index]
            first = self._first_place(d.lb(x))
            outside = self.halls.find(first)
            place = self._take_place(first, top.key)
            if place == NONE:
                return d.fail(self._overfull(d, top.key))
            floor = self.floors[outside]
            if floor > d.lb(x):
                if not d.set_lb(x, floor, lazy_triple(d, top.index, NONE, floor - 1)):
                    return False
            y = self.ys[place]
            if top.key < d.ub(y) and not d.set_ub(y, top.key, lazy_triple(d, NONE, place, top.key)):
                return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._start_sweep(d)
        for top in self.by_ub:
            if self._take_place(self._first_place(d.lb(self.xs[top.index])), top.key) == NONE:
                return self._overfull(d, top.key)
        return NONE

    @cython.cfunc
    def _start_sweep(self, d: Domains) -> cython.void:
        for at in range(self.count):
            self.by_ub[at].key = d.ub(self.xs[self.by_ub[at].index])
            self.floors[at] = d.lb(self.ys[at])
            self.ceilings[at] = d.ub(self.ys[at])
        for at in range(1, self.count):
            back = self.count - 1 - at
            self.floors[at] = max(self.floors[at], self.floors[at - 1])
            self.ceilings[back] = min(self.ceilings[back], self.ceilings[back + 1])
        sort_again(cython.address(self.by_ub))
        self.taken.reset(self.count + 1)
        self.halls.reset(self.count + 1)

    @cython.cfunc
    def _first_place(self, value: Value) -> Index:
        lo: Index = 0
        hi = self.count
        while lo < hi:
            middle = (lo + hi) >> 1
            if self.ceilings[middle] < value:
                lo = middle + 1
            else:
                hi = middle
        return lo

    @cython.cfunc
    def _take_place(self, first: Index, top: Value) -> Index:
        """The first free place from `first` on that admits `top` or less, or NONE."""
        place = self.taken.find(first)
        if self._is_beyond(place, top):
            return NONE
        end = self.taken.merge(place, self.taken.find(place + 1))
        if self._is_beyond(end, top):
            at = self.halls.find(end + 1 - self.taken.size(end))
            while at < end:
                at = self.halls.merge(at, self.halls.find(at + 1))
        return place

    @cython.cfunc
    def _is_beyond(self, place: Index, top: Value) -> cython.bint:
        return place == self.count or self.floors[place] > top

    # Reasons

    @cython.cfunc
    def _overfull(self, d: Domains, top: Value) -> Reason:
        self._because_overfull(d, NONE, NONE, top)
        return d.reason()

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        lifted, lowered, top = noted_triple(d, payload)
        self._because_overfull(d, lifted, lowered, top if lowered == NONE else max(top, -bound))

    @cython.cfunc
    def _because_overfull(
        self, d: Domains, lifted: Index, lowered: Index, top: Value
    ) -> cython.void:
        """Name the shortest interval up to `top` that is overfull, supposing that the x at
        `lifted` were at most `top`, or the y at `lowered` above it."""
        self.inside.clear()
        for at in range(self.count):
            if at == lifted or d.past_ub(self.xs[at]) <= top:
                self.inside.push_back(Keyed(-d.past_lb(self.xs[at]), at))
        sort(self.inside.begin(), self.inside.end())
        above: Index = 0  # the places on either side of the interval
        below = self.count - 1
        while above < self.count and above != lowered and d.past_lb(self.ys[above]) <= top:
            above += 1
        members: Index = 0
        bottom = top
        while members < self.inside.size() and (members == 0 or members < above - below):
            bottom = -self.inside[members].key
            members += 1
            while below >= 0 and d.past_ub(self.ys[below]) >= bottom:
                below -= 1
        if below >= 0:
            bottom = d.past_ub(self.ys[below]) + 1
            d.because_ub(self.ys[below])
        if above < self.count and above != lowered:
            d.because_ge(self.ys[above], top + 1)
        for rank in range(members):
            at = self.inside[rank].index
            if below >= 0:
                d.because_ge(self.xs[at], bottom)
            if at != lifted and above < self.count:
                d.because_le(self.xs[at], top)
