"""Several objectives, as the annotations `goal_hierarchy` and `pareto` give them."""

from __future__ import annotations

from fzn_solver.model.items import SEVERAL_GOALS, Annotation, Goal, Ref
from fzn_solver.model.model import Model
from fzn_solver.standard import NamedTuple, Sequence

_INTEGRAL, _NUMERIC = ("int", "bool"), ("int", "bool", "float")
_FORMS = {  # the sign, and the types of the argument
    "min_goal": (-1, _NUMERIC),
    "max_goal": (1, _NUMERIC),
    "int_min_goal": (-1, _INTEGRAL),
    "int_max_goal": (1, _INTEGRAL),
    "float_min_goal": (-1, _NUMERIC),
    "float_max_goal": (1, _NUMERIC),
    "sat_goal": (1, ("bool",)),
}


class Objective(NamedTuple):
    """`sign * term` is its merit, which is to be maximised."""

    sign: int
    term: Ref | int | float


class Goals(NamedTuple):
    objectives: Sequence[Objective]  # in a hierarchy, the most important first
    is_front: bool
    rest: Goal  # to satisfy, with the other annotations

    def aiming_at(self, objective: Objective) -> Goal:
        if objective.sign > 0:
            return self.rest._replace(method="maximize", objective=objective.term)
        return self.rest._replace(method="minimize", objective=objective.term)

    def written(self) -> Goal:
        if not self.is_front and len(self.objectives) < 2:
            return self.aiming_at(self.objectives[0]) if self.objectives else self.rest
        members = [
            Annotation("max_goal" if sign > 0 else "min_goal", (term,))
            for sign, term in self.objectives
        ]
        annotation = Annotation("pareto" if self.is_front else "goal_hierarchy", (members,))
        return self.rest._replace(annotations=(annotation, *self.rest.annotations))


def without_objectives(goal: Goal) -> Goal:
    others = tuple(each for each in goal.annotations if each.name not in SEVERAL_GOALS)
    return Goal("satisfy", None, others, goal.offset)


def read_goals(model: Model, goal: Goal) -> Goals:
    """The solve item's own objective heads a hierarchy. Raises `InputError`."""
    given = [each for each in goal.annotations if each.name in SEVERAL_GOALS]
    if len(given) > 1:
        raise model.error(goal.offset, "a solve item takes only one `goal_hierarchy` or `pareto`")
    objectives, is_front = [], False
    if goal.objective is not None:
        objectives.append(Objective(-1 if goal.method == "minimize" else 1, goal.objective))
    for name, arguments in given:
        if len(arguments) != 1 or not isinstance(members := arguments[0], list):
            raise model.error(goal.offset, f"`{name}` takes one array of goals")
        if name == "pareto" and objectives:
            advice = "write `satisfy`, and make the objective one of the goals"
            raise model.error(goal.offset, f"`pareto` does not go with `{goal.method}`; {advice}")
        for place, member in enumerate(members, 1):
            if (objective := _objective(model, member)) is None:
                forms = "`min_goal` or `max_goal` of a number, or `sat_goal` of a Boolean"
                raise model.error(goal.offset, f"goal {place} of `{name}` must be {forms}")
            objectives.append(objective)
        is_front = name == "pareto" and bool(members)
    return Goals(objectives, is_front, without_objectives(goal))


def _objective(model: Model, member: object) -> Objective | None:
    match member:
        case Annotation(name, (Ref() | int() | float() as term,)) if name in _FORMS:
            sign, types = _FORMS[name]
            if isinstance(term, Ref):
                return Objective(sign, term) if model.type_of(term.variable) in types else None
            return Objective(sign, term + 0) if type(term).__name__ in types else None
    return None
