"""Adds up rows, each times a multiplier, to one inequality that they imply.

It holds whatever the multipliers are worth, because the rounding errors are added to its limit
(Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming"). Those grow
with the widths of the variables; where they spoil the cut, `exact_rows.py` takes over.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.libm import INFINITY, fma
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import last_ordinal, real
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.floats.linear_filter import FloatInequality
from fzn_solver.constraints.floats.tolerance import LOOSE, ROUNDOFF, STRICT, rounding
from fzn_solver.constraints.floats.variables import Row
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Mapping
    from fractions import Fraction

_ULP = cython.declare(cython.double, 2 * ROUNDOFF)
_UNDERFLOW = cython.declare(cython.double, 1e-320)


class Cut(NamedTuple):
    inequality: FloatInequality
    multipliers: Mapping[int, Fraction | float]  # by row
    guards: list[int]

    @staticmethod
    def of(
        rows: list[Row],
        multipliers: Mapping[int, Fraction | float],
        terms: list[tuple[float, int, bool]],
        limit: float,
        is_strict: bool,
    ) -> Cut:
        """The limit has the rows' tolerance already, so a closed filter adds only its own."""
        inequality = FloatInequality(sorted(terms)[::-1], limit, STRICT if is_strict else -2)
        return Cut(inequality, multipliers, sorted({rows[at].guard for at in multipliers}))


@cython.final
@cython.cclass
class Matrix:
    """The rows over the columns `xs`, of which `integers` are not floats."""

    d: Domains
    rows: list[Row]
    xs: vector[Var]
    is_integer: vector[cython.char]
    starts: vector[Index]
    columns: vector[Index]
    coefficients: vector[cython.double]
    limits: vector[cython.double]
    roundings: vector[cython.double]
    # By column: the sum of the products, a bound on its error, and the rows' own rounding errors.
    sums: vector[cython.double]
    errors: vector[cython.double]
    tolerances: vector[cython.double]

    def __init__(self, d: Domains, rows: list[Row], xs: list[int], integers: set[int]) -> None:
        self.d = d
        self.rows = rows
        places = {}
        for x in xs:
            places[x] = self.xs.size()
            self.xs.push_back(x)
            self.is_integer.push_back(x in integers)
        self.starts.push_back(0)
        for row in rows:
            for x, coefficient in row.terms.items():
                self.columns.push_back(places[x])
                self.coefficients.push_back(coefficient)
            self.starts.push_back(self.columns.size())
            self.limits.push_back(row.limit)
            self.roundings.push_back(rounding(len(row.terms)))

    def bounds(self) -> list[tuple[float, float]]:
        """The present ones, by column."""
        d = self.d
        return [
            (self._value(at, d.lb(self.xs[at])), -self._value(at, d.lb(self.xs[at] ^ 1)))
            for at in range(self.xs.size())
        ]

    def root_bounds(self) -> list[tuple[float, float]]:
        return [(self._root(at, 0), -self._root(at, 1)) for at in range(self.xs.size())]

    @cython.cfunc
    def _root(self, at: Index, sign: Index) -> cython.double:
        return self._value(at, self.d.root_lb(self.xs[at] ^ sign))

    @cython.cfunc
    def _value(self, at: Index, lb: Value) -> cython.double:
        if self.is_integer[at]:
            return lb
        return real(lb - (lb == -last_ordinal()))

    def residuals(self, point: Any) -> list[tuple[float, float]]:
        """By row: how far the sum passes the limit, in twice the working precision (Ogita, Rump
        and Oishi, "Accurate sum and dot product"), and the row's size."""
        values: vector[cython.double] = point
        found = []
        for row in range(self.limits.size()):
            total: cython.double = -self.limits[row]
            lost: cython.double = 0
            size: cython.double = abs(total)
            for place in range(self.starts[row], self.starts[row + 1]):
                a, value = self.coefficients[place], values[self.columns[place]]
                product = fma(a, value, 0)  # which no compiler may merge into the sum
                before, total = total, total + product
                added = total - before
                lost += fma(a, value, -product) + (before - (total - added)) + (product - added)
                size += abs(product)
            found.append((total + lost, size))
        return found

    def combine(self, multipliers: dict[int, float], is_strict: cython.bint) -> Cut | None:
        """A closed cut keeps every point that is within the rows' tolerance. A strict one is not
        met by a difference as small as their rounding errors."""
        self.sums.assign(self.xs.size(), 0)
        self.errors.assign(self.xs.size(), 0)
        self.tolerances.assign(self.xs.size(), 0)
        share: cython.double = -STRICT if is_strict else LOOSE
        limit: cython.double = 0
        error: cython.double = 0
        row: Index
        y: cython.double
        for row, y in multipliers.items():
            self._add(row, y)
            product = y * self.limits[row]
            limit += product
            error += _ULP * (abs(product) + abs(limit)) + share * self.roundings[row] * abs(product)
            error += _UNDERFLOW if self.limits[row] else 0
        terms = []
        for at in range(self.xs.size()):
            if not self.errors[at]:
                continue
            sign: Index = self.sums[at] < 0
            slope = abs(self.sums[at])
            doubt = self.errors[at] + max(share, 0) * self.tolerances[at]
            lo, hi = self._root(at, sign), -self._root(at, sign ^ 1)
            if is_strict:
                error += share * self.tolerances[at] * max(lo, -hi, 0)
            # The true slope is within `doubt` of this one. Take the worst on the longer side of
            # zero, and pay for the shorter side.
            if slope <= doubt and max(-lo, hi) < INFINITY:
                error += 2 * doubt * max(-lo, hi)
                continue
            slope += doubt if -lo > hi else -doubt
            error += 2 * doubt * max(min(-lo, hi), 0)
            if slope:
                terms.append(
                    (abs(slope), self.xs[at] ^ sign ^ (slope < 0), self.is_integer[at] != 0)
                )
        if not abs(limit) + abs(error) < 1e300:
            return None
        return Cut.of(self.rows, multipliers, terms, limit + error, is_strict)

    @cython.cfunc
    def _add(self, row: Index, multiplier: cython.double) -> cython.void:
        for place in range(self.starts[row], self.starts[row + 1]):
            column = self.columns[place]
            product = multiplier * self.coefficients[place]
            self.sums[column] += product
            self.errors[column] += _ULP * (2 * abs(product) + abs(self.sums[column])) + _UNDERFLOW
            self.tolerances[column] += self.roundings[row] * abs(product)
