"""Cuts for reachability: whatever parts a node from the root carries at least that node's truth.

They are separated exactly, by a maximum flow from each node back to the root, after Koch and
Martin (1998). In a tree a cut is made of arcs. Elsewhere arcs may cost nothing, and would rise one
by one to meet each new cut, so cuts made of nodes go first, as in Fischetti et al. (2017).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.min_cut import MinCut
from cython.cimports.fzn_solver.constraints.graph.digraph import Adjacency
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.operands import Operands
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, Keyed, sort, vector

from fzn_solver.model.structure import Operand

_ZERO = cython.declare(cython.double, 1e-6)
_UNCUTTABLE = cython.declare(cython.double, 2)
_LEAST_VIOLATION = cython.declare(cython.double, 0.01)
_TERMS_PER_NODE = cython.declare(Index, 200)  # in the cuts of one turn


@cython.final
@cython.cclass
class ReachCuts(Separator):
    """The operands are the truths of the nodes, the root last, and then of the arcs. In the flow
    network a node has an entrance, with its own number, and an exit; in a tree they are one."""

    truths: Operands
    count: Index
    is_tree: cython.bint
    exits: Index  # what the number of an exit has more
    tails: vector[Index]
    entering: Adjacency
    network: MinCut
    order: vector[Keyed]
    is_inside: vector[cython.char]  # by place in the network

    def __init__(
        self,
        tails: list[int],
        heads: list[int],
        is_tree: bool,
        lp: Programme,
        truths: list[Operand],
    ) -> None:
        self.truths = Operands(lp, truths)
        self.count = len(truths) - len(tails)
        self.is_tree, self.exits = is_tree, 0 if is_tree else self.count
        for tail in tails:
            self.tails.push_back(tail)
        self.entering = Adjacency(self.count, heads)
        self.network = MinCut()
        self.is_inside.resize(self.count + self.exits)
        self.is_essential = True

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        """The most chosen nodes go first, so each is the best witness for its side of a cut."""
        self.order.clear()
        for node in range(self.count - 1):
            if self.truths.value(node) > _LEAST_VIOLATION:
                self.order.push_back(Keyed(ordinal(-self.truths.value(node)), node))
        sort(self.order.begin(), self.order.end())
        if self.is_tree or not self._find_cuts(lp, True):
            self._find_cuts(lp, False)

    @cython.cfunc
    def _find_cuts(self, lp: Programme, of_nodes: cython.bint) -> cython.bint:
        network, cuts = self.network, lp.pool.cuts
        self._build_network(of_nodes)
        lp.effort += self.tails.size() // 2 + 5 * self.order.size()
        last = lp.effort + _TERMS_PER_NODE * self.count
        for entry in self.order:
            needed = self.truths.value(entry.index) - _LEAST_VIOLATION
            if lp.effort < last and network.is_cut_off(entry.index, needed):
                self._cut(entry.index)
        lp.effort += network.work
        return lp.pool.cuts > cuts

    @cython.cfunc
    def _build_network(self, of_nodes: cython.bint) -> cython.void:
        """Its arcs run backwards."""
        network, entering, root = self.network, self.entering, self.count - 1
        network.reset(self.count + self.exits)
        network.is_sink[root + self.exits] = True
        for head in range(root):
            if self.truths.value(head) <= _ZERO:
                continue
            if not self.is_tree:
                network.add_arc(head + self.exits, head, self.truths.value(head))
            for at in range(entering.starts[head], entering.ends[head]):
                arc = entering.arcs[at]
                capacity = self.truths.value(self.count + arc)
                if of_nodes and self.tails[arc] != root and self.truths.most(self.count + arc) > 0:
                    capacity = _UNCUTTABLE
                if capacity > _ZERO:
                    network.add_arc(head, self.tails[arc] + self.exits, capacity)

    @cython.cfunc
    def _cut(self, witness: Index) -> cython.void:
        """In a tree, what enters a set is its nodes less its own arcs, which may be sparser."""
        truths, entering = self.truths, self.entering
        for place in self.network.side:
            self.is_inside[place] = True
        is_inward: cython.bint = self.is_tree and self._surplus_of_entering() > 0
        truths.add(1, witness)
        for place in self.network.side:
            if place >= self.count:
                if not self.is_inside[place - self.count]:
                    truths.add(-1, place - self.count)
                continue
            if is_inward:
                truths.add(-1, place)
            for at in range(entering.starts[place], entering.ends[place]):
                arc = entering.arcs[at]
                if self.is_inside[self.tails[arc] + self.exits] == is_inward:
                    truths.add(1 if is_inward else -1, self.count + arc)
        truths.offer()
        for place in self.network.side:
            self.is_inside[place] = False

    @cython.cfunc
    def _surplus_of_entering(self) -> Index:
        entering = self.entering
        surplus: Index = 0
        for node in self.network.side:
            surplus -= self.truths.least(node) < 1
            for at in range(entering.starts[node], entering.ends[node]):
                if self.truths.most(self.count + entering.arcs[at]) > 0:
                    surplus += -1 if self.is_inside[self.tails[entering.arcs[at]]] else 1
        return surplus
