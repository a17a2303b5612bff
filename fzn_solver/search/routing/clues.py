"""Quick passes over a whole model."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    ALWAYS,
    AT_LEAST,
    AT_MOST_ONE,
    EQUAL,
    EQUALS,
    FLOAT_ROW,
    ROW,
)
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import float_of
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.model.structure import DistinctExcept, Operand
from fzn_solver.search.structures import structures_of

_FEWEST_NODES = cython.declare(Index, 6)
_MOST_CHAINS = 2  # successors and predecessors; more are a sign of a timetable


def span_of(model: NormalModel, items: list[Operand]) -> tuple[int, int]:
    ends = [a * end + b for a, x, b in items for end in (model.bounds(x) if a else [0])]
    return min(ends), max(ends)


def chains_in(model: NormalModel) -> list[tuple[list[Operand], int, list[int]]]:
    """Items that may be successors, the value that ends a route, and those of the customers."""
    found = []
    for items, exempt in structures_of(model, DistinctExcept):
        if items and all((a, b) == (1, 0) for a, _, b in items if a):
            lo, hi = span_of(model, items)
            end = lo if lo in exempt else hi
            if end in exempt and _FEWEST_NODES <= hi - lo <= len(items) <= 2 * (hi - lo):
                found.append((items, end, [value for value in range(lo, hi + 1) if value != end]))
    return found if len(found) <= _MOST_CHAINS else []


def degree_rows(model: NormalModel) -> list[int]:
    """The equations that may count the arcs at a node: they have unit weights on 0/1 variables.
    None unless many variables are in two of them, and there is an integer to order nodes by."""
    scope: vector[Index] = vector[Index]()
    counts: vector[Index] = vector[Index]()
    counts.resize(model.variables.size())
    places = []
    shared: Index = 0
    for place in range(model.items.size()):
        if _is_unit_equation(model, place):
            places.append(place)
            model.read_scope(place, cython.address(scope))
            spend(scope.size())
            for index in scope:
                counts[index] += 1
                shared += counts[index] == 2
    integers: Index = 0
    for index in range(model.variables.size()):
        integers += not model.is_binary(index)
    return places if min(integers, len(places), shared // 3) >= _FEWEST_NODES else []


@cython.cfunc
def _is_unit_equation(model: NormalModel, place: Index) -> cython.bint:
    item = model.items[place]
    if item.relation != EQUAL or item.guard != ALWAYS or item.count < 2:
        return False
    if item.form != ROW:
        return item.form == AT_MOST_ONE
    for at in range(item.first, item.first + item.count):
        if abs(model.summands[at].weight) != 1 or not model.is_binary(model.summands[at].variable):
            return False
    return True


def float_equation(model: NormalModel, place: Index) -> tuple[dict[int, float], float] | None:
    """The terms and the limit, if the item is one."""
    item = model.items[place]
    if item.form != FLOAT_ROW or item.relation != EQUAL or item.guard != ALWAYS:
        return None
    terms = {}
    for at in range(item.first, item.first + item.count):
        terms[model.summands[at].variable] = float_of(model.summands[at].weight)
    return terms, float_of(item.limit)


def tests_in(model: NormalModel) -> list[tuple[Operand, int, bool, int]]:
    """Each view of `x = v` or `x >= v`: its truth, x, whether it is the former, and v."""
    tests = []
    for index in range(model.views.size()):
        view = model.views[index]
        if EQUALS <= view.kind <= AT_LEAST:
            spend(10)
            truth = (1, index, 0) if view.scale > 0 else (-1, index, 1)
            tests.append((truth, view.source, bool(view.kind == EQUALS), view.offset))
    return tests
