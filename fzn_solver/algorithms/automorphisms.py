"""Finds generators of a graph's automorphisms, by individualisation and refinement (McKay, 1981).

As in saucy (Darga, Sakallah and Markov, DAC 2008), two partitions are refined side by side, and a
node that has the same cell in both is left where it is. There is no backtracking, so some may be
missed. Each one that is given has been checked arc by arc.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.arcs import Arc, label_of, mixed
from cython.cimports.fzn_solver.algorithms.partition import LabelledGraph, Partition
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

_NONE = cython.declare(Index, -1)
_MOST_FAILURES = cython.declare(Index, 3)  # for one node


def generators(graph: LabelledGraph, points: list[int], work: Value) -> list[dict[int, int]]:
    """Each gives the images of the nodes that it moves, some of `points` among them. Where those
    are interchangeable, it swaps neighbours of that list. The search ends after so much work."""
    end = graph.work + work
    finder = _Finder(graph)
    left, right = finder.left, finder.right
    rank = {point: at for at, point in enumerate(points)}
    bases = []
    for point in points:
        if left.sizes[left.cells[point]] > 1 and graph.work < end:
            spend(10)
            bases.append((point, left.splits.size()))
            left.isolate(point)
            right.isolate(point)
    orbits = UnionFind()
    orbits.reset(graph.arcs.size())
    found = []
    for base, mark in reversed(bases):
        left.undo(mark)
        right.undo(mark)
        if graph.work >= end:
            break
        cell = left.cells[base]
        peers = [left.nodes[at] for at in range(cell, cell + left.sizes[cell])]
        peers = [peer for peer in peers if peer in rank]
        graph.work += 10 * left.sizes[cell]
        spend(10 * left.sizes[cell])
        failures: Index = 0
        for peer in sorted(peers, key=rank.__getitem__):
            if orbits.find(peer) == orbits.find(base) or failures == _MOST_FAILURES:
                continue
            if (images := finder.map(base, peer, end)) is None:
                failures += 1
                continue
            found.append(images)
            for node, image in images.items():
                if orbits.find(node) != orbits.find(image):
                    orbits.merge(orbits.find(node), orbits.find(image))
    return found


@cython.final
@cython.cclass
class _Finder:
    graph: LabelledGraph
    left: Partition
    right: Partition
    ours: vector[Keyed]
    theirs: vector[Keyed]

    def __init__(self, graph: LabelledGraph) -> None:
        self.graph, self.left, self.right = graph, Partition(graph), Partition(graph)

    def map(self, node: Index, image: Index, end: Value) -> dict[int, int] | None:
        """An automorphism that keeps every cell, and takes the node to the image."""
        left, right = self.left, self.right
        mark: Index = left.splits.size()
        images: dict[int, int] = {}
        while self._pair(node, image) and self.graph.work < end:
            node = self._misplaced(mark)
            if node == _NONE:
                images = self._images(mark)
                break
            image = self._partner(node)
        left.undo(mark)
        right.undo(mark)
        for moved in images:
            if not self._keeps_arcs(moved, images):
                return None
        return images or None

    @cython.cfunc
    def _pair(self, node: Index, image: Index) -> cython.bint:
        """False if the two partitions then split differently."""
        left, right = self.left, self.right
        mark: Index = left.splits.size()
        left.isolate(node)
        right.isolate(image)
        if left.splits.size() != right.splits.size():
            return False
        for at in range(mark, left.splits.size()):
            if left.splits[at] != right.splits[at]:
                return False
        return True

    @cython.cfunc
    def _misplaced(self, mark: Index) -> Index:
        """A node whose cells differ, and that is not yet alone in its left one."""
        left, right = self.left, self.right
        for at in range(left.splits.size() - 1, mark - 1, -1):
            cell = left.splits[at]
            self.graph.work += 2 * left.sizes[cell]
            for place in range(cell, cell + left.sizes[cell]):
                for side in range(2):
                    node = right.nodes[place] if side else left.nodes[place]
                    if left.cells[node] != right.cells[node] and left.sizes[left.cells[node]] > 1:
                        return node
        return _NONE

    @cython.cfunc
    def _partner(self, node: Index) -> Index:
        """In the right cell that matches its left one. A swap is preferred."""
        left, right = self.left, self.right
        cell = left.cells[node]
        source = left.nodes[right.cells[node]]
        if right.cells[source] == cell:
            return source
        place = cell
        while left.cells[right.nodes[place]] == cell:
            place += 1
        self.graph.work += place - cell
        return right.nodes[place]

    @cython.cfunc
    def _images(self, mark: Index) -> dict[int, int]:
        """A node that moves is alone in its cells, and on one side that cell is new."""
        left, right = self.left, self.right
        images = {}
        for at in range(mark, left.splits.size()):
            for side in range(2):
                node = (right if side else left).nodes[left.splits[at]]
                if left.cells[node] != right.cells[node]:
                    images[node] = right.nodes[left.cells[node]]
        return images

    @cython.cfunc
    @cython.exceptval(-1)
    def _keeps_arcs(self, node: Index, images: dict[int, int]) -> cython.bint:
        image: Index = images[node]
        moved: vector[Arc] = self.graph.arcs[node]
        there = cython.address(self.graph.arcs[image])
        self.graph.work += 15 * moved.size()
        spend(15 * moved.size())
        if image not in images or moved.size() != there.size():
            return False
        for at in range(moved.size()):
            moved[at].head = images.get(moved[at].head, moved[at].head)
        _rank(cython.address(moved), cython.address(self.ours))
        _rank(there, cython.address(self.theirs))
        for at in range(moved.size()):
            one, other = moved[self.ours[at].index], there[0][self.theirs[at].index]
            if one.head != other.head or one.role != other.role or one.value != other.value:
                return False
        return True


@cython.cfunc
def _rank(arcs: cython.pointer[vector[Arc]], order: cython.pointer[vector[Keyed]]) -> cython.void:
    order.clear()
    for at in range(arcs.size()):
        order.push_back(Keyed(mixed(label_of(arcs.data() + at) + arcs[0][at].head) >> 1, at))
    sort(order.begin(), order.end())
