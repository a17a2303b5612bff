"""Some path of a layered graph weighs at most `cost`: domain consistency by shortest paths
(van Hoeve et al. §7.3).

Distances from the root and to the sink are kept between runs, and recomputed only in the layers
that a change reaches. Nothing is trailed: backtracking is one more change. A reason gives back
every false symbol that opens no path light enough to matter, in O(arcs).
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

# No path. Adding the weights of a path to it leaves it beyond any 64-bit value.
_FAR = cython.declare(Wide, wide(1) << 110)

# Payloads other than a symbol
_TOO_HEAVY = cython.declare(Index, -1)
_LOWER_BOUND = cython.declare(Index, -2)

# What is out of date in a layer
_DOWNWARD = cython.declare(Index, 1)
_UPWARD = cython.declare(Index, 2)
_THROUGH = cython.declare(Index, 4)


@cython.final
@cython.cclass
class CostFilter(DistanceFilter):
    cost: Var
    present: vector[cython.char]  # by symbol, when the distances were computed
    stale: vector[Index]  # by layer
    from_root: vector[Wide]
    to_sink: vector[Wide]
    through: vector[Wide]  # by symbol: the lightest path that takes it
    scratch: vector[Wide]  # by node
    usable: vector[cython.char]  # by symbol, in `explain`

    def __init__(self, graph: Graph, cost: Var, sign: Value) -> None:
        super().__init__(graph)
        self.cost = cost
        for arc in range(self.weights.size()):
            self.weights[arc] *= sign
        self.present.resize(self.any + 1)
        self.present[self.any] = True
        self.usable.resize(self.any + 1, True)
        self.through.resize(self.any + 1)
        self.stale.resize(self.depth + 1, _DOWNWARD | _UPWARD | _THROUGH)
        self.from_root.resize(self.sink + 1)
        self.to_sink.resize(self.sink + 1)
        self.scratch.resize(self.sink + 1)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for lit in self.lits:
            d.watch_lit(lit ^ 1)
        d.watch_ub(self.cost)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        d.set_lb(self.cost, narrow(self.to_sink[0]), d.lazy(d.note(_LOWER_BOUND)))
        for layer in range(self.depth):
            if self.stale[layer] & _DOWNWARD:
                self._update_from_root(layer)
            if self.stale[layer] & _THROUGH:
                self._update_through(layer)
            self.stale[layer] = 0
        for symbol in range(self.lits.size()):
            lit = self.lits[symbol]
            if not d.is_false(lit) and self.through[symbol] > d.ub(self.cost):
                if not d.set_lit(lit ^ 1, d.lazy(d.note(symbol))):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        for symbol in range(self.lits.size()):
            present: cython.bint = not d.is_false(self.lits[symbol])
            if present != self.present[symbol]:
                self.present[symbol] = present
                self.stale[self.layers[symbol]] = _DOWNWARD | _UPWARD | _THROUGH
        for layer in range(self.depth - 1, -1, -1):
            if self.stale[layer] & _UPWARD:
                self.stale[layer] ^= _UPWARD
                self._update_to_sink(layer)
        return d.lazy(d.note(_TOO_HEAVY)) if self.to_sink[0] > d.ub(self.cost) else NONE

    @cython.cfunc
    def _update_to_sink(self, layer: Index) -> cython.void:
        self._relax(layer, 0, self.present.data(), self.to_sink.data())
        if self._adopt(layer, self.to_sink.data()) and layer > 0:
            self.stale[layer - 1] |= _UPWARD | _THROUGH

    @cython.cfunc
    def _update_from_root(self, layer: Index) -> cython.void:
        self._relax(layer, 1, self.present.data(), self.from_root.data())
        if self._adopt(layer + 1, self.from_root.data()):
            self.stale[layer + 1] |= _DOWNWARD | _THROUGH

    @cython.cfunc
    def _relax(
        self,
        layer: Index,
        end: Index,
        usable: cython.pointer[cython.char],
        known: cython.pointer[Wide],
    ) -> cython.void:
        """From the distances at one end of the layer's arcs, put in `scratch` those at the other:
        their tails if `end` is 0, their heads if it is 1."""
        for node in range(self.first_nodes[layer + end], self.first_nodes[layer + end + 1]):
            self.scratch[node] = _FAR
        for arc in range(self.first_arcs[layer], self.first_arcs[layer + 1]):
            if usable[self.labels[arc]]:
                distance: Wide = known[self.ends[2 * arc + 1 - end]]
                node = self.ends[2 * arc + end]
                if distance != _FAR and distance + self.weights[arc] < self.scratch[node]:
                    self.scratch[node] = distance + self.weights[arc]
        self.insert(layer, end, self.scratch.data(), _FAR)

    @cython.cfunc
    def _adopt(self, layer: Index, distances: cython.pointer[Wide]) -> cython.bint:
        differs: cython.bint = False
        for node in range(self.first_nodes[layer], self.first_nodes[layer + 1]):
            if distances[node] != self.scratch[node]:
                distances[node] = self.scratch[node]
                differs = True
        return differs

    @cython.cfunc
    def _update_through(self, layer: Index) -> cython.void:
        for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
            self.through[symbol] = _FAR
        self.through[self.any] = _FAR
        for arc in range(self.first_arcs[layer], self.first_arcs[layer + 1]):
            weight = self._lightest(arc, self.from_root.data(), self.to_sink.data())
            if weight < self.through[self.labels[arc]]:
                self.through[self.labels[arc]] = weight
        for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
            self.through[symbol] = min(self.through[symbol], self.through[self.any])

    @cython.cfunc
    @cython.inline
    def _lightest(
        self, arc: Index, above: cython.pointer[Wide], below: cython.pointer[Wide]
    ) -> Wide:
        return above[self.ends[2 * arc]] + self.weights[arc] + below[self.ends[2 * arc + 1]]

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """Going up, `scratch` gets the past distances to the sink. Going down, they give way to
        distances from the root, over all the symbols that the reason does not name."""
        taken: Index = d.noted(payload)
        limit: Value = bound - 1 if taken == _LOWER_BOUND else d.past_ub(self.cost)
        own_layer: Index = self.layers[taken] if taken >= 0 else NONE
        distances = self.scratch.data()
        for symbol in range(self.lits.size()):
            if self.layers[symbol] == own_layer:
                self.usable[symbol] = symbol == taken
            else:
                self.usable[symbol] = not d.was_true(self.lits[symbol] ^ 1)
        distances[self.sink] = 0
        for layer in range(self.depth - 1, -1, -1):
            self._relax(layer, 0, self.usable.data(), distances)
        distances[0] = 0
        for layer in range(self.depth):
            if layer != own_layer:
                self._blame_shortcuts(d, layer, limit)
            self._relax(layer, 1, self.usable.data(), distances)
        if taken != _LOWER_BOUND:
            d.because_le(self.cost, narrow(distances[self.sink] - 1))

    @cython.cfunc
    def _blame_shortcuts(self, d: Domains, layer: Index, limit: Value) -> cython.void:
        for arc in range(self.first_arcs[layer], self.first_arcs[layer + 1]):
            weight = self._lightest(arc, self.scratch.data(), self.scratch.data())
            if weight <= limit and self.labels[arc] != self.any:
                self.blamed[self.labels[arc]] = True
        for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
            self.usable[symbol] = not self.blamed[symbol]
        self.because_blamed(d, layer)
