"""A theta-lambda tree: how early a set of tasks can be finished, one task at a time.

The leaves are tasks in order of earliest start. White tasks are in the set. Of the grey ones, at
most one is added: whichever delays the set most. Each operation but `reset` is O(log n).

From Vilím, Barták and Čepek (CP 2004).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide

from fzn_solver.standard import TYPE_CHECKING

_EMPTY = cython.declare(Value, -(2**63 - 1))


class ThetaTree:
    if TYPE_CHECKING:
        # By node: the total length and earliest completion of the white tasks below it,
        totals: vector[Wide]
        ends: vector[Wide]
        # and the most that these come to with one grey task.
        grey_totals: vector[Wide]
        grey_ends: vector[Wide]

    def reset(self, count: Index) -> cython.void:
        self.width: Index = 1
        while self.width < count:
            self.width *= 2
        self.totals.assign(2 * self.width, 0)
        self.grey_totals.assign(2 * self.width, 0)
        self.ends.assign(2 * self.width, _EMPTY)
        self.grey_ends.assign(2 * self.width, _EMPTY)

    def put(self, leaf: Index, start: Value, length: Value) -> cython.void:
        self._set(leaf, start, length, True)

    def put_grey(self, leaf: Index, start: Value, length: Value) -> cython.void:
        self._set(leaf, start, length, False)

    def remove(self, leaf: Index) -> cython.void:
        self._set(leaf, _EMPTY, 0, False)

    def completion(self) -> Value:
        return narrow(self.ends[1])

    def grey_completion(self) -> Value:
        return narrow(self.grey_ends[1])

    def first_critical(self, time: Value) -> Index:
        """The last leaf from which the white tasks still reach `time`, at most `completion()`."""
        node: Index = 1
        needed = wide(time)
        while node < self.width:
            node = 2 * node + 1
            if self.ends[node] < needed:
                needed -= self.totals[node]
                node -= 1
        return node - self.width

    def responsible_grey(self) -> Index:
        """The grey leaf that makes `grey_completion()` later than `completion()`."""
        node: Index = 1
        by_length: cython.bint = False  # it counts for its length alone, not for its start
        while node < self.width:
            left = 2 * node
            right = left + 1
            if by_length:
                is_left: cython.bint = (
                    self.grey_totals[left] + self.totals[right] == self.grey_totals[node]
                )
            else:
                is_left = self.grey_ends[left] + self.totals[right] == self.grey_ends[node]
                by_length = not is_left and self.grey_ends[right] != self.grey_ends[node]
            node = left if is_left else right
        return node - self.width

    def _set(self, leaf: Index, start: Value, length: Value, white: cython.bint) -> cython.void:
        node = self.width + leaf
        self.grey_totals[node] = length
        self.grey_ends[node] = start + length
        self.totals[node] = length if white else 0
        self.ends[node] = start + length if white else _EMPTY
        while node > 1:
            right = node | 1
            left = right - 1
            node >>= 1
            self.totals[node] = self.totals[left] + self.totals[right]
            self.ends[node] = max(self.ends[left] + self.totals[right], self.ends[right])
            self.grey_totals[node] = max(
                self.grey_totals[left] + self.totals[right],
                self.totals[left] + self.grey_totals[right],
            )
            self.grey_ends[node] = max(
                self.grey_ends[left] + self.totals[right],
                self.ends[left] + self.grey_totals[right],
                self.grey_ends[right],
            )
