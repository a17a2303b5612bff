"""Unfolds the objective into the weighted sum that defines it."""

from __future__ import annotations

from typing import NamedTuple

from fzn_solver.budget.steps import paced
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model

_MOST_USES = 8  # a variable on more constraints than this is not looked through
_HEAVIEST = 2**40


class Cost(NamedTuple):
    """What is minimised: `offset + sum(weight * variable)`, by the variables' indices."""

    weights: dict[int, int]
    offset: int


def unfold_objective(model: Model, incidence: Incidence) -> Cost:
    """Each term that a linear equation defines gives way to that equation's other terms."""
    goal = model.goal
    if not isinstance(goal.objective, Ref) or model.type_of(goal.objective.variable) == "float":
        return Cost({}, 0)
    root = goal.objective.variable
    weights = {root: 1 if goal.method == "minimize" else -1}
    offset = 0
    unfolded: set[int] = set()
    spent: set[int] = set()
    pending = [root]
    while pending:
        index = pending.pop()
        uses = incidence.constraints_on(index)
        if index not in weights or (index != root and len(uses) > _MOST_USES):
            continue
        equations = {at: _equation(model, at) for at in uses if at not in spent}
        usable = [at for at, found in equations.items() if _defines(found, index, unfolded)]
        if not usable or (index != root and not model.is_defined(index) and len(uses) > 2):
            continue
        terms, total = equations[usable[0]]
        factor = weights[index] * terms.pop(index)
        if any(abs(factor * a) > _HEAVIEST for a in terms.values()):
            continue
        del weights[index]
        spent.add(usable[0])
        unfolded.add(index)
        offset += factor * total
        for other, a in terms.items():
            weights[other] = weights.get(other, 0) - factor * a
        pending += terms
    return Cost({index: weight for index, weight in weights.items() if weight}, offset)


def _defines(equation: tuple[dict[int, int], int], index: int, unfolded: set[int]) -> bool:
    """Whether the variable stands alone against the rest, as a total does against its parts."""
    terms = equation[0]
    if abs(terms.get(index, 0)) != 1 or not unfolded.isdisjoint(terms):
        return False
    is_total = any(a * terms[index] < 0 for a in terms.values())
    return is_total or not unfolded


def _equation(model: Model, at: int) -> tuple[dict[int, int], int]:
    """The coefficients and the total, if the constraint is a linear equation."""
    name = model.constraint_name(at)
    if name not in ("int_lin_eq", "int_plus", "bool_lin_eq"):
        return {}, 0
    match model.constraint(at)[1]:
        case [list(coefficients), list(xs), total]:
            parts = [*zip(coefficients, xs, strict=False), (-1, total)]
        case [x, y, total]:
            parts = [(1, x), (1, y), (-1, total)]
        case _:
            parts = []
    terms: dict[int, int] = {}
    constant = 0
    for a, x in paced(parts):
        if isinstance(x, Ref):
            terms[x.variable] = terms.get(x.variable, 0) + a
        elif isinstance(x, int):
            constant -= a * x
    return terms, constant
