"""Path inequalities of fixed-charge networks (Van Roy and Wolsey, 1985), which in lot sizing are
the (l, S) inequalities of Barany, Van Roy and Wolsey (1984).

It walks upstream from a row that says "the inflows meet a demand". An inflow may give way to its
switch, which never needs more weight than the demand so far. Another is then replaced by the row
that feeds it, whose demand joins the rest. Each step leaves a valid inequality, network or not.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.cuts.inequality import Inequality
from cython.cimports.fzn_solver.lp.cuts.records import is_binary, is_fixed, offset, roughly
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import Entry
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, vector

_LONGEST_PATH = cython.declare(Index, 16)
_LONGEST_ROW = cython.declare(Index, 40)
_MOST_TERMS = cython.declare(Index, 100)
_INSIDE = cython.declare(cython.double, 1e-6)


@cython.final
@cython.cclass
class Paths(Separator):
    survey: Survey
    total: Inequality
    cut: Inequality  # the most violated on this path
    path: vector[Index]  # rows
    cursor: Index

    def __init__(self, survey: Survey) -> None:
        self.survey, self.total, self.cut = survey, Inequality(survey), Inequality(survey)
        self.cursor = 0

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        survey = self.survey
        for _ in range(lp.pool.model_rows if survey.start_turn() else 0):
            self.cursor = (self.cursor + 1) % lp.pool.model_rows
            if self._is_node(self.cursor):
                if self._has_switched_inflow(self.cursor, 1):
                    self._walk(self.cursor, 1)
                if lp.pool.rows[self.cursor].is_equation:
                    if self._has_switched_inflow(self.cursor, -1):
                        self._walk(self.cursor, -1)
                if not survey.has_time():
                    return

    @cython.cfunc
    def _is_node(self, number: Index) -> cython.bint:
        survey, row = self.survey, cython.address(self.survey.pool.rows[number])
        is_short: cython.bint = row.end - row.start <= _LONGEST_ROW
        return is_short and survey.is_tight(number) and not survey.is_variable_bound[number]

    @cython.cfunc
    def _has_switched_inflow(self, number: Index, sign: cython.double) -> cython.bint:
        pool = self.survey.pool
        self.survey.lp.effort += 1 + ((pool.rows[number].end - pool.rows[number].start) >> 2)
        for at in range(pool.rows[number].start, pool.rows[number].end):
            entry = pool.entries[at]
            if sign * entry.value < 0 and self.survey.bound_rows[2 * entry.index + 1] != NONE:
                return True
        return False

    @cython.cfunc
    def _walk(self, number: Index, sign: cython.double) -> cython.void:
        total = self.total
        total.start_from(number, sign)
        self.path.clear()
        deepest: cython.double = 0
        while total.is_sound():
            self.path.push_back(number)
            self._drop_outflows(number)
            demand = roughly(total.overshoot())
            if demand <= 0 or not self._switch_inflows(number, demand):
                break
            total.saturate()
            depth: cython.double = total.excess() - 1e-4 * demand
            if depth > deepest:
                deepest = depth
                self.cut.copy(total)
            number = self._go_upstream()
            if number == NONE:
                break
        if deepest > 0:
            self.cut.offer(_MOST_TERMS)

    @cython.cfunc
    def _drop_outflows(self, number: Index) -> cython.void:
        pool, total = self.survey.pool, self.total
        for at in range(pool.rows[number].start, pool.rows[number].end):
            column = pool.entries[at].index
            x = cython.address(pool.columns[column])
            if is_fixed(x) or (total.weights[column] > 0 and not is_binary(x)):
                total.relax(column, total.weights[column])

    @cython.cfunc
    def _switch_inflows(self, number: Index, demand: cython.double) -> cython.bint:
        """Those whose switch would meet less of the demand. False if the numbers grow too large."""
        survey, pool, total = self.survey, self.survey.pool, self.total
        for at in range(pool.rows[number].start, pool.rows[number].end):
            column = pool.entries[at].index
            x, bound = cython.address(pool.columns[column]), survey.bound_rows[2 * column + 1]
            if total.weights[column] < 0 and bound != NONE:
                flow: cython.double = -roughly(total.weights[column]) * (x.value - x.root_lo)
                if demand * self._openness(bound) <= flow:
                    times = total.cancelling(column, survey.coefficient(bound, column))
                    total.add_row(bound, times)
        return total.is_sound()

    @cython.cfunc
    def _openness(self, bound: Index) -> cython.double:
        """How far the binary of a variable bound is from the value that closes it."""
        pool = self.survey.pool
        for at in range(pool.rows[bound].start, pool.rows[bound].end):
            y = cython.address(pool.columns[pool.entries[at].index])
            if is_binary(y):
                return offset(y, pool.entries[at].value > 0)
        return 1

    @cython.cfunc
    def _go_upstream(self) -> Index:
        """Along the largest inflow, and by an equation if there is one. Returns the row."""
        pool, total = self.survey.pool, self.total
        if self.path.size() == _LONGEST_PATH or total.support.size() > _MOST_TERMS:
            return NONE
        largest: cython.double = 0
        inflow: Index = NONE
        best = Entry(0, NONE)
        for column in total.support:
            x = cython.address(pool.columns[column])
            if is_binary(x) or x.value - x.root_lo < _INSIDE * x.scale:
                continue
            flow: cython.double = -roughly(total.weights[column]) * (x.value - x.root_lo)
            if flow > max(largest, 1e-13 * total.size):
                source = self._source(column)
                if source.index != NONE:
                    flow *= 1.0 if pool.rows[source.index].is_equation else 1e-3
                    if flow > largest:
                        largest, inflow, best = flow, column, source
        if inflow != NONE:
            total.add_row(best.index, total.cancelling(inflow, best.value))
        return best.index

    @cython.cfunc
    def _source(self, column: Index) -> Entry:
        """The shortest new row that bounds the column from above."""
        pool, uses = self.survey.pool, self.survey.uses
        best = Entry(0, NONE)
        shortest: Index = 3 * _LONGEST_ROW
        for at in range(uses.starts[column], uses.starts[column + 1]):
            use = uses.entries[at]
            row = cython.address(pool.rows[use.index])
            length: Index = row.end - row.start + (0 if row.is_equation else _LONGEST_ROW)
            if (use.value > 0 or row.is_equation) and length < shortest:
                if self._is_node(use.index) and not self._is_on_path(use.index):
                    best, shortest = use, length
        self.survey.lp.effort += 2 + uses.starts[column + 1] - uses.starts[column]
        return best

    @cython.cfunc
    def _is_on_path(self, number: Index) -> cython.bint:
        for visited in self.path:
            if visited == number:
                return True
        return False
