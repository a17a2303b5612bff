"""values[row, column] = result, for indices that have too many values for a literal each.

It waits until one index is fixed, as the row of a vector always is. Then it is bounds consistent
on the other index and on the result. Each bound of the result keeps a residual support.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.builtins.element_tables import Table
from cython.cimports.fzn_solver.constraints.reasons import (
    kind_of,
    lazy_pair,
    noted_pair,
    packed,
    place_of,
)
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

# What a reason is for. Its place is twice the open axis, plus a sign.
_INDEX = cython.declare(Index, 0)
_RESULT = cython.declare(Index, 1)


@cython.final
@cython.cclass
class BoundsLookup(Propagator):
    """It must have no guard, and indices that lie within the table."""

    table: Table
    corner: Value
    indices: vector[Var]  # these three by axis
    firsts: vector[Value]
    strides: vector[Value]
    result: Var
    supports: vector[Value]  # by sign

    def __init__(
        self, axes: list[tuple[Var, Value, Value]], table: Table, corner: Value, result: Var
    ) -> None:
        """An axis is an index, its first value, and the step in the table to its next. `corner` is
        the place of the first values."""
        self.table = table
        self.corner = corner
        for index, first, stride in axes:
            self.indices.push_back(index)
            self.firsts.push_back(first)
            self.strides.push_back(stride)
        self.result = result
        self.supports.resize(2)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for index in self.indices:
            d.watch_bounds(index)
        d.watch_bounds(self.result)
        return LINEAR

    @cython.cfunc
    @cython.inline
    def _cell(self, axis: Index, line: Value, at: Value, sign: Index) -> Value:
        """Where the index of this axis is `at`, and the other is `line`."""
        place = self.corner + (at - self.firsts[axis]) * self.strides[axis]
        place += (line - self.firsts[axis ^ 1]) * self.strides[axis ^ 1]
        return -self.table.values[place] if sign else self.table.values[place]

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        axis: Index = d.is_fixed(self.indices[0])
        if not d.is_fixed(self.indices[axis ^ 1]):
            return True
        line = d.lb(self.indices[axis ^ 1])
        for sign in range(2):
            if not self._trim(d, axis, line, sign):
                return False
        return self._bound(d, axis, line, 0) and self._bound(d, axis, line, 1)

    @cython.cfunc
    def _trim(self, d: Domains, axis: Index, line: Value, sign: Index) -> cython.bint:
        x: Var = self.indices[axis] ^ sign
        at = d.lb(x)
        while at <= d.ub(x):
            value = self._cell(axis, line, -at if sign else at, 0)
            if d.lb(self.result) <= value <= d.ub(self.result):
                break
            at += 1
        return at == d.lb(x) or d.set_lb(x, at, self._lazy(d, axis, sign, _INDEX, at))

    @cython.cfunc
    def _bound(self, d: Domains, axis: Index, line: Value, sign: Index) -> cython.bint:
        x, y = self.indices[axis], self.result ^ sign
        at = self.supports[sign]
        if d.lb(x) <= at <= d.ub(x) and self._cell(axis, line, at, sign) == d.lb(y):
            return True
        d.charge((d.ub(x) - d.lb(x)) // 4)
        least = d.ub(y) + 1
        for at in range(d.lb(x), d.ub(x) + 1):
            if d.lb(y) <= self._cell(axis, line, at, sign) < least:
                least = self._cell(axis, line, at, sign)
                self.supports[sign] = at
        return least == d.lb(y) or d.set_lb(y, least, self._lazy(d, axis, sign, _RESULT, least))

    @cython.cfunc
    def _lazy(self, d: Domains, axis: Index, sign: Index, kind: Index, bound: Value) -> Reason:
        return lazy_pair(d, packed(2 * axis + sign, kind), bound)

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        code, reached = noted_pair(d, payload)
        axis, sign = place_of(code) >> 1, place_of(code) & 1
        d.because_fixed(self.indices[axis ^ 1])
        line = d.past_lb(self.indices[axis ^ 1])
        if kind_of(code) == _INDEX:
            self._explain_trim(d, axis, line, sign, min(bound, reached))
        else:
            self._explain_bound(d, axis, line, sign, min(bound, reached))

    @cython.cfunc
    def _explain_trim(
        self, d: Domains, axis: Index, line: Value, sign: Index, bound: Value
    ) -> cython.void:
        """Each cell that it passed was beyond a bound of the result."""
        x: Var = self.indices[axis] ^ sign
        lo, hi = d.root_lb(self.result), d.root_ub(self.result)
        floor = d.past_lb(self.result)
        for at in range(d.past_lb(x), bound):
            value = self._cell(axis, line, -at if sign else at, 0)
            if value < floor:
                lo = max(lo, value + 1)
            else:
                hi = min(hi, value - 1)
        d.because_lb(x)
        d.because_ge(self.result, lo)
        d.because_le(self.result, hi)

    @cython.cfunc
    def _explain_bound(
        self, d: Domains, axis: Index, line: Value, sign: Index, bound: Value
    ) -> cython.void:
        """Each lower cell was below the old bound, in as wide a range as that holds for."""
        x, y = self.indices[axis], self.result ^ sign
        lo, hi = d.past_lb(x), d.past_ub(x)
        needed = d.root_lb(y)
        for at in range(lo, hi + 1):
            if self._cell(axis, line, at, sign) < bound:
                needed = max(needed, self._cell(axis, line, at, sign) + 1)
        while lo > d.root_lb(x) and self._cell(axis, line, lo - 1, sign) >= bound:
            lo -= 1
        while hi < d.root_ub(x) and self._cell(axis, line, hi + 1, sign) >= bound:
            hi += 1
        d.because_ge(x, lo)
        d.because_le(x, hi)
        d.because_ge(y, needed)
