"""Brings a programme near the scale of the simplex's tolerances: by geometric means, rounded to
powers of two, which lose nothing."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.pool import Pool
from cython.cimports.fzn_solver.lp.records import INFINITY, Row, frexp, ldexp, sqrt
from cython.cimports.fzn_solver.native import Index, vector

_PASSES = cython.declare(Index, 3)
_SPREAD = cython.declare(
    cython.double, 1e6
)  # a smaller entry than this part of the largest is lost
_FAR = cython.declare(cython.double, 1e4)  # a column that stays so far from zero gets an offset
_BLUR = cython.declare(cython.double, 1e-9)  # of its scale: a float that is as good as fixed


def scale_columns(pool: Pool, goal: Index) -> cython.void:
    """Integers keep their unit, so that the tolerance cannot hide a fraction, unless they are so
    wide that they are as good as continuous. The unit of a float is no more than its range."""
    count: Index = pool.columns.size()
    least: vector[cython.double] = vector[cython.double]()
    most: vector[cython.double] = vector[cython.double]()
    for _ in range(_PASSES):
        least.assign(count, INFINITY)
        most.assign(count, 0)
        for number in range(pool.rows.size()):
            row = cython.address(pool.rows[number])
            factor = row_factor(pool, row)
            for at in range(row.start, row.end):
                entry = pool.entries[at]
                least[entry.index] = min(least[entry.index], abs(entry.value) * factor)
                most[entry.index] = max(most[entry.index], abs(entry.value) * factor)
        for at in range(count):
            column = cython.address(pool.columns[at])
            if most[at]:
                column.scale = _inverse_mean(least[at], most[at])
            if column.is_float and column.hi - column.lo > _BLUR * column.scale:
                column.scale = min(column.scale, _power_of_two(min(column.hi - column.lo, 1e200)))
            if not column.is_float and at != goal:
                widest = _power_of_two(max(1.0, min(column.hi - column.lo, 1e30) / 16))
                column.scale = max(1.0, min(column.scale, widest))
    for at in range(count):
        column = cython.address(pool.columns[at])
        nearest: cython.double = max(column.lo, min(0.0, column.hi))
        column.offset = nearest if abs(nearest) > _FAR * column.scale and at != goal else 0.0


def row_factor(pool: Pool, row: cython.pointer[Row]) -> cython.double:
    least: cython.double = INFINITY
    most: cython.double = 0
    for at in range(row.start, row.end):
        size = abs(pool.entries[at].value) * pool.columns[pool.entries[at].index].scale
        least, most = min(least, size), max(most, size)
    return _inverse_mean(least, most) if most else 1.0


@cython.cfunc
def _inverse_mean(least: cython.double, most: cython.double) -> cython.double:
    return _power_of_two(1.4 / (sqrt(max(least, most / _SPREAD)) * sqrt(most)))


@cython.cfunc
def _power_of_two(size: cython.double) -> cython.double:
    """The largest up to that size."""
    exponent: cython.int = 0
    frexp(size, cython.address(exponent))
    return ldexp(0.5, max(-500, min(exponent, 500)))
