"""Points in the present box of the floats: choosing tidy ones, and judging them."""

from __future__ import annotations

from math import floor, inf, isfinite, log10
from sys import float_info

from fzn_solver.constraints.floats.tolerance import MARGIN
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Condition, Floats, Row, real

# An interval this narrow, relative to its values and absolute below 1, is as good as a point.
THIN = 1e-9
# How far a point may miss a closed row: well within the tolerance of the meanings.
_SLACK = 1e-9

Point = dict[int, float]


def scale(value: float) -> float:
    return max(1.0, abs(value))


def is_thin(lo: float, hi: float) -> bool:
    return hi - lo < THIN * scale(min(abs(lo), abs(hi)))


def shortest(lo: float, hi: float) -> float:
    """A number with few digits between two finite ones."""
    if lo <= 0 <= hi:
        return 0.0
    if lo == hi or max(-lo, hi) > 1e300:
        return lo
    middle = (lo + hi) / 2
    coarsest = -floor(log10(hi - lo)) - 1
    for digits in range(coarsest, coarsest + 3):
        if lo <= (value := round(middle, digits)) <= hi:
            return value
    return middle


def central(lo: float, hi: float) -> float:
    """A short number well inside an interval. Very wide ones are explored from zero outward."""
    if min(-lo, hi) >= 1 and hi - lo > 1e9:
        return 0.0
    if hi >= 1e9 * scale(lo):
        lo, hi = max(lo, 0.0), min(4 * scale(lo) * scale(lo) ** 0.5, hi, float_info.max)
    elif lo <= -1e9 * scale(hi):
        return 0.0 - central(-hi, -lo)
    part = 0.375 * hi - 0.375 * lo
    return shortest(lo + part, max(lo + part, hi - part))


def tidy(value: float) -> float:
    """The short decimal that `value` misses by rounding errors, if there is one."""
    short = float(f"{value:.9g}") if abs(value) > 1e-11 else 0.0
    return short if abs(short - value) <= 1e-11 * scale(value) else value


class Points:
    """A point gives a value to every float that is not the shadow of an integer."""

    def __init__(self, floats: Floats, objective: int | None) -> None:
        self._floats = floats
        self._objective = objective
        self.xs = [x for x in floats.xs if x not in floats.shadows]
        self.rows: list[Row] = []
        self.conditions: list[Condition] = []

    def select_constraints(self) -> None:
        """Keep those whose guards are true."""
        floats = self._floats
        self.rows = [row for row in floats.rows if floats.p.is_true(row.guard)]
        self.conditions = [each for each in floats.conditions if floats.p.is_true(each.guard)]

    def value(self, point: Point, x: int) -> float:
        """Of a signed float, or of a fixed integer."""
        floats = self._floats
        if x & ~1 in point:
            return 0.0 - point[x ^ 1] if x & 1 else point[x]
        lo, hi = floats.p.engine.bounds(x)
        if not floats.is_float(x):
            return lo
        shadow = floats.shadows.get(x & ~1)
        if shadow is None:
            return real(lo)
        return max(real(lo), min(floats.bounds(x)[0], real(hi)))

    def guess(self) -> Point:
        """Short values, and the best one for the objective."""
        point = {}
        for x in self.xs:
            if self._floats.p.is_fixed(x):
                point[x] = real(self._floats.p.lb(x))
                continue
            lo, hi = self._floats.bounds(x)
            if self._objective == x and hi < inf:
                lo = max(lo, hi - THIN * scale(hi) / 10)
            elif self._objective == x ^ 1 and lo > -inf:
                hi = min(hi, lo + THIN * scale(lo) / 10)
            point[x] = shortest(lo, hi) if is_thin(lo, hi) else central(lo, hi)
        return point

    def near(self, proposal: Point) -> Point | None:
        """An accepted point made of these values, tidied if possible, or None."""
        point = self.guess()
        for adjust in (tidy, float):
            for x in self.xs:
                if x in proposal and isfinite(proposal[x]):
                    lo, hi = self._floats.bounds(x)
                    point[x] = max(lo, min(adjust(proposal[x]), hi)) + 0.0
            if self.objection(point) is None:
                return point
        return None

    def objection(self, point: Point) -> tuple[list[int], int] | None:
        """The variables and the guard of a constraint that rejects the point."""
        for row in self.rows:
            if not self._meets(point, row):
                return list(row.terms), row.guard
        for xs, accepts, guard in self.conditions:
            if not accepts(*[self.value(point, x) for x in xs]):
                return xs, guard
        return None

    def _meets(self, point: Point, row: Row) -> bool:
        excess, size = self._excess(point, row)
        if not isfinite(excess):
            return excess < 0 and row.relation != EQUAL
        if row.relation == LESS:
            return excess < -MARGIN / 4 * size
        return (abs(excess) if row.relation == EQUAL else excess) <= _SLACK * scale(size)

    def is_borderline(self, point: Point) -> bool:
        """Might a strict row hold only through the slack that the closed ones are given?"""
        excesses = (self._excess(point, row) for row in self.rows if row.relation == LESS)
        return any(excess > -_SLACK * scale(size) for excess, size in excesses)

    def _excess(self, point: Point, row: Row) -> tuple[float, float]:
        """By how much the sum passes the limit, and the largest number in it."""
        products = [
            a * (point[x] if x in point else self.value(point, x)) for x, a in row.terms.items()
        ]
        return sum(products) - row.limit, max(map(abs, [*products, row.limit]))

    def wide(self) -> set[int]:
        floats = self._floats
        return {x for x in self.xs if not floats.p.is_fixed(x) and not is_thin(*floats.bounds(x))}

    def is_coupled(self, wide: set[int]) -> bool:
        """Does a row tie two of these together, which is more than intervals can solve?"""
        return len(wide) > 1 and any(len(wide & row.terms.keys()) > 1 for row in self.rows)

    def nonlinear(self) -> set[int]:
        return {x & ~1 for condition in self.conditions for x in condition.xs}
