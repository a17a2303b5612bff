"""The columns of the relaxation, and every row that is known: the model's first, then cuts."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE, Bound, Var
from cython.cimports.fzn_solver.lp.records import Column, Entry, Row, floor, sqrt
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING, Mapping

if TYPE_CHECKING:
    from collections.abc import Callable

_EXACT = cython.declare(cython.double, 2.0**53)
_LEAST_EFFICACY = cython.declare(cython.double, 1e-5)
_OLDEST = cython.declare(Index, 100)


class Pool:
    """To offer a cut, `push` its terms, each column once, `require` any bounds that it rests on
    beyond the root's, and call `offer`.

    A row of integers holds exactly. Any other may be missed by the rounding error that
    `constraints/floats/tolerance.py` allows."""

    if TYPE_CHECKING:
        columns: vector[Column]
        rows: vector[Row]
        entries: vector[Entry]
        conditions: vector[Bound]
        push: Callable[[Index, float], None]

    def __init__(self) -> None:
        self.model_rows = 0
        self.cuts = 0  # ever accepted

    def add_column(self, lo: cython.double, hi: cython.double, is_float: cython.bint) -> None:
        column = cython.address(self.columns.emplace_back())
        column.lo = column.root_lo = lo
        column.hi = column.root_hi = hi
        column.scale, column.var, column.is_float = 1, NONE, is_float

    def add_row(
        self,
        terms: Mapping[int, float],
        limit: cython.double,
        is_equation: cython.bint,
        condition: tuple[Var, Value] | None = None,
    ) -> None:
        """One of the model's, which all come before any cut."""
        for column, a in terms.items():
            self.push(column, a)
        if condition is not None:
            self.require(condition[0], condition[1])
        self._close(limit).is_equation = is_equation
        self.model_rows += 1

    def listed(self, first: Index = 0) -> list[tuple[dict[int, float], float, bool]]:
        """The unconditional rows from that one on: terms, limit, and whether it is an equation."""
        found = []
        for number in range(first, self.rows.size()):
            row = self.rows[number]
            if row.first_condition == row.last_condition:
                terms: dict[int, float] = {}
                for at in range(row.start, row.end):
                    terms[self.entries[at].index] = self.entries[at].value
                found.append((terms, row.limit, row.is_equation != 0))
        return found

    def require(self, x: Var, bound: Value) -> cython.void:
        self.conditions.push_back(Bound(x, bound))

    def offer(self, limit: cython.double) -> cython.bint:
        """Keeps the cut if the point violates it enough."""
        row = self._close(limit)
        row.is_cut = True
        if not self.excess(row) > _LEAST_EFFICACY * row.length > 0:
            self._reopen()
            return False
        self.cuts += 1
        return True

    def _close(self, limit: cython.double) -> cython.pointer[Row]:
        start: Index = 0 if self.rows.empty() else self.rows.back().end
        first_condition: Index = 0 if self.rows.empty() else self.rows.back().last_condition
        row = cython.address(self.rows.emplace_back())
        row.limit, row.start, row.end, row.place = limit, start, self.entries.size(), NONE
        row.first_condition, row.last_condition = first_condition, self.conditions.size()
        row.is_exact = _is_integer(limit)
        for at in range(start, row.end):
            entry = self.entries[at]
            row.length += entry.value * entry.value
            if self.columns[entry.index].is_float or not _is_integer(entry.value):
                row.is_exact = False
        row.length = sqrt(row.length)
        return row

    def _reopen(self) -> cython.void:
        self.entries.resize(self.rows.back().start)
        self.conditions.resize(self.rows.back().first_condition)
        self.rows.pop_back()

    def excess(self, row: cython.pointer[Row]) -> cython.double:
        """By how much the sum at the point passes the limit."""
        total: cython.double = -row.limit
        for at in range(row.start, row.end):
            total += self.entries[at].value * self.columns[self.entries[at].index].value
        return total

    def forget_old_cuts(self) -> cython.void:
        """Those that have long been outside the simplex. The others are numbered afresh."""
        kept: Index = self.model_rows
        end: Index = self.rows[kept - 1].end if kept else 0
        last: Index = self.rows[kept - 1].last_condition if kept else 0
        for number in range(self.model_rows, self.rows.size()):
            row = self.rows[number]
            if row.place != NONE or row.age < _OLDEST:
                for at in range(row.start, row.end):
                    self.entries[end + at - row.start] = self.entries[at]
                for at in range(row.first_condition, row.last_condition):
                    self.conditions[last + at - row.first_condition] = self.conditions[at]
                row.start, row.end = end, end + row.end - row.start
                row.last_condition += last - row.first_condition
                row.first_condition = last
                end, last = row.end, row.last_condition
                self.rows[kept] = row
                kept += 1
        self.rows.resize(kept)
        self.entries.resize(end)
        self.conditions.resize(last)


@cython.cfunc
@cython.inline
def _is_integer(value: cython.double) -> cython.bint:
    return abs(value) < _EXACT and floor(value) == value
