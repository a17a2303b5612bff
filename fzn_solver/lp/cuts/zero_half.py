"""Zero-half cuts (Caprara and Fischetti, 1996): half a sum of rows, rounded down. A sum with an odd
limit gives a violated one if its slacks and its odd columns add up to less than one. Such sums are
sought by elimination modulo two, after Koster, Zymolka and Kutschka (2009)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.cuts.knapsack import Knapsack
from cython.cimports.fzn_solver.lp.cuts.mir import offer_rounding
from cython.cimports.fzn_solver.lp.cuts.records import distance
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import Entry, floor
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import (
    Bits,
    Index,
    Keyed,
    count_bits,
    lowest_bit,
    sort,
    vector,
)

_MOST_LINES = cython.declare(Index, 1000)  # rows, and columns
_MOST_CUTS = cython.declare(Index, 100)
_PATIENCE = cython.declare(Index, 8)  # sums in vain; the later ones are denser still
_LARGEST = cython.declare(cython.double, 8)  # coefficient; beside larger ones a half is little
_HEAVIEST = cython.declare(cython.double, 0.9)
_INSIDE = cython.declare(cython.double, 1e-6)


@cython.final
@cython.cclass
class ZeroHalf(Separator):
    """A line of the matrix has bits for the odd `columns`, then for the `rows` that it sums."""

    survey: Survey
    knapsack: Knapsack
    rows: vector[Keyed]  # the tightest first
    columns: vector[Keyed]  # the furthest from its bounds first
    places: vector[Index]  # by column, among those
    matrix: vector[Bits]
    column_words: Index
    words: Index
    is_odd: vector[cython.char]  # a line's limit, once each column counts from its nearer bound
    is_pivot: vector[cython.char]
    ranked: vector[Keyed]  # lines
    multipliers: vector[Entry]

    def __init__(self, survey: Survey) -> None:
        self.survey, self.knapsack = survey, Knapsack(survey)

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        if not self.survey.start_turn():
            return
        self._choose_columns()
        self._choose_rows()
        self._fill()
        for place in range(self.columns.size()):
            if self.survey.has_time():
                self._eliminate(place)
        self._rank()
        self.survey.start_turn()
        credit = _PATIENCE
        for at in range(min(self.ranked.size(), _MOST_CUTS)):
            if credit and self.survey.has_time():
                credit += 1 if self._round(self.ranked[at].index) else -1

    @cython.cfunc
    def _distance(self, column: Index) -> cython.double:
        return distance(cython.address(self.survey.pool.columns[column]))

    @cython.cfunc
    def _choose_columns(self) -> cython.void:
        pool = self.survey.pool
        self.columns.clear()
        for column in range(pool.columns.size()):
            if not pool.columns[column].is_float and self._distance(column) > _INSIDE:
                self.columns.push_back(Keyed(-ordinal(self._distance(column)), column))
        sort(self.columns.begin(), self.columns.end())
        self.survey.lp.effort += (pool.columns.size() >> 1) + 4 * self.columns.size()
        self.columns.resize(min(self.columns.size(), _MOST_LINES))
        self.places.assign(pool.columns.size(), NONE)
        for place in range(self.columns.size()):
            self.places[self.columns[place].index] = place

    @cython.cfunc
    def _choose_rows(self) -> cython.void:
        survey = self.survey
        self.rows.clear()
        for number in range(survey.slacks.size()):
            row = cython.address(survey.pool.rows[number])
            if row.is_exact and survey.slacks[number] < _HEAVIEST:
                is_relevant: cython.bint = False
                largest: cython.double = 0
                for at in range(row.start, row.end):
                    is_relevant |= self.places[survey.pool.entries[at].index] != NONE
                    largest = max(largest, abs(survey.pool.entries[at].value))
                survey.lp.effort += 3 + ((row.end - row.start) >> 2)
                if is_relevant and largest <= _LARGEST:
                    burden: cython.double = survey.slacks[number] + 1e-6 * (row.end - row.start)
                    self.rows.push_back(Keyed(ordinal(burden), number))
        sort(self.rows.begin(), self.rows.end())
        self.rows.resize(min(self.rows.size(), _MOST_LINES))

    @cython.cfunc
    def _fill(self) -> cython.void:
        pool = self.survey.pool
        self.column_words = (self.columns.size() + 63) >> 6
        self.words = self.column_words + ((self.rows.size() + 63) >> 6)
        self.matrix.assign(self.rows.size() * self.words, 0)
        self.is_odd.assign(self.rows.size(), False)
        self.is_pivot.assign(self.rows.size(), False)
        for line in range(self.rows.size()):
            row = cython.address(pool.rows[self.rows[line].index])
            self._set(line, 64 * self.column_words + line)
            self.is_odd[line] = _is_odd(row.limit)
            for at in range(row.start, row.end):
                entry = pool.entries[at]
                if _is_odd(entry.value):
                    x = cython.address(pool.columns[entry.index])
                    is_low: cython.bint = 2 * (x.value - x.root_lo) <= x.root_hi - x.root_lo
                    self.is_odd[line] ^= _is_odd(x.root_lo if is_low else x.root_hi)
                    if self.places[entry.index] != NONE:
                        self._set(line, self.places[entry.index])
            self.survey.lp.effort += 2 + row.end - row.start

    @cython.cfunc
    @cython.inline
    def _set(self, line: Index, bit: Index) -> cython.void:
        self.matrix[line * self.words + (bit >> 6)] |= cython.cast(Bits, 1) << (bit & 63)

    @cython.cfunc
    @cython.inline
    def _has(self, line: Index, bit: Index) -> cython.bint:
        return (self.matrix[line * self.words + (bit >> 6)] >> (bit & 63)) & 1 != 0

    @cython.cfunc
    def _eliminate(self, place: Index) -> cython.void:
        """Leaves that column in only one line, whose own row must be tight."""
        pivot: Index = 0
        count: Index = self.rows.size()
        while pivot < count and (self.is_pivot[pivot] or not self._has(pivot, place)):
            pivot += 1
        self.survey.lp.effort += 1 + (count >> 2)
        if pivot == count or not self.survey.is_tight(self.rows[pivot].index):
            return
        self.is_pivot[pivot] = True
        for line in range(count):
            if line != pivot and self._has(line, place):
                for word in range(self.words):
                    self.matrix[line * self.words + word] ^= self.matrix[pivot * self.words + word]
                self.is_odd[line] ^= self.is_odd[pivot]
                self.survey.lp.effort += 1 + (self.words >> 3)

    @cython.cfunc
    def _rank(self) -> cython.void:
        """The violated sums, by their violation over the number of their rows."""
        self.ranked.clear()
        for line in range(self.rows.size()):
            if not self.is_odd[line]:
                continue
            bits = cython.address(self.matrix[line * self.words])
            weight: cython.double = self.survey.slacks[self.rows[line].index]
            for word in range(self.column_words):
                rest: Bits = bits[word]
                while rest and weight < _HEAVIEST:
                    weight += self._distance(self.columns[64 * word + lowest_bit(rest)].index)
                    rest &= rest - 1
            count: Index = 0
            for word in range(self.column_words, self.words):
                count += count_bits(bits[word])
            self.survey.lp.effort += 4 + (self.words >> 1)
            if weight < _HEAVIEST:
                self.ranked.push_back(Keyed(-ordinal((1 - weight) / count), line))
        sort(self.ranked.begin(), self.ranked.end())

    @cython.cfunc
    def _round(self, line: Index) -> cython.bint:
        self.multipliers.clear()
        for other in range(self.rows.size()):
            if self._has(line, 64 * self.column_words + other):
                self.multipliers.push_back(Entry(1, self.rows[other].index))
        self.survey.lp.effort += self.rows.size() >> 3
        if not self.knapsack.fill(cython.address(self.multipliers), 1, False):
            return False
        return offer_rounding(self.knapsack, 2 * self.knapsack.unit)


@cython.cfunc
@cython.inline
def _is_odd(value: cython.double) -> cython.bint:
    return 2 * floor(value / 2) != value
