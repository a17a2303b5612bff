"""Cliques in the graph of conflicts between literals (Atamtürk, Nemhauser and Savelsbergh,
"Conflict graphs in solving integer programming problems", 2000), grown greedily.

Literal 2 * c says that the binary column c is at its upper bound, and 2 * c + 1 at its lower.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.cuts.inequality import Inequality
from cython.cimports.fzn_solver.lp.cuts.records import is_binary, offset, reach, roughly
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.lp.sparse import Lines
from cython.cimports.fzn_solver.native import Index, Keyed, Wide, sort, vector

from fzn_solver.lp.cuts.derivation import Clique

_GROWTH = cython.declare(Index, 10)  # a row's groups have at most so many times its terms
_MOST_MEMBERS = cython.declare(Index, 1000)


@cython.final
@cython.cclass
class Cliques(Separator):
    survey: Survey
    row: Inequality
    groups: Lines  # of literals that conflict pairwise
    sources: vector[Index]  # their rows
    groups_of: Lines  # by literal
    ranked: vector[Keyed]  # literals
    members: vector[Index]
    conflicts: vector[Index]  # by literal: with how many of the first members
    is_covered: vector[cython.char]  # by a cut of this turn
    cursor: Index

    def __init__(self, survey: Survey) -> None:
        self.survey, self.row = survey, Inequality(survey)
        self.groups, self.groups_of = Lines(), Lines()
        self.conflicts.resize(2 * survey.pool.columns.size())
        self.cursor = 0

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        survey = self.survey
        if not survey.start_turn():
            return
        if self.groups_of.count() == 0:
            self._find_groups()
            survey.start_turn()
        self.is_covered.assign(self.conflicts.size(), False)
        for _ in range(2 * survey.fractional.size() if self.groups.count() else 0):
            self.cursor = (self.cursor + 1) % (2 * survey.fractional.size())
            literal: Index = 2 * survey.fractional[self.cursor >> 1] + (self.cursor & 1)
            if self._is_open(literal) and not self.is_covered[literal]:
                if self._grow(literal):
                    self._offer()
                if not survey.has_time():
                    return

    # The graph

    @cython.cfunc
    def _find_groups(self) -> cython.void:
        pool = self.survey.pool
        for number in range(pool.model_rows):
            if self.survey.is_usable(number) and not self.survey.is_variable_bound[number]:
                self._read_row(number, 1)
                if pool.rows[number].is_equation:
                    self._read_row(number, -1)
        self.groups_of.transpose(self.groups, self.conflicts.size())

    @cython.cfunc
    def _read_row(self, number: Index, sign: cython.double) -> cython.void:
        """The heaviest literals form a group, and each other one with those that exclude it."""
        row = self.row
        row.start_from(number, sign)
        if not row.is_sound():
            return
        room: Wide = row.limit
        self.ranked.clear()
        for column in row.support:
            weight = row.weights[column]
            room += row.most(column, -weight)
            if self._is_open(2 * column):
                self.ranked.push_back(
                    Keyed(-ordinal(abs(roughly(weight))), 2 * column + (weight < 0))
                )
        sort(self.ranked.begin(), self.ranked.end())
        self.survey.lp.effort += 4 * row.support.size()
        room += room >> 48  # which covers any error in that order
        heavy: Index = 1
        while heavy < self.ranked.size() and self._weight(heavy - 1) + self._weight(heavy) > room:
            heavy += 1
        end: Index = self.groups.entries.size() + _GROWTH * self.ranked.size()
        for last in range(heavy - 1, self.ranked.size()):
            heavy = min(heavy, last)
            while heavy and self._weight(heavy - 1) + self._weight(last) <= room:
                heavy -= 1
            if not heavy or room < 0 or self.groups.entries.size() > end:
                return
            for place in range(heavy):
                self.groups.push(self.ranked[place].index, 1)
            self.groups.push(self.ranked[last].index, 1)
            self.groups.close()
            self.sources.push_back(number)

    @cython.cfunc
    def _weight(self, place: Index) -> Wide:
        weight = self.row.weights[self.ranked[place].index >> 1]
        return max(weight, -weight)

    @cython.cfunc
    def _is_open(self, literal: Index) -> cython.bint:
        x = cython.address(self.survey.pool.columns[literal >> 1])
        return is_binary(x) and reach(x) < 1e9

    @cython.cfunc
    def _value(self, literal: Index) -> cython.double:
        return offset(cython.address(self.survey.pool.columns[literal >> 1]), literal & 1 != 0)

    # One clique

    @cython.cfunc
    def _grow(self, first: Index) -> cython.bint:
        """True if the members' values add up to more than one."""
        self.members.clear()
        self.ranked.clear()
        self._admit(first)
        sort(self.ranked.begin(), self.ranked.end())
        self.survey.lp.effort += 2 + 3 * self.ranked.size()
        total = self._value(first)
        for each in self.ranked:
            value = self._value(each.index)
            if self.conflicts[each.index] == self.members.size():
                if (value > 1e-6 or total > 1.01) and self.members.size() < _MOST_MEMBERS:
                    total += value
                    self._admit(each.index)
            self.conflicts[each.index] = -1
        for each in self.ranked:
            self.conflicts[each.index] = 0
        return total > 1.01

    @cython.cfunc
    def _admit(self, member: Index) -> cython.void:
        """The first member's neighbours are the candidates."""
        groups, groups_of = self.groups, self.groups_of
        count: Index = self.members.size()
        for use in range(groups_of.starts[member], groups_of.starts[member + 1]):
            group = groups_of.entries[use].index
            for at in range(groups.starts[group], groups.starts[group + 1]):
                other = groups.entries[at].index
                if self.conflicts[other] == count and other != member and self._is_open(other):
                    self.conflicts[other] += 1
                    if not count:
                        self.ranked.push_back(Keyed(-ordinal(self._value(other)), other))
            self.survey.lp.effort += 1 + ((groups.starts[group + 1] - groups.starts[group]) >> 2)
        self.members.push_back(member)

    @cython.cfunc
    def _offer(self) -> cython.void:
        """No group has both literals of a column, so no clique has."""
        pool = self.survey.pool
        limit: cython.double = 1
        for literal in self.members:
            x = cython.address(pool.columns[literal >> 1])
            pool.push(literal >> 1, -1 if literal & 1 else 1)
            limit += -x.root_hi if literal & 1 else x.root_lo
            self.is_covered[literal] = True
        if pool.offer(limit) and self.survey.witness is not None:
            self.show()

    def show(self) -> None:
        survey, groups_of, numbers = self.survey, self.groups_of, set()
        for member in self.members:
            for use in range(groups_of.starts[member], groups_of.starts[member + 1]):
                numbers.add(self.sources[groups_of.entries[use].index])
        rows = [survey.linear(number) for number in numbers]
        survey.show(Clique(rows, survey.linear(survey.pool.rows.size() - 1)))
