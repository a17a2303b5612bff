"""all_different at bounds strength, in O(n log n) (López-Ortiz, Quimper, Tromp and van Beek, "A
fast and simple algorithm for bounds consistency of the alldifferent constraint").

A Hall interval holds the whole ranges of as many variables as it has values, so every other
variable must stay out of it. By ascending upper bound, each variable takes the first free value
from its lower bound up. A run of taken values that ends at that upper bound is a Hall interval.
Upper bounds are pruned as the lower bounds of the negated variables. A variable whose range holds
an exempt value takes none, so it is pushed out of Hall intervals but never forms one.

Reasons are lazy, and name the narrowest Hall interval that moves the bound as far (Downing, Feydy
and Stuckey, "Explaining alldifferent").
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.constraints.distinct.exemptions import Exemptions
from cython.cimports.fzn_solver.constraints.distinct.watches import switch_bounds
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, UNTAGGED, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, sort, vector, wide

from fzn_solver.model.intset import IntSet


@cython.final
@cython.cclass
class BoundsFilter(Propagator):
    xs: vector[Var]
    exempt: Exemptions
    orders: vector[vector[Keyed]]  # for each sign, the places in `xs` by lower bound of x ^ sign
    slots: vector[Wide]  # the values that will be taken, and a spare one after each run of them
    first_slots: vector[Index]  # by place in `xs`: the slot of its lower bound
    taken: UnionFind  # each run of taken slots, rooted at the free slot that follows it
    hall_intervals: UnionFind  # likewise
    candidates: vector[Keyed]  # scratch for `explain`
    pace: Pace
    is_listening: cython.bint  # not while the guard is open
    is_for_root: cython.bint  # and sleeps above it

    def __init__(
        self,
        xs: list[Var],
        exempt: IntSet | None = None,
        is_for_root: bool = False,
        longest_rest: int = 0,
    ) -> None:
        self.pace = Pace(longest_rest)
        self.is_for_root = is_for_root
        self.exempt = Exemptions(exempt)
        self.orders.resize(2)
        for x in xs:
            for sign in range(2):
                self.orders[sign].push_back(Keyed(0, self.xs.size()))
            self.xs.push_back(x)
        self.first_slots.resize(len(xs))
        self.taken = UnionFind()
        self.hall_intervals = UnionFind()

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self._listen(d, d.is_true(d.slot().guard))
        d.subscriptions = 2 * self.xs.size()  # for the engine's estimate of what a run costs
        return COSTLY

    @cython.cfunc
    def _listen(self, d: Domains, on: cython.bint) -> cython.void:
        if on != self.is_listening:
            self.is_listening = on
            for x in self.xs:
                switch_bounds(d, x, UNTAGGED, on)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if self.is_for_root and d.level:
            d.retire()
            return True
        self._listen(d, True)
        return not self.pace.admits(d) or self.pace.judge(d, self._filter(d))

    @cython.cfunc
    def _filter(self, d: Domains) -> cython.bint:
        self._sort(d, 0)
        self._sort(d, 1)
        return self._raise_lower_bounds(d, 0) and self._raise_lower_bounds(d, 1)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        """Left to `WatchedMatching`, which sees more and costs less."""
        self._listen(d, False)
        return NONE

    @cython.cfunc
    def _sort(self, d: Domains, sign: Index) -> cython.void:
        order = cython.address(self.orders[sign])
        for rank in range(order.size()):
            order[0][rank].key = d.lb(self.xs[order[0][rank].index] ^ sign)
        sort_again(order)

    @cython.cfunc
    def _raise_lower_bounds(self, d: Domains, sign: Index) -> cython.bint:
        self._lay_out_slots(sign)
        for rank in range(self.xs.size() - 1, -1, -1):
            at = self.orders[sign ^ 1][rank].index
            ub = -self.orders[sign ^ 1][rank].key
            # If no value is left for this variable, it is pushed past `ub` and fails here.
            if not self._leave_hall_interval(d, at, sign):
                return False
            if self.exempt.overlaps(sign, narrow(self.slots[self.first_slots[at]]), ub):
                continue
            slot = self.taken.find(self.first_slots[at])
            free = self.taken.merge(slot, slot + 1)
            if self.slots[free - 1] == ub:
                self._mark_hall_interval(free - self.taken.size(free) + 1, free)
        return True

    @cython.cfunc
    def _lay_out_slots(self, sign: Index) -> cython.void:
        """Which values get taken depends only on the lower bounds, so 2n slots are enough."""
        self.slots.clear()
        free = wide(self.orders[sign][0].key)
        for item in self.orders[sign]:
            if item.key > free:
                self.slots.push_back(free)
                free = item.key
            self.first_slots[item.index] = narrow(self.slots.size() - (free - item.key))
            self.slots.push_back(free)
            free += 1
        self.slots.push_back(free)
        self.taken.reset(self.slots.size())
        self.hall_intervals.reset(self.slots.size())

    @cython.cfunc
    def _mark_hall_interval(self, start: Index, end: Index) -> cython.void:
        slot = self.hall_intervals.find(start)
        while slot < end:
            slot = self.hall_intervals.merge(slot, slot + 1)

    @cython.cfunc
    def _leave_hall_interval(self, d: Domains, at: Index, sign: Index) -> cython.bint:
        x = self.xs[at] ^ sign
        bound = narrow(self.slots[self.hall_intervals.find(self.first_slots[at])])
        return bound <= d.lb(x) or d.set_lb(x, bound, lazy_pair(d, at, bound - 1))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        pushed, hi = noted_pair(d, payload)
        sign = x ^ self.xs[pushed]
        self.candidates.clear()
        for at in range(self.xs.size()):
            y = self.xs[at] ^ sign
            if at != pushed and d.past_ub(y) <= hi:
                self.candidates.push_back(Keyed(-d.past_lb(y), y))
        sort(self.candidates.begin(), self.candidates.end())
        # Widen lo..hi until it holds the lower bound of x, and a variable for each value.
        lo = d.past_lb(x)
        while -self.candidates[hi - lo].key < lo:
            lo -= 1
        d.because_ge(x, lo)
        for rank in range(hi - lo + 1):
            d.because_ge(self.candidates[rank].index, lo)
            d.because_le(self.candidates[rank].index, hi)
