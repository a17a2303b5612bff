"""global_cardinality at bounds strength (Quimper et al. §4), in near-linear time and memory.

The upper quotas push a variable out of each Hall interval, which others fill. The lower quotas
keep it within each unstable set, which needs every variable that can reach it. Once the stable
variables are set aside the rest fill the lower quotas exactly, so the same sweep does both.

Reasons are lazy. They suppose the pruned variable to be short of the bound that is needed, and
name the narrowest interval that then overflows, or the narrowest set that then starves.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.interval_matching import IntervalMatching
from cython.cimports.fzn_solver.constraints.cardinality.cells import Cells
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

# The side of the quotas that an inference rests on.
_UPPER = cython.declare(Index, 0)
_LOWER = cython.declare(Index, 1)


@cython.final
@cython.cclass
class IntervalFilter(Propagator):
    cells: Cells
    matching: IntervalMatching
    # Scratch for `explain`.
    supposed: Index  # the place in `xs` of the pruned variable, or NONE
    supposed_sign: Index
    ends: vector[Index]  # by place in `xs`: its last cell, stable or not
    tallies: vector[Index]  # by cell
    below: vector[Index]  # by cell: the nearest cell of the starved set, itself included
    above: vector[Index]

    def __init__(self, cells: Cells) -> None:
        self.cells = cells
        self.matching = IntervalMatching(cells.xs.size(), cells.count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.cells.xs:
            d.watch_bounds(x)
        self.cells.watch_quotas(d)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if not self._is_feasible(d, _UPPER):
            return d.fail(d.lazy(packed(NONE, _UPPER)))
        if not self._leave_hall_intervals(d, _UPPER):
            return False
        if not self._has_demand(d):
            return True
        if not self._is_feasible(d, _LOWER):
            return d.fail(d.lazy(packed(NONE, _LOWER)))
        self.matching.drop_stable()
        self.matching.match()
        return self._leave_hall_intervals(d, _LOWER)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        for side in range(2):
            if not self._is_feasible(d, side):
                return d.lazy(packed(NONE, side))
        return NONE

    @cython.cfunc
    def _has_demand(self, d: Domains) -> cython.bint:
        for least in self.cells.least:
            if d.lb(least) > 0:
                return True
        return False

    @cython.cfunc
    def _is_feasible(self, d: Domains, side: Index) -> cython.bint:
        self._load(d, side)
        self.matching.drop_settled()
        self.matching.match()
        if side == _UPPER:
            return self.matching.first_unmatched == NONE
        return self._first_starved() == NONE

    @cython.cfunc
    def _load(self, d: Domains, side: Index) -> cython.void:
        cells = self.cells
        for at in range(cells.xs.size()):
            self.matching.los[at] = cells.find(d.past_lb(cells.xs[at]))
            self.matching.his[at] = cells.find(d.past_ub(cells.xs[at]))
        for cell in range(cells.count):
            quota = cells.capacity(d, cell) if side == _UPPER else cells.demand(d, cell)
            self.matching.capacities[cell] = quota

    @cython.cfunc
    def _first_starved(self) -> Index:
        for cell in range(self.cells.count):
            if self.matching.rooms[cell] > 0:
                return cell
        return NONE

    @cython.cfunc
    def _leave_hall_intervals(self, d: Domains, side: Index) -> cython.bint:
        if not self._raise_lower_bounds(d, side, 0):
            return False
        self.matching.match_mirrored()
        return self._raise_lower_bounds(d, side, 1)

    @cython.cfunc
    def _raise_lower_bounds(self, d: Domains, side: Index, sign: Index) -> cython.bint:
        cells = self.cells
        for at in range(cells.xs.size()):
            cell = self.matching.raised[at]
            if cell > self.matching.los[at]:
                bound = -cells.last(cells.count - 1 - cell) if sign else cells.first(cell)
                if not d.set_lb(cells.xs[at] ^ sign, bound, d.lazy(packed(at, side))):
                    return False
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        side = kind_of(payload)
        self.supposed = place_of(payload)
        self._load(d, side)
        if self.supposed != NONE:
            self.supposed_sign = x ^ self.cells.xs[self.supposed]
            if self.supposed_sign:
                self.matching.los[self.supposed] = self.cells.find(1 - bound)
            else:
                self.matching.his[self.supposed] = self.cells.find(bound - 1)
        self.matching.match()
        self.tallies.assign(self.cells.count, 0)
        if side == _UPPER:
            self._because_overflowing(d)
        else:
            self._because_starved(d)

    @cython.cfunc
    def _because_overflowing(self, d: Domains) -> cython.void:
        matching = self.matching
        hi = matching.his[matching.first_unmatched]
        for at in range(matching.his.size()):
            if matching.his[at] <= hi:
                self.tallies[matching.los[at]] += 1
        lo = hi + 1
        confined: Value = 0
        capacity: Value = 0
        while confined <= capacity:
            lo -= 1
            confined += self.tallies[lo]
            capacity += matching.capacities[lo]
            d.because_le(self.cells.most[lo], matching.capacities[lo])
        for at in range(matching.his.size()):
            if lo <= matching.los[at] and matching.his[at] <= hi and capacity >= 0:
                self._because_within(d, at, lo, hi)
                capacity -= 1

    @cython.cfunc
    def _because_starved(self, d: Domains) -> cython.void:
        """Too many variables lie between the cells of an unstable set."""
        hi = self._first_starved()
        self.ends = self.matching.his
        self.matching.drop_stable()
        self._find_neighbours(0, hi)
        lo = self._narrowest_starved(hi)
        self._find_neighbours(lo, hi)
        wanted: Value = self.cells.xs.size() + 1
        for cell in range(lo, hi + 1):
            if self.below[cell] == cell:
                wanted -= self.matching.capacities[cell]
                d.because_ge(self.cells.least[cell], self.matching.capacities[cell])
        for at in range(self.cells.xs.size()):
            start = self.matching.los[at]
            if wanted > 0 and self.ends[at] < self.above[start]:
                self._because_within(d, at, self.below[start] + 1, self.above[start] - 1)
                wanted -= 1

    @cython.cfunc
    def _find_neighbours(self, lo: Index, hi: Index) -> cython.void:
        """The starved set is the unstable cells from `lo` to `hi`."""
        count = self.cells.count
        self.below.resize(count)
        self.above.resize(count)
        nearest: Index = NONE
        for cell in range(count):
            if lo <= cell <= hi and self.matching.capacities[cell] > 0:
                nearest = cell
            self.below[cell] = nearest
        nearest = count
        for cell in range(count - 1, -1, -1):
            if self.below[cell] == cell:
                nearest = cell
            self.above[cell] = nearest

    @cython.cfunc
    def _narrowest_starved(self, hi: Index) -> Index:
        """The cell from which the starved set still wants more variables than can reach it."""
        matching = self.matching
        for at in range(matching.his.size()):
            if matching.his[at] != NONE and self.below[matching.his[at]] >= matching.los[at]:
                self.tallies[self.below[matching.his[at]]] += 1
        lo = hi + 1
        shortage: Value = 0
        while shortage <= 0:
            lo -= 1
            shortage += matching.capacities[lo] - self.tallies[lo]
        return lo

    @cython.cfunc
    def _because_within(self, d: Domains, at: Index, lo: Index, hi: Index) -> cython.void:
        x = self.cells.xs[at]
        if at != self.supposed or self.supposed_sign == 0:
            d.because_ge(x, self.cells.first(lo))
        if at != self.supposed or self.supposed_sign == 1:
            d.because_le(x, self.cells.last(hi))
