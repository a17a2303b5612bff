"""What the filters on the weight of paths share: the violation arcs of van Hoeve et al. §7."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.extensional.symbol_filter import ArcFilter
from cython.cimports.fzn_solver.native import Index, Wide, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.extensional.graph import Graph


class DistanceFilter(ArcFilter):
    """A layer is crossed towards an `end` of its arcs: 0 for the tails, 1 for the heads."""

    if TYPE_CHECKING:
        any: Index  # the label of the arcs that need no symbol
        neighbours: vector[vector[Index]]  # at 2 * node + end: that end of the node's insertions
        queue: vector[Index]

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph)
        self.any = self.lits.size()
        for at in range(self.depth):
            for source, target in graph[at].insertions:
                spend(5)
                tail: Index = self.first_nodes[at] + source
                head: Index = self.first_nodes[at] + target
                self.neighbours.resize(2 * self.sink + 2)
                self.neighbours[2 * head].push_back(tail)
                self.neighbours[2 * tail + 1].push_back(head)

    def insert(
        self, layer: Index, end: Index, distances: cython.pointer[Wide], far: Wide
    ) -> cython.void:
        """Shorten by insertions the distances at one end of a layer; `far` stands for no path.

        One letter moves an edit distance by at most 1 either way. So a node improves at most
        twice, and this is linear without the paper's table of all pairs.
        """
        if self.neighbours.empty():
            return
        self.queue.clear()
        for node in range(self.first_nodes[layer + end], self.first_nodes[layer + end + 1]):
            if distances[node] != far:
                self.queue.push_back(node)
        front: Index = 0
        while front < self.queue.size():
            node = self.queue[front]
            front += 1
            for other in self.neighbours[2 * node + end]:
                if distances[node] + 1 < distances[other]:
                    distances[other] = distances[node] + 1
                    self.queue.push_back(other)
