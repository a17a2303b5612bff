"""Disjoint sets with path halving, at an amortised O(log n) for each operation.

The bound is from Tarjan and van Leeuwen (1984).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING


class UnionFind:
    """The caller decides which root survives a merge, so a root can carry a meaning: if
    neighbours are always merged upwards, each set is an interval that ends at its root."""

    if TYPE_CHECKING:
        parents: vector[Index]  # for a root, minus the size of its set

    def reset(self, count: Index) -> cython.void:
        """Put each of the items below `count` in a set of its own."""
        self.parents.assign(count, -1)

    def find(self, item: Index) -> Index:
        while (parent := self.parents[item]) >= 0:
            if self.parents[parent] >= 0:
                self.parents[item] = self.parents[parent]
            item = self.parents[item]
        return item

    def size(self, root: Index) -> Index:
        return -self.parents[root]

    def merge(self, item: Index, into: Index) -> Index:
        """Unite two sets under the root of `into`, and return that."""
        item = self.find(item)
        into = self.find(into)
        if item != into:
            self.parents[into] += self.parents[item]
            self.parents[item] = into
        return into
