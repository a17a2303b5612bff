"""Sparse matrices and vectors of doubles."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.records import Entry, Pivot
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

_NEGLIGIBLE = cython.declare(cython.double, 1e-100)


class Lines:
    """A matrix by rows, or by columns. `push` a line's entries, and `close` it."""

    if TYPE_CHECKING:
        starts: vector[Index]
        entries: vector[Entry]
        count: Callable[[], Index]
        push: Callable[[Index, float], None]
        close: Callable[[], None]

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> cython.void:
        self.starts.assign(1, 0)
        self.entries.clear()

    def transpose(self, other: Lines, count: Index) -> cython.void:
        """Becomes the transpose of `other`, whose indices are below `count`."""
        self.starts.assign(count + 2, 0)
        self.entries.resize(other.entries.size())
        for entry in other.entries:
            self.starts[entry.index + 2] += 1
        for line in range(count):
            self.starts[line + 2] += self.starts[line + 1]
        for line in range(other.count()):
            for at in range(other.starts[line], other.starts[line + 1]):
                end = cython.address(self.starts[other.entries[at].index + 1])
                self.entries[end[0]] = Entry(other.entries[at].value, line)
                end[0] += 1
        self.starts.pop_back()


class Sweep:
    """A product of elementary matrices. Each divides one member of a vector by its pivot, and
    takes multiples of that from others. Applying it returns the steps that it took."""

    if TYPE_CHECKING:
        pivots: vector[Pivot]
        entries: vector[Entry]
        push: Callable[[Index, float], None]

    def close(self, row: Index, inverse: cython.double) -> cython.void:
        """Ends a matrix whose entries were pushed. An identity is not kept."""
        start: Index = 0 if self.pivots.empty() else self.pivots.back().end
        if start < self.entries.size() or inverse != 1:
            self.pivots.push_back(Pivot(inverse, row, start, self.entries.size()))

    def truncate(self, count: Index) -> cython.void:
        self.entries.resize(self.pivots[count - 1].end if count else 0)
        self.pivots.resize(count)

    def scatter(self, x: cython.pointer[cython.double]) -> Value:
        steps: Value = self.pivots.size()
        entries = self.entries.data()
        for place in range(self.pivots.size()):
            pivot = cython.address(self.pivots[place])
            value: cython.double = x[pivot.row]
            if abs(value) > _NEGLIGIBLE:
                value *= pivot.inverse
                x[pivot.row] = value
                steps += 4 + pivot.end - pivot.start
                for at in range(pivot.start, pivot.end):
                    x[entries[at].index] -= entries[at].value * value
        return steps

    def gather(self, x: cython.pointer[cython.double]) -> Value:
        """Applies the transpose."""
        entries = self.entries.data()
        for place in range(self.pivots.size() - 1, -1, -1):
            pivot = cython.address(self.pivots[place])
            value: cython.double = x[pivot.row]
            for at in range(pivot.start, pivot.end):
                value -= entries[at].value * x[entries[at].index]
            x[pivot.row] = value * pivot.inverse
        return self.entries.size()


class Accumulator:
    """A dense vector that knows which members were touched."""

    if TYPE_CHECKING:
        values: vector[float]
        support: vector[Index]
        is_listed: vector[int]
        add: Callable[[Index, float], None]

    def reset(self, size: Index) -> cython.void:
        for index in self.support:
            self.values[index] = 0
            self.is_listed[index] = False
        self.support.clear()
        self.values.resize(size)
        self.is_listed.resize(size)
