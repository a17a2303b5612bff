"""values[row, column] = result, for a constant matrix too large to have a literal per cell.

Each row, each column and each bound of the result keeps a residual support, so a run takes time
linear in the sides at most, unless one is lost. Holes of the result are ignored.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.builtins.element_tables import Table
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, Lit, Priority, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, vector, wide

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

# What the place in a payload is.
_LINE = cython.declare(Index, 0)  # that was dropped
_SIGN = cython.declare(Index, 1)  # of the result whose lower bound rose

# The tags; the first two are the axes.
_ROW = cython.declare(Index, 0)
_COLUMN = cython.declare(Index, 1)
_RESULT = cython.declare(Index, 2)

_LONG_AXIS = cython.declare(Index, 256)  # a reason names its bounds, not each line beyond them


@cython.final
@cython.cclass
class Lookup(Propagator):
    """Lines are numbered rows first, then columns."""

    indices: vector[Var]  # these four by axis
    firsts: vector[Value]  # the value of the index for the first line
    starts: vector[Index]  # of the lines that this run or reason looks at
    ends: vector[Index]
    result: Var
    height: Index
    count: Index  # of lines
    picks: vector[Lit]  # by line
    offsets: vector[Index]  # by line: a row's and a column's add up to their cell's place
    table: Table
    crossings: vector[Index]  # by line: its residual support
    extremes: vector[Index]  # by sign, a row and a column: where the result's bound is reached
    unnamed: vector[Keyed]  # scratch: whether a column is gone, for those not yet in the reason
    effort: Value  # the cells and lines that this run has read

    def __init__(
        self,
        axes: Sequence[tuple[Var, Value, list[Lit]]],
        table: Table,
        corner: Index,
        width: Index,
        result: Var,
    ) -> None:
        """An axis is an index, a value, and the literals from that value on. `corner` is the
        place in the table of the first values, and `width` the step from row to row."""
        self.table = table
        self.result = result
        self.height = len(axes[0][2])
        for index, first, picks in axes:
            is_row: cython.bint = self.indices.empty()
            self.indices.push_back(index)
            self.firsts.push_back(first)
            self.count += len(picks)
            for at, pick in enumerate(picks):
                self.picks.push_back(pick)
                self.offsets.push_back(corner + at * width if is_row else at)
                self.crossings.push_back(self.height if is_row else 0)
        self.starts.resize(2)
        self.ends.resize(2)
        for _ in range(2):
            self.extremes.push_back(0)
            self.extremes.push_back(self.height)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_domain(self.indices[_ROW], _ROW)
        d.watch_domain(self.indices[_COLUMN], _COLUMN)
        d.watch_bounds(self.result, _RESULT)
        return LINEAR

    @cython.cfunc
    @cython.inline
    def _find_lines(self, d: Domains, axis: Index) -> cython.void:
        """An open guard may leave the bounds of the index too wide."""
        start: Index = self.height if axis else 0
        end: Index = self.count if axis else self.height
        lo: Wide = wide(d.past_lb(self.indices[axis])) - self.firsts[axis] + start
        hi: Wide = wide(d.past_ub(self.indices[axis])) - self.firsts[axis] + start + 1
        self.starts[axis] = narrow(min(max(lo, start), end))
        self.ends[axis] = narrow(min(max(hi, start), end))

    @cython.cfunc
    @cython.inline
    def _value(self, line: Index, crossing: Index, sign: Index) -> Value:
        value: Value = self.table.values[self.offsets[line] + self.offsets[crossing]]
        return -value if sign else value

    @cython.cfunc
    @cython.inline
    def _supports(self, d: Domains, line: Index, crossing: Index) -> cython.bint:
        if d.is_false(self.picks[crossing]):
            return False
        return d.lb(self.result) <= self._value(line, crossing, 0) <= d.ub(self.result)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        events: Index = 7 if self.fresh else 0
        for tag in self.changed:
            events |= 1 << tag
        self.effort = 0
        self._find_lines(d, _ROW)
        self._find_lines(d, _COLUMN)
        is_consistent: cython.bint = (
            (events == 1 << _ROW or self._drop_lines(d, _ROW))
            and (events == 1 << _COLUMN or self._drop_lines(d, _COLUMN))
            and self._bound(d, 0)
            and self._bound(d, 1)
        )
        d.charge(self.effort // 4)
        return is_consistent

    @cython.cfunc
    def _drop_lines(self, d: Domains, axis: Index) -> cython.bint:
        """Those that no crossing line supports."""
        start, end = self.starts[axis], self.ends[axis]
        first, last = self.starts[axis ^ 1], self.ends[axis ^ 1]
        self.effort += end - start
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
        left, right = self.starts[_COLUMN], self.ends[_COLUMN]
        for row in range(self.starts[_ROW], self.ends[_ROW]):
            if d.is_false(self.picks[row]):
                continue
            self.effort += right - left
            for column in range(left, right):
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
        else:
            self._explain_line(d, place)

    @cython.cfunc
    def _narrow_down(self, d: Domains, axis: Index) -> cython.void:
        """To the lines that a reason must go through. The others are ruled out by one premise."""
        x = self.indices[axis]
        self._find_lines(d, axis)
        is_long: cython.bint = (self.count - self.height if axis else self.height) > _LONG_AXIS
        if d.past_lb(x) == d.past_ub(x):
            d.because_fixed(x)
        elif is_long:
            d.because_lb(x)
            d.because_ub(x)
        else:
            self.starts[axis] = self.height if axis else 0
            self.ends[axis] = self.count if axis else self.height

    @cython.cfunc
    def _explain_line(self, d: Domains, line: Index) -> cython.void:
        """Each cell was beyond a bound of the result, or its other line was gone."""
        axis: Index = line < self.height
        self._narrow_down(d, axis)
        lo = d.past_lb(self.result)
        hi = d.past_ub(self.result)
        needed_lo = d.root_lb(self.result)
        needed_hi = d.root_ub(self.result)
        for crossing in range(self.starts[axis], self.ends[axis]):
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
        self._narrow_down(d, _ROW)
        self._narrow_down(d, _COLUMN)
        needed = d.root_lb(self.result ^ sign)
        floor = needed
        self.unnamed.clear()
        for column in range(self.starts[_COLUMN], self.ends[_COLUMN]):
            self.unnamed.push_back(Keyed(d.was_true(self.picks[column] ^ 1), column))
        for row in range(self.starts[_ROW], self.ends[_ROW]):
            is_gone: cython.bint = d.was_true(self.picks[row] ^ 1)
            at: Index = self.unnamed.size()
            while at:
                at -= 1
                value = self._value(row, self.unnamed[at].index, sign)
                if not floor <= value < bound:
                    continue
                if self.unnamed[at].key:
                    d.because(self.picks[self.unnamed[at].index] ^ 1)
                    self.unnamed[at] = self.unnamed.back()
                    self.unnamed.pop_back()
                elif is_gone:
                    d.because(self.picks[row] ^ 1)
                    break
                else:
                    needed = max(needed, value + 1)
        d.because_ge(self.result ^ sign, needed)
