"""Consecutive numbers for the values that a filter meets, so that they can be nodes of a graph."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

# 2**64 over the golden ratio, which spreads consecutive and evenly spaced values alike.
_SPREAD = cython.declare(Bits, 0x9E3779B97F4A7C15)


class Numbering:
    """A hash table for at most `capacity` values."""

    if TYPE_CHECKING:
        values: vector[Value]  # by number
        buckets: vector[Index]

    def __init__(self, capacity: int) -> None:
        bits = capacity.bit_length() + 1
        self.shift = 64 - bits
        self.buckets.assign(1 << bits, NONE)

    def clear(self) -> cython.void:
        self.values.clear()
        self.buckets.assign(self.buckets.size(), NONE)

    def find(self, value: Value) -> Index:
        """The number of a value, or NONE."""
        return self.buckets[self._bucket(value)]

    def number(self, value: Value) -> Index:
        """Like `find`, but a new value gets the next number."""
        at = self._bucket(value)
        if self.buckets[at] == NONE:
            self.buckets[at] = self.values.size()
            self.values.push_back(value)
        return self.buckets[at]

    def _bucket(self, value: Value) -> Index:
        at: Index = cython.cast(Bits, value) * _SPREAD >> self.shift
        while self.buckets[at] != NONE and self.values[self.buckets[at]] != value:
            at = (at + 1) & (self.buckets.size() - 1)
        return at
