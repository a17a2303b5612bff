"""What all separators ask about the rows at the present point, found once."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.cuts.records import is_binary, is_fixed
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import INFINITY, floor
from cython.cimports.fzn_solver.lp.sparse import Lines
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.lp.cuts.derivation import Linear, Step, Witness
from fzn_solver.standard import TYPE_CHECKING

_FRACTION = cython.declare(cython.double, 1e-4)
_TIGHT = cython.declare(cython.double, 1e-7)
_LONGEST_TURN = cython.declare(Value, 2_000_000)


class Survey:
    """A variable bound is a row of a binary and one wider column, such as x <= 100 * y."""

    if TYPE_CHECKING:
        slacks: vector[float]  # by row; infinite if cuts may not use it
        is_variable_bound: vector[int]
        bound_rows: vector[Index]  # each column's nearest variable bounds: lower, then upper
        distances: vector[float]  # from those
        fractional: vector[Index]  # columns
        witness: Witness | None

    def __init__(self, lp: Programme) -> None:
        self.lp, self.pool = lp, lp.pool
        self.uses = Lines()  # by column, the model's rows
        self.witness = None
        self.solves = -1
        self.allowance = min(20_000 + 100 * self.pool.entries.size(), _LONGEST_TURN)
        self.deadline = 0

    def start_turn(self) -> cython.bint:
        """False if the point is integral, so that no cut is to be had."""
        if self.uses.count() == 0:
            self._list_uses()
        if self.solves != self.lp.solves:
            self.solves = self.lp.solves
            self._read_point()
        self.deadline = self.lp.effort + self.allowance
        return not self.fractional.empty()

    def has_time(self) -> cython.bint:
        return self.lp.effort < self.deadline

    def _list_uses(self) -> cython.void:
        pool, rows = self.pool, Lines()
        for number in range(pool.model_rows):
            for at in range(pool.rows[number].start, pool.rows[number].end):
                rows.push(pool.entries[at].index, pool.entries[at].value)
            rows.close()
        self.uses.transpose(rows, pool.columns.size())
        self.lp.effort += rows.entries.size()

    def _read_point(self) -> cython.void:
        pool = self.pool
        self.fractional.clear()
        for at in range(pool.columns.size()):
            value = pool.columns[at].value
            if not pool.columns[at].is_float and abs(value - floor(value + 0.5)) > _FRACTION:
                self.fractional.push_back(at)
        self.lp.effort += pool.columns.size() >> 1
        if self.fractional.empty():
            return
        self.slacks.assign(pool.rows.size(), INFINITY)
        self.is_variable_bound.assign(pool.rows.size(), False)
        self.bound_rows.assign(2 * pool.columns.size(), NONE)
        self.distances.assign(2 * pool.columns.size(), INFINITY)
        for number in range(pool.rows.size()):
            row = cython.address(pool.rows[number])
            is_idle: cython.bint = row.is_cut and row.place == NONE and row.end - row.start > 2
            if row.first_condition == row.last_condition and not is_idle and row.limit < INFINITY:
                self.slacks[number] = max(0.0, -pool.excess(row))
                self.lp.effort += 2 + ((row.end - row.start) >> 2)
                if row.end - row.start <= 3 and not row.is_equation:
                    self._note_variable_bound(number)

    def _note_variable_bound(self, number: Index) -> cython.void:
        pool = self.pool
        binaries: Index = 0
        wider: Index = NONE
        for at in range(pool.rows[number].start, pool.rows[number].end):
            column = cython.address(pool.columns[pool.entries[at].index])
            if is_binary(column):
                binaries += 1
            elif not is_fixed(column):
                if wider != NONE:
                    return
                wider = at
        if binaries == 1 and wider != NONE:
            self.is_variable_bound[number] = True
            entry = pool.entries[wider]
            side: Index = 2 * entry.index + (entry.value > 0)
            distance: cython.double = self.slacks[number] / abs(entry.value)
            if distance <= self.distances[side]:
                self.bound_rows[side], self.distances[side] = number, distance

    def is_usable(self, number: Index) -> cython.bint:
        return self.slacks[number] < INFINITY

    def is_tight(self, number: Index) -> cython.bint:
        return self.slacks[number] <= _TIGHT * self.pool.rows[number].length

    def coefficient(self, number: Index, column: Index) -> cython.double:
        for at in range(self.pool.rows[number].start, self.pool.rows[number].end):
            if self.pool.entries[at].index == column:
                return self.pool.entries[at].value
        return 0

    # For the audit

    def linear(self, number: Index) -> Linear:
        row = self.pool.rows[number]
        terms: dict[int, float] = {}
        for at in range(row.start, row.end):
            terms[self.pool.entries[at].index] = self.pool.entries[at].value
        assert row.first_condition == row.last_condition
        return Linear(terms, row.limit, row.is_equation != 0)

    def box(self, at: Index) -> tuple[float, float, bool]:
        column = self.pool.columns[at]
        return column.root_lo, column.root_hi, column.is_float != 0

    def show(self, step: Step) -> None:
        assert self.witness is not None
        self.witness(step, self.box)
