"""Disjoint sets with path halving, at an amortised O(log n) for each operation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.native import Index, vector

if TYPE_CHECKING:
    from collections.abc import Callable


class UnionFind:
    """`find(item)` is the root of a set, and `size(root)` counts its items.

    `merge(item, into)` keeps and returns the root of `into`, so a root can carry a meaning: if
    neighbours are always merged upwards, each set is an interval that ends at its root.
    """

    if TYPE_CHECKING:
        parents: vector[Index]  # for a root, minus the size of its set
        find: Callable[[Index], Index]
        size: Callable[[Index], Index]
        merge: Callable[[Index, Index], Index]

    def reset(self, count: Index) -> cython.void:
        """Put each of the items below `count` in a set of its own."""
        self.parents.assign(count, -1)
