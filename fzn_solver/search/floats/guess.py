"""A point from the intervals alone. What an equation determines is computed, and the rest chosen.

Propagation rounds outward, so it leaves a blur around each value. Computing in doubles lands
nearer than choosing within the blur could.
"""

from __future__ import annotations

from math import inf, isfinite, nan

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.floats.tolerance import ROUNDOFF, STRICT, rounding
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Condition, Row, real
from fzn_solver.search.floats.points import (
    Objection,
    Point,
    Points,
    central,
    is_near,
    scale,
    shortest,
    tidy,
)

_OVERSHOOT = 64 * ROUNDOFF  # how far a propagated bound usually lies beyond the true one
_SECANT_STEPS = 4
_FAR = 1000

Equation = Row | Condition


def _variables(equation: Equation) -> list[int]:
    return list(equation.terms) if isinstance(equation, Row) else [x & ~1 for x in equation.xs]


class Guess:
    """`impasse` is set if values that the fixed variables determine leave the two sides of a
    strict row equal. It names what they were computed from. `point` is then incomplete."""

    def __init__(self, points: Points, objective: int | None) -> None:
        self._points = points
        self._floats = floats = points.floats
        self._objective = objective
        self.point: Point = {x: real(floats.p.lb(x)) for x in points.xs if floats.p.is_fixed(x)}
        self._open = set(points.xs) - self.point.keys()
        self._sources: dict[int, Equation] = {}
        self._equations: list[Equation] = [row for row in points.rows if row.relation == EQUAL]
        self._equations += [each for each in points.conditions if each.function]
        self._unknowns = [self._open.intersection(_variables(each)) for each in self._equations]
        self._uses: dict[int, list[int]] = {}
        for at, unknowns in enumerate(self._unknowns):
            for x in unknowns:
                self._uses.setdefault(x, []).append(at)
        self._deduce(list(range(len(self._equations))))
        self.determined = set(self._sources)  # by the fixed variables
        self.impasse = self._impasse()
        if self.impasse is None:
            self._choose_the_rest()

    def _choose_the_rest(self) -> None:
        for x in sorted(self._open, key=self._precedence):
            if x in self._open:
                self._deduce(self._assign(x, self._chosen(x)))
        for x in self._sources:
            self.point[x] = self._points.clamped(x, self.point[x])

    def _precedence(self, x: int) -> tuple[bool, float, int]:
        """A large value can be computed from a small one, but not the other way round."""
        is_wanted = self._objective in (x, x ^ 1) and not self._points.is_thin(x)
        return not is_wanted, max(map(abs, self._floats.bounds(x))), x

    def _chosen(self, x: int) -> float:
        """A short value, or the best one for the objective."""
        lo, hi = self._floats.bounds(x)
        if self._objective == x and hi < inf:
            return shortest(max(lo, hi - _OVERSHOOT * abs(hi)), hi)
        if self._objective == x ^ 1 and lo > -inf:
            return shortest(lo, min(hi, lo + _OVERSHOOT * abs(lo)))
        if self._points.is_thin(x):
            return self._points.clamped(x, tidy(lo / 2 + hi / 2, hi / 2 - lo / 2))
        # Far from zero, rounding errors would swallow what the rows say about small amounts.
        reach = 4 * scale(max(lo, -hi, 0.0))
        if max(-lo, hi) > _FAR * reach:
            return central(max(lo, -reach), min(hi, reach))
        return central(lo, hi)

    def _assign(self, x: int, value: float) -> list[int]:
        """Returns the equations that have one unknown fewer."""
        self.point[x] = value
        self._open.remove(x)
        for at in self._uses.get(x, ()):
            self._unknowns[at].remove(x)
        return list(self._uses.get(x, ()))

    def _deduce(self, pending: list[int]) -> None:
        for at in pending:
            checkpoint()
            if len(self._unknowns[at]) == 1:
                [x], equation = self._unknowns[at], self._equations[at]
                if isinstance(equation, Row):
                    value = self._solve_row(equation, x)
                else:
                    value = self._solve_function(equation, x)
                if isfinite(value):
                    self._sources[x] = equation
                    pending += self._assign(x, value + 0.0)

    def _solve_row(self, row: Row, x: int) -> float:
        """NaN if the interval of x tells more than the row can."""
        self.point[x] = 0.0
        excess, size = self._points.excess(self.point, row)
        error = 2 * ROUNDOFF * (size + abs(excess)) / abs(row.terms[x])
        lo, hi = self._floats.bounds(x)
        return tidy(-excess / row.terms[x], error) if error <= hi - lo else nan

    def _solve_function(self, condition: Condition, x: int) -> float:
        """NaN if that fails. An operand is found by the secant method, within a thin interval."""
        function, (*operands, result) = condition.function, condition.xs
        assert function is not None

        def sides(value: float) -> tuple[float, float]:
            self.point[x] = value
            *values, last = [self._points.value(self.point, each) for each in condition.xs]
            return function(*values), last

        if x not in operands and x ^ 1 not in operands:
            value = sides(0.0)[0] * (-1 if result & 1 else 1)
            return tidy(value, 2 * ROUNDOFF * abs(value))
        if not self._points.is_thin(x):
            return nan
        a, b = self._floats.bounds(x)
        for _ in range(_SECANT_STEPS):
            miss_a, miss_b = (left - right for left, right in (sides(a), sides(b)))
            if miss_a == miss_b or not isfinite(miss_b - miss_a):
                break
            a, b = b, b - miss_b * ((b - a) / (miss_b - miss_a))
            for value in tidy(b, 4 * ROUNDOFF * abs(b)), b:
                if is_near(*sides(value)):
                    return value
        return nan

    def _impasse(self) -> Objection | None:
        for row in self._points.rows:
            if row.relation == LESS and self._open.isdisjoint(row.terms):
                excess, size = self._points.excess(self.point, row)
                if size < inf and excess >= -STRICT * rounding(len(row.terms)) * size / 2:
                    return self._origins(row)
        return None

    def _origins(self, row: Row) -> Objection:
        xs, guards, pending = dict.fromkeys(row.terms), [row.guard], list(row.terms)
        for x in pending:
            if x in self._sources:
                guards.append(self._sources[x].guard)
                fresh = [other for other in _variables(self._sources[x]) if other not in xs]
                xs.update(dict.fromkeys(fresh))
                pending += fresh
        return list(xs), guards
