"""Tangents and secants of a function of one column, where it is convex or concave.

If a Boolean switches the column off, a tangent's constant is multiplied by that Boolean: the
perspective cut of Frangioni and Gentile (Math. Programming, 2006).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.libm import cos, exp, fmod, log, raised, sin
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import offer_closely
from cython.cimports.fzn_solver.native import Index
from cython.cimports.fzn_solver.search.relaxation.nonlinear.term import (
    SLACK,
    Term,
    end_of,
    require_end,
    weigh,
)

from fzn_solver.constraints.floats import shapes

_POWER = cython.declare(Index, shapes.POWER)
_EXPONENTIAL = cython.declare(Index, shapes.EXPONENTIAL)
_LOGARITHM = cython.declare(Index, shapes.LOGARITHM)
_SINE = cython.declare(Index, shapes.SINE)
_STEEPEST = cython.declare(cython.double, 1e7)  # a slope, between the columns' scales
_RETREATS = cython.declare(Index, 8)
_CONVEX_SHARE = cython.declare(cython.double, 0.01)  # of the blame, where tangents would do too


@cython.final
@cython.cclass
class Curve(Term):
    """z = shape(x). Unless `switch` is NONE, it is a 0/1 column that is 0 only if x and z are."""

    x: Index
    z: Index
    switch: Index
    kind: Index
    exponent: cython.double
    outer: cython.double
    inner: cython.double

    def __init__(self, x: Index, z: Index, shape: shapes.Shape, switch: Index) -> None:
        self.x, self.z, self.switch = x, z, switch
        self.kind, self.exponent, self.outer, self.inner = shape

    @cython.cfunc
    def _value(self, x: cython.double) -> cython.double:
        x *= self.inner
        if self.kind == _POWER:
            return self.outer * (x * x if self.exponent == 2 else raised(x, self.exponent))
        if self.kind == _EXPONENTIAL or self.kind == _LOGARITHM:
            return self.outer * (exp(x) if self.kind == _EXPONENTIAL else log(x))
        return self.outer * (sin(x) if self.kind == _SINE else cos(x))

    @cython.cfunc
    def _slope(self, x: cython.double) -> cython.double:
        x *= self.inner
        factor = self.outer * self.inner
        if self.kind == _POWER:  # exponent - 1 might be rounded
            if x:
                return factor * self.exponent * (raised(x, self.exponent) / x)
            return factor * raised(0, self.exponent - 1)
        if self.kind == _EXPONENTIAL or self.kind == _LOGARITHM:
            return factor * (exp(x) if self.kind == _EXPONENTIAL else 1 / x)
        return factor * (cos(x) if self.kind == _SINE else -sin(x))

    @cython.cfunc
    def _bend(self, lo: cython.double, hi: cython.double) -> cython.double:
        """1 if it is convex in that range, -1 if it is concave, and 0 if neither is sure."""
        sign: cython.double = 1 if self.outer > 0 else -1
        if self.kind == _EXPONENTIAL or self.kind == _LOGARITHM:
            return sign if self.kind == _EXPONENTIAL else -sign
        if self.kind != _POWER:  # a wave bends towards zero
            first, last = self._value(lo), self._value(hi)
            if not abs(self.inner) * (hi - lo) < 3 or not abs(self.inner * lo) < 1e6:
                return 0
            return -1 if min(first, last) >= 0 else 1 if max(first, last) <= 0 else 0
        parity = abs(fmod(self.exponent, 2))
        if min(self.inner * lo, self.inner * hi) >= 0:
            return -sign if 0 < self.exponent < 1 else sign
        if max(self.inner * lo, self.inner * hi) <= 0:
            return sign if parity == 0 else -sign if parity == 1 else 0
        return sign if parity == 0 and self.exponent > 0 else 0

    @cython.cfunc
    def _present_bend(self, lp: Programme) -> cython.double:
        return self._bend(end_of(lp, self.x, -1), end_of(lp, self.x, 1))

    @cython.cfunc
    def _miss(self, lp: Programme) -> cython.double:
        x = cython.address(lp.pool.columns[self.x])
        return lp.pool.columns[self.z].value - self._value(max(x.lo, min(x.value, x.hi)))

    @cython.cfunc
    def cut(self, lp: Programme) -> cython.void:
        lp.effort += 10
        bend = self._present_bend(lp)
        if not bend:
            return
        if bend * self._miss(lp) > 0:
            self._cut_secant(lp, bend)
        x = lp.pool.columns[self.x]
        place = x.value
        if self.switch != NONE and lp.pool.columns[self.switch].value > 1e-6:
            place /= lp.pool.columns[self.switch].value
        place = max(x.lo, min(place, x.hi))
        if self._is_workable(lp, self._slope(place)):
            self._cut_tangent(lp, bend, place)
            return
        # Too steep, as a root is at zero: come from the middle until a tangent cuts.
        distance = max(-1e3 * x.scale, min(x.lo / 2 + x.hi / 2 - place, 1e3 * x.scale))
        for _ in range(_RETREATS):
            if self._cut_tangent(lp, bend, place + distance):
                return
            distance /= 32

    @cython.cfunc
    def cut_at(self, lp: Programme, anchor: cython.pointer[cython.double]) -> cython.void:
        x, bend = cython.address(lp.pool.columns[self.x]), self._present_bend(lp)
        if bend and x.lo <= anchor[self.x] <= x.hi:
            self._cut_tangent(lp, bend, anchor[self.x])

    @cython.cfunc
    def _is_workable(self, lp: Programme, slope: cython.double) -> cython.bint:
        columns = lp.pool.columns.data()
        return abs(slope) * columns[self.x].scale < _STEEPEST * columns[self.z].scale

    @cython.cfunc
    def _margin(self, place: cython.double, slope: cython.double) -> cython.double:
        """A slope that is off by rounding is that of a point nearby, where the line is as good."""
        size = abs(self._value(place)) + abs(slope * place)
        if self.kind != _POWER and self.kind != _EXPONENTIAL:  # these are not exact at their zeros
            size += abs(self.outer) * (
                1 if self.kind == _LOGARITHM else 4 + abs(self.inner * place)
            )
        return SLACK * size

    @cython.cfunc
    def _cut_tangent(self, lp: Programme, bend: cython.double, place: cython.double) -> cython.bint:
        pool, slope = lp.pool, self._slope(place)
        limit = bend * (slope * place - self._value(place)) + self._margin(place, slope)
        if not self._is_workable(lp, slope) or not abs(limit) < 1e100:
            return False
        x = cython.address(pool.columns[self.x])
        self._push_line(lp, bend, slope)
        if self._bend(x.root_lo, x.root_hi) != bend:
            require_end(lp, self.x, -1)
            require_end(lp, self.x, 1)
        elif self.switch != NONE and limit:
            pool.push(self.switch, -limit)
            limit = 0
        return offer_closely(lp, limit)

    @cython.cfunc
    def _cut_secant(self, lp: Programme, bend: cython.double) -> cython.void:
        """Whatever its slope, a line that clears both ends clears all between them."""
        lo, hi = end_of(lp, self.x, -1), end_of(lp, self.x, 1)
        first, last = self._value(lo), self._value(hi)
        slope = (last - first) / (hi - lo)
        limit = max(bend * (first - slope * lo), bend * (last - slope * hi))
        limit += self._margin(lo, slope) + self._margin(hi, slope)
        if self._is_workable(lp, slope) and abs(limit) < 1e100:
            self._push_line(lp, -bend, slope)
            require_end(lp, self.x, -1)
            require_end(lp, self.x, 1)
            offer_closely(lp, limit)

    @cython.cfunc
    def _push_line(self, lp: Programme, sign: cython.double, slope: cython.double) -> cython.void:
        lp.pool.push(self.z, -sign)
        if slope:
            lp.pool.push(self.x, sign * slope)

    @cython.cfunc
    def blame(self, lp: Programme, scores: cython.pointer[cython.double]) -> cython.void:
        miss = self._miss(lp)
        share: cython.double = _CONVEX_SHARE if self._present_bend(lp) * miss < 0 else 2
        scores[self.x] += share * weigh(lp, self.z, miss)
