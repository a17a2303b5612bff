"""Feasibility jump (Luteberget and Sartor 2023), with the weights of breakout (Morris, AAAI 1993).

A step takes a violated node, walks down to inputs that could mend it, and makes the jump that
lowers the weighted violation most. If none does, the node's weight grows.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped, spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.search.local.graph import InvariantGraph
from cython.cimports.fzn_solver.search.local.records import CELL, SUM
from cython.cimports.fzn_solver.search.local.repair import Repair
from cython.cimports.fzn_solver.search.local.snapshot import Snapshot

_WALKS = cython.declare(Index, 12)  # down to an input, in one step
_FEW_VALUES = cython.declare(Value, 40)  # all of them are tried
_MOST_VALUES = cython.declare(Value, 4096)  # of an item of a tally, tried until one helps
_FLAT = cython.declare(Index, 3)  # one in so many jumps that change nothing is made
_NOISE = cython.declare(cython.double, 1e-9)


@cython.final
@cython.cclass
class FeasibilityJump:
    """The graph's assignment and weights are its own until `begin` is called again."""

    best = cython.declare(Snapshot, visibility="readonly")
    fewest = cython.declare(Index, visibility="readonly")  # violated nodes, in the best assignment
    graph: InvariantGraph
    repair: Repair
    weights: vector[cython.double]  # kept while others use the graph
    # For a knapsack, room to spare is worth what its weight has grown; this is the sign of that.
    leanings: vector[cython.double]
    has_knapsacks: cython.bint
    stamps: vector[Value]  # the step at which an input was last tried
    steps: Value
    increment: cython.double
    growth: cython.double  # of the increment, each time that it is used
    jump: Keyed
    jump_change: cython.double
    ties: Index

    def __init__(self, graph: InvariantGraph, leanings: dict[int, int]) -> None:
        self.graph, self.repair = graph, Repair(graph)
        self.increment = 1.0
        self.weights = graph.units
        self.stamps.resize(graph.nodes.size())
        self.leanings.resize(graph.nodes.size())
        for node, sign in leanings.items():
            kind = graph.nodes[node].kind
            if graph.units[node] < 1 and (kind == SUM or kind == CELL):
                self.leanings[node] = sign
                self.has_knapsacks = True

    def begin(self) -> None:
        for node in range(self.weights.size()):
            self.graph.nodes[node].weight = self.weights[node]
            self.graph.nodes[node].is_strict = False
        self.best, self.fewest = Snapshot(self.graph), self.graph.violated.size()

    def run(self, ticks: Value, fading: cython.double) -> None:
        """Stops early when nothing is violated. By the time that weights have grown once for each
        node, the oldest have faded by a factor of about `exp(fading)`."""
        graph = self.graph
        self.growth = 1 + min(fading / graph.nodes.size(), 0.1)
        end = graph.ticks + ticks
        while not graph.violated.empty() and graph.ticks < end:
            before = graph.ticks
            self._step()
            spend((graph.ticks - before) >> 3)
            if graph.violated.size() < self.fewest:
                self.fewest = graph.violated.size()
                self.best.save()

    @cython.cfunc
    def _step(self) -> cython.void:
        graph = self.graph
        node = graph.violated[graph.below(graph.violated.size())]
        self.steps += 1
        self.ties = 0
        for _ in range(_WALKS):
            found = self.repair.find(node, graph.nodes[node].need)
            if found != NONE and self.stamps[found] != self.steps:
                self.stamps[found] = self.steps
                self._try_input(found)
        if not self.ties or self.jump_change > -_NOISE:
            self._grow(node)
        if not self.ties or self.jump_change > _NOISE:
            return
        if self.jump_change < -_NOISE or not graph.below(_FLAT):
            graph.assign(self.jump.index, self.jump.key)
            graph.propagate()
            self.best.note_move()
            graph.commit()

    @cython.cfunc
    def _grow(self, node: Index) -> cython.void:
        """Increments grow too, so that old weights fade."""
        graph = self.graph
        self.weights[node] += self.increment * graph.units[node]
        graph.nodes[node].weight = self.weights[node]
        self.increment *= self.growth
        if self.increment > 2:
            self.increment /= 2
            graph.ticks += 2 * graph.nodes.size()
            for each in range(graph.nodes.size()):
                self.weights[each] = (self.weights[each] + graph.units[each]) / 2
                graph.nodes[each].weight = self.weights[each]

    @cython.cfunc
    def _try_input(self, node: Index) -> cython.void:
        graph = self.graph
        lo, old = graph.nodes[node].lo, graph.values[node]
        count: Value = graph.nodes[node].hi - lo + 1
        if self.repair.is_exact:
            self._try(node, self.repair.wanted)
        elif count <= (_FEW_VALUES if graph.readers[node].loads.empty() else _MOST_VALUES):
            start: Index = graph.below(count)
            for turn in range(count):
                before = graph.ticks
                self._try(node, lo + (start + turn) % count)
                if is_stopped((graph.ticks - before) >> 4):
                    break
                if turn > _FEW_VALUES and self.ties and self.jump_change < -_NOISE:
                    break
        else:
            self._try(node, self.repair.wanted)
            self._try(node, old - 1)
            self._try(node, old + 1)
            self._try(node, graph.any_value(node))

    @cython.cfunc
    def _try(self, node: Index, value: Value) -> cython.void:
        graph = self.graph
        if value == graph.values[node] or not graph.allows(node, value):
            return
        graph.assign(node, value)
        graph.propagate()
        change = graph.penalty + (self._price() if self.has_knapsacks else 0)
        graph.undo()
        if not self.ties or change < self.jump_change - _NOISE:
            self.ties = 0
        elif change > self.jump_change + _NOISE:
            return
        self.ties += 1
        if self.ties == 1 or not graph.below(self.ties):
            self.jump, self.jump_change = Keyed(value, node), change

    @cython.cfunc
    def _price(self) -> cython.double:
        """Of the room that the move takes up."""
        graph = self.graph
        price: cython.double = 0
        for index in graph.touched:
            node = cython.address(graph.nodes[index])
            grown = node.weight - graph.units[index]
            price += self.leanings[index] * grown * (node.sum - node.kept_sum)
        return price
