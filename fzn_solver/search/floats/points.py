"""Points in the present box of the floats: choosing tidy ones, and judging them."""

from __future__ import annotations

from math import floor, fsum, inf, isfinite, log10
from sys import float_info

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.floats.linear import verdict
from fzn_solver.constraints.floats.tolerance import ROUNDOFF, TINY, rounding
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Condition, Floats, Row, real
from fzn_solver.standard import Callable, Iterable

# Rounding errors that pile up in propagation usually stay below this part of a value. It only
# steers the search: no verdict on a point or a box depends on it.
BLUR = 2.0**-44
BLUR_AT_ZERO = 1e-7  # what a steep function such as acos makes of them
# A point is tight if it misses no constraint by more than this part of its size.
TIGHT = 4 * ROUNDOFF
_THIN = 1e-10  # of a variable's first width, or of 1
_CLEARANCE = 64  # rounding errors, by which a strict row is beyond suspicion

Point = dict[int, float]
Objection = tuple[list[int], list[int]]  # the variables and the guards of some constraints


def scale(value: float) -> float:
    return max(1.0, abs(value))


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


def tidy(value: float, error: float) -> float:
    """The decimal within `error` of the value, if one is too short to be a coincidence."""
    if not (0 < error < 1e290 and abs(value) < 1e290):
        return value
    short = round(value, -floor(log10(error)) - 3)
    return short + 0.0 if abs(short - value) <= error else value


class Points:
    """A point gives a value to every float that is not the shadow of an integer."""

    def __init__(self, floats: Floats) -> None:
        self.floats = floats
        self.xs = [x for x in floats.xs if x not in floats.shadows]
        self.rows: list[Row] = []
        self.conditions: list[Condition] = []
        self._widths: dict[int, float] = {}

    def select_constraints(self) -> None:
        """Keep those whose guards are true."""
        floats = self.floats
        self.rows = [row for row in floats.rows if floats.p.is_true(row.guard)]
        self.conditions = [each for each in floats.conditions if floats.p.is_true(each.guard)]

    def magnitude(self, x: int, value: float) -> float:
        """That of the value, or 1 if that is more; but at most the first width of the float."""
        if x & ~1 not in self._widths:
            lo, hi = self.floats.p.engine.root_bounds(x)
            self._widths[x & ~1] = real(hi) - real(lo) if self.floats.is_float(x) else hi - lo
        return min(scale(value), self._widths[x & ~1])

    def resolution(self, x: int, value: float) -> float:
        """An interval about the value that is narrower than this is as good as a point."""
        return max(BLUR * abs(value), _THIN * self.magnitude(x, 0.0))

    def is_thin(self, x: int) -> bool:
        lo, hi = self.floats.bounds(x)
        return self.floats.p.is_fixed(x) or hi - lo < self.resolution(x, min(abs(lo), abs(hi)))

    def value(self, point: Point, x: int) -> float:
        """Of a signed float, or of a fixed integer."""
        floats = self.floats
        if x & ~1 in point:
            return 0.0 - point[x ^ 1] if x & 1 else point[x]
        if not floats.is_float(x):
            return floats.p.lb(x)
        return self.clamped(x, floats.bounds(x)[0])

    def clamped(self, x: int, value: float) -> float:
        lo, hi = self.floats.p.engine.bounds(x)
        return max(real(lo), min(value, real(hi))) + 0.0

    def objection(self, point: Point, is_tight: bool = False) -> Objection | None:
        """A constraint that rejects the point."""
        checkpoint()
        for row in self.rows:
            if not self._meets(point, row, is_tight):
                return list(row.terms), [row.guard]
        for xs, accepts, guard, function in self.conditions:
            values = [self.value(point, x) for x in xs]
            if not accepts(*values):
                return xs, [guard]
            if is_tight and function and not is_near(function(*values[:-1]), values[-1]):
                return xs, [guard]
        return None

    def _meets(self, point: Point, row: Row, is_tight: bool) -> bool:
        excess, size = self.excess(point, row)
        if isfinite(size):
            if row.relation == LESS:
                return excess < -1.5 * ROUNDOFF * size
            if (abs(excess) if row.relation == EQUAL else excess) <= TIGHT * size:
                return True
            if is_tight:
                return False
        values = [self.value(point, x) for x in row.terms]
        return verdict(row.relation, list(row.terms.values()), values, row.limit) is not False

    def excess(self, point: Point, row: Row) -> tuple[float, float]:
        """By how much the sum passes the limit, and the size of the row."""
        parts = [
            a * (point[x] if x in point else self.value(point, x)) for x, a in row.terms.items()
        ]
        parts.append(-row.limit)
        size = sum(map(abs, parts))
        return (fsum(parts), size) if size < 1e307 else (sum(parts), inf)

    def errors(
        self, point: Point, xs: Iterable[int], pick: Callable[[list[float]], float]
    ) -> Point:
        """How far rounding may move each of `xs`: one of the errors of the rows that bind it."""
        found: dict[int, list[float]] = {x: [] for x in xs if x in point}
        for row in self.rows:
            if found.keys().isdisjoint(row.terms.keys()):
                continue
            excess, size = self.excess(point, row)
            if excess >= -BLUR * size > -inf:
                for x in row.terms.keys() & found.keys():
                    found[x].append(rounding(len(row.terms)) * size / abs(row.terms[x]))
        return {x: pick(errors or [rounding(1) * abs(point[x])]) for x, errors in found.items()}

    def is_borderline(self, point: Point) -> bool:
        """Might a strict row hold only through the tolerance of the other constraints?"""
        strict = [row for row in self.rows if row.relation == LESS]
        errors = self.errors(point, [x for row in strict for x in row.terms], max) if strict else {}
        for row in strict:
            excess, size = self.excess(point, row)
            error = sum([abs(a) * errors.get(x, 0.0) for x, a in row.terms.items()])
            if excess > -_CLEARANCE * (error + rounding(len(row.terms)) * (size + TINY)):
                return True
        return False

    def wide(self) -> set[int]:
        return {x for x in self.xs if not self.is_thin(x)}

    def is_coupled(self, wide: set[int]) -> bool:
        """Does a row tie two of these together, which is more than intervals can solve?"""
        return len(wide) > 1 and any(len(wide & row.terms.keys()) > 1 for row in self.rows)

    def nonlinear(self) -> set[int]:
        return {x & ~1 for condition in self.conditions for x in condition.xs}


def is_near(a: float, b: float) -> bool:
    return abs(a - b) <= 2 * TIGHT * abs(b)
