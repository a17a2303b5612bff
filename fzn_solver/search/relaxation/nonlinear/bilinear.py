"""The four rows that enclose a product on a box (McCormick, Math. Programming, 1976)."""

from __future__ import annotations

import cython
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

_FARTHEST = cython.declare(cython.double, 1e9)  # of a column's scale: a corner that is of use


@cython.final
@cython.cclass
class Bilinear(Term):
    """z = factor * x * y, over three different columns."""

    x: Index
    y: Index
    z: Index
    factor: cython.double

    def __init__(self, x: Index, y: Index, z: Index, factor: float) -> None:
        self.x, self.y, self.z, self.factor = x, y, z, factor

    @cython.cfunc
    def _miss(self, lp: Programme) -> cython.double:
        columns = lp.pool.columns.data()
        return columns[self.z].value - self.factor * columns[self.x].value * columns[self.y].value

    @cython.cfunc
    def cut(self, lp: Programme) -> cython.void:
        side: cython.double = 1 if self._miss(lp) * self.factor < 0 else -1
        self._cut_corner(lp, 1, side)
        self._cut_corner(lp, -1, -side)
        lp.effort += 2

    @cython.cfunc
    def _cut_corner(
        self, lp: Programme, x_side: cython.double, y_side: cython.double
    ) -> cython.void:
        """From the corner (a, b), the sign of (x - a) * (y - b) is known. A corner that lies out
        by the slack leaves room for an error in proportion to x * y, however large that is."""
        pool = lp.pool
        x, y = cython.address(pool.columns[self.x]), cython.address(pool.columns[self.y])
        a, b = end_of(lp, self.x, x_side), end_of(lp, self.y, y_side)
        if not (abs(a) < _FARTHEST * x.scale and abs(b) < _FARTHEST * y.scale):
            return
        sign = x_side * y_side * (1 if self.factor > 0 else -1)
        weight = sign * self.factor
        limit = weight * a * b + 4 * SLACK * abs(weight * a * b)
        if weight * (b * x.value + a * y.value) - sign * pool.columns[self.z].value <= limit:
            return
        pool.push(self.z, -sign)
        if b:
            pool.push(self.x, weight * b)
        if a:
            pool.push(self.y, weight * a)
        require_end(lp, self.x, x_side)
        require_end(lp, self.y, y_side)
        offer_closely(lp, limit)

    @cython.cfunc
    def blame(self, lp: Programme, scores: cython.pointer[cython.double]) -> cython.void:
        weight = weigh(lp, self.z, self._miss(lp))
        scores[self.x] += weight
        scores[self.y] += weight
