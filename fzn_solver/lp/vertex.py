"""The simplex's point to the last digits, by a step of iterative refinement with its factors."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.simplex import Simplex
from cython.cimports.fzn_solver.native import Index

_NOISE = cython.declare(cython.double, 1e-12)


def sharpen(simplex: Simplex) -> None:
    """At an optimum: takes out of the basic values what the pivots have let them drift."""
    rows, count = simplex.rows, cython.cast(Index, simplex.heads.size())
    simplex.scratch.resize(count)
    for row in range(count):
        residual: cython.longdouble = simplex.variables[simplex.column_count + row].value
        for at in range(rows.starts[row], rows.starts[row + 1]):
            a: cython.longdouble = rows.entries[at].value
            residual += a * simplex.variables[rows.entries[at].index].value
        simplex.scratch[row] = residual
    simplex.factor.solve(simplex.scratch.data())
    for row in range(count):
        simplex.variables[simplex.heads[row]].value -= simplex.scratch[row]
    simplex.steps += 4 * rows.entries.size()


def float_values(lp: Programme) -> dict[int, float]:
    """With a point: its floats, by the engine's variables. Beside zeros noise is never small, so
    it becomes zero."""
    sharpen(lp.simplex)
    values: dict[int, float] = {}
    for at in range(lp.pool.columns.size()):
        column, value = lp.pool.columns[at], lp.simplex.variables[at].value
        if column.is_float:
            values[column.var] = column.offset + column.scale * value * (abs(value) > _NOISE)
    return values
