"""Solves linear inequalities in exact rationals, or names some that conflict.

This is the general simplex of Dutertre and de Moura, "A Fast Linear-Arithmetic Solver for
DPLL(T)" (2006), §4: each row has a slack variable with bounds, and Bland's rule ends the pivots.
It is plain Python, for small systems whose answer must be a proof.
"""

from __future__ import annotations

from fractions import Fraction

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.standard import NamedTuple, defaultdict

_MOST_STEPS = 1_000_000  # updates of one entry


class Inequality(NamedTuple):
    """sum(a * x for x, a in terms) <= limit. The variables are not negative numbers."""

    terms: dict[int, int]
    limit: int


class Answer(NamedTuple):
    """Neither is given if the system was too large."""

    point: dict[int, Fraction] | None = None
    conflict: list[int] | None = None  # places of inequalities


def solve(inequalities: list[Inequality]) -> Answer:
    return _Tableau(inequalities).solve()


class _Tableau:
    """The slack of inequality `at` is the variable `~at`. Only slacks have a bound."""

    def __init__(self, inequalities: list[Inequality]) -> None:
        self._limits = {~at: each.limit for at, each in enumerate(inequalities)}
        self._rows = {
            ~at: {x: Fraction(a) for x, a in each.terms.items() if a}
            for at, each in enumerate(inequalities)
        }
        self._values: dict[int, Fraction] = defaultdict(Fraction)
        self._steps = 0

    def solve(self) -> Answer:
        values, limits = self._values, self._limits
        while self._steps < _MOST_STEPS:
            checkpoint()
            violated = [x for x in self._rows if x < 0 and values[x] > limits[x]]
            if not violated:
                return Answer(point={x: value for x, value in values.items() if x >= 0})
            leaving = max(violated)
            row = self._rows[leaving]
            able = [x for x, a in row.items() if x >= 0 or a > 0 or values[x] < limits[x]]
            if not able:
                return Answer(conflict=[~x for x in (leaving, *row)])
            self._pivot(leaving, max(able))
        return Answer()

    def _pivot(self, leaving: int, entering: int) -> None:
        """Brings `leaving` down to its limit by moving `entering`, which takes its place."""
        values = self._values
        row = self._rows.pop(leaving)
        pivot = row.pop(entering)
        move = (self._limits[leaving] - values[leaving]) / pivot
        values[leaving] += pivot * move
        values[entering] += move
        solved = {x: -a / pivot for x, a in row.items()} | {leaving: 1 / pivot}
        for basic, other in self._rows.items():
            if factor := other.pop(entering, 0):
                values[basic] += factor * move
                for x, a in solved.items():
                    if total := other.pop(x, 0) + factor * a:
                        other[x] = total
                self._steps += len(solved)
        self._rows[entering] = solved
        self._steps += len(self._rows) // 16
