"""Moves a vector the little that it takes to satisfy homogeneous equations exactly.

This is sparse Gaussian elimination in integers. Each equation is solved for its largest term, so
that the relative change is small, and the other unknowns keep their values.
"""

from __future__ import annotations

from fractions import Fraction
from heapq import heappop, heappush
from math import gcd, lcm

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.standard import Mapping


class NullSpace:
    def __init__(self, vector: Mapping[int, Fraction]) -> None:
        self._start = vector
        self._exponents = {
            at: value.numerator.bit_length() - value.denominator.bit_length()
            for at, value in vector.items()
        }
        self._solved: list[tuple[int, dict[int, int]]] = []  # none names an earlier one's pivot
        self._places: dict[int, int] = {}  # by pivot
        self.work = 0  # the operations on terms

    def add(self, equation: Mapping[int, int]) -> None:
        """Require that sum(a * vector[at] for at, a in equation) = 0."""
        terms = dict(equation)
        pending = sorted(self._places[at] for at in terms if at in self._places)
        while pending:
            pivot, other = self._solved[heappop(pending)]
            if pivot in terms:
                checkpoint()
                for at in other.keys() - terms.keys():
                    if at in self._places:
                        heappush(pending, self._places[at])
                terms = _eliminated(terms, other, pivot)
                self.work += len(terms) + len(other)
        if terms:
            pivot = max(terms, key=lambda at: terms[at].bit_length() + self._exponents[at])
            self._places[pivot] = len(self._solved)
            self._solved.append((pivot, terms))

    def vector(self) -> tuple[dict[int, int], int]:
        """The numerators of a solution, and their common denominator."""
        values = dict(self._start)
        for pivot, terms in reversed(self._solved):
            checkpoint()
            rest = sum([a * values[at] for at, a in terms.items() if at != pivot], Fraction(0))
            values[pivot] = -rest / terms[pivot]
            self.work += 10 * len(terms)
        common = lcm(*[value.denominator for value in values.values()])
        return {at: v.numerator * (common // v.denominator) for at, v in values.items()}, common


def _eliminated(terms: dict[int, int], other: dict[int, int], pivot: int) -> dict[int, int]:
    own, theirs = other[pivot], terms[pivot]
    terms = {at: a * own for at, a in terms.items()}
    for at, a in other.items():
        terms[at] = terms.get(at, 0) - a * theirs
    shared = gcd(*terms.values())
    return {at: a // shared for at, a in terms.items() if a}
