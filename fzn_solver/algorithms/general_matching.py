"""Matching in a general graph by Edmonds' blossom algorithm (1965), at about O(edges) a search.

A search grows a tree of alternating paths. A node is *outer* if a path of even length leads to it,
and *inner* if only odd ones do. An edge between outer nodes closes an odd cycle, a blossom, which
is shrunk into its base.

A search that ends without success is a Tutte set: the outer nodes form odd groups that have no
neighbours but the inner nodes, which are one too few to give each group a mate.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

_UNREACHED = cython.declare(cython.schar, 0)
_INNER = cython.declare(cython.schar, 1)
_OUTER = cython.declare(cython.schar, 2)


class GeneralMatching:
    """The matching outlives `clear_edges`; the caller unmatches what is no longer an edge."""

    if TYPE_CHECKING:
        mates: vector[Index]  # by node, or NONE
        outer: vector[Index]  # the outer nodes of the latest search
        neighbours: vector[vector[Index]]
        labels: vector[int]
        predecessors: vector[Index]  # on a path from the root that ends in an unmatched edge
        last_walk: vector[Value]  # by base, for `_common_base`

    def __init__(self, nodes: Index) -> None:
        self.mates.assign(nodes, NONE)
        self.neighbours.resize(nodes)
        self.predecessors.resize(nodes)
        self.last_walk.resize(nodes)
        self.walks = 0
        self.root = NONE
        self.blossoms = UnionFind()

    def clear_edges(self) -> cython.void:
        for node in range(self.neighbours.size()):
            self.neighbours[node].clear()

    def add_edge(self, a: Index, b: Index) -> cython.void:
        self.neighbours[a].push_back(b)
        self.neighbours[b].push_back(a)

    def unmatch(self, node: Index) -> cython.void:
        if self.mates[node] != NONE:
            self.mates[self.mates[node]] = NONE
            self.mates[node] = NONE

    def augment(self, node: Index) -> cython.bint:
        """Find a mate for a node that has none. If that fails, no matching is perfect."""
        return self._search(node, NONE)

    def find_possible_mates(self, node: Index) -> cython.void:
        """Given a perfect matching, a neighbour is then outer if some such pairs it with `node`."""
        self._search(self.mates[node], node)

    def is_outer(self, node: Index) -> cython.bint:
        return self.labels[node] == _OUTER

    def would_extend(self, node: Index, other: Index) -> cython.bint:
        """Whether the latest search would have used an edge from this outer node to the other."""
        if self.labels[other] == _INNER:
            return False
        return self.blossoms.find(node) != self.blossoms.find(other)

    def _search(self, root: Index, barred: Index) -> cython.bint:
        self.root = root
        self.labels.assign(self.mates.size(), _UNREACHED)
        self.blossoms.reset(self.mates.size())
        self.outer.clear()
        self._make_outer(root)
        if barred != NONE:
            self.labels[barred] = _INNER
        expanded: Index = 0
        while expanded < self.outer.size():
            node = self.outer[expanded]
            expanded += 1
            for at in range(self.neighbours[node].size()):
                other = self.neighbours[node][at]
                if self.labels[other] == _UNREACHED:
                    self.labels[other] = _INNER
                    self.predecessors[other] = node
                    if self.mates[other] == NONE:
                        self._flip_path(other)
                        return True
                    self._make_outer(self.mates[other])
                elif self.would_extend(node, other):
                    base = self._common_base(node, other)
                    self._shrink(node, other, base)
                    self._shrink(other, node, base)
        return False

    def _make_outer(self, node: Index) -> cython.void:
        self.labels[node] = _OUTER
        self.outer.push_back(node)

    def _common_base(self, a: Index, b: Index) -> Index:
        """Climb from both outer nodes in turn, until one steps where the other has been."""
        self.walks += 1
        while True:
            if a != NONE:
                a = self.blossoms.find(a)
                if self.last_walk[a] == self.walks:
                    return a
                self.last_walk[a] = self.walks
                a = NONE if a == self.root else self.predecessors[self.mates[a]]
            a, b = b, a

    def _shrink(self, node: Index, across: Index, base: Index) -> cython.void:
        """Take in one side of a blossom, whose nodes can now be reached from `across` too."""
        while self.blossoms.find(node) != base:
            self.predecessors[node] = across
            across = self.mates[node]
            if self.labels[across] == _INNER:
                self._make_outer(across)
            # An earlier blossom joins only at its base, so that the walk goes all through it.
            if self.blossoms.find(node) == node:
                self.blossoms.merge(node, base)
            if self.blossoms.find(across) == across:
                self.blossoms.merge(across, base)
            node = self.predecessors[across]

    def _flip_path(self, node: Index) -> cython.void:
        while node != NONE:
            mate = self.predecessors[node]
            following = self.mates[mate]
            self.mates[node] = mate
            self.mates[mate] = node
            node = following
