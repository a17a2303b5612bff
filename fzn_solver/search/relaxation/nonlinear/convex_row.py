"""Gradient cuts for a row whose products add up to a convex quadratic (Kelley, 1960).

The squares that have columns carry a share of it, since their own tangents need far fewer rounds.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import Entry
from cython.cimports.fzn_solver.lp.separation import offer_closely
from cython.cimports.fzn_solver.lp.sparse import Accumulator
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.relaxation.nonlinear.quadratic import Quadratic
from cython.cimports.fzn_solver.search.relaxation.nonlinear.term import Term

from fzn_solver.standard import Sequence

_NOTICED = cython.declare(cython.double, 1e-7)  # of the magnitudes in the row
_BLAME = cython.declare(cython.double, 1e-6)  # little, since more cuts would do as well


@cython.final
@cython.cclass
class ConvexRow(Term):
    """quadratic(columns) + rest <= limit. Each of `squares` is a column with the factor that makes
    it the square of one of `columns`, or with 0.

    `parts` are products that no other row has. They are left alone unless the row is an equation
    and the point overstates the quadratic."""

    quadratic: Quadratic
    columns: vector[Index]
    squares: vector[Entry]
    rest: vector[Entry]
    limit: cython.double
    is_equation: cython.bint
    parts: list[Term]
    place: vector[cython.double]
    slopes: vector[cython.double]
    terms: Accumulator

    def __init__(
        self,
        quadratic: Quadratic,
        columns: Sequence[tuple[int, int, float]],
        row: tuple[dict[int, float], float, bool],
        parts: list[Term],
    ) -> None:
        self.quadratic, self.parts, self.terms = quadratic, parts, Accumulator()
        for column, square, factor in columns:
            self.columns.push_back(column)
            self.squares.push_back(Entry(factor, square))
        rest, self.limit, self.is_equation = row
        for column, a in rest.items():
            self.rest.push_back(Entry(a, column))
        self.place.resize(len(columns))

    @cython.cfunc
    def cut(self, lp: Programme) -> cython.void:
        if self._miss(lp) < -_NOTICED and self.is_equation:
            for at in range(len(self.parts)):
                cython.cast(Term, self.parts[at]).cut(lp)
        self._offer(lp, self._linearise_at_point(lp))

    @cython.cfunc
    def cut_at(self, lp: Programme, anchor: cython.pointer[cython.double]) -> cython.void:
        for at in range(self.columns.size()):
            self.place[at] = anchor[self.columns[at]]
        self._offer(lp, self._linearise(lp))

    @cython.cfunc
    def blame(self, lp: Programme, scores: cython.pointer[cython.double]) -> cython.void:
        miss = self._miss(lp)
        if miss > _NOTICED:
            for column in self.columns:
                scores[column] += _BLAME * miss
        elif miss < -_NOTICED and self.is_equation:
            for at in range(len(self.parts)):
                cython.cast(Term, self.parts[at]).blame(lp, scores)

    @cython.cfunc
    def _miss(self, lp: Programme) -> cython.double:
        """By how much the point passes the limit, as a part of the magnitudes."""
        excess = -self._linearise_at_point(lp)
        size: cython.double = abs(excess) + 1e-200
        for column in self.terms.support:
            part = self.terms.values[column] * lp.pool.columns[column].value
            excess, size = excess + part, size + abs(part)
        return excess / size

    @cython.cfunc
    def _linearise_at_point(self, lp: Programme) -> cython.double:
        for at in range(self.columns.size()):
            self.place[at] = lp.pool.columns[self.columns[at]].value
        return self._linearise(lp)

    @cython.cfunc
    def _linearise(self, lp: Programme) -> cython.double:
        """Leaves the `terms` of the cut at the `place`, and returns its limit. Each row r of the
        factor has (r * x) ** 2 >= 2 * t * (r * x) - t * t, whatever t is."""
        quadratic, terms, count = self.quadratic, self.terms, self.columns.size()
        limit = self.limit + quadratic.error * abs(self.limit) - quadratic.constant()
        self.slopes.assign(count, 0)
        for row in range(quadratic.factor.size() // count):
            line = cython.address(quadratic.factor[row * count])
            height: cython.double = 0
            for at in range(count):
                height += line[at] * self.place[at]
            for at in range(count):
                self.slopes[at] += 2 * height * line[at]
            limit += height * height * (1 + quadratic.error)
        terms.reset(lp.pool.columns.size())
        for at in range(count):
            terms.add(self.columns[at], self.slopes[at] + quadratic.linear(at))
            terms.add(self.squares[at].index, self.squares[at].value * quadratic.diagonal[at])
        for entry in self.rest:
            terms.add(entry.index, entry.value)
        lp.effort += 10 + (quadratic.factor.size() >> 3) + terms.support.size()
        return limit

    @cython.cfunc
    def _offer(self, lp: Programme, limit: cython.double) -> cython.void:
        """The rest had its share of the tolerance of a far longer row."""
        for entry in self.rest:
            column = cython.address(lp.pool.columns[entry.index])
            limit += self.quadratic.error * abs(entry.value) * max(-column.root_lo, column.root_hi)
        if abs(limit) < 1e100:
            for at in self.terms.support:
                if self.terms.values[at]:
                    lp.pool.push(at, self.terms.values[at])
            offer_closely(lp, limit)
