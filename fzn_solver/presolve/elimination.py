"""Removes variables that are functions of others. restorer.py computes them again."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, owe, spend
from cython.cimports.fzn_solver.model.terms import ARRAY, INT, VARIABLE, Term
from cython.cimports.fzn_solver.native import Index, Keyed, Value, ceil_div, floor_div, vector
from cython.cimports.fzn_solver.presolve.draft import Draft
from cython.cimports.fzn_solver.presolve.row import Row
from cython.cimports.fzn_solver.presolve.shapes import (
    AT_MOST,
    CLAUSE,
    CONVERSION,
    EQUAL,
    FUNCTION,
    GONE,
    MAXIMUM,
    MINIMUM,
    POSTED,
    TEST,
    UNEQUAL,
)

_NONE = cython.declare(Index, -1)
# Substitution may multiply a row's magnitude by this, and it still fits 61 bits.
_GROWTH = cython.declare(cython.double, 2.0**20)
_FEW_VALUES = cython.declare(Value, 1024)


@cython.final
@cython.cclass
class Elimination:
    """One pass. A definition that is put into other calls has no such variable itself."""

    draft: Draft
    other: Row
    uses: vector[Index]
    row_uses: vector[Index]  # as a term of a row
    sum_uses: vector[Index]  # as a term of a posted inequality or equation of three or more
    index_uses: vector[Index]  # as the index of an element, and within its array
    definers: vector[Index]
    needed: vector[cython.char]  # by a definition that is being substituted

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.other = Row()
        self.uses.resize(draft.parents.size())
        for at in range(draft.roles.size()):
            if draft.roles[at].shape != GONE:
                spend(3)
                self._count(at, 1)

    @cython.cfunc
    def _count(self, at: Index, step: Index) -> cython.void:
        self.draft.read_scope(at)
        for index in self.draft.scope:
            self.uses[index] += step

    @cython.cfunc
    def _remove(self, index: Index, at: Index) -> cython.void:
        self.draft.define(index, at)
        self.draft.roles[at].shape = GONE

    # Definitions that nothing reads

    def drop_unused(self) -> None:
        """Last first, since MiniZinc defines a variable before it uses it."""
        draft = self.draft
        dropped: Index = 0
        for at in range(draft.roles.size() - 1, -1, -1):
            result = draft.result(at)
            if result.kind != VARIABLE or self.uses[result.value] != 1:
                continue
            spend(3)
            if not draft.pinned[result.value] and self._is_total(at):
                self._count(at, -1)
                self._remove(result.value, at)
                dropped += 1
        draft.note("unused", dropped)

    @cython.cfunc
    def _is_total(self, at: Index) -> cython.bint:
        """Whether the result has a value for all values of the operands."""
        draft = self.draft
        shape = draft.roles[at].shape
        y = draft.model.variables[draft.result(at).value]
        if shape == CONVERSION:
            return y.lo <= 0 and y.hi >= 1 and not y.ranges
        if not MAXIMUM <= shape <= MINIMUM:
            return y.lo < y.hi and (CLAUSE <= shape <= TEST or draft.read_row(at))
        members = draft.members(at)
        owe(members.size)
        is_reached: cython.bint = False
        for place in range(members.value, members.value + members.size):
            term = draft.model.terms[place]
            lo = draft.model.variables[term.value].lo if term.kind == VARIABLE else term.value
            hi = draft.model.variables[term.value].hi if term.kind == VARIABLE else term.value
            if hi > y.hi if shape == MAXIMUM else lo < y.lo:
                return False
            if lo >= y.lo if shape == MAXIMUM else hi <= y.hi:
                is_reached = True
        return is_reached and not y.ranges

    # Linear definitions

    def substitute_sums(self) -> None:
        """Views y = a * x + b, sums that only another sum reads, and sums that nothing reads."""
        draft = self.draft
        count: Index = draft.roles.size()
        equations: vector[Index] = vector[Index]()
        announce(4 * self.uses.size() * cython.sizeof(Index))
        self.row_uses.assign(self.uses.size(), 0)
        self.sum_uses.assign(self.uses.size(), 0)
        self.index_uses.assign(self.uses.size(), 0)
        self.definers.assign(self.uses.size(), _NONE)
        self.needed.assign(self.uses.size(), False)
        for at in range(count):
            if draft.roles[at].shape == EQUAL and draft.roles[at].context == POSTED:
                spend(3)
                if draft.read_row(at) and self._has_candidate():
                    equations.push_back(at)
        for at in range(0 if equations.empty() else count):
            spend(3)
            if draft.read_row(at):
                role = draft.roles[at]
                is_sum: cython.bint = role.context == POSTED and role.shape != UNEQUAL
                for term in draft.row.terms:
                    self.row_uses[term.index] += 1
                    if is_sum and draft.row.terms.size() > 2:
                        self.sum_uses[term.index] += 1
            elif self._index_of(at) != _NONE:
                self.index_uses[self._index_of(at)] += 1
        chosen: Index = 0
        for at in equations:
            spend(5)
            if draft.read_row(at) and self._choose(at):
                chosen += 1
        for at in range(count if chosen else 0):
            spend(3)
            if AT_MOST <= draft.roles[at].shape <= UNEQUAL and self._reads_chosen(at):
                self._expand(at)
            elif self._index_of(at) != _NONE and self.definers[self._index_of(at)] != _NONE:
                self._reindex(at)

    @cython.cfunc
    def _index_of(self, at: Index) -> Index:
        """The index variable of an element constraint, if it cannot leave the array."""
        draft = self.draft
        role = draft.roles[at]
        if role.shape != FUNCTION or not 3 <= role.operands <= 4:
            return _NONE
        index, array = draft.argument(at, 0), draft.argument(at, role.operands - 2)
        if index.kind != VARIABLE or array.kind != ARRAY:
            return _NONE
        y = draft.model.variables[index.value]
        first: Value = draft.argument(at, 1).value if role.operands == 4 else 1
        return index.value if y.hi - array.size < first <= y.lo else _NONE

    @cython.cfunc
    def _reindex(self, at: Index) -> None:
        """array[a * x + b] becomes slice[x]."""
        draft, row = self.draft, self.draft.row
        index = self._index_of(at)
        definer = self.definers[index]
        row.read(draft.model, draft.model.calls[definer], draft.roles[definer])
        place: Index = 0 if row.terms[0].index == index else 1
        if row.terms[place].key > 0:
            row.negate()
        operand = row.terms[1 - place]
        x = draft.model.variables[operand.index]
        operands = draft.roles[at].operands
        first: Value = draft.argument(at, 1).value if operands == 4 else 1
        start: Value = draft.argument(at, operands - 2).value - first - row.limit
        announce(2 * (x.hi - x.lo) * cython.sizeof(Term))
        entries: vector[Term] = vector[Term]()
        for value in range(x.lo, x.hi + 1):
            entries.push_back(draft.model.terms[start + operand.key * value])
        arguments: vector[Term] = vector[Term]()
        arguments.push_back(Term(VARIABLE, 0, operand.index))
        arguments.push_back(Term(INT, 0, x.lo))
        arguments.push_back(draft.array(cython.address(entries)))
        arguments.push_back(draft.result(at))
        name = draft.model.constraint_name(at).replace("array_", "pysolver_")
        draft.rewrite(at, name, FUNCTION, arguments.data(), 4)

    @cython.cfunc
    def _has_candidate(self) -> cython.bint:
        for term in self.draft.row.terms:
            if self._is_candidate(term) and (
                self.draft.row.terms.size() <= 2 or self.uses[term.index] <= 2
            ):
                return True
        return False

    @cython.cfunc
    def _is_candidate(self, term: Keyed) -> cython.bint:
        """The modeller's own decisions stay, since the search prefers them."""
        y = self.draft.model.variables[term.index]
        if self.draft.pinned[term.index] or not (y.introduced or y.defined):
            return False
        return term.key == 1 or term.key == -1

    @cython.cfunc
    def _reads_chosen(self, at: Index) -> cython.bint:
        self.draft.read_scope(at)
        for index in self.draft.scope:
            if self.definers[index] != _NONE:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1)
    def _choose(self, at: Index) -> cython.bint:
        draft, row = self.draft, self.draft.row
        count: Index = row.terms.size()
        if self._reads_chosen(at):
            return False
        for place in range(count - 1, -1, -1):
            term = row.terms[place]
            y = draft.model.variables[term.index]
            uses = self.uses[term.index]
            free_uses = self.row_uses[term.index] + (
                self.index_uses[term.index] if count == 2 else 0
            )
            if not self._is_candidate(term) or uses != free_uses:
                continue
            if self.needed[term.index] or row.magnitude > _GROWTH * max(y.hi, -y.lo, 1):
                continue
            if count > 2 and uses > 1 and not uses == self.sum_uses[term.index] == 2:
                continue
            if term.key > 0:
                row.negate()
            if self._has_room(place):
                for other in row.terms:
                    self.needed[other.index] = True
                self.definers[term.index] = at
                self._remove(term.index, at)
                draft.note("unused" if uses == 1 else "views" if count <= 2 else "sums", 1)
                return True
        return False

    @cython.cfunc
    def _has_room(self, place: Index) -> cython.bint:
        """Whether y = rest - limit is always in y's domain. A view's operand is made to fit."""
        draft, row = self.draft, self.draft.row
        index = row.terms[place].index
        y = draft.model.variables[index]
        if row.terms.size() != 2:
            return not y.ranges and (
                y.lo <= row.least + y.hi - row.limit and row.most + y.lo - row.limit <= y.hi
            )
        term = row.terms[1 - place]
        x = cython.address(draft.model.variables[term.index])
        lo = max(x.lo, ceil_div((y.lo if term.key > 0 else y.hi) + row.limit, term.key))
        hi = min(x.hi, floor_div((y.hi if term.key > 0 else y.lo) + row.limit, term.key))
        if lo > hi or (x.ranges and hi - lo < x.hi - x.lo) or (y.ranges and hi - lo > _FEW_VALUES):
            return False
        owe(hi - lo if y.ranges else 0)
        for value in range(lo, hi + 1 if y.ranges else lo):
            is_missing: cython.bint = not draft.contains(index, term.key * value - row.limit)
            if is_missing and draft.contains(term.index, value):
                return False
        x.lo, x.hi = lo, hi
        if lo == hi:
            draft.is_stale = True
        return True

    @cython.cfunc
    def _expand(self, at: Index) -> None:
        draft, row, other = self.draft, self.draft.row, self.other
        draft.read_row(at)
        for place in range(row.terms.size()):
            term = row.terms[place]
            definer = self.definers[term.index]
            if definer == _NONE:
                continue
            role = draft.roles[definer]
            spend(3)
            other.read(draft.model, draft.model.calls[definer], role)
            factor: Value = 0
            for part in other.terms:
                if part.index == term.index:
                    factor = -term.key * part.key
            for part in other.terms:
                row.terms.push_back(Keyed(factor * part.key, part.index))
            row.limit += factor * other.limit
        row.collect(draft.model)
        draft.write_row(at, draft.roles[at].shape)
