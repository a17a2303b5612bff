"""The linear backbone of a model: the unconditional rows and maxima that the objective reaches."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import ALWAYS, AT_MOST_ONE, DIFFERENT, GLOBAL, ROW
from cython.cimports.fzn_solver.model.incidence import Incidence
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.model.items import Ref, Row
from fzn_solver.model.structure import Maximum


def backbone(model: NormalModel, lemmas: list[Row], most_terms: Index) -> list[int]:
    """The places of its items, as far from the objective and the lemmas as so many terms go. It
    is empty if they form no cycle, since propagation then knows all that a relaxation would."""
    if not isinstance(model.goal.objective, Ref):
        return []
    graph: Incidence = Incidence(model)
    is_seen: vector[cython.char] = vector[cython.char]()  # by item
    is_reached: vector[cython.char] = vector[cython.char]()  # by variable
    is_seen.resize(model.items.size())
    is_reached.resize(model.variables.size())
    reached: vector[Index] = vector[Index]()
    reached.push_back(model.find(model.goal.objective.variable).source)
    is_reached[reached[0]] = True
    maxima: dict[str, bool] = {}
    places: list[int] = []
    terms: Index = 0
    for lemma in lemmas:
        terms += len(lemma.terms) - 1
        for index in lemma.terms:
            if not is_reached[index]:
                is_reached[index] = True
                reached.push_back(index)
    head: Index = 0
    while head < reached.size():
        for use in range(graph.use_starts[reached[head]], graph.use_starts[reached[head] + 1]):
            place = graph.uses[use]
            spend(5)
            if place >= model.items.size() or is_seen[place]:
                continue
            is_seen[place] = True
            first, end = graph.scope_starts[place], graph.scope_starts[place + 1]
            if terms + end - first <= most_terms and _is_linear(model, place, maxima):
                places.append(place)
                terms += end - first
                for at in range(first, end):
                    if not is_reached[graph.scopes[at]]:
                        is_reached[graph.scopes[at]] = True
                        reached.push_back(graph.scopes[at])
        head += 1
    return sorted(places) if terms - len(places) >= head else []


@cython.cfunc
@cython.exceptval(-1)
def _is_linear(model: NormalModel, place: Index, maxima: dict[str, bool]) -> cython.bint:
    item = model.items[place]
    if item.guard != ALWAYS:
        return False
    if item.form != GLOBAL:
        return item.form == AT_MOST_ONE or (item.form == ROW and item.relation != DIFFERENT)
    constraint = model.constraint_at(place)
    if constraint.name not in maxima:
        parts = (
            constraint.structure(*model.global_at(place).arguments) if constraint.structure else []
        )
        maxima[constraint.name] = True in [isinstance(part, Maximum) for part in parts]
    return maxima[constraint.name]
