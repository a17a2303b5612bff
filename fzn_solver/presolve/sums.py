"""Rules on single items: definitions that can go, oversized weights, and rows on literals."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    ALWAYS,
    AT_MOST,
    AT_MOST_ONE,
    CLAUSE,
    DIFFERENT,
    EQUAL,
    ITSELF,
    ROW,
    Item,
    Summand,
    largest,
    positive,
    variable_of,
)
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, Value, Wide, vector, wide
from cython.cimports.fzn_solver.presolve.draft import Draft

_NONE = cython.declare(Index, -1)


@cython.cfunc
def _count_uses(
    model: NormalModel, uses: cython.pointer[vector[Index]], users: cython.pointer[vector[Index]]
) -> None:
    """`users` gets the exclusive or of the ids of each variable's items."""
    scope: vector[Index] = vector[Index]()
    uses.resize(model.variables.size())
    users.resize(model.variables.size())
    for place in range(model.items.size()):
        model.read_scope(place, cython.address(scope))
        spend(1 + scope.size())
        for index in scope:
            source = model.find(index).source
            uses[0][source] += 1 if source == index else 3  # what has a view in use must stay
            users[0][source] ^= place


def drop_unused(draft: Draft) -> None:
    """A reified item whose guard nothing else reads."""
    model = draft.model
    uses: vector[Index] = vector[Index]()
    users: vector[Index] = vector[Index]()
    _count_uses(model, cython.address(uses), cython.address(users))
    for place in range(model.items.size()):
        item = model.items[place]
        if ROW <= item.form <= CLAUSE and item.is_reified and item.guard >= 0:
            index = variable_of(item.guard)
            is_free: cython.bint = model.variables[index].lo < model.variables[index].hi
            if uses[index] == 1 and is_free and not draft.pinned[index]:
                draft.eliminate(index, place)
                draft.news += 1


def substitute_sums(draft: Draft) -> None:
    """A sum that only one other sum reads becomes part of it, which flattens the chains under an
    objective. One that nothing reads goes."""
    model = draft.model
    uses: vector[Index] = vector[Index]()
    users: vector[Index] = vector[Index]()
    _count_uses(model, cython.address(uses), cython.address(users))
    # Copying a chain link by link would take quadratic room, so a row is rewritten once a pass.
    definers: vector[Index] = vector[Index]()
    is_reader: vector[cython.char] = vector[cython.char]()
    definers.assign(model.variables.size(), _NONE)
    is_reader.resize(model.items.size())
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if not _is_sum(item) or item.relation != EQUAL or is_reader[place]:
            continue
        draft.measure(item)
        for at in range(item.first + item.count - 1, item.first - 1, -1):
            term = model.summands[at]
            reader: Index = users[term.variable] ^ place
            is_read: cython.bint = uses[term.variable] == 2
            if uses[term.variable] > 2 or not _is_implied(draft, item, term):
                continue
            if not is_read or (
                _is_sum(cython.address(model.items[reader])) and _is_small(model, reader, place)
            ):
                is_reader[reader] |= is_read
                definers[term.variable] = place
                draft.eliminate(term.variable, place)
                _shield(model, item, cython.address(uses))
                break
    for place in range(model.items.size()):
        if is_reader[place]:
            _expand(draft, place, cython.address(definers))


@cython.cfunc
def _is_sum(item: cython.pointer[Item]) -> cython.bint:
    is_posted: cython.bint = item.guard == ALWAYS and item.relation != DIFFERENT
    return item.form == ROW and is_posted and item.count > 2 and not item.strength


@cython.cfunc
def _shield(
    model: NormalModel, item: cython.pointer[Item], uses: cython.pointer[vector[Index]]
) -> cython.void:
    """The terms of a definition are about to move, so none of them may go in this pass."""
    for at in range(item.first, item.first + item.count):
        uses[0][model.summands[at].variable] += 2


@cython.cfunc
def _is_implied(draft: Draft, item: cython.pointer[Item], term: Summand) -> cython.bint:
    """Whether the other terms of the measured equation keep this one within its domain."""
    y = draft.model.variables[term.variable]
    if abs(term.weight) != 1 or draft.pinned[term.variable] or y.ranges:
        return False
    lo: Wide = y.lo if term.weight > 0 else -wide(y.hi)
    hi: Wide = y.hi if term.weight > 0 else -wide(y.lo)
    is_inside: cython.bint = (
        lo <= item.limit - (draft.most - hi) and item.limit - (draft.least - lo) <= hi
    )
    return is_inside and draft.model.views[term.variable].kind == ITSELF


@cython.cfunc
def _is_small(model: NormalModel, reader: Index, definer: Index) -> cython.bint:
    """Whether the reader's numbers would fit even if each of its terms grew as much."""
    return _size(model, definer) * _size(model, reader) < largest() // 2


@cython.cfunc
def _size(model: NormalModel, place: Index) -> cython.double:
    item = model.items[place]
    size: cython.double = abs(item.limit)
    for at in range(item.first, item.first + item.count):
        size += abs(model.summands[at].weight)
    return size


@cython.cfunc
def _expand(draft: Draft, place: Index, definers: cython.pointer[vector[Index]]) -> None:
    model = draft.model
    item = cython.address(model.items[place])
    first: Index = model.summands.size()
    for at in range(item.first, item.first + item.count):
        term = model.summands[at]
        if definers[0][term.variable] == _NONE:
            model.summands.push_back(term)
            continue
        definition = model.items[definers[0][term.variable]]
        factor: Value = 0
        for inner in range(definition.first, definition.first + definition.count):
            if model.summands[inner].variable == term.variable:
                factor = -term.weight * model.summands[inner].weight
        for inner in range(definition.first, definition.first + definition.count):
            part = model.summands[inner]
            if part.variable != term.variable:
                model.summands.push_back(Summand(factor * part.weight, part.variable))
        item.limit += factor * definition.limit
    item.first, item.count = first, model.summands.size() - first
    draft.refresh_item(place)
    draft.news += 1


def tighten_weights(draft: Draft) -> None:
    """No weight need be larger than the amount by which the sum can pass its limit (Savelsbergh,
    1994). That makes the linear relaxation tighter."""
    model = draft.model
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form != ROW or item.relation != AT_MOST or item.is_reified or item.count <= 2:
            continue
        spend(item.count)
        draft.measure(item)
        if (
            draft.most <= item.limit
            or draft.most - draft.least > largest()
            or draft.most > largest()
        ):
            continue
        excess: Value = cython.cast(Value, draft.most - item.limit)
        before = item.limit
        for at in range(item.first, item.first + item.count):
            term = cython.address(model.summands[at])
            weight: Value = max(-excess, min(term.weight, excess))
            x = model.variables[term.variable]
            limit = item.limit - wide(term.weight - weight) * (x.hi if weight > 0 else x.lo)
            if -largest() <= limit <= largest():
                item.limit, term.weight = cython.cast(Value, limit), weight
        if item.limit != before:
            draft.note(place, _NONE)


def make_clauses(draft: Draft) -> None:
    """A row on 0..1 variables that says only that one of them is not at its worst."""
    model = draft.model
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form == ROW and item.relation == AT_MOST and item.count > 1:
            lightest = _lightest(draft, item)
            if 0 < draft.most - item.limit <= lightest:
                _rewrite(draft, place, CLAUSE, True)


def make_at_most_ones(draft: Draft) -> None:
    model = draft.model
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form != ROW or item.guard != ALWAYS or item.relation == DIFFERENT or item.count < 3:
            continue
        if _lightest(draft, item) == 1 and draft.most - draft.least == item.count:
            if item.limit == draft.least + 1:
                _rewrite(draft, place, AT_MOST_ONE, False)
            elif item.limit == draft.most - 1 and item.relation == EQUAL:
                _rewrite(draft, place, AT_MOST_ONE, True)


@cython.cfunc
@cython.exceptval(-1)
def _lightest(draft: Draft, item: cython.pointer[Item]) -> Value:
    """Measures a row on open 0..1 representatives, and gives its least weight; otherwise 0."""
    model = draft.model
    spend(item.count)
    lightest = largest()
    for at in range(item.first, item.first + item.count):
        term = model.summands[at]
        x = cython.address(model.variables[term.variable])
        if x.lo != 0 or x.hi != 1 or model.find(term.variable).source != term.variable:
            return 0
        lightest = min(lightest, abs(term.weight))
    draft.measure(item)
    return lightest


@cython.cfunc
def _rewrite(draft: Draft, place: Index, form: Index, is_lowering: cython.bint) -> cython.void:
    """Over the literals that raise the sum, or else those that lower it."""
    model = draft.model
    item = cython.address(model.items[place])
    first: Index = model.literals.size()
    for at in range(item.first, item.first + item.count):
        term = model.summands[at]
        model.literals.push_back(positive(term.variable) ^ ((term.weight > 0) == is_lowering))
    item.form, item.first, item.limit = form, first, 0
    draft.note(place, _NONE)
