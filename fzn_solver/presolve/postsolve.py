"""Gives each variable that has left the model its value, from its view or its equation."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import AFFINE, ELIMINATED, Item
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
            values[index] = _solve(model, model.items[view.source], index, values)


@cython.cfunc
def _solve(model: NormalModel, item: Item, index: Index, values: cython.pointer[Value]) -> Value:
    rest: Wide = item.limit
    sign: Value = 0
    for at in range(item.first, item.first + item.count):
        term = model.summands[at]
        if term.variable == index:
            sign = term.weight
        else:
            rest -= wide(term.weight) * values[term.variable]
    return cython.cast(Value, sign * rest)
