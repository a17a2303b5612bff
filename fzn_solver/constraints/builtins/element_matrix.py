"""values[row, column] = result, for a constant matrix too large to have a literal per cell.

Each row, each column and each bound of the result keeps a residual support, so a run takes time
linear in the sides unless one is lost. Holes of the result are ignored.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Lit, Priority, Var
from cython.cimports.fzn_solver.model.terms import BOUNDS_STRENGTH, DOMAIN_STRENGTH
from cython.cimports.fzn_solver.native import Index, Value, vector

# Clauses are stronger, and are worth more cells if the result is a label rather than an amount.
_FEW_CELLS = 64
_FEW_LABELS = 32
_MOST_CELLS = 4096

# What the place in a payload is.
_LINE = cython.declare(Index, 0)  # that was dropped
_SIGN = cython.declare(Index, 1)  # of the result whose lower bound rose


def suits_lookup(p: Poster, cells: int, result: Var) -> bool:
    if p.strength == BOUNDS_STRENGTH or p.strength == DOMAIN_STRENGTH:
        return p.strength == BOUNDS_STRENGTH
    return cells > (_MOST_CELLS if p.size(result) <= _FEW_LABELS else _FEW_CELLS)


@cython.final
@cython.cclass
class Lookup(Propagator):
    """Lines are numbered rows first, then columns."""

    row: Var
    column: Var
    result: Var
    height: Index
    count: Index  # of lines
    picks: vector[Lit]  # by line
    offsets: vector[Index]  # by line: a row's and a column's add up to their cell's place
    values: vector[Value]
    crossings: vector[Index]  # by line: its residual support
    extremes: vector[Index]  # by sign, a row and a column: where the result's bound is reached

    def __init__(
        self,
        indices: tuple[Var, Var],
        rows: list[Lit],
        columns: list[Lit],
        values: list[Value],
        result: Var,
    ) -> None:
        self.row, self.column = indices
        self.result = result
        self.height = len(rows)
        self.count = len(rows) + len(columns)
        for line, pick in enumerate(rows + columns):
            is_row: cython.bint = line < self.height
            self.picks.push_back(pick)
            self.offsets.push_back(line * len(columns) if is_row else line - self.height)
            self.crossings.push_back(self.height if is_row else 0)
        self.values.reserve(len(values))
        for value in values:
            self.values.push_back(value)
        for _ in range(2):
            self.extremes.push_back(0)
            self.extremes.push_back(self.height)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_domain(self.row)
        d.watch_domain(self.column)
        d.watch_bounds(self.result)
        return LINEAR

    @cython.cfunc
    @cython.inline
    def _value(self, line: Index, crossing: Index, sign: Index) -> Value:
        value: Value = self.values[self.offsets[line] + self.offsets[crossing]]
        return -value if sign else value

    @cython.cfunc
    @cython.inline
    def _supports(self, d: Domains, line: Index, crossing: Index) -> cython.bint:
        if d.is_false(self.picks[crossing]):
            return False
        return d.lb(self.result) <= self._value(line, crossing, 0) <= d.ub(self.result)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return (
            self._drop_lines(d, 0, self.height, self.height, self.count)
            and self._drop_lines(d, self.height, self.count, 0, self.height)
            and self._bound(d, 0)
            and self._bound(d, 1)
        )

    @cython.cfunc
    def _drop_lines(
        self, d: Domains, start: Index, end: Index, first: Index, last: Index
    ) -> cython.bint:
        """Those from `start` to `end` that no crossing line from `first` to `last` supports."""
        while first < last and d.is_false(self.picks[first]):
            first += 1
        while first < last and d.is_false(self.picks[last - 1]):
            last -= 1
        for line in range(start, end):
            if d.is_false(self.picks[line]) or self._supports(d, line, self.crossings[line]):
                continue
            for crossing in range(first, last):
                if self._supports(d, line, crossing):
                    self.crossings[line] = crossing
                    break
            else:
                if not d.set_lit(self.picks[line] ^ 1, d.lazy(packed(line, _LINE))):
                    return False
        return True

    @cython.cfunc
    def _bound(self, d: Domains, sign: Index) -> cython.bint:
        y = self.result ^ sign
        row = self.extremes[2 * sign]
        column = self.extremes[2 * sign + 1]
        is_possible: cython.bint = not d.is_false(self.picks[row])
        if is_possible and self._supports(d, row, column):
            if self._value(row, column, sign) == d.lb(y):
                return True
        least = d.ub(y) + 1
        for row in range(self.height):
            if d.is_false(self.picks[row]):
                continue
            for column in range(self.height, self.count):
                value = self._value(row, column, sign)
                if d.lb(y) <= value < least and not d.is_false(self.picks[column]):
                    least = value
                    self.extremes[2 * sign] = row
                    self.extremes[2 * sign + 1] = column
            if least == d.lb(y):
                return True
        return d.set_lb(y, least, d.lazy(packed(sign, _SIGN)))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        place = place_of(payload)
        if kind_of(payload) == _SIGN:
            self._explain_bound(d, place, bound)
        elif place < self.height:
            self._explain_line(d, place, self.height, self.count)
        else:
            self._explain_line(d, place, 0, self.height)

    @cython.cfunc
    def _chosen(self, d: Domains, start: Index, end: Index) -> Index:
        """The line that was picked, if any, which is then named as a premise."""
        for line in range(start, end):
            if d.was_true(self.picks[line]):
                d.because(self.picks[line])
                return line
        return NONE

    @cython.cfunc
    def _explain_line(self, d: Domains, line: Index, first: Index, last: Index) -> cython.void:
        """Each cell was beyond a bound of the result, or its other line was gone."""
        chosen = self._chosen(d, first, last)
        if chosen != NONE:
            first, last = chosen, chosen + 1
        lo = d.past_lb(self.result)
        hi = d.past_ub(self.result)
        needed_lo = d.root_lb(self.result)
        needed_hi = d.root_ub(self.result)
        for crossing in range(first, last):
            value = self._value(line, crossing, 0)
            if value < lo:
                needed_lo = max(needed_lo, value + 1)
            elif value > hi:
                needed_hi = min(needed_hi, value - 1)
            else:
                d.because(self.picks[crossing] ^ 1)
        d.because_ge(self.result, needed_lo)
        d.because_le(self.result, needed_hi)

    @cython.cfunc
    def _explain_bound(self, d: Domains, sign: Index, bound: Value) -> cython.void:
        """Each lower cell had lost its row or its column, or was below the old bound."""
        row = self._chosen(d, 0, self.height)
        column = self._chosen(d, self.height, self.count)
        top: Index = 0 if row == NONE else row
        bottom: Index = self.height if row == NONE else row + 1
        left: Index = self.height if column == NONE else column
        right: Index = self.count if column == NONE else column + 1
        needed = d.root_lb(self.result ^ sign)
        floor = needed
        for row in range(top, bottom):
            if d.was_true(self.picks[row] ^ 1):
                for column in range(left, right):
                    if floor <= self._value(row, column, sign) < bound:
                        d.because(self.picks[row] ^ 1)
                        break
        for column in range(left, right):
            is_gone: cython.bint = d.was_true(self.picks[column] ^ 1)
            for row in range(top, bottom):
                value = self._value(row, column, sign)
                if floor <= value < bound and not d.was_true(self.picks[row] ^ 1):
                    if is_gone:
                        d.because(self.picks[column] ^ 1)
                        break
                    needed = max(needed, value + 1)
        d.because_ge(self.result ^ sign, needed)
