"""Restates the normalised model as facts about numbered unknowns."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import AT_LEAST, EQUALS, FLOAT_ROW, GLOBAL, GONE
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import INT
from cython.cimports.fzn_solver.native import Index

from fzn_solver.model.items import Affine, Row
from fzn_solver.search.local.facts import Facts
from fzn_solver.search.local.restating import restate
from fzn_solver.standard import Any, Iterator


def read(model: NormalModel, facts: Facts) -> Iterator[int]:
    """Pauses after each item, with about the number of its terms."""
    _read_variables(model, facts)
    yield model.variables.size() // 4
    for place in range(model.items.size()):
        item = model.items[place]
        if item.form == GLOBAL:
            yield restate(model.global_at(place), facts)
        elif item.form == FLOAT_ROW:
            facts.lacking += 1
        elif item.form != GONE:
            row: Any = model.row(place)
            facts.rows.append(row)
            spend(50 + 10 * item.count)
            yield 2 + item.count // 2


@cython.cfunc
def _read_variables(model: NormalModel, facts: Any) -> None:
    for index in range(model.variables.size()):
        spend(10)
        x, view = model.variables[index], model.views[index]
        if x.kind > INT:
            facts.bounds.append((0, 0))
            continue
        facts.bounds.append((x.lo, x.hi))
        if x.ranges:
            facts.holed.add(index)
        if not x.introduced and not x.defined:
            source: Index = model.find(index).source
            facts.decisions.add(source)
        if view.kind == EQUALS or view.kind == AT_LEAST:
            truth = Affine(1, index, 0) if view.scale > 0 else Affine(-1, index, 1)
            sign = 1 if view.kind == EQUALS else -1
            relation: Any = "=" if view.kind == EQUALS else "<="
            facts.rows.append(Row({view.source: sign}, relation, sign * view.offset, truth, True))
