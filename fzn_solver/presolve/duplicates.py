"""Merges rows over the same terms, and gives items with the same body one guard."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    ALWAYS,
    AT_MOST,
    CLAUSE,
    DIFFERENT,
    EQUAL,
    NEVER,
    ROW,
    Implied,
    Item,
    Literal,
    Summand,
    is_negative,
    variable_of,
)
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Bits, Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.presolve.draft import Draft

_NONE = cython.declare(Index, -1)
_MOST_RIVALS = cython.declare(Index, 8)  # equations that each one excludes


@cython.final
@cython.cclass
class _Bodies:
    """A hash table of items by their terms, in any order, and by a tag. A row's terms count with
    the sign that makes the weight of its first variable positive."""

    model: NormalModel
    slots: vector[Index]  # an entry
    entries: vector[Index]  # its item
    tags: vector[Value]
    codes: vector[Bits]
    weights: vector[Value]  # scratch, by variable

    def __init__(self, model: NormalModel, capacity: Index) -> None:
        self.model = model
        size: Index = 16
        while size < 2 * capacity:
            size *= 2
        self.slots.assign(size, _NONE)
        self.weights.resize(model.variables.size())

    @cython.cfunc
    def find(self, place: Index, tag: Value, may_add: cython.bint) -> Index:
        """The entry of the first such item, which may be this one; else `_NONE`."""
        item = cython.address(self.model.items[place])
        sign = _sign(self.model, item)
        code: Bits = _mixed(tag)
        for at in range(item.count):
            term = self._term(item, at)
            code += _mixed(_mixed(term.variable) + cython.cast(Bits, sign * term.weight))
        mask: Index = self.slots.size() - 1
        slot: Index = (code >> 33) & mask
        while self.slots[slot] != _NONE:
            entry = self.slots[slot]
            if self.codes[entry] == code and self.tags[entry] == tag:
                if self._are_alike(item, cython.address(self.model.items[self.entries[entry]])):
                    return entry
            slot = (slot + 1) & mask
        if may_add:
            self.slots[slot] = self.entries.size()
            self.entries.push_back(place)
            self.tags.push_back(tag)
            self.codes.push_back(code)
        return self.slots[slot]

    @cython.cfunc
    @cython.inline
    def _term(self, item: cython.pointer[Item], at: Index) -> Summand:
        if item.form != CLAUSE:
            return self.model.summands[item.first + at]
        literal = self.model.literals[item.first + at]
        return Summand(1 - 2 * is_negative(literal), variable_of(literal))

    @cython.cfunc
    def _are_alike(self, a: cython.pointer[Item], b: cython.pointer[Item]) -> cython.bint:
        if a.count != b.count or (a.form == CLAUSE) != (b.form == CLAUSE):
            return False
        sign = _sign(self.model, a) * _sign(self.model, b)
        are_alike: cython.bint = True
        for at in range(a.count):
            self.weights[self._term(a, at).variable] = sign * self._term(a, at).weight
        for at in range(a.count):
            are_alike &= self.weights[self._term(b, at).variable] == self._term(b, at).weight
        for at in range(a.count):
            self.weights[self._term(a, at).variable] = 0
        return are_alike


@cython.cfunc
@cython.inline
def _mixed(bits: Bits) -> Bits:
    bits = (bits + 1) * cython.cast(Bits, 0x9E3779B97F4A7C15)
    return bits ^ bits >> 29


@cython.cfunc
def _sign(model: NormalModel, item: cython.pointer[Item]) -> Value:
    if item.form == CLAUSE:
        return 1
    first = model.summands[item.first]
    for at in range(item.first + 1, item.first + item.count):
        if model.summands[at].variable < first.variable:
            first = model.summands[at]
    return 1 if first.weight > 0 else -1


def merge_parallel_rows(draft: Draft) -> None:
    """Of the posted rows over one sum, the tightest on each side stays, and two that meet become
    an equation. They also decide the guarded rows over that sum."""
    model = draft.model
    table = _Bodies(model, model.items.size())
    sides: vector[Index] = vector[Index]()  # for each entry: the rows above and below
    for is_posted in range(1, -1, -1):
        for place in range(model.items.size()):
            item = cython.address(model.items[place])
            if item.form != ROW or item.count < 2:
                continue
            if is_posted != (item.guard == ALWAYS and item.relation != DIFFERENT):
                continue
            spend(4 + item.count)
            entry = table.find(place, 0, is_posted == 1)
            if entry == _NONE:
                continue
            sides.resize(2 * table.entries.size(), _NONE)
            side: Index = 2 * entry + (_sign(model, item) < 0)
            if not _is_decided(draft, place, sides[side], sides[side ^ 1]) and is_posted:
                _tighten(draft, place, cython.address(sides[side]), cython.address(sides[side ^ 1]))


@cython.cfunc
def _is_decided(draft: Draft, place: Index, along: Index, against: Index) -> cython.bint:
    """By posted rows that bound the sum from above, and from below."""
    model = draft.model
    item = cython.address(model.items[place])
    draft.measure(item)
    sign = _sign(model, item)
    if along != _NONE:
        draft.most = (
            model.items[along].limit * sign * _sign(model, cython.address(model.items[along]))
        )
    if against != _NONE:
        draft.least = (
            model.items[against].limit * sign * _sign(model, cython.address(model.items[against]))
        )
    if item.limit < draft.least:
        draft.settle(place, item.relation == DIFFERENT, against)
    elif item.limit > draft.most or (item.limit == draft.most and item.relation == AT_MOST):
        draft.settle(place, item.relation != EQUAL, along)
    elif draft.least == draft.most:
        draft.settle(place, item.relation == EQUAL, along)
    is_gone: cython.bint = item.form != ROW
    return is_gone


@cython.cfunc
def _tighten(
    draft: Draft, place: Index, along: cython.pointer[Index], against: cython.pointer[Index]
) -> cython.void:
    """The row is stronger than the one `along` it. `draft.least` is as `_is_decided` left it."""
    item = cython.address(draft.model.items[place])
    if along[0] != _NONE:
        draft.remove(along[0], place)
    along[0] = place
    if item.relation == EQUAL or (against[0] != _NONE and item.limit == draft.least):
        draft.news += item.relation != EQUAL  # it may now give a view
        item.relation = EQUAL
        if against[0] != _NONE:
            draft.remove(against[0], place)
        against[0] = place


def share_bodies(draft: Draft) -> None:
    """A posted item counts as reified by a constant, and a row shares with its negation."""
    model = draft.model
    table = _Bodies(model, model.items.size())
    truths: vector[Literal] = vector[Literal]()  # by entry
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if not ROW <= item.form <= CLAUSE or not (item.is_reified or item.guard == ALWAYS):
            continue
        is_inequality: cython.bint = item.form == ROW and item.relation == AT_MOST
        if is_inequality and not item.is_reified:
            continue
        spend(4 + item.count)
        sign = _sign(model, item)
        is_flipped: cython.bint = is_inequality and sign < 0
        truth: Literal = item.guard ^ (is_flipped or item.relation == DIFFERENT)
        entry = table.find(place, 2 * (sign * item.limit - is_flipped) + is_inequality, True)
        if entry == truths.size():
            truths.push_back(truth)
        else:
            draft.equate(truth, truths[entry])
            draft.remove(place, table.entries[entry])


def relate_guards(draft: Draft) -> None:
    """The guards of the reified rows over one sum get the clauses of an order encoding of that sum.
    Propagation would find that `x < y` excludes `y < x` only by going round the cycle."""
    model = draft.model
    table = _Bodies(model, model.items.size())
    groups: vector[vector[Keyed]] = vector[vector[Keyed]]()
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form == ROW and item.count > 1 and item.is_reified and item.guard >= 0:
            spend(4 + item.count)
            entry = table.find(place, 0, True)
            groups.resize(table.entries.size())
            # In halves: an equation is at twice its value, and an inequality between two values.
            point = _sign(model, item) * (2 * item.limit + (item.relation == AT_MOST))
            groups[entry].push_back(Keyed(point, place))
    for entry in range(groups.size()):
        if groups[entry].size() > 1:
            sort(groups[entry].begin(), groups[entry].end())
            _encode_order(draft, cython.address(groups[entry]))


@cython.cfunc
def _encode_order(draft: Draft, rows: cython.pointer[vector[Keyed]]) -> cython.void:
    step: Index = _NONE  # the last inequality
    for at in range(rows.size()):
        point, place = rows[0][at].key, rows[0][at].index
        truth = _truth(draft.model, place)
        below = NEVER if step == _NONE else _truth(draft.model, rows[0][step].index)
        if point & 1:
            _add_clause(draft, place, below ^ 1, truth, NEVER)
            for equation in range(step + 1, at):
                equal = _truth(draft.model, rows[0][equation].index)
                _add_clause(draft, place, equal ^ 1, truth, NEVER)
                if step != _NONE and point - rows[0][step].key == 2:
                    _add_clause(draft, place, below, truth ^ 1, equal)
            step = at
            continue
        _add_clause(draft, place, truth ^ 1, below ^ 1, NEVER)
        for equation in range(max(step + 1, at - _MOST_RIVALS), at):
            if rows[0][equation].key != point:
                rival = _truth(draft.model, rows[0][equation].index)
                _add_clause(draft, place, truth ^ 1, rival ^ 1, NEVER)


@cython.cfunc
def _truth(model: NormalModel, place: Index) -> Literal:
    """That the sum, with the usual sign, is below the row's point; or at it, for an equation."""
    item = cython.address(model.items[place])
    is_flipped = _sign(model, item) < 0 if item.relation == AT_MOST else item.relation == DIFFERENT
    truth: Literal = item.guard ^ is_flipped
    return truth


@cython.cfunc
def _add_clause(draft: Draft, premise: Index, a: Literal, b: Literal, c: Literal) -> cython.void:
    if a != ALWAYS and b != ALWAYS:
        draft.model.implied.push_back(Implied(premise, a, b, c))
        draft.note(premise, _NONE)
