"""What the family's filters share. They see no variables, only symbols: literals in layers, of
which at most one in each layer is true."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import NONE, Lit
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.extensional.graph import Graph


class SymbolFilter(Propagator):
    """Symbols are numbered through all layers, and a symbol's number is its tag."""

    if TYPE_CHECKING:
        lits: vector[Lit]
        first_symbols: vector[Index]  # by layer, and one beyond
        blamed: vector[int]  # by symbol: the reason being built needs it to be false

    def __init__(self, symbols: list[list[Lit]]) -> None:
        self.depth = len(symbols)
        self.first_symbols.push_back(0)
        for lits in symbols:
            for lit in lits:
                spend(2)
                self.lits.push_back(lit)
            self.first_symbols.push_back(self.lits.size())
        self.blamed.resize(self.lits.size())

    def watch_symbols(self, d: Domains) -> cython.void:
        for symbol in range(self.lits.size()):
            d.watch_lit(self.lits[symbol] ^ 1, symbol)

    def suspect_all(self) -> cython.void:
        self.changed.clear()
        for symbol in range(self.lits.size()):
            self.changed.push_back(symbol)

    def because_blamed(self, d: Domains, layer: Index) -> cython.void:
        """Name and clear the layer's blamed symbols; a true one stands for several false ones."""
        count: Index = 0
        taken: Lit = NONE
        for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
            lit = self.lits[symbol]
            if self.blamed[symbol]:
                count += 1
            elif d.is_true(lit) and d.was_true(lit):
                taken = lit
        if count == 0:
            return
        is_shorter: cython.bint = count > 1 and taken != NONE
        if is_shorter:
            d.because(taken)
        for symbol in range(self.first_symbols[layer], self.first_symbols[layer + 1]):
            if self.blamed[symbol] and not is_shorter:
                d.because(self.lits[symbol] ^ 1)
            self.blamed[symbol] = False


class ArcFilter(SymbolFilter):
    """A layered graph in flat arrays. Nodes and arcs are numbered by layer; the root is node 0."""

    if TYPE_CHECKING:
        ends: vector[Index]  # for each arc its tail, then its head
        labels: vector[Index]  # by arc: its symbol, or one beyond the symbols if it needs none
        weights: vector[Value]
        first_arcs: vector[Index]  # by layer, and one beyond
        first_nodes: vector[Index]  # by layer, the sink's included, and one beyond
        layers: vector[Index]  # by symbol

    def __init__(self, graph: Graph) -> None:
        super().__init__([layer.symbols for layer in graph])
        tail: Index = 0
        for at in range(self.depth):
            nodes = graph[at].nodes
            below: Index = tail + len(nodes)
            self.first_nodes.push_back(tail)
            self.first_arcs.push_back(self.labels.size())
            self.layers.resize(self.first_symbols[at + 1], at)
            for arcs in nodes:
                for symbol, head, weight in arcs:
                    spend(5)
                    self.ends.push_back(tail)
                    self.ends.push_back(below + cython.cast(Index, head))
                    label: Index = symbol
                    label = label + self.first_symbols[at] if label >= 0 else self.lits.size()
                    self.labels.push_back(label)
                    self.weights.push_back(weight)
                tail += 1
        self.sink = tail
        self.first_nodes.push_back(tail)
        self.first_nodes.push_back(tail + 1)
        self.first_arcs.push_back(self.labels.size())
