"""A quick pass over a model for signs of tasks. It is all that a model without any pays."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.model.forms import ALWAYS, AT_MOST, GLOBAL, ROW, Item
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, Value, Wide, wide

from fzn_solver.model.structure import Apart, Operand, Resource

_NARROWEST = cython.declare(Value, 8)  # of the domain of a time


class Census:
    def __init__(self, model: NormalModel) -> None:
        self.starts = _starts_on_resources(model)
        # The rows that put one wide variable before another, under a guard or a big M: the place
        # of each, and the two variables.
        self.precedences = _conditional_precedences(model)
        self.tasks = len(self.starts | {earlier for _, earlier, _ in self.precedences})


def _starts_on_resources(model: NormalModel) -> set[int]:
    barren: set[str] = set()
    starts: list[Operand] = []
    for place in range(model.items.size()):
        if model.items[place].form == GLOBAL and model.items[place].guard == ALWAYS:
            spend(5)
            constraint = model.signature_at(place).constraint
            if constraint.structure is not None and constraint.name not in barren:
                described = constraint.structure(*model.global_at(place).arguments)
                if described and isinstance(described[0], Resource):
                    starts += described[0].starts
                elif described and isinstance(described[0], Apart):
                    starts += described[0].origins[:: max(described[0].axes, 1)]
                else:
                    barren.add(constraint.name)
    return {index for scale, index, _ in starts if scale}


def _conditional_precedences(model: NormalModel) -> list[tuple[int, int, int]]:
    found = []
    for place in range(model.items.size()):
        item = cython.address(model.items[place])
        if item.form == ROW and item.relation == AT_MOST and item.count > 1:
            spend(item.count)
            earlier, later = _widest(model, item, 1), _widest(model, item, -1)
            if earlier != NONE and later != NONE:
                if item.guard != ALWAYS or _has_big_m(model, item, earlier, later):
                    found.append((place, earlier, later))
    return found


@cython.cfunc
def _width(model: NormalModel, index: Index) -> Wide:
    return wide(model.variables[index].hi) - model.variables[index].lo


@cython.cfunc
def _widest(model: NormalModel, item: cython.pointer[Item], weight: Value) -> Index:
    widest: Index = NONE
    least: Wide = _NARROWEST
    for at in range(item.first, item.first + item.count):
        view = model.find(model.summands[at].variable)
        if model.summands[at].weight * view.scale == weight and _width(model, view.source) >= least:
            widest, least = view.source, _width(model, view.source)
    return widest


@cython.cfunc
def _has_big_m(
    model: NormalModel, item: cython.pointer[Item], earlier: Index, later: Index
) -> cython.bint:
    reach: Wide = wide(model.variables[earlier].hi) - model.variables[later].lo
    for at in range(item.first, item.first + item.count):
        term = model.summands[at]
        if model.is_binary(term.variable) and 2 * wide(abs(term.weight)) >= reach:
            return True
    return False
