"""Collects what the model's globals say of themselves."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import constant
from fzn_solver.standard import TypeVar

Kind = TypeVar("Kind")


def structures_of(
    model: NormalModel, kind: type[Kind], places: list[int] | None = None
) -> list[Kind]:
    """Of the globals that must hold, or of those among them that are at these places."""
    found = []
    barren = set()
    for place in paced(model.global_places() if places is None else places):
        constraint = model.constraint_at(place)
        if constraint.structure is not None and constraint.name not in barren:
            _, arguments, guard, _ = model.global_at(place)
            wanted = [each for each in constraint.structure(*arguments) if isinstance(each, kind)]
            found += wanted if guard == constant(1) else []
            if not wanted:
                barren.add(constraint.name)
    return found
