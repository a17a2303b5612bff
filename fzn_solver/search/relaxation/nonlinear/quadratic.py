"""A sum of products of affine expressions, and the proof that it is convex.

The matrix is split into `diagonal + factor' * factor + residual`. However inexact the Cholesky
factor is, the first two are convex. The residual, worked out afresh, is too as far as its diagonal
dominates, and what is lacking for that is taken off as a constant `loss`.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.records import sqrt
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING, Sequence

_MOST_LOSS = cython.declare(cython.double, 1e-8)  # of the size of the form on its box
_BISECTIONS = cython.declare(Index, 6)


class Quadratic:
    """Over `count` variables, with one more that is 1. Each product may be off by `error` times
    the magnitudes of its parts, which must also cover adding up all of them, and `count ** 2`."""

    if TYPE_CHECKING:
        matrix: vector[float]  # symmetric, of order count + 1
        sizes: vector[float]  # the magnitudes are at most these times the variables' squares
        diagonal: vector[float]
        factor: vector[float]  # rows of `count`
        remainder: vector[float]  # what the factor has yet to account for

    def __init__(self, count: Index, error: cython.double) -> None:
        self.count, self.error = count, error
        self.matrix.resize((count + 1) * (count + 1))
        self.sizes.resize(count + 1)
        self.diagonal.resize(count)
        self.loss = 0.0

    def add_product(
        self, weight: cython.double, left: dict[int, float], right: dict[int, float]
    ) -> None:
        order: Index = self.count + 1
        spend(10 * len(left) * len(right))
        for first, a in left.items():
            for second, b in right.items():
                row: Index = first
                column: Index = second
                half: cython.double = weight * a * b / 2
                self.matrix[row * order + column] += half
                self.matrix[column * order + row] += half
                self.sizes[row] += abs(half)
                self.sizes[column] += abs(half)

    def linear(self, at: Index) -> cython.double:
        return 2 * self.matrix[at * (self.count + 1) + self.count]

    def constant(self) -> cython.double:
        """After `prove_convex`: safely low."""
        return self.matrix.back() - self.error * self.sizes.back() - self.loss

    def prove_convex(self, reaches: Sequence[float], separable: Sequence[bool]) -> bool:
        """No variable is larger than its reach. The `separable` get what `diagonal` they can."""
        if self._factorise(0) and any(separable):
            self._separate(separable)
        size: cython.double = 0
        for at, reach in enumerate(reaches):
            spend(self.factor.size() >> 3)
            if deficit := self._deficit(at):
                self.loss += 2 * deficit * reach * reach
            size += self.sizes[at] * reach * reach
        return self.loss <= _MOST_LOSS * size and self.loss < 1e100

    def _separate(self, separable: Sequence[bool]) -> None:
        is_wanted: vector[cython.char] = vector[cython.char]()
        for each in separable:
            is_wanted.push_back(each)
        self._find_own_parts(cython.address(is_wanted))
        part: cython.double = 0
        step: cython.double = 0.5
        for _ in range(_BISECTIONS):
            spend(self.count * self.factor.size() >> 3)
            if self._factorise(part + step):
                part += step
            step /= 2
        self._factorise(part)
        for at in range(self.count):
            self.diagonal[at] *= part

    def _find_own_parts(self, is_wanted: cython.pointer[vector[cython.char]]) -> cython.void:
        """The most that each could have alone is one over its entry of the inverse, which is found
        by Gauss-Jordan elimination. For a covariance it is what the others do not explain."""
        count, order = self.count, self.count + 1
        self.remainder = self.matrix
        cells = self.remainder.data()
        for pivot in range(count):
            inverse = 1 / cells[pivot * order + pivot]
            cells[pivot * order + pivot] = 1
            for at in range(count):
                cells[pivot * order + at] *= inverse
            for row in range(count):
                if row != pivot:
                    multiple, cells[row * order + pivot] = cells[row * order + pivot], 0
                    for at in range(count):
                        cells[row * order + at] -= multiple * cells[pivot * order + at]
        for at in range(count):
            if is_wanted[0][at] and cells[at * order + at] > 1e-100:
                self.diagonal[at] = 1 / cells[at * order + at]

    def _factorise(self, part: cython.double) -> cython.bint:
        """What is left without that part of the diagonal, and a margin for the residual. It takes
        the largest pivots first, and stops at those that are noise. True if none is."""
        count, order = self.count, self.count + 1
        self.remainder = self.matrix
        self.factor.clear()
        for at in range(count):
            self.remainder[at * order + at] -= part * self.diagonal[at]
            self.remainder[at * order + at] -= 8 * self.error * self.sizes[at]
        for _ in range(count):
            pivot: Index = NONE
            largest: cython.double = self.error
            for at in range(count):
                if self.remainder[at * order + at] > largest * self.sizes[at]:
                    pivot, largest = at, self.remainder[at * order + at] / self.sizes[at]
            if pivot == NONE:
                return False
            self._eliminate(pivot)
        return True

    def _eliminate(self, pivot: Index) -> cython.void:
        count, order = self.count, self.count + 1
        start, root = self.factor.size(), sqrt(self.remainder[pivot * order + pivot])
        for at in range(count):
            self.factor.push_back(self.remainder[pivot * order + at] / root)
        line = cython.address(self.factor[start])
        for row in range(count):
            for at in range(count if line[row] else 0):
                self.remainder[row * order + at] -= line[row] * line[at]
        for at in range(count):
            self.remainder[pivot * order + at] = self.remainder[at * order + pivot] = 0

    def _deficit(self, at: Index) -> cython.double:
        """What that row of the residual lacks to be dominant, with all the errors against it."""
        count = self.count
        deficit = self.error * (self.sizes[at] + self.diagonal[at]) + self.diagonal[at]
        for other in range(count):
            residual = self.matrix[at * (count + 1) + other]
            for row in range(self.factor.size() // count):
                part = self.factor[row * count + at] * self.factor[row * count + other]
                residual -= part
                deficit += (count + 2) * 2.0**-51 * abs(part)
            deficit += -residual if other == at else abs(residual)
        return 0.0 if deficit <= 0 else deficit
