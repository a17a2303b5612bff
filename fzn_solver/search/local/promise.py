"""A glance at a model, to tell whether local search is likely to repay its setting up."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import ALWAYS, EQUAL, ROW
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.model.items import Ref
from fzn_solver.model.structure import Tour
from fzn_solver.search.structures import structures_of

_FEWEST_TERMS = 50
_CONSTRAINTS_PER_TERM = 35
_DEPTH = 2  # of subtotals


def is_promising(model: NormalModel) -> bool:
    """It is if the objective adds up many terms, and much of the model serves to compute them.
    The graph cannot keep a tour whole."""
    if not isinstance(model.goal.objective, Ref) or structures_of(model, Tour):
        return False
    levels: vector[Index] = vector[Index]()  # by variable, how far down in the objective it is
    levels.resize(model.variables.size())
    levels[model.find(model.goal.objective.variable).source] = 1
    terms = 0
    for level in range(1, _DEPTH + 2):
        terms += _unfold(model, cython.address(levels), level)
        spend(model.items.size() + model.summands.size())
    return terms >= max(_FEWEST_TERMS, model.constraint_count // _CONSTRAINTS_PER_TERM)


@cython.cfunc
def _unfold(model: NormalModel, levels: cython.pointer[vector[Index]], level: Index) -> Index:
    """Takes in the equations in which one variable is of that level, and counts their others."""
    count: Index = 0
    for item in model.items:
        if item.form != ROW or item.relation != EQUAL or item.guard != ALWAYS:
            continue
        known: Index = 0
        deepest: Index = 0
        for at in range(item.first, item.first + item.count):
            found = levels[0][model.find(model.summands[at].variable).source]
            known += found > 0
            deepest = max(deepest, found)
        if known == 1 and deepest == level:
            count += item.count - 2
            for at in range(item.first, item.first + item.count):
                x = model.find(model.summands[at].variable).source
                levels[0][x] = levels[0][x] or level + 1
    return count
