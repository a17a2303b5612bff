"""Rounds and covers single rows, and sums of a few rows in which the columns that are far from
their bounds cancel (Marchand and Wolsey, 2001)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.cuts.covers import Covers
from cython.cimports.fzn_solver.lp.cuts.knapsack import Knapsack
from cython.cimports.fzn_solver.lp.cuts.mir import offer_best_rounding
from cython.cimports.fzn_solver.lp.cuts.records import distance, is_binary
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import Entry
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.lp.sparse import Accumulator
from cython.cimports.fzn_solver.native import Index, vector

_MOST_ROWS = cython.declare(Index, 6)
_INSIDE = cython.declare(cython.double, 1e-6)


@cython.final
@cython.cclass
class Aggregation(Separator):
    survey: Survey
    knapsack: Knapsack
    covers: Covers
    rounds: cython.bint
    lifts_covers: cython.bint
    total: Accumulator
    multipliers: vector[Entry]
    cursor: Index  # the row that was last started from

    def __init__(self, survey: Survey, rounds: bool = True, lifts_covers: bool = True) -> None:
        self.survey, self.rounds, self.lifts_covers = survey, rounds, lifts_covers
        self.knapsack = Knapsack(survey)
        self.covers = Covers(self.knapsack)
        self.total = Accumulator()
        self.cursor = 0

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        survey = self.survey
        for _ in range(lp.pool.model_rows if survey.start_turn() else 0):
            self.cursor = (self.cursor + 1) % lp.pool.model_rows
            if self._is_eligible(self.cursor):
                self._start_from(self.cursor)
                if not survey.has_time():
                    return

    @cython.cfunc
    def _is_eligible(self, number: Index) -> cython.bint:
        survey, row = self.survey, cython.address(self.survey.pool.rows[number])
        if row.end - row.start > 4 * self.knapsack.most_terms:
            return False
        return survey.is_tight(number) and not survey.is_variable_bound[number]

    @cython.cfunc
    def _start_from(self, number: Index) -> cython.void:
        self.total.reset(self.survey.pool.columns.size())
        self.multipliers.clear()
        self._add(number, 1)
        is_two_sided: cython.bint = self.survey.pool.rows[number].is_equation != 0
        while True:
            is_cut = self._cut(1)
            if is_two_sided:
                is_cut |= self._cut(-1)
            if is_cut or self.multipliers.size() == _MOST_ROWS or not self._cancel_a_column():
                return
            is_two_sided = True

    @cython.cfunc
    def _add(self, number: Index, times: cython.double) -> cython.void:
        pool = self.survey.pool
        self.multipliers.push_back(Entry(times, number))
        for at in range(pool.rows[number].start, pool.rows[number].end):
            self.total.add(pool.entries[at].index, times * pool.entries[at].value)

    @cython.cfunc
    def _cut(self, sign: cython.double) -> cython.bint:
        if not self._may_be_fractional():
            return False
        if not self.knapsack.fill(cython.address(self.multipliers), sign, True):
            return False
        if self.rounds and offer_best_rounding(self.knapsack):
            return True
        return self.lifts_covers and self.covers.offer()

    @cython.cfunc
    def _may_be_fractional(self) -> cython.bint:
        """Whether the knapsack can have an item that is off its bounds."""
        survey = self.survey
        survey.lp.effort += 1 + (self.total.support.size() >> 1)
        for column in self.total.support:
            x = cython.address(survey.pool.columns[column])
            if distance(x) > _INSIDE * x.scale:
                if not x.is_float or survey.bound_rows[2 * column + 1] != NONE:
                    return True
                if survey.bound_rows[2 * column] != NONE:
                    return True
        return False

    @cython.cfunc
    def _cancel_a_column(self) -> cython.bint:
        """The one that is furthest from its bounds, among those that another row can cancel."""
        survey = self.survey
        furthest: cython.double = 0
        best = Entry(0, NONE)
        for column in self.total.support:
            x, weight = cython.address(survey.pool.columns[column]), self.total.values[column]
            if is_binary(x) or abs(weight) < 1e-9:
                continue
            away = min(distance(x), survey.distances[2 * column], survey.distances[2 * column + 1])
            if away > _INSIDE * x.scale and away * abs(weight) > furthest:
                use = self._shortest_use(column)
                if use.index != NONE:
                    furthest, best = away * abs(weight), Entry(-weight / use.value, use.index)
        if best.index != NONE:
            self._add(best.index, best.value)
        return best.index != NONE

    @cython.cfunc
    def _shortest_use(self, column: Index) -> Entry:
        pool, uses = self.survey.pool, self.survey.uses
        best = Entry(0, NONE)
        shortest: Index = self.knapsack.most_terms
        for at in range(uses.starts[column], uses.starts[column + 1]):
            use = uses.entries[at]
            length: Index = pool.rows[use.index].end - pool.rows[use.index].start
            if length < shortest and self._is_eligible(use.index) and not self._has(use.index):
                best, shortest = use, length
        self.survey.lp.effort += 1 + uses.starts[column + 1] - uses.starts[column]
        return best

    @cython.cfunc
    def _has(self, number: Index) -> cython.bint:
        for y in self.multipliers:
            if y.index == number:
                return True
        return False
