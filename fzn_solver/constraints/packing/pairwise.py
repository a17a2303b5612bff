"""diffn and its negation, pair by pair and without literals (Fages and Soliman §3.4).

`Apart` enforces the last way that two boxes have to be apart, in O(n k) for each box that moved.
`SomeOverlap` watches two pairs that may still overlap, in O(k) while they last and O(n² k) to
replace one; when one pair is left, it is made to overlap.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.packing.boxes import (
    BoxFilter,
    because_violated,
    cut_third,
)
from cython.cimports.fzn_solver.constraints.packing.records import (
    Triple,
    cuts_third,
    opposite,
    rotated,
    slack,
)
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Priority, Reason
from cython.cimports.fzn_solver.native import Index, Value, vector

_SEVERAL = cython.declare(Index, -2)


@cython.final
@cython.cclass
class Apart(BoxFilter):
    cramped: vector[Index]

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.watch_boxes(d)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self.list_moved()
        self.cramped.clear()
        for box in range(self.count):
            if self._is_cramped(d, box):
                self.cramped.push_back(box)
        for box in self.moved:
            if gives_up(self.count):
                return True
            is_cramped = self._is_cramped(d, box)
            others: Index = self.count if is_cramped else self.cramped.size()
            d.charge(others)
            for at in range(others):
                other: Index = at if is_cramped else self.cramped[at]
                if self._is_due(box, other) and not self._separate(d, box, other):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self.list_moved()
        for box in self.moved:
            if gives_up(self.count):
                return NONE
            for other in range(self.count):
                if self._is_due(box, other) and self._only_way(d, box, other) == NONE:
                    self._because_no_way_but(d, box, other, NONE)
                    return d.reason()
        return NONE

    @cython.cfunc
    @cython.inline
    def _is_cramped(self, d: Domains, box: Index) -> cython.bint:
        """Two boxes without compulsory parts have a way to be apart on each axis."""
        for at in range(box * self.axes, (box + 1) * self.axes):
            if d.ub(self.origins[at]) < d.lb(self.origins[at]) + d.lb(self.sizes[at]):
                return True
        return self.axes == 1

    @cython.cfunc
    def _is_due(self, box: Index, other: Index) -> cython.bint:
        """If both have moved, the pair is seen once."""
        return other > box or not self.is_listed[other]

    @cython.cfunc
    def _only_way(self, d: Domains, box: Index, other: Index) -> Index:
        found: Index = NONE
        for way in range(self.ways):
            if slack(d, self.way_apart(box, other, way)) >= 0:
                if found != NONE:
                    return _SEVERAL
                found = way
        return found

    @cython.cfunc
    def _separate(self, d: Domains, box: Index, other: Index) -> cython.bint:
        way = self._only_way(d, box, other)
        if way == _SEVERAL:
            return True
        if way == NONE:
            self._because_no_way_but(d, box, other, NONE)
            return d.fail(d.reason())
        triple: Triple = self.way_apart(box, other, way)
        for _ in range(3):
            if cuts_third(d, triple):
                self._because_no_way_but(d, box, other, way)
                if not cut_third(d, triple):
                    return False
            triple = rotated(triple)
        return True

    @cython.cfunc
    def _because_no_way_but(self, d: Domains, box: Index, other: Index, left: Index) -> cython.void:
        for way in range(self.ways):
            if way != left:
                because_violated(d, self.way_apart(box, other, way))


@cython.final
@cython.cclass
class SomeOverlap(BoxFilter):
    """The pair of `box` and a later `other` has the number `box * count + other`. Backtracking
    does the two watched pairs no harm."""

    watched: Value
    runner_up: Value

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.origins.size()):
            d.watch_bounds(self.origins[at])
            d.watch_ub(self.sizes[at])
        for vanishing in self.vanishings:
            d.watch_ub(vanishing.third)
        self.watched = self.runner_up = 1
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        pair = self._next_candidate(d, self.runner_up, self.watched)
        if pair != NONE:
            self.runner_up = pair
            return True
        return self._overlap(d, self.watched)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        pair = self._next_candidate(d, self.watched, NONE)
        if pair != NONE:
            self.watched = pair
            return NONE
        self._because_apart_but(d, NONE)
        return d.reason()

    @cython.cfunc
    def _next_candidate(self, d: Domains, start: Value, left_out: Value) -> Value:
        """The first pair from `start` on, and round again, that may overlap."""
        box: Index = start // self.count
        other: Index = start % self.count
        while True:
            if self._pair(box, other) != left_out and self._sure_way(d, box, other) == NONE:
                return self._pair(box, other)
            other += 1
            if other == self.count:
                if gives_up(self.count):
                    return start
                box = (box + 1) % (self.count - 1)
                other = box + 1
            if self._pair(box, other) == start:
                return NONE

    @cython.cfunc
    def _pair(self, box: Value, other: Index) -> Value:
        return box * self.count + other

    @cython.cfunc
    def _sure_way(self, d: Domains, box: Index, other: Index) -> Index:
        for way in range(self.ways):
            if slack(d, opposite(self.way_apart(box, other, way))) < 0:
                return way
        return NONE

    @cython.cfunc
    def _overlap(self, d: Domains, pair: Value) -> cython.bint:
        for way in range(self.ways):
            triple: Triple = opposite(self.way_apart(pair // self.count, pair % self.count, way))
            for _ in range(3):
                if cuts_third(d, triple):
                    self._because_apart_but(d, pair)
                    if not cut_third(d, triple):
                        return False
                triple = rotated(triple)
        return True

    @cython.cfunc
    def _because_apart_but(self, d: Domains, left_out: Value) -> cython.void:
        for box in range(self.count):
            if gives_up(self.count):
                return
            for other in range(box + 1, self.count):
                if self._pair(box, other) != left_out:
                    way = self._sure_way(d, box, other)
                    because_violated(d, opposite(self.way_apart(box, other, way)))
