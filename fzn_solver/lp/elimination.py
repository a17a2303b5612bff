"""Sparse Gaussian elimination: singletons first, then the nucleus by Markowitz's rule with a
threshold, looking at a few short columns only (Suhl and Suhl, ORSA J. Computing 1990)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.records import Entry
from cython.cimports.fzn_solver.lp.sparse import Lines
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

_THRESHOLD = cython.declare(cython.double, 0.1)  # of the largest entry in its column
_SINGULAR = cython.declare(cython.double, 1e-11)
_CANCELLED = cython.declare(cython.double, 1e-15)  # of what was subtracted
_LOOKS = cython.declare(Index, 4)


class Elimination:
    """Factorises the square matrix in `columns`. Each pivot has a line in `lower`, of multipliers
    by row, and one in `upper`, of the rest of its row by column. If the matrix is singular, some
    columns are left with a `row_of` that is NONE, and some rows with a count that is not."""

    if TYPE_CHECKING:
        pivots: vector[Entry]  # each with its row
        row_of: vector[Index]
        row_counts: vector[Index]
        column_counts: vector[Index]
        pending: vector[Index]  # singletons, perhaps
        open_columns: vector[vector[Entry]]
        open_rows: vector[vector[Index]]  # these may name columns that have left them
        buckets: vector[vector[Index]]  # the columns by count; likewise
        multipliers: vector[float]  # by row, of the present pivot
        stamps: vector[Index]

    def __init__(self) -> None:
        self.columns, self.rows = Lines(), Lines()
        self.lower, self.upper = Lines(), Lines()
        self.stamp = self.least_count = self.steps = 0

    def run(self) -> cython.void:
        size = self.columns.count()
        self.rows.transpose(self.columns, size)
        self.lower.clear()
        self.upper.clear()
        self.pivots.clear()
        self.row_of.assign(size, NONE)
        self.row_counts.resize(size)
        self.column_counts.resize(size)
        for at in range(size):
            self.row_counts[at] = self.rows.starts[at + 1] - self.rows.starts[at]
            self.column_counts[at] = self.columns.starts[at + 1] - self.columns.starts[at]
        self.steps = 40 * size + 16 * self.columns.entries.size()
        self._take_column_singletons()
        self._take_row_singletons()
        if self.pivots.size() < size:
            self._open_nucleus()
            before = self.steps
            while self._pivot_in_nucleus() and not gives_up((self.steps - before) >> 3):
                before = self.steps

    def _close(self, row: Index, column: Index, pivot: cython.double) -> cython.void:
        self.pivots.push_back(Entry(pivot, row))
        self.row_of[column] = row
        self.row_counts[row] = self.column_counts[column] = NONE
        self.lower.close()
        self.upper.close()

    def _take_column_singletons(self) -> cython.void:
        columns, rows = self.columns, self.rows
        for column in range(columns.count()):
            if self.column_counts[column] == 1:
                self.pending.push_back(column)
        while not self.pending.empty():
            column = self.pending.back()
            self.pending.pop_back()
            if self.column_counts[column] != 1:
                continue
            at = columns.starts[column]
            while self.row_counts[columns.entries[at].index] == NONE:
                at += 1
            pivot = columns.entries[at]
            if abs(pivot.value) < _SINGULAR:
                continue
            for at in range(rows.starts[pivot.index], rows.starts[pivot.index + 1]):
                other = rows.entries[at].index
                if other != column:
                    self.upper.push(other, rows.entries[at].value)
                    self.column_counts[other] -= 1
                    if self.column_counts[other] == 1:
                        self.pending.push_back(other)
            self._close(pivot.index, column, pivot.value)

    def _take_row_singletons(self) -> cython.void:
        columns, rows = self.columns, self.rows
        for row in range(rows.count()):
            if self.row_counts[row] == 1:
                self.pending.push_back(row)
        while not self.pending.empty():
            row = self.pending.back()
            self.pending.pop_back()
            if self.row_counts[row] != 1:
                continue
            at = rows.starts[row]
            while self.row_of[rows.entries[at].index] != NONE:
                at += 1
            pivot = rows.entries[at]
            if abs(pivot.value) < _SINGULAR:
                continue
            for at in range(columns.starts[pivot.index], columns.starts[pivot.index + 1]):
                other = columns.entries[at].index
                if other != row and self.row_counts[other] != NONE:
                    self.lower.push(other, columns.entries[at].value / pivot.value)
                    self.row_counts[other] -= 1
                    if self.row_counts[other] == 1:
                        self.pending.push_back(other)
            self._close(row, pivot.index, pivot.value)

    # The nucleus

    def _open_nucleus(self) -> cython.void:
        columns = self.columns
        size = columns.count()
        self.open_columns.resize(size)
        self.open_rows.resize(size)
        self.buckets.resize(size + 1)
        self.multipliers.assign(size, 0)
        self.stamps.assign(size, 0)
        self.stamp = self.least_count = 0
        for at in range(size):
            self.open_rows[at].clear()
            self.buckets[at + 1].clear()
        for column in range(size):
            self.open_columns[column].clear()
            if self.row_of[column] == NONE:
                for at in range(columns.starts[column], columns.starts[column + 1]):
                    if self.row_counts[columns.entries[at].index] != NONE:
                        self.open_columns[column].push_back(columns.entries[at])
                        self.open_rows[columns.entries[at].index].push_back(column)
                self.column_counts[column] = NONE
                self._file(column)

    def _file(self, column: Index) -> cython.void:
        count: Index = self.open_columns[column].size()
        if count and count != self.column_counts[column]:
            self.buckets[count].push_back(column)
            self.least_count = min(self.least_count, count)
        self.column_counts[column] = count

    def _pivot_in_nucleus(self) -> cython.bint:
        best_column: Index = NONE
        best_place: Index = NONE
        least_fill: Value = 0
        looks: Index = 0
        for count in range(max(self.least_count, 1), self.row_of.size() - self.pivots.size() + 1):
            bucket = cython.address(self.buckets[count])
            if best_column == NONE:
                self.least_count = count
            elif looks >= _LOOKS or count > self.least_count + 1:
                break
            at: Index = bucket.size()
            while at and looks < _LOOKS:
                at -= 1
                column = bucket[0][at]
                place = self._best_in(column) if self.column_counts[column] == count else NONE
                if place == NONE:
                    bucket[0][at] = bucket.back()
                    bucket.pop_back()
                    continue
                fill: Value = self.row_counts[self.open_columns[column][place].index] - 1
                fill *= count - 1
                if best_column == NONE or fill < least_fill:
                    best_column, best_place, least_fill = column, place, fill
                looks += 1 if fill else _LOOKS
        if best_column != NONE:
            self._eliminate(best_column, best_place)
        return best_column != NONE

    def _best_in(self, column: Index) -> Index:
        """The place of the large enough entry whose row is shortest."""
        entries = cython.address(self.open_columns[column])
        least: cython.double = _SINGULAR
        for entry in entries[0]:
            least = max(least, _THRESHOLD * abs(entry.value))
        best: Index = NONE
        shortest: Index = 0
        for place in range(entries.size()):
            length = self.row_counts[entries[0][place].index]
            if abs(entries[0][place].value) >= least and (best == NONE or length < shortest):
                best, shortest = place, length
        self.steps += 20 + 4 * entries.size()
        return best

    def _eliminate(self, column: Index, place: Index) -> cython.void:
        pivot = self.open_columns[column][place]
        first: Index = self.lower.entries.size()
        for entry in self.open_columns[column]:
            if entry.index != pivot.index:
                self.multipliers[entry.index] = entry.value / pivot.value
                self.lower.push(entry.index, entry.value / pivot.value)
                self.row_counts[entry.index] -= 1
        self.open_columns[column].clear()
        for other in self.open_rows[pivot.index]:
            self._update(other, pivot.index, first)
        for at in range(first, self.lower.entries.size()):
            self.multipliers[self.lower.entries[at].index] = 0
        self._close(pivot.index, column, pivot.value)

    def _update(self, column: Index, row: Index, first: Index) -> cython.void:
        """Takes the pivot's row out of a column. The multipliers begin at `first` in `lower`."""
        entries = cython.address(self.open_columns[column])
        place: Index = 0
        while place < entries.size() and entries[0][place].index != row:
            place += 1
        if place == entries.size():
            return
        factor = entries[0][place].value
        self.upper.push(column, factor)
        self.stamp += 1
        kept: Index = 0
        for entry in entries[0]:
            change = factor * self.multipliers[entry.index]
            self.stamps[entry.index] = self.stamp
            if entry.index != row and abs(entry.value - change) > _CANCELLED * abs(change):
                entries[0][kept] = Entry(entry.value - change, entry.index)
                kept += 1
            else:
                self.row_counts[entry.index] -= 1
        entries.resize(kept)
        for at in range(first, self.lower.entries.size()):
            entry = self.lower.entries[at]
            if self.stamps[entry.index] != self.stamp:
                entries.push_back(Entry(-factor * entry.value, entry.index))
                self.open_rows[entry.index].push_back(column)
                self.row_counts[entry.index] += 1
        self.steps += 20 + 5 * entries.size()
        self._file(column)
