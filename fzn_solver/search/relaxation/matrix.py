"""The rows of the relaxation in integers, and exact sums of them.

Multipliers are rounded to integers first, so the sum holds for every solution whatever they were.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, vector, wide


@cython.cfunc
def _doubles(numbers: Any) -> vector[cython.double]:
    converted: vector[cython.double] = numbers
    return converted


class Matrix:
    """Rows `sum <= limit` or `sum = limit`; those that are `chosen` are in the programme."""

    if TYPE_CHECKING:
        starts: vector[Index]
        entries: vector[Keyed]  # a coefficient and its column
        limits: vector[Value]
        is_equation: vector[cython.char]
        norms: vector[cython.double]
        chosen: vector[Index]
        # The last combination.
        combined: vector[Value]
        limit: Wide

    def __init__(self, column_count: Index) -> None:
        self.starts.push_back(0)
        self.combined.resize(column_count)

    def add(self, terms: dict[int, int], limit: Value, is_equation: cython.bint) -> None:
        norm: cython.double = 0
        for column, a in terms.items():
            spend(10)
            self.entries.push_back(Keyed(a, column))
            norm += abs(cython.cast(cython.double, self.entries.back().key))
        self.starts.push_back(self.entries.size())
        self.limits.push_back(limit)
        self.is_equation.push_back(is_equation)
        self.norms.push_back(norm)

    def choose(self, rows: list[int]) -> None:
        self.chosen.clear()
        for row in rows:
            self.chosen.push_back(row)

    def excesses(self, point: list[float]) -> list[float]:
        """By how much the point passes each row's limit, over the root of the row's norm."""
        values = _doubles(point)
        found = []
        for row in range(self.limits.size()):
            excess: cython.double = -self.limits[row]
            for at in range(self.starts[row], self.starts[row + 1]):
                excess += self.entries[at].key * values[self.entries[at].index]
            found.append(excess / self.norms[row] ** 0.5)
        return found

    def inequality(self, multipliers: list[float], sign: Index) -> tuple[dict[int, int], int]:
        """The terms and the limit that `combine` gives."""
        self.combine(_doubles(multipliers), sign)
        terms = {}
        for column in range(self.combined.size()):
            if self.combined[column]:
                terms[column] = self.combined[column]
        return terms, self.limit

    def combine(self, multipliers: vector[cython.double], sign: Index) -> cython.void:
        """Adds up the chosen rows, scaled so that the coefficients total less than 2**61."""
        self.combined.assign(self.combined.size(), 0)
        self.limit = 0
        count: Index = min(self.chosen.size(), multipliers.size())
        total: cython.double = 0
        for at in range(count):
            total += abs(multipliers[at]) * self.norms[self.chosen[at]]
        if not 1e-100 < total < 1e100:  # NaN fails too
            return
        scale: cython.double = sign * 2.0**60 / total
        for at in range(count):
            row = self.chosen[at]
            factor = cython.cast(Value, multipliers[at] * scale)
            if factor > 0 or (factor < 0 and self.is_equation[row]):
                self.limit += wide(factor) * self.limits[row]
                for place in range(self.starts[row], self.starts[row + 1]):
                    self.combined[self.entries[place].index] += factor * self.entries[place].key
