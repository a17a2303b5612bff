"""An inequality on its way to being a cut, in 128-bit integers.

Rows of integers are added exactly. A row with floats is first rounded to integers, and the columns'
bounds pay for that and for the row's tolerance, as in Cook, Dash, Fukasawa and Goycoolea,
"Numerically safe Gomory mixed-integer cuts" (2009). All later steps are the same for both.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.cuts.records import (
    is_binary,
    is_fixed,
    quotient,
    reach,
    roughly,
    truncated,
)
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.records import INFINITY, floor, frexp, ldexp
from cython.cimports.fzn_solver.native import Index, Wide, vector

from fzn_solver.lp.cuts.derivation import Linear, Saturation, Sum
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

_USUAL_SIZE = cython.declare(cython.double, 2.0**88)
_LARGEST_SIZE = cython.declare(cython.double, 2.0**112)
_ROUNDOFF = cython.declare(cython.double, 2.0**-53)
_OUTWARD = cython.declare(cython.double, 16 * 2.0**-53)  # covers a few operations
_TOLERATED = cython.declare(cython.double, 5)  # rounding errors: a row's own, and one for us
_SMALL = cython.declare(cython.double, 1e-6)  # of the largest coefficient
_NEAT = cython.declare(cython.double, 1e4)  # the largest coefficient, if small ones are to be had
_FINE = cython.declare(cython.double, 2.0**24)  # and if not


class Inequality:
    """`sum(weights * columns) <= limit`, as long as it `is_sound`."""

    if TYPE_CHECKING:
        weights: vector[Wide]
        support: vector[Index]
        is_listed: vector[int]
        add: Callable[[Index, Wide], None]

    def __init__(self, survey: Survey) -> None:
        self.survey, self.pool = survey, survey.pool
        self.weights.resize(self.pool.columns.size())
        self.is_listed.resize(self.pool.columns.size())
        self.limit = 0
        self.size = 0.0  # bounds every sum of terms, and so rules out an overflow
        self.summands: list[tuple[int, Linear]] = []  # for the audit

    def clear(self) -> cython.void:
        for column in self.support:
            self.weights[column], self.is_listed[column] = 0, False
        self.support.clear()
        self.limit, self.size = 0, 0
        if self.survey.witness is not None:
            self.summands = []

    def copy(self, other: Inequality) -> cython.void:
        self.clear()
        for column in other.support:
            self.add(column, other.weights[column])
        self.limit, self.size = other.limit, other.size
        if self.survey.witness is not None:
            self.summands = other.summands[:]

    def is_sound(self) -> cython.bint:
        return self.size < _LARGEST_SIZE

    # Adding rows

    def size_of(self, number: Index) -> cython.double:
        pool = self.pool
        size: cython.double = abs(pool.rows[number].limit)
        for at in range(pool.rows[number].start, pool.rows[number].end):
            entry = pool.entries[at]
            size += abs(entry.value) * reach(cython.address(pool.columns[entry.index]))
        return size

    def start_from(self, number: Index, sign: cython.double) -> cython.void:
        """Becomes that row, or its negation if it is an equation."""
        self.clear()
        unit = self.unit_for(self.size_of(number))
        if 1 <= unit < _LARGEST_SIZE:
            self.add_row(number, truncated(sign * unit))
        else:
            self.size = INFINITY

    def unit_for(self, size: cython.double) -> cython.double:
        """What a multiplier of one should be, for rows of that size in all. Zero if too large."""
        return _power_of_two(_USUAL_SIZE / size) if 1e-100 < size < 1e100 else 0.0

    def add_row(self, number: Index, times: Wide) -> cython.void:
        """Adding an inequality a negative number of times exactly undoes adding it. The caller
        then answers for its slack."""
        pool, row, factor = self.pool, self.pool.rows[number], roughly(times)
        size: cython.double = abs(factor) * self.size_of(number)
        self.size += size
        self.survey.lp.effort += 3 + (row.end - row.start) * (1 if row.is_exact else 2)
        if not self.is_sound():
            return
        if self.survey.witness is not None:
            self.summands.append((self.number(times), self.survey.linear(number)))
        if row.is_exact:
            for at in range(row.start, row.end):
                self.add(pool.entries[at].index, times * truncated(pool.entries[at].value))
            self.limit += times * truncated(row.limit)
            return
        error: cython.double = 2 + _TOLERATED * _ROUNDOFF * (row.end - row.start + 4) * size
        for at in range(row.start, row.end):
            entry = pool.entries[at]
            self.add(entry.index, truncated(factor * entry.value))
            error += reach(cython.address(pool.columns[entry.index]))
        self.size += error
        if self.is_sound():
            self.limit += truncated(factor * row.limit)
            self.limit += truncated(error if times > 0 or row.is_equation else -error)

    def cancelling(self, column: Index, coefficient: cython.double) -> Wide:
        """The multiplier with which a row that has this coefficient cancels the column."""
        times: cython.double = -roughly(self.weights[column]) / coefficient
        return truncated(times) if abs(times) < _LARGEST_SIZE else 0

    # Using the columns' bounds

    def most(self, column: Index, weight: Wide) -> Wide:
        """No less than such a term can be."""
        x = cython.address(self.pool.columns[column])
        end: cython.double = x.root_hi if weight > 0 else x.root_lo
        if end == 0 or weight == 0:
            return 0
        if not x.is_float:
            return weight * truncated(end)
        product: cython.double = roughly(weight) * end
        return truncated(product + _OUTWARD * abs(product)) + 1

    def relax(self, column: Index, weight: Wide) -> cython.void:
        """Takes so much off the column's weight."""
        self.weights[column] -= weight
        self.limit += self.most(column, -weight)

    def overshoot(self) -> Wide:
        """By how much the sum can pass the limit."""
        total: Wide = -self.limit
        for column in self.support:
            total += self.most(column, self.weights[column])
        self.survey.lp.effort += self.support.size()
        return total

    def saturate(self) -> cython.void:
        """No binary needs more weight than makes the inequality redundant."""
        overshoot = self.overshoot()
        for column in self.support:
            weight = self.weights[column]
            if overshoot > 0 and is_binary(cython.address(self.pool.columns[column])):
                surplus: Wide = weight - max(-overshoot, min(weight, overshoot))
                if surplus:
                    if self.survey.witness is not None:
                        self.show_sum()
                    self.weights[column] -= surplus
                    self.limit -= self.most(column, surplus)
                    if self.survey.witness is not None:
                        self.survey.show(Saturation(self.summands[0][1], column, self.restart()))

    def excess(self) -> cython.double:
        """At the point."""
        total: cython.double = -roughly(self.limit)
        for column in self.support:
            total += roughly(self.weights[column]) * self.pool.columns[column].value
        self.survey.lp.effort += self.support.size()
        return total

    # Becoming a cut

    def offer(self, most_terms: Index) -> cython.bint:
        """To the pool, with integer coefficients unless it has a float. That uses it up."""
        if not self.is_sound() or self.excess() <= 0:
            return False
        if self.survey.witness is not None:
            self.show_sum()
        largest = self._drop_small_terms()
        count: Index = 0
        has_floats: cython.bint = False
        for column in self.support:
            if self.weights[column]:
                count += 1
                has_floats |= self.pool.columns[column].is_float != 0
        self.survey.lp.effort += 10 + 6 * self.support.size()
        if not 0 < count <= most_terms:
            return False
        divisor = truncated(_power_of_two(largest)) if has_floats else self._common_divisor(largest)
        limit = self._push_doubles(roughly(divisor)) if has_floats else self._push_integers(divisor)
        if not self.pool.offer(limit):
            return False
        if self.survey.witness is not None:
            cut = self.survey.linear(self.pool.rows.size() - 1)
            self.survey.show(Sum(self.summands, cut, self.number(divisor)))
        return True

    def _drop_small_terms(self) -> cython.double:
        """Returns the largest weight."""
        columns = self.pool.columns.data()
        heaviest: cython.double = 0
        for column in self.support:
            if is_fixed(cython.address(columns[column])):
                self.relax(column, self.weights[column])
            heaviest = max(heaviest, abs(roughly(self.weights[column])) * columns[column].scale)
        largest: cython.double = 1
        for column in self.support:
            size = abs(roughly(self.weights[column]))
            if size * columns[column].scale < _SMALL * heaviest:
                self.relax(column, self.weights[column])
            else:
                largest = max(largest, size)
        return largest

    def _common_divisor(self, largest: cython.double) -> Wide:
        """Of the weights, but for noise: Euclid's algorithm. Failing that, a small one."""
        divisor: cython.double = largest
        for column in self.support:
            rest = abs(roughly(self.weights[column]))
            while rest > 1e-9 * largest:
                divisor, rest = rest, abs(divisor - rest * floor(divisor / rest + 0.5))
            if divisor * _NEAT < largest:
                return truncated(largest / _FINE) + 1
            divisor = largest / floor(largest / divisor + 0.5)
        return max(truncated(divisor + 0.5), 1)

    def _push_integers(self, divisor: Wide) -> cython.double:
        """Each weight goes to the multiple that loses less near the point. Returns the limit."""
        for column in self.support:
            if self.weights[column]:
                x = cython.address(self.pool.columns[column])
                a = quotient(self.weights[column], divisor)
                rest: Wide = self.weights[column] - a * divisor
                down: cython.double = roughly(rest) * (x.value - x.root_lo + 1)
                if down > roughly(divisor - rest) * (x.root_hi - x.value + 1):
                    a, rest = a + 1, rest - divisor
                self.size += abs(roughly(rest)) * reach(x)
                if a and self.is_sound():
                    self.pool.push(column, roughly(a))
                if self.is_sound():
                    self.relax(column, rest)
        limit = roughly(quotient(self.limit, divisor))
        return limit if abs(limit) < 2.0**53 and self.is_sound() else INFINITY

    def _push_doubles(self, divisor: cython.double) -> cython.double:
        """The divisor is a power of two. Returns the limit."""
        for column in self.support:
            if self.weights[column]:
                a = roughly(self.weights[column])
                self.relax(column, self.weights[column] - truncated(a))
                self.pool.push(column, a / divisor)
        limit = roughly(self.limit) / divisor
        return limit + _OUTWARD * abs(limit)

    # For the audit

    def number(self, value: Wide) -> int:
        return value

    def linear(self) -> Linear:
        terms: dict[int, float] = {}
        for column in self.support:
            terms[column] = self.number(self.weights[column])
        return Linear(terms, self.number(self.limit))

    def restart(self) -> Linear:
        """Later steps start from what it is now."""
        result = self.linear()
        self.summands = [(1, result)]
        return result

    def show_sum(self) -> None:
        self.survey.show(Sum(self.summands, self.restart()))


@cython.cfunc
def _power_of_two(size: cython.double) -> cython.double:
    """The largest up to that size."""
    exponent: cython.int = 0
    frexp(size, cython.address(exponent))
    return ldexp(0.5, exponent)
