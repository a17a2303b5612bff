"""Shows that an objective has no best value, by a ray of integer solutions that improves it."""

from __future__ import annotations

from fzn_solver.algorithms.exact_simplex import Inequality, solve
from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.registry import REIFIED
from fzn_solver.loading.rows import cases_of, sides
from fzn_solver.model.items import Ref, Row
from fzn_solver.model.model import Model, Solution
from fzn_solver.presolve.ranges import integers_of


def has_improving_ray(model: Model, signatures: list[Signature], solution: Solution) -> bool:
    """Can the solution move for ever? Booleans keep their values, and so do the variables with a
    declared bound or on a constraint that is not piecewise linear.
    A rational direction has an integer multiple."""
    objective = model.goal.objective
    free = {
        index
        for index in range(model.variable_count)
        if model.type_of(index) == "int" and model.is_unbounded(index)
    }
    rows = []
    for at, signature in enumerate(signatures):
        scope = integers_of(model, at)
        if free.isdisjoint(scope):
            continue
        cases = cases_of(model, signature, at)
        if cases is None or (signature.context == REIFIED and not signature.constraint.linear):
            free.difference_update(scope)
            continue
        free.add(model.variable_count + at)
        for switch, value, choices in cases:
            if (solution[switch.variable] if isinstance(switch, Ref) else switch) == value:
                rows += _kept(choices, solution)
    if not isinstance(objective, Ref) or objective.variable not in free:
        return False
    cone = [Inequality({x: a for x, a in row.terms.items() if x in free}, 0) for row in rows]
    gain = Inequality({objective.variable: 1 if model.goal.method == "minimize" else -1}, -1)
    return solve([*cone, gain]).point is not None


def _kept(choices: list[Row], solution: Solution) -> list[Row]:
    """Inequalities whose sums must not rise, for the sake of one row that the solution meets."""
    rows = [side for row in choices for side in (sides(row) if row.relation == "!=" else [row])]
    row = rows[0] if len(rows) == 1 else next(row for row in rows if _is_met(row, solution))
    return list(sides(row)) if row.relation == "=" else [row]


def _is_met(row: Row, solution: Solution) -> bool:
    total = sum(a * solution[x] for x, a in row.terms.items())
    return total == row.limit or (total < row.limit and row.relation == "<=")
