"""Picks the series that a goal and the options ask for."""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.budget.budget import Budget
from fzn_solver.flatzinc.goals import read_goals
from fzn_solver.model.model import Model
from fzn_solver.model.question import Question
from fzn_solver.options import Options
from fzn_solver.solver.incremental import Incremental
from fzn_solver.solver.objectives.hierarchy import Hierarchy
from fzn_solver.solver.objectives.pareto import Front
from fzn_solver.solver.objectives.pool import Pool
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.solving import Solving


def series_of(
    base: Incremental,
    question: Question,
    options: Options,
    warn: Callable[[str], None],
    budget: Budget,
    report: Callable[[str], None],
) -> Solving:
    goals = read_goals(base.model, question.goal)
    if not goals.objectives and not options.pool:
        return base.ask(question._replace(goal=goals.rest), options, warn, budget, report)
    kind = Front if goals.is_front else Pool if options.pool else Hierarchy
    return kind(base, question, goals, options, warn, budget, report)


def series_of_model(
    model: Model,
    options: Options,
    warn: Callable[[str], None],
    budget: Budget,
    report: Callable[[str], None],
) -> Solving:
    goals = read_goals(model, model.goal)
    if not goals.objectives and not options.pool:  # the array of goals is empty
        model.goal = goals.rest
        return Solver(model, options, warn, budget, report)
    return series_of(Incremental(model), Question(model.goal), options, warn, budget, report)
