"""A sum of rows as a mixed knapsack, which is what rounding and covers work on (Marchand and
Wolsey, "Aggregation and mixed integer rounding to solve MIPs", 2001)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.cuts.inequality import Inequality
from cython.cimports.fzn_solver.lp.cuts.records import (
    ABOVE_LOWER,
    BELOW_UPPER,
    SLACK,
    Item,
    Origin,
    distance,
    is_binary,
    is_fixed,
    offset,
    roughly,
    truncated,
)
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.records import INFINITY, Entry
from cython.cimports.fzn_solver.native import Index, Wide, vector

from fzn_solver.lp.cuts.derivation import Linear, Part, Rounding
from fzn_solver.standard import TYPE_CHECKING

_NOISE = cython.declare(cython.double, 1e-13)  # of the size of the whole sum
_LONGEST = cython.declare(Index, 500)


class Knapsack:
    """The items weigh at most the `capacity` plus an overflow, which is continuous and not
    negative. To make a cut, give each item its gain, and `offer` a limit that the gains cannot
    pass by more than the overflow."""

    if TYPE_CHECKING:
        items: vector[Item]
        loose_rows: vector[Item]  # those whose slacks are part of the overflow

    def __init__(self, survey: Survey) -> None:
        self.survey, self.pool = survey, survey.pool
        self.total, self.cut = Inequality(survey), Inequality(survey)
        self.capacity = 0
        self.held = 0  # the most that the floats in the overflow add to the total
        self.unit = 0.0  # the weight that a coefficient of one has become
        self.overflow = 0.0  # at the point
        self.overflow_norm = 0.0  # the squares of its coefficients
        self.most_terms = min(60 + self.pool.columns.size() // 10, _LONGEST)  # of a cut

    def fill(
        self,
        multipliers: cython.pointer[vector[Entry]],
        sign: cython.double,
        substitutes: cython.bint,
    ) -> cython.bint:
        """Measures each column from its nearest bound, which may be a variable bound if it
        `substitutes`. False if the numbers are too large."""
        total = self.total
        size: cython.double = 0
        for y in multipliers[0]:
            size += abs(y.value) * total.size_of(y.index)
        self.unit = total.unit_for(size)
        total.clear()
        self.items.clear()
        self.loose_rows.clear()
        self.capacity = self.held = 0
        self.overflow = self.overflow_norm = 0
        for y in multipliers[0]:
            if not 0 < abs(y.value) * self.unit < 2.0**120:
                return False
            self._take_row(y.index, truncated(sign * y.value * self.unit))
        for at in range(total.support.size() if substitutes else 0):
            self._substitute(total.support[at])
        if not total.is_sound():
            return False
        for column in total.support:
            if is_fixed(cython.address(self.pool.columns[column])):
                total.relax(column, total.weights[column])
            elif self.pool.columns[column].is_float:
                self._take_float(column)
            elif total.weights[column]:
                self._take_integer(column)
        self.capacity += total.limit - self.held
        self.survey.lp.effort += 10 + 4 * total.support.size()
        return True

    def _take_row(self, number: Index, times: Wide) -> cython.void:
        row, slack = cython.address(self.pool.rows[number]), self.survey.slacks[number]
        if not times:
            return
        self.total.add_row(number, times)
        if row.is_equation:
            return
        if row.is_exact:
            self._put(SLACK, number, times, slack, INFINITY)
        elif times < 0:
            item = cython.address(self.loose_rows.emplace_back())
            item.index, item.weight = number, times
            self.overflow -= roughly(times) * slack
            self.overflow_norm += roughly(times) * roughly(times)

    def _substitute(self, column: Index) -> cython.void:
        survey, x = self.survey, cython.address(self.pool.columns[column])
        lower, upper = survey.distances[2 * column], survey.distances[2 * column + 1]
        weight = roughly(self.total.weights[column])
        side: Index = 2 * column + (upper < lower or (upper == lower and weight < 0))
        number = survey.bound_rows[side]
        if number == NONE or is_binary(x) or abs(weight) * x.scale < _NOISE * self.total.size:
            return
        if survey.distances[side] <= distance(x) + 1e-9 * x.scale:
            self._take_row(
                number, self.total.cancelling(column, survey.coefficient(number, column))
            )

    def _take_float(self, column: Index) -> cython.void:
        """Near its least, a term is dropped. Near its most, it joins the overflow."""
        x, weight = cython.address(self.pool.columns[column]), self.total.weights[column]
        size = roughly(weight)
        to_most = offset(x, weight > 0)
        if 2 * to_most > x.root_hi - x.root_lo:
            self.total.relax(column, weight)
        else:
            self.held += self.total.most(column, weight)
            self.overflow += abs(size) * to_most
            self.overflow_norm += size * size

    def _take_integer(self, column: Index) -> cython.void:
        x, weight = cython.address(self.pool.columns[column]), self.total.weights[column]
        most: cython.double = x.root_hi - x.root_lo
        if 2 * (x.value - x.root_lo) <= most:
            self.capacity -= weight * truncated(x.root_lo)
            self._put(ABOVE_LOWER, column, weight, x.value - x.root_lo, most)
        else:
            self.capacity -= weight * truncated(x.root_hi)
            self._put(BELOW_UPPER, column, -weight, x.root_hi - x.value, most)

    def _put(
        self, origin: Origin, index: Index, weight: Wide, value: cython.double, most: cython.double
    ) -> cython.void:
        item = cython.address(self.items.emplace_back())
        item.origin, item.index, item.weight, item.size = origin, index, weight, roughly(weight)
        item.value, item.most = value, most

    def complement(self, item: cython.pointer[Item]) -> cython.void:
        """Measures a column from its other bound."""
        x = cython.address(self.pool.columns[item.index])
        self.capacity -= item.weight * (truncated(x.root_hi) - truncated(x.root_lo))
        item.weight, item.size, item.value = -item.weight, -item.size, item.most - item.value
        item.origin = BELOW_UPPER if item.origin == ABOVE_LOWER else ABOVE_LOWER

    def offer(self, limit: Wide, divisor: Wide) -> cython.bint:
        """No gain may exceed its weight by much. The divisor is for the audit."""
        total, cut = self.total, self.cut
        cut.clear()
        cut.limit, cut.size = limit + self.held, total.size
        for column in total.support:
            if self.pool.columns[column].is_float and total.weights[column]:
                cut.add(column, total.weights[column])
        for item in self.loose_rows:
            cut.add_row(item.index, -item.weight)
        for item in self.items:
            if not item.gain:
                continue
            if item.origin == SLACK:
                cut.add_row(item.index, -item.gain)
            elif item.origin == ABOVE_LOWER:
                cut.add(item.index, item.gain)
                cut.limit += item.gain * truncated(self.pool.columns[item.index].root_lo)
            else:
                cut.add(item.index, -item.gain)
                cut.limit -= item.gain * truncated(self.pool.columns[item.index].root_hi)
        self.survey.lp.effort += 2 * total.support.size()
        if self.survey.witness is not None and cut.is_sound():
            self.show(limit, divisor)
        return cut.offer(self.most_terms)

    def show(self, limit: int, divisor: int) -> None:
        total, parts = self.total, []
        for item in self.items:
            if item.origin == SLACK:
                row = self.survey.linear(item.index)
            else:
                lo, hi, _ = self.survey.box(item.index)
                is_lower = item.origin == ABOVE_LOWER
                row = Linear({item.index: -1}, -lo) if is_lower else Linear({item.index: 1}, hi)
            parts.append(Part(row, total.number(item.weight), total.number(item.gain)))
        capacity, result = total.number(self.capacity), self.cut.restart()
        self.survey.show(Rounding(total.summands, parts, capacity, limit, divisor, result))
