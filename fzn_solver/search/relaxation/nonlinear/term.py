"""A nonlinear relation among columns, and what its cuts need in order to be safe."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.native import Index

# The relative error that a cut allows for: 512 units of roundoff. That covers the tolerance of the
# constraint, of the equations that scale its operands, and of the cut's own arithmetic.
SLACK = cython.declare(cython.double, 2.0**-44)
_NOTICED = cython.declare(cython.double, 1e-8)  # of a column's scale


class Term:
    """Its methods are for a programme with a point."""

    def cut(self, lp: Programme) -> cython.void:
        """Offers what the point violates."""

    def cut_at(self, lp: Programme, anchor: cython.pointer[cython.double]) -> cython.void:
        """Offers the tangent at those values of the columns, if it has one."""

    def blame(self, lp: Programme, scores: cython.pointer[cython.double]) -> cython.void:
        """Adds its violation to the scores of the columns whose splitting would lessen it."""


def end_of(lp: Programme, at: Index, side: cython.double) -> cython.double:
    """The upper bound for a `side` of 1 and the lower for -1, moved out by twice the slack."""
    end: cython.double = lp.pool.columns[at].hi if side > 0 else lp.pool.columns[at].lo
    return end + side * 2 * SLACK * abs(end)


def require_end(lp: Programme, at: Index, side: cython.double) -> cython.void:
    """Makes that bound a condition of the cut, unless it holds everywhere."""
    column = cython.address(lp.pool.columns[at])
    if column.hi < column.root_hi if side > 0 else column.lo > column.root_lo:
        x: Var = column.var ^ (side > 0)
        lp.pool.require(x, lp.d.lb(x))


def weigh(lp: Programme, at: Index, miss: cython.double) -> cython.double:
    """What it counts that a column is off by so much."""
    weight: cython.double = abs(miss) / lp.pool.columns[at].scale
    return weight if _NOTICED < weight < 1e100 else 0.0
