"""Bipartite matching by breadth-first augmenting paths, at O(edges) for each path.

The graph is not stored. A search asks for the edges that it needs, so a filter reads them straight
from the domains, however wide, and its matching stays valid when backtracking brings edges back.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING


class Matching:
    """A left node has at most one mate; a right node has up to its capacity, at first one.

    To find a mate for `start`:

        matching.search_from(start)
        while (left := matching.next_left()) != NONE:
            for right in neighbours(left):
                if matching.offer(right):
                    return True

    If that fails, `reached` violates Hall's condition: those left nodes have no neighbours but
    their own mates, which are full.
    """

    if TYPE_CHECKING:
        mates: vector[Index]  # by left node, or NONE
        capacities: vector[Index]  # by right node
        loads: vector[Index]
        # The mates of each right node are a linked list.
        first_mates: vector[Index]
        next_mates: vector[Index]
        previous_mates: vector[Index]
        reached: vector[Index]  # the left nodes of the latest search, `start` first
        reached_from: vector[Index]  # by right node
        last_search: vector[Value]  # by right node

    def __init__(self, lefts: Index, rights: Index) -> None:
        self.size = 0  # the number of left nodes with a mate
        self.searches = 0
        self.expanded = 0  # how many of `reached` have been handed out
        self.mates.assign(lefts, NONE)
        self.next_mates.resize(lefts)
        self.previous_mates.resize(lefts)
        self.capacities.assign(rights, 1)
        self.loads.assign(rights, 0)
        self.first_mates.assign(rights, NONE)
        self.reached_from.resize(rights)
        self.last_search.assign(rights, 0)

    def clear(self) -> cython.void:
        for left in range(self.mates.size()):
            self.unmatch(left)

    def match(self, left: Index, right: Index) -> cython.void:
        """Move `left` to `right`, which must have room."""
        self.unmatch(left)
        following = self.first_mates[right]
        if following != NONE:
            self.previous_mates[following] = left
        self.next_mates[left] = following
        self.previous_mates[left] = NONE
        self.first_mates[right] = left
        self.mates[left] = right
        self.loads[right] += 1
        self.size += 1

    def unmatch(self, left: Index) -> cython.void:
        right = self.mates[left]
        if right == NONE:
            return
        preceding = self.previous_mates[left]
        following = self.next_mates[left]
        if following != NONE:
            self.previous_mates[following] = preceding
        if preceding != NONE:
            self.next_mates[preceding] = following
        else:
            self.first_mates[right] = following
        self.mates[left] = NONE
        self.loads[right] -= 1
        self.size -= 1

    def set_capacity(self, right: Index, capacity: Index) -> cython.void:
        """Mates beyond the new capacity become unmatched."""
        self.capacities[right] = capacity
        while self.loads[right] > capacity:
            self.unmatch(self.first_mates[right])

    def search_from(self, left: Index) -> cython.void:
        """Begin a search for an augmenting path from a node without a mate."""
        self.searches += 1
        self.expanded = 0
        self.reached.clear()
        self.reached.push_back(left)

    def next_left(self) -> Index:
        """The node whose neighbours are wanted next, or NONE if there is no path."""
        if self.expanded == self.reached.size():
            return NONE
        self.expanded += 1
        return self.reached[self.expanded - 1]

    def offer(self, right: Index) -> cython.bint:
        """Name a neighbour of the latest `next_left`. True if the matching has grown by it."""
        if self.last_search[right] == self.searches:
            return False
        self.last_search[right] = self.searches
        self.reached_from[right] = self.reached[self.expanded - 1]
        if self.loads[right] < self.capacities[right]:
            self._flip_path(right)
            return True
        left = self.first_mates[right]
        while left != NONE:
            self.reached.push_back(left)
            left = self.next_mates[left]
        return False

    def _flip_path(self, right: Index) -> cython.void:
        while right != NONE:
            left = self.reached_from[right]
            vacated = self.mates[left]
            self.match(left, right)
            right = vacated
