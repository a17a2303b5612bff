"""Consecutive numbers for the values that a filter meets, so that they can be nodes of a graph."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Value, vector

if TYPE_CHECKING:
    from collections.abc import Callable


class Numbering:
    """A hash table for at most `capacity` values. `find(value)` is a number, or NONE."""

    if TYPE_CHECKING:
        values: vector[Value]  # by number
        buckets: vector[Index]
        find: Callable[[Value], Index]
        _bucket: Callable[[Value], Index]

    def __init__(self, capacity: int) -> None:
        bits = capacity.bit_length() + 1
        self.shift = 64 - bits
        self.buckets.assign(1 << bits, NONE)

    def clear(self) -> cython.void:
        self.values.clear()
        self.buckets.assign(self.buckets.size(), NONE)

    def number(self, value: Value) -> Index:
        """Like `find`, but a new value gets the next number."""
        at = self._bucket(value)
        if self.buckets[at] == NONE:
            self.buckets[at] = self.values.size()
            self.values.push_back(value)
        return self.buckets[at]
