"""Colour refinement: splits a graph's nodes into cells until those of a cell look alike.

Labels are summed as hashes, so a cell may stay too large. The order of the cells depends on the
graph alone, and not on the numbers of its nodes.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.arcs import Arc, label_of
from cython.cimports.fzn_solver.budget.steps import owe
from cython.cimports.fzn_solver.native import Bits, Index, Keyed, Value, sort, vector

from fzn_solver.standard import TYPE_CHECKING


class LabelledGraph:
    """An arc has a role and a value. Node 0 is there from the start, and is like no other, so an
    arc to it is a colour."""

    if TYPE_CHECKING:
        arcs: vector[vector[Arc]]  # by node, in both directions

    def __init__(self) -> None:
        self.arcs.resize(1)
        self.work = 0  # of building it, and of the searches in it

    def add_node(self) -> Index:
        self.arcs.emplace_back()
        return self.arcs.size() - 1

    def connect(self, tail: Index, head: Index, role: Value, value: Value) -> cython.void:
        self.arcs[tail].push_back(Arc(2 * role, value, head))
        self.arcs[head].push_back(Arc(2 * role + 1, value, tail))
        self.work += 5


class Partition:
    """A cell is a run of `nodes`, and is known by the place where it begins."""

    if TYPE_CHECKING:
        nodes: vector[Index]
        places: vector[Index]  # these two by node
        cells: vector[Index]
        sizes: vector[Index]  # by cell
        splits: vector[Index]  # the cells in the order of their making
        sums: vector[Bits]  # by node: of its labels towards the cell at hand
        touched: vector[Keyed]

    def __init__(self, graph: LabelledGraph) -> None:
        self.graph = graph
        count: Index = graph.arcs.size()
        for node in range(count):
            self.nodes.push_back(node)
        self.places = self.nodes
        self.cells.resize(count)
        self.sums.resize(count)
        self.sizes.assign(count, count)
        if count > 1:
            self.isolate(0)
            self._split_by(0)
            self._refine(1)

    def isolate(self, node: Index) -> cython.void:
        """Gives a node of a larger cell one of its own, and refines."""
        cell, mark = self.cells[node], self.splits.size()
        last = cell + self.sizes[cell] - 1
        self._move(node, last)
        self._cut(cell, last)
        self._refine(mark)

    def undo(self, mark: Index) -> cython.void:
        """Back to when `splits` had this size."""
        while self.splits.size() > mark:
            cell = self.splits.back()
            self.splits.pop_back()
            parent = self.cells[self.nodes[cell - 1]]
            self.sizes[parent] += self.sizes[cell]
            for place in range(cell, cell + self.sizes[cell]):
                self.cells[self.nodes[place]] = parent

    def _refine(self, mark: Index) -> cython.void:
        """What is left of a split cell tells nothing that its other parts do not."""
        while mark < self.splits.size():
            self._split_by(self.splits[mark])
            mark += 1

    def _split_by(self, cell: Index) -> cython.void:
        touched = cython.address(self.touched)
        touched.clear()
        work: Value = 5
        for place in range(cell, cell + self.sizes[cell]):
            arcs = cython.address(self.graph.arcs[self.nodes[place]])
            work += arcs.size()
            for at in range(arcs.size()):
                head = arcs[0][at].head
                if self.sizes[self.cells[head]] > 1:
                    if not self.sums[head]:
                        touched.push_back(Keyed(0, head))
                    self.sums[head] += label_of(arcs.data() + at) >> 32 | 1
        for at in range(touched.size()):
            head = touched[0][at].index
            touched[0][at].key = cython.cast(Value, self.cells[head]) << 32 | _folded(
                self.sums[head]
            )
            self.sums[head] = 0
        sort(touched.begin(), touched.end())
        end: Index = touched.size()
        while end:  # each run of equal keys leaves from the end of its cell
            first: Index = end - 1
            while first and touched[0][first - 1].key == touched[0][first].key:
                first -= 1
            parent = self.cells[touched[0][first].index]
            place = parent + self.sizes[parent] - (end - first)
            if place > parent:
                for at in range(first, end):
                    self._move(touched[0][at].index, place + at - first)
                self._cut(parent, place)
            end = first
        work += 8 * touched.size()
        self.graph.work += work
        owe(work)

    def _move(self, node: Index, place: Index) -> cython.void:
        other = self.nodes[place]
        self.nodes[self.places[node]], self.places[other] = other, self.places[node]
        self.nodes[place], self.places[node] = node, place

    def _cut(self, cell: Index, place: Index) -> cython.void:
        """The nodes from this place on become a cell."""
        self.sizes[place] = cell + self.sizes[cell] - place
        self.sizes[cell] = place - cell
        for at in range(place, place + self.sizes[place]):
            self.cells[self.nodes[at]] = place
        self.splits.push_back(place)


@cython.cfunc
@cython.inline
def _folded(total: Bits) -> Value:
    return (total ^ total >> 32) & 0xFFFFFFFF
