"""Literals that imply each other through binary clauses are one: they form a strongly connected
component of the implication graph (Aspvall, Plass and Tarjan, 1979)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import ALWAYS, CLAUSE, Literal
from cython.cimports.fzn_solver.native import Index, Keyed, sort, vector
from cython.cimports.fzn_solver.presolve.draft import Draft


def merge_equivalent_literals(draft: Draft) -> None:
    model = draft.model
    arcs: vector[Keyed] = vector[Keyed]()  # a literal, and the clause by which it implies another
    for place in range(model.items.size()):
        item = model.items[place]
        if item.form == CLAUSE and item.guard == ALWAYS and item.count == 2:
            for side in range(2):
                arcs.push_back(Keyed(model.literals[item.first + side] ^ 1, place))
    if arcs.size() < 4:
        return
    spend(8 * arcs.size())
    sort(arcs.begin(), arcs.end())
    graph = Components()
    at: Index = 0
    for literal in range(2 * model.variables.size()):
        while at < arcs.size() and arcs[at].key == literal:
            graph.add_arc(_implied(draft, arcs[at]))
            at += 1
        graph.end_node()
    graph.find()
    for arc in arcs:
        implied = _implied(draft, arc)
        if graph.component_of[arc.key] == graph.component_of[implied]:
            if model.find_literal(arc.key) != model.find_literal(implied):
                draft.equate(arc.key, implied)
                draft.note(arc.index, -1)


@cython.cfunc
def _implied(draft: Draft, arc: Keyed) -> Literal:
    literals = draft.model.literals.data() + draft.model.items[arc.index].first
    return literals[0] ^ literals[1] ^ cython.cast(Literal, arc.key) ^ 1
