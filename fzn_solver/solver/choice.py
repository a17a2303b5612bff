"""Picks the kind of solve. One objective and one answer need nothing of `objectives/`."""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.model.items import SEVERAL_GOALS, Goal
from fzn_solver.model.model import Model
from fzn_solver.options import Options
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.solving import Solving
from fzn_solver.standard import Callable


def needs_series(goal: Goal, options: Options) -> bool:
    return bool(options.pool) or any(each.name in SEVERAL_GOALS for each in goal.annotations)


def solving_of(
    model: Model,
    options: Options,
    warn: Callable[[str], None],
    budget: Budget,
    report: Callable[[str], None],
) -> Solving:
    if not needs_series(model.goal, options):
        return Solver(model, options, warn, budget, report)
    from fzn_solver.solver.objectives.kinds import series_of_model

    return series_of_model(model, options, warn, budget, report)
