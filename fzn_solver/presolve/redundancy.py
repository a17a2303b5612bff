"""Finds calls that say what another one says, or less, and guards that can be made exact."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, owe, spend
from cython.cimports.fzn_solver.model.terms import ARRAY, BOOL, SET, VARIABLE, Term
from cython.cimports.fzn_solver.native import Bits, Index, Value, floor_div, sort, vector
from cython.cimports.fzn_solver.presolve.draft import Draft
from cython.cimports.fzn_solver.presolve.shapes import (
    ALL,
    AT_MOST,
    CLAUSE,
    CONVERSION,
    EQUAL,
    FUNCTION,
    GLOBAL,
    GONE,
    IMPLIED,
    MINIMUM,
    OPAQUE,
    POSTED,
    REIFIED,
    SAME,
    UNEQUAL,
)

_NONE = cython.declare(Index, -1)
_LONG = cython.declare(Index, 32)  # longer arrays count as equal only if they are shared


@cython.final
@cython.cclass
class _Table:
    """A hash table from the numbers in `key` to a call."""

    key: vector[Value]
    slots: vector[Index]
    entries: vector[Value]  # the call, the length of its key, and the key

    def __init__(self, capacity: Index) -> None:
        size: Index = 16
        while size < 2 * capacity:
            size *= 2
        announce(size * cython.sizeof(Index))
        self.slots.assign(size, _NONE)
        self.entries.reserve(8 * capacity)

    @cython.cfunc
    def find(self, default: Index) -> cython.pointer[Value]:
        """The key's call. A new key gets `default`, or a null pointer if that is `_NONE`."""
        code: Bits = 0
        for number in self.key:
            code = (code ^ code >> 29 ^ cython.cast(Bits, number)) + 1
            code *= cython.cast(Bits, 0x9E3779B97F4A7C15)
        mask: Index = self.slots.size() - 1
        slot: Index = (code >> 33) & mask
        while self.slots[slot] != _NONE and not self._matches(self.slots[slot]):
            slot = (slot + 1) & mask
        if self.slots[slot] == _NONE:
            if default == _NONE:
                return cython.cast(cython.pointer[Value], cython.NULL)
            self.slots[slot] = self.entries.size()
            self.entries.push_back(default)
            self.entries.push_back(self.key.size())
            for number in self.key:
                self.entries.push_back(number)
        return self.entries.data() + self.slots[slot]

    @cython.cfunc
    def _matches(self, entry: Index) -> cython.bint:
        if self.entries[entry + 1] != self.key.size():
            return False
        for at in range(self.key.size()):
            if self.entries[entry + 2 + at] != self.key[at]:
                return False
        return True


@cython.final
@cython.cclass
class Sharing:
    """One pass. A call's body is what it says without its result or guard; a linear one is
    written so that it shares its body with its negation."""

    draft: Draft
    table: _Table
    negated: vector[cython.char]  # by call: it is about the negation of its body
    is_locked: vector[cython.char]  # by variable: making it true may break a constraint

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.negated.resize(draft.roles.size())

    def merge_aliases(self) -> None:
        draft, row = self.draft, self.draft.row
        merged: Index = 0
        for at in range(draft.roles.size()):
            role = draft.roles[at]
            if role.context != POSTED or (role.shape != SAME and role.shape != EQUAL):
                continue
            spend(5)
            a, b = draft.argument(at, 0), draft.argument(at, 1)
            if role.operands == 3:
                if a.size > 3 or not draft.read_row(at) or row.terms.size() != 2 or row.limit:
                    continue
                if row.terms[0].key != -row.terms[1].key:
                    continue
                a, b = Term(VARIABLE, 0, row.terms[0].index), Term(VARIABLE, 0, row.terms[1].index)
            if draft.equate(a, b):
                draft.roles[at].shape = GONE
                merged += 1
        draft.note("aliases", merged)

    # Monotone guards

    @cython.cfunc
    @cython.exceptval(check=True)
    def _find_locks(self) -> cython.void:
        """An unlocked Boolean guards one call, and is otherwise only a positive operand of
        connectives, whose results are unlocked in turn if they must follow it. So in any solution
        the unlocked guards can all be raised until each equals the truth of its call."""
        draft = self.draft
        self.is_locked = draft.pinned
        guarded: vector[Index] = vector[Index]()
        guarded.assign(draft.pinned.size(), _NONE)
        pending: vector[Index] = vector[Index]()
        for at in range(draft.roles.size()):
            role = draft.roles[at]
            if role.shape == GONE:
                continue
            spend(3)
            draft.read_scope(at)
            guard = draft.guard(at)
            if guard.kind == VARIABLE:
                draft.scope.pop_back()
                if guarded[guard.value] != _NONE or role.shape == OPAQUE:
                    self.is_locked[guard.value] = True
                guarded[guard.value] = at
            if not CLAUSE <= role.shape <= ALL:
                for index in draft.scope:
                    self.is_locked[index] = True
            elif role.context == REIFIED:
                pending.push_back(at)
            if role.shape == CLAUSE:
                negative = draft.argument(at, 1)
                for place in range(negative.value, negative.value + negative.size):
                    if draft.model.terms[place].kind == VARIABLE:
                        self.is_locked[draft.model.terms[place].value] = True
        while not pending.empty():
            spend(3)
            at = pending.back()
            pending.pop_back()
            role = draft.roles[at]
            if CLAUSE <= role.shape <= ALL and role.context == REIFIED and not self._can_rise(at):
                draft.read_scope(at)
                for index in draft.scope:
                    if not self.is_locked[index] and guarded[index] != _NONE:
                        pending.push_back(guarded[index])
                    self.is_locked[index] = True

    @cython.cfunc
    def _can_rise(self, at: Index) -> cython.bint:
        guard = self.draft.guard(at)
        return guard.kind == VARIABLE and not self.is_locked[guard.value]

    # Equal bodies

    def share_bodies(self) -> None:
        """The strongest call of each body is its leader: posted, else reified, else implied.
        Posted inequalities are left to `drop_dominated`."""
        draft = self.draft
        count: Index = draft.roles.size()
        self.table = _Table(count)
        self._find_locks()
        shared: Index = 0
        raised: Index = 0
        for context in range(3):
            for at in range(count):
                role = draft.roles[at]
                if role.context != context or role.shape <= OPAQUE:
                    continue
                spend(10)
                if (role.shape == AT_MOST and context == POSTED) or not self._read_body(at):
                    continue
                is_atom: cython.bint = role.shape <= UNEQUAL and draft.row.terms.size() == 1
                rises: cython.bint = context == IMPLIED and self._can_rise(at)
                found = self.table.find(at if context != IMPLIED or (rises and is_atom) else _NONE)
                if found == cython.NULL and rises:
                    self.table.key.push_back(self.negated[at])
                    self.table.key.push_back(_NONE)
                    found = self.table.find(at)
                if found == cython.NULL:
                    continue
                if found[0] != at:
                    shared += self._follow(at, found[0], rises)
                elif rises and is_atom:
                    draft.make_reified(at)
                    raised += 1
        draft.note("duplicates", shared)
        draft.note("atoms", raised)

    @cython.cfunc
    @cython.exceptval(-1)
    def _follow(self, at: Index, leader: Index, rises: cython.bint) -> Index:
        """Say what the call says through the leader's result; 1 if that could be done."""
        draft = self.draft
        theirs, mine = draft.result(leader), draft.result(at)
        is_opposite: cython.bint = self.negated[at] != self.negated[leader]
        if is_opposite and theirs.kind == BOOL:
            theirs.value ^= 1
            is_opposite = False
        if draft.roles[at].context == IMPLIED and not rises:
            return 0
        if is_opposite:
            pair: vector[Term] = vector[Term]()
            pair.push_back(theirs)
            pair.push_back(mine)
            draft.roles[at].context = POSTED
            draft.roles[at].family = _NONE
            draft.rewrite(at, "bool_not", FUNCTION, pair.data(), 2)
        elif draft.equate(theirs, mine):
            draft.roles[at].shape = GONE
        else:
            return 0
        return 1

    @cython.cfunc
    def _read_body(self, at: Index) -> cython.bint:
        draft = self.draft
        role = draft.roles[at]
        key = cython.address(self.table.key)
        key.clear()
        self.negated[at] = False
        if role.shape <= UNEQUAL:
            if not draft.read_row(at) or not self._read_sum(at):
                return False
            key.push_back(draft.row.limit)
            key.push_back(AT_MOST if role.shape == AT_MOST else EQUAL)
            return True
        if role.shape <= MINIMUM:
            self._read_unordered(draft.members(at))
            if role.shape == CLAUSE:
                self._read_unordered(draft.argument(at, 1))
        else:
            for place in range(role.operands - (1 if CONVERSION <= role.shape <= FUNCTION else 0)):
                self._read_term(draft.argument(at, place))
            key.push_back(role.family)
            key.push_back(draft.model.calls[at].strength if role.shape == GLOBAL else 0)
        key.push_back(role.shape)
        return True

    @cython.cfunc
    def _read_sum(self, at: Index) -> cython.bint:
        """The row into the key, with coprime coefficients of which the first is positive."""
        draft, row = self.draft, self.draft.row
        if row.terms.empty():
            return False
        shape = draft.roles[at].shape
        divisor: Value = 0
        for term in row.terms:
            rest: Value = term.key if term.key > 0 else -term.key
            while rest and divisor != 1:
                divisor, rest = rest, divisor % rest
        if divisor > 1:
            if shape != AT_MOST and row.limit % divisor:
                return False
            row.limit = floor_div(row.limit, divisor)
            for place in range(row.terms.size()):
                row.terms[place].key //= divisor
        self.negated[at] = shape == UNEQUAL
        if row.terms[0].key < 0:
            row.negate()
            if shape == AT_MOST:
                row.limit -= 1
                self.negated[at] = True
        for term in row.terms:
            self.table.key.push_back(term.index)
            self.table.key.push_back(term.key)
        return True

    @cython.cfunc
    def _read_unordered(self, array: Term) -> cython.void:
        key = cython.address(self.table.key)
        key.push_back(array.size)
        owe(4 * array.size)
        start: Index = key.size()
        for place in range(array.value, array.value + array.size):
            term = self.draft.model.terms[place]
            if term.kind == VARIABLE:
                key.push_back(term.value)
        sort(key.begin() + start, key.end())
        key.push_back(_NONE)
        for place in range(array.value, array.value + array.size):
            if self.draft.model.terms[place].kind != VARIABLE:
                key.push_back(self.draft.model.terms[place].value)

    @cython.cfunc
    def _read_term(self, term: Term) -> cython.void:
        model = self.draft.model
        key = cython.address(self.table.key)
        is_compound: cython.bint = term.kind == ARRAY or term.kind == SET
        key.push_back(term.kind + 8 * cython.cast(Value, term.size if is_compound else 0))
        if not is_compound or term.size > _LONG:
            key.push_back(term.value)
            return
        for place in range(term.value, term.value + term.size):
            if term.kind == ARRAY:
                self._read_term(model.terms[place])
            else:
                key.push_back(model.ranges[place].lo)
                key.push_back(model.ranges[place].hi)

    # Inequalities

    def drop_dominated(self) -> None:
        """Inequalities that the bounds imply, or a parallel one. The rest are tightened."""
        draft, row = self.draft, self.draft.row
        count: Index = draft.roles.size()
        self.table = _Table(count)
        limits: vector[Value] = vector[Value]()
        limits.resize(count)
        dropped: Index = 0
        tightened: Index = 0
        for at in range(count):
            role = draft.roles[at]
            spend(3)
            if role.shape != AT_MOST or role.context == REIFIED or not draft.read_row(at):
                continue
            if row.most <= row.limit:
                draft.roles[at].shape = GONE
                dropped += 1
                continue
            if row.terms.size() > 2 and row.least <= row.limit and self._tighten():
                draft.write_row(at, AT_MOST)
                tightened += 1
            self.table.key.clear()
            if role.context != POSTED or not self._read_sum(at):
                continue
            limits[at] = -row.limit if self.negated[at] else row.limit
            self.table.key.push_back(self.negated[at])
            best = self.table.find(at)
            if best[0] != at:
                weaker: Index = at
                if limits[at] < limits[best[0]]:
                    weaker, best[0] = best[0], at
                draft.roles[weaker].shape = GONE
                dropped += 1
        draft.note("dominated", dropped)
        draft.note("tightened", tightened)

    @cython.cfunc
    def _tighten(self) -> cython.bint:
        """No coefficient need be larger than the amount by which the sum can pass its limit."""
        row = self.draft.row
        excess = row.most - row.limit
        has_changed: cython.bint = False
        for place in range(row.terms.size()):
            term = cython.address(row.terms[place])
            if term.key > excess or -term.key > excess:
                x = self.draft.model.variables[term.index]
                weight = excess if term.key > 0 else -excess
                row.limit -= (term.key - weight) * (x.hi if term.key > 0 else x.lo)
                term.key = weight
                has_changed = True
        return has_changed
