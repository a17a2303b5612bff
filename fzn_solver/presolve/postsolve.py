"""Gives each variable that has left the model its value, from its view or its item."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    AFFINE,
    AT_MOST,
    ELIMINATED,
    Item,
    is_negative,
    variable_of,
)
from cython.cimports.fzn_solver.model.model import Solution
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, Value, Wide, wide


def postsolve(model: NormalModel, solution: Solution) -> None:
    """In place. The solution has the values of the representatives."""
    values = solution.values.data()
    spend(model.departed.size())
    for at in range(model.departed.size() - 1, -1, -1):
        index = model.departed[at]
        view = model.views[index]
        if view.kind == AFFINE:
            values[index] = view.scale * values[view.source] + view.offset
        elif view.kind == ELIMINATED:
            item = model.items[view.source]
            if item.is_reified:
                values[index] = _holds(model, item, view.scale != 0, values) != is_negative(
                    item.guard
                )
            else:
                values[index] = _solve(model, item, index, values)


@cython.cfunc
def _holds(
    model: NormalModel, item: Item, is_row: cython.bint, values: cython.pointer[Value]
) -> cython.bint:
    total: Wide = 0
    for at in range(item.first, item.first + item.count):
        if is_row:
            total += wide(model.summands[at].weight) * _value(
                model, model.summands[at].variable, values
            )
        elif _value(model, variable_of(model.literals[at]), values) != is_negative(
            model.literals[at]
        ):
            return True
    holds: cython.bint = total == item.limit or (total < item.limit and item.relation == AT_MOST)
    return is_row and holds


@cython.cfunc
def _solve(model: NormalModel, item: Item, index: Index, values: cython.pointer[Value]) -> Value:
    rest: Wide = item.limit
    sign: Value = 0
    for at in range(item.first, item.first + item.count):
        term = model.summands[at]
        if term.variable == index:
            sign = term.weight
        else:
            rest -= wide(term.weight) * _value(model, term.variable, values)
    return cython.cast(Value, sign * rest)


@cython.cfunc
def _value(model: NormalModel, index: Index, values: cython.pointer[Value]) -> Value:
    """An item may still name a view that left before it did, and so has no value yet."""
    view = model.find(index)
    return view.scale * values[view.source] + view.offset
