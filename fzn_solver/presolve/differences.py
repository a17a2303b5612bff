"""Variables that bound each other, as in x <= y <= z <= x, are at fixed distances.

A posted row on two terms of weight 1 or -1 is a pair of arcs between signed variables. A cycle of
negative length refutes the model, and each row on a cycle of length 0 is an equation. Under the
potentials of Bellman and Ford, those are the cycles of arcs without slack.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import ALWAYS, AT_MOST, DIFFERENT, EQUAL, NEVER, ROW
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, sort, vector, wide
from cython.cimports.fzn_solver.presolve.arcs import Arc
from cython.cimports.fzn_solver.presolve.draft import Draft

_NONE = cython.declare(Index, -1)
# Bellman-Ford gives up after so many passes, and so many arcs more. The engine finds the rest.
_PASSES = cython.declare(Value, 8)
_SPARE_ARCS = cython.declare(Value, 200_000)
LONG_CHAIN = 100


def close_cycles(draft: Draft) -> None:
    graph = _Differences(draft)
    graph.keep_cycles()
    if graph.arcs.empty() or not graph.find_potentials():
        return
    graph.keep_tight()
    graph.keep_cycles()
    for arc in graph.arcs:
        item = cython.address(draft.model.items[arc.place])
        if item.relation == AT_MOST:
            item.relation = EQUAL
            draft.note(arc.place, _NONE)
            draft.news += 1


def spread_bounds(draft: Draft) -> None:
    """Along long chains, in one pass. In any other order it takes a pass for each link."""
    graph = _Differences(draft)
    if graph.arcs.size() >= 2 * LONG_CHAIN and graph.sort_arcs() >= LONG_CHAIN:
        graph.spread_bounds()


@cython.final
@cython.cclass
class _Differences:
    """Node 2 * x is the variable, and the next one its negation."""

    draft: Draft
    nodes: Index
    arcs: vector[Arc]
    potentials: vector[Wide]

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        model = draft.model
        self.nodes = 2 * model.variables.size()
        spend(model.items.size())
        has_inequality: cython.bint = False
        for place in range(model.items.size()):
            item = cython.address(model.items[place])
            if item.form != ROW or item.count != 2 or item.guard != ALWAYS:
                continue
            x, y = model.summands[item.first], model.summands[item.first + 1]
            if abs(x.weight) != 1 or abs(y.weight) != 1 or item.relation == DIFFERENT:
                continue
            first, second = 2 * x.variable + (x.weight < 0), 2 * y.variable + (y.weight < 0)
            self._add(first, second, item.limit, place)
            if item.relation == EQUAL:
                self._add(first ^ 1, second ^ 1, -item.limit, place)
            has_inequality |= item.relation == AT_MOST
        if not has_inequality:
            self.arcs.clear()

    @cython.cfunc
    def _add(self, first: Index, second: Index, limit: Value, place: Index) -> cython.void:
        """first + second <= limit"""
        self.arcs.push_back(Arc(second ^ 1, first, limit, place))
        self.arcs.push_back(Arc(first ^ 1, second, limit, place))

    @cython.cfunc
    def _components(self) -> Components:
        spend(self.nodes + 2 * self.arcs.size())
        graph = Components()
        graph.first_arcs.assign(self.nodes + 1, 0)  # filled by a counting sort
        graph.heads.resize(self.arcs.size())
        for arc in self.arcs:
            graph.first_arcs[arc.tail] += 1
        for node in range(self.nodes):
            graph.first_arcs[node + 1] += graph.first_arcs[node]
        for arc in self.arcs:
            graph.first_arcs[arc.tail] -= 1
            graph.heads[graph.first_arcs[arc.tail]] = arc.head
        graph.find()
        return graph

    @cython.cfunc
    @cython.exceptval(-1)
    def sort_arcs(self) -> Index:
        """Topologically, by component. Gives the most arcs on a path in that order."""
        graph = self._components()
        order: vector[Keyed] = vector[Keyed]()
        for at in range(self.arcs.size()):
            order.push_back(Keyed(-graph.component_of[self.arcs[at].tail], at))
        sort(order.begin(), order.end())
        unsorted: vector[Arc] = self.arcs
        depths: vector[Index] = vector[Index]()
        depths.resize(self.nodes)
        deepest: Index = 0
        for at in range(self.arcs.size()):
            arc = self.arcs[at] = unsorted[order[at].index]
            depths[arc.head] = max(depths[arc.head], depths[arc.tail] + 1)
            deepest = max(deepest, depths[arc.head])
        return deepest

    @cython.cfunc
    def spread_bounds(self) -> cython.void:
        variables = self.draft.model.variables.data()
        for arc in self.arcs:
            tail, head = variables[arc.tail >> 1], variables[arc.head >> 1]
            most: Wide = (-wide(tail.lo) if arc.tail & 1 else wide(tail.hi)) + arc.length
            if most < (-wide(head.lo) if arc.head & 1 else wide(head.hi)):
                lo: Wide = -most if arc.head & 1 else wide(head.lo)
                self.draft.narrow(arc.head >> 1, lo, wide(head.hi) if arc.head & 1 else most)
                self.draft.note(arc.place, _NONE)

    @cython.cfunc
    def keep_cycles(self) -> None:
        """Drops the arcs between strongly connected components."""
        if self.arcs.empty():
            return
        graph = self._components()
        kept: Index = 0
        for arc in self.arcs:
            if graph.component_of[arc.tail] == graph.component_of[arc.head]:
                self.arcs[kept] = arc
                kept += 1
        self.arcs.resize(kept)

    @cython.cfunc
    @cython.exceptval(-1)
    def find_potentials(self) -> cython.bint:
        """False if it gives up, or if there are none, which refutes the model."""
        self.potentials.assign(self.nodes, 0)
        count: Index = self.arcs.size()
        for passes in range(_PASSES + _SPARE_ARCS // count):
            spend(count // 4)
            culprit: Index = _NONE
            for step in range(count):  # there and back, since models list chains in either order
                arc = self.arcs[count - 1 - step if passes & 1 else step]
                if self.potentials[arc.head] > self.potentials[arc.tail] + arc.length:
                    self.potentials[arc.head] = self.potentials[arc.tail] + arc.length
                    culprit = arc.place
            if culprit == _NONE:
                return True
            if passes > count:  # no path is so long
                self.draft.require(NEVER)
                self.draft.note(culprit, _NONE)
                break
        return False

    @cython.cfunc
    def keep_tight(self) -> cython.void:
        kept: Index = 0
        for arc in self.arcs:
            if self.potentials[arc.head] == self.potentials[arc.tail] + arc.length:
                self.arcs[kept] = arc
                kept += 1
        self.arcs.resize(kept)
