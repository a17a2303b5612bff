"""Unfolds the objective into the linear expression that defines it."""

from __future__ import annotations

from fzn_solver.budget.steps import spend
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Ref, Row
from fzn_solver.model.normal import NormalModel
from fzn_solver.standard import NamedTuple

_MOST_USES = 8  # a variable on more constraints than this is not looked through
_HEAVIEST = 2**40


class Cost(NamedTuple):
    """What is minimised: `offset + sum(weight * variable)`, by the variables' indices."""

    weights: dict[int, int]
    offset: int


def unfold_objective(model: NormalModel, incidence: Incidence) -> Cost:
    """Each term that a linear equation defines gives way to that equation's other terms."""
    goal = model.goal
    if not isinstance(goal.objective, Ref) or model.type_of(goal.objective.variable) == "float":
        return Cost({}, 0)
    sign = 1 if goal.method == "minimize" else -1
    scale, root, shift = model.operand(goal.objective.variable)
    weights, offset = {root: sign * scale}, sign * shift
    unfolded: set[int] = set()
    spent: set[int] = set()
    pending = [root]
    while pending:
        index = pending.pop()
        uses = incidence.constraints_on(index)
        spend(20 + len(uses))
        if index not in weights or (index != root and not _may_be_total(model, index, len(uses))):
            continue
        rows = ((at, model.row(at)) for at in uses if at < model.item_count and at not in spent)
        found = next(
            ((at, row) for at, row in rows if row and _defines(row, index, unfolded)), None
        )
        if found is None:
            continue
        terms, limit = found[1].terms, found[1].limit
        factor = weights[index] * terms.pop(index)
        if any(abs(factor * a) > _HEAVIEST for a in terms.values()):
            continue
        del weights[index]
        spent.add(found[0])
        unfolded.add(index)
        offset += factor * limit
        for other, a in terms.items():
            weights[other] = weights.get(other, 0) - factor * a
        pending += terms
    return Cost({index: weight for index, weight in weights.items() if weight}, offset)


def _may_be_total(model: NormalModel, index: int, uses: int) -> bool:
    return model.type_of(index) == "int" and uses <= (_MOST_USES if model.is_defined(index) else 2)


def _defines(row: Row, index: int, unfolded: set[int]) -> bool:
    """Whether the variable stands alone against the rest, as a total does against its parts."""
    terms = row.terms
    spend(10 * len(terms))
    if row.relation != "=" or row.guard.scale or abs(terms.get(index, 0)) != 1:
        return False
    is_total = any(a * terms[index] < 0 for a in terms.values())
    return unfolded.isdisjoint(terms) and (is_total or not unfolded)
