"""Adds up rows, each times a multiplier, to one inequality that they imply.

It holds whatever the multipliers are worth, because the rounding errors are added to its limit
(Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming").
"""

from __future__ import annotations

from typing import NamedTuple

import cython
from cython.cimports.fzn_solver.constraints.floats.reals import last_ordinal, real
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.floats.linear_filter import FloatInequality
from fzn_solver.constraints.floats.tolerance import MARGIN
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Row

# No error bound helps on a column that reaches further than _FAR, so there a coefficient that
# cancels to within CANCELLED of its parts is zero: the cut is exact for rows that are this near.
_FAR = cython.declare(cython.double, 1e6)
CANCELLED = 1e-11
_ULP = cython.declare(cython.double, 2.0**-52)


class Cut(NamedTuple):
    inequality: FloatInequality
    guards: list[int]


@cython.final
@cython.cclass
class Matrix:
    """The rows over the columns `xs`, of which `integers` are not floats. Build it at the root."""

    d: Domains
    rows: list[Row]
    xs: vector[Var]
    is_integer: vector[cython.char]
    reach: vector[cython.double]
    starts: vector[Index]
    columns: vector[Index]
    coefficients: vector[cython.double]
    # By column: the sum of the products, the sum of their sizes, and how many there are.
    sums: vector[cython.double]
    sizes: vector[cython.double]
    counts: vector[Index]

    def __init__(self, d: Domains, rows: list[Row], xs: list[int], integers: set[int]) -> None:
        self.d = d
        self.rows = rows
        places = {}
        for x in xs:
            places[x] = self.xs.size()
            self.xs.push_back(x)
            self.is_integer.push_back(x in integers)
        for lo, hi in self.bounds():
            self.reach.push_back(max(-lo, hi))
        self.starts.push_back(0)
        for row in rows:
            for x, coefficient in row.terms.items():
                self.columns.push_back(places[x])
                self.coefficients.push_back(coefficient)
            self.starts.push_back(self.columns.size())

    def bounds(self) -> list[tuple[float, float]]:
        """The present ones, by column."""
        return [(self._least(at, 0), -self._least(at, 1)) for at in range(self.xs.size())]

    @cython.cfunc
    def _least(self, at: Index, sign: Index) -> cython.double:
        lb: Value = self.d.lb(self.xs[at] ^ sign)
        if self.is_integer[at]:
            return lb
        return real(lb - (lb == -last_ordinal()))

    def combine(self, multipliers: list[float]) -> Cut | None:
        """Leaves out a row whose guard is not true, or whose multiplier has the wrong sign."""
        self.sums.assign(self.xs.size(), 0)
        self.sizes.assign(self.xs.size(), 0)
        self.counts.assign(self.xs.size(), 0)
        negligible: cython.double = 1e-12 * max(map(abs, multipliers))  # noise from the solver
        limit: cython.double = 0
        error: cython.double = 0
        guards = set()
        is_strict = False
        for at in range(len(self.rows)):
            y: cython.double = multipliers[at]
            if abs(y) > negligible:
                row = self.rows[at]
                guard: Lit = row.guard
                if self.d.is_true(guard) and (y > 0 or row.relation == EQUAL):
                    self._add(at, y)
                    product: cython.double = y * row.limit
                    limit += product
                    error += _ULP * (4 * abs(product) + abs(limit))
                    guards.add(guard)
                    is_strict = is_strict or row.relation == LESS
        terms = []
        cancelled: cython.double = CANCELLED
        for at in range(self.xs.size()):
            coefficient, size = self.sums[at], self.sizes[at]
            doubt: cython.double = _ULP * (self.counts[at] + 4) * size
            if abs(coefficient) > cancelled * size:
                x: Var = self.xs[at] ^ 1 if coefficient < 0 else self.xs[at]
                terms.append((abs(coefficient), x, self.is_integer[at] != 0))
            else:
                doubt += abs(coefficient)
            error += doubt * (self.reach[at] if self.reach[at] <= _FAR else 0)
        if not guards or not error < 1e300:
            return None
        terms.sort(reverse=True)
        # A strict inequality is not met by a difference as small as the rounding errors.
        limit += -error if is_strict else error
        return Cut(FloatInequality(terms, limit, MARGIN * is_strict), sorted(guards))

    @cython.cfunc
    def _add(self, row: Index, multiplier: cython.double) -> cython.void:
        for place in range(self.starts[row], self.starts[row + 1]):
            column = self.columns[place]
            product = multiplier * self.coefficients[place]
            self.sums[column] += product
            self.sizes[column] += abs(product)
            self.counts[column] += 1
