"""The lightest path of a graph with violation arcs weighs more than `cost`.

Every word must have a path, and no weight may be negative. The filter bounds the distances from
above, by a game: in each layer an opponent picks the worst symbol left, and the path answers with
its best arc, without seeing the symbols to come. Played from both ends up to a layer, the game
bounds each symbol there. It is exact once all other layers are fixed, and costs O(arcs).

A reason replays the winning answers, and names only the false symbols that would have beaten them.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.extensional.distances import DistanceFilter
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.extensional.graph import Graph

_FAR = cython.declare(Wide, wide(1) << 110)  # no path, or no budget

# Payloads other than a symbol
_TOO_LIGHT = cython.declare(Index, -1)
_UPPER_BOUND = cython.declare(Index, -2)


@cython.final
@cython.cclass
class ExcessFilter(DistanceFilter):
    cost: Var
    arcs_at: vector[vector[Index]]  # at 2 * node + end: the arcs that have the node at that end
    bounds: vector[vector[Wide]]  # by end, then node: 0 has distances to the sink, 1 from the root
    budgets: vector[Wide]  # by node: the distance that a reason must keep it within
    usable: vector[cython.char]  # by symbol
    # By label, the best answer among some arcs and what it weighs:
    answers: vector[Index]
    totals: vector[Wide]

    def __init__(self, graph: Graph, cost: Var) -> None:
        super().__init__(graph)
        self.cost = cost
        self.arcs_at.resize(2 * self.sink + 2)
        for place in range(self.ends.size()):
            self.arcs_at[2 * self.ends[place] + (place & 1)].push_back(place >> 1)
        self.bounds.resize(2)
        for end in range(2):
            self.bounds[end].resize(self.sink + 1)
        self.budgets.resize(self.sink + 1)
        self.usable.resize(self.any)
        self.answers.resize(self.any + 1)
        self.totals.resize(self.any + 1)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for lit in self.lits:
            d.watch_lit(lit ^ 1)
        d.watch_lb(self.cost)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        d.set_ub(self.cost, narrow(self.bounds[0][0] - 1), d.lazy(d.note(_UPPER_BOUND)))
        for layer in range(self.depth):
            self._answer_across(layer)
            for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
                lit = self.lits[symbol]
                if not d.is_false(lit) and self.totals[self._best(symbol)] <= d.lb(self.cost):
                    if not d.set_lit(lit ^ 1, d.lazy(d.note(symbol))):
                        return False
            self._play(layer, 1)
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        for symbol in range(self.any):
            self.usable[symbol] = not d.is_false(self.lits[symbol])
        for layer in range(self.depth - 1, -1, -1):
            self._play(layer, 0)
        return d.lazy(d.note(_TOO_LIGHT)) if self.bounds[0][0] <= d.lb(self.cost) else NONE

    @cython.cfunc
    def _play(self, layer: Index, end: Index) -> cython.void:
        """From the bounds at one end of the layer's arcs to those at `end`."""
        for node in range(self.first_nodes[layer + end], self.first_nodes[layer + end + 1]):
            self._answer_at(layer, end, node)
            worst: Wide = 0
            for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
                if self.usable[symbol]:
                    worst = max(worst, self.totals[self._best(symbol)])
            self.bounds[end][node] = worst
        self.insert(layer, end, self.bounds[end].data(), _FAR)

    @cython.cfunc
    def _answer_at(self, layer: Index, end: Index, node: Index) -> cython.void:
        self._forget_answers(layer)
        for arc in self.arcs_at[2 * node + end]:
            self._offer(arc, self.bounds[end][self.ends[2 * arc + 1 - end]])

    @cython.cfunc
    def _answer_across(self, layer: Index) -> cython.void:
        self._forget_answers(layer)
        for arc in range(self.first_arcs[layer], self.first_arcs[layer + 1]):
            above: Wide = self.bounds[1][self.ends[2 * arc]]
            self._offer(arc, above + self.bounds[0][self.ends[2 * arc + 1]])

    @cython.cfunc
    def _forget_answers(self, layer: Index) -> cython.void:
        for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
            self.totals[symbol] = _FAR
        self.totals[self.any] = _FAR

    @cython.cfunc
    @cython.inline
    def _offer(self, arc: Index, rest: Wide) -> cython.void:
        label = self.labels[arc]
        if rest + self.weights[arc] < self.totals[label]:
            self.totals[label] = rest + self.weights[arc]
            self.answers[label] = arc

    @cython.cfunc
    @cython.inline
    def _best(self, symbol: Index) -> Index:
        """The label of the best answer to a symbol."""
        return symbol if self.totals[symbol] < self.totals[self.any] else self.any

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        taken: Index = d.noted(payload)
        own_layer: Index = self.layers[taken] if taken >= 0 else NONE
        for symbol in range(self.any):
            self.usable[symbol] = not d.was_true(self.lits[symbol] ^ 1)
        for layer in range(self.depth - 1, own_layer, -1):
            self._play(layer, 0)
        for layer in range(own_layer):
            self._play(layer, 1)
        self.budgets.assign(self.sink + 1, _FAR)
        if taken >= 0:
            self._answer_across(own_layer)
            arc = self.answers[self._best(taken)]
            for end in range(2):
                node = self.ends[2 * arc + end]
                self.budgets[node] = self.bounds[1 - end][node]
            d.because_ge(self.cost, narrow(self.totals[self._best(taken)]))
        elif taken == _TOO_LIGHT:
            self.budgets[0] = self.bounds[0][0]
            d.because_ge(self.cost, narrow(self.budgets[0]))
        else:
            self.budgets[0] = 1 - wide(bound)
        for layer in range(own_layer + 1, self.depth):
            self._replay(d, layer, 0)
        for layer in range(own_layer - 1, -1, -1):
            self._replay(d, layer, 1)

    @cython.cfunc
    def _replay(self, d: Domains, layer: Index, end: Index) -> cython.void:
        """Pass the budgets at `end` of the layer's arcs on to the other end."""
        for start in range(self.first_nodes[layer + end], self.first_nodes[layer + end + 1]):
            if self.budgets[start] == _FAR:
                continue
            node = self._after_insertions(start, end)
            budget: Wide = self.budgets[start] - self.bounds[end][start] + self.bounds[end][node]
            self._answer_at(layer, end, node)
            for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
                label = self._best(symbol)
                if self.totals[label] > budget:
                    self.blamed[symbol] = True
                else:
                    arc = self.answers[label]
                    other = self.ends[2 * arc + 1 - end]
                    self.budgets[other] = min(self.budgets[other], budget - self.weights[arc])
        self.because_blamed(d, layer)

    @cython.cfunc
    def _after_insertions(self, node: Index, end: Index) -> Index:
        """The node whose own arcs give this one its bound."""
        if not self.neighbours.empty():
            for other in self.neighbours[2 * node + 1 - end]:
                if self.bounds[end][other] < self.bounds[end][node]:
                    return self._after_insertions(other, end)
        return node
