"""How far the best solution may be from the optimum, in the model's own terms."""

from __future__ import annotations

import sys

from fzn_solver.model.items import Ref
from fzn_solver.search.workspace import Workspace

_LARGEST = sys.float_info.max  # the engine's bound on a float that has none


def objective_bound(space: Workspace, dual_bound: int, best: float | None) -> float | None:
    """The best value that a solution can have, given the engine's `dual_bound` on those that are
    yet to be found; None if nothing is known."""
    goal = space.model.goal
    if not isinstance(goal.objective, Ref):
        return best
    reach: float = dual_bound
    if space.has_float_objective:
        from fzn_solver.constraints.floats.variables import real

        reach = real(dual_bound)
    sign = -1 if goal.method == "minimize" else 1
    if best is not None:
        reach = max(reach, sign * best)
    return None if abs(reach) >= _LARGEST else sign * reach + 0


def relative_gap(best: float, bound: float) -> float:
    if best == bound:
        return 0.0
    return abs(best - bound) / abs(best) if best else float("inf")
