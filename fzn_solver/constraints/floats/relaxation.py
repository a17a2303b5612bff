"""The linear programme of the rows whose guards are true, over the present bounds.

HiGHS only proposes. Its multipliers are turned into one inequality, a `Cut`, that the rows imply
whatever the multipliers are worth, with the rounding errors added to its limit (Neumaier and
Shcherbina, "Safe bounds in linear and mixed-integer linear programming").
"""

from __future__ import annotations

from math import frexp, fsum, inf, isfinite, ldexp
from typing import NamedTuple

from fzn_solver.algorithms.linear_programme import INFEASIBLE, OPTIMAL, LinearProgramme, Range
from fzn_solver.constraints.floats.linear_filter import FloatInequality
from fzn_solver.constraints.floats.tolerance import MARGIN
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Floats, Row

# No error bound helps on a column that reaches further than _FAR, so there a coefficient that
# cancels to within _CANCELLED of its parts is zero: the cut is exact for rows that are this near.
_FAR = 1e6
_CANCELLED = 1e-11
_ERROR = 2.0**-50  # of a product of two rounded numbers, summed exactly


class Cut(NamedTuple):
    inequality: FloatInequality
    guards: list[int]


class Relaxation:
    """`objective` is a signed float to maximise, or None. Build it while at the root."""

    def __init__(self, floats: Floats, objective: int | None) -> None:
        self._floats = floats
        self._rows = [self._scaled(row) for row in floats.rows + floats.integer_rows]
        goal = {} if objective is None else {objective & ~1: -1.0 if objective & 1 else 1.0}
        self._goal = floats.without_shadows(goal)
        self.xs = sorted({x for row in self._rows for x in row.terms} | self._goal.keys())
        self._columns = {x: column for column, x in enumerate(self.xs)}
        self._declared = {x: floats.bounds(x) for x in self.xs}
        self._programme: LinearProgramme | None = None
        self._status = OPTIMAL
        self.work = 0  # in the engine's units

    @property
    def is_loaded(self) -> bool:
        return self._programme is not None

    @property
    def programme(self) -> LinearProgramme:
        if self._programme is None:
            rows = [{self._columns[x]: a for x, a in row.terms.items()} for row in self._rows]
            self._programme = LinearProgramme(len(self.xs), rows)
        return self._programme

    def _scaled(self, row: Row) -> Row:
        """HiGHS drops tiny coefficients and refuses huge ones; a power of two changes nothing."""
        terms = self._floats.without_shadows(row.terms)
        largest = max(map(abs, terms.values()), default=1.0)
        scale = 1.0 if 1e-3 < largest < 1e9 else ldexp(1.0, min(-frexp(largest)[1], 1000))
        return row._replace(terms={x: a * scale for x, a in terms.items()}, limit=row.limit * scale)

    def solve(self, margin: float = 0.0, optimise: bool = True) -> int:
        """Strict rows keep `margin` from their limits, relative to their size."""
        columns = [self._floats.bounds(x) for x in self.xs]
        goal = self._goal if optimise else {}
        for x, cost in goal.items():  # duals prove more, and more surely, than a ray would
            lo, hi = columns[self._columns[x]]
            if self._floats.is_float(x):
                columns[self._columns[x]] = (-inf, hi) if cost > 0 else (lo, inf)
        return self._solve(columns, [self._range(row, margin) for row in self._rows], goal)

    def solve_unpropagated(self, margin: float) -> int:
        """Feasibility alone, with the floats back at their first bounds."""
        floats = self._floats
        columns = [self._declared[x] if floats.is_float(x) else floats.bounds(x) for x in self.xs]
        return self._solve(columns, [self._range(row, margin) for row in self._rows], {})

    def _range(self, row: Row, margin: float) -> Range:
        if not self._floats.p.is_true(row.guard):
            return -inf, inf
        if row.relation == LESS and margin:
            sizes = [abs(a) for x, a in row.terms.items() if self._floats.is_float(x)]
            if sizes:
                return -inf, row.limit - margin * max(1.0, abs(row.limit), *sizes)
        return row.limit if row.relation == EQUAL else -inf, row.limit

    def _solve(self, columns: list[Range], rows: list[Range], goal: dict[int, float]) -> int:
        programme = self.programme
        programme.set_columns(columns)
        programme.set_rows(rows)
        programme.set_costs({self._columns[x]: cost for x, cost in goal.items()})
        self._status = programme.solve()
        self.work += 20_000 + (len(columns) + len(rows)) * (150 + 2 * programme.iterations)
        return self._status

    def point(self) -> dict[int, float]:
        return dict(zip(self.xs, self.programme.point(), strict=True))

    def cut(self) -> Cut | None:
        """What the last `solve` suggests."""
        multipliers = None
        if self._status == INFEASIBLE:
            multipliers = self.programme.farkas_ray()
        elif self._status == OPTIMAL and self._goal:
            multipliers = self.programme.duals()
        return self._combine(multipliers) if multipliers else None

    def _combine(self, multipliers: list[float]) -> Cut | None:
        parts: dict[int, list[float]] = {}
        limits, guards = [], set()
        is_strict = False
        negligible = 1e-14 * max(map(abs, multipliers))
        for row, y in zip(self._rows, multipliers, strict=True):
            is_valid = y > 0 or row.relation == EQUAL
            if abs(y) > negligible and is_valid and self._floats.p.is_true(row.guard):
                for x, a in row.terms.items():
                    parts.setdefault(x, []).append(y * a)
                limits.append(y * row.limit)
                guards.add(row.guard)
                is_strict |= row.relation == LESS
        terms = {}
        error = _ERROR * sum(map(abs, limits))
        for x, products in parts.items():
            size = sum(map(abs, products))
            if not isfinite(size + error):
                return None
            coefficient = fsum(products)
            doubt = _ERROR * size
            if abs(coefficient) > _CANCELLED * size:
                terms[x] = coefficient
            else:
                doubt += abs(coefficient)
            reach = max(map(abs, self._declared[x]))
            if reach <= _FAR:
                error += doubt * reach
        if not limits or not isfinite(error):
            return None
        # A strict inequality is not met by a difference as small as the rounding errors.
        limit = fsum(limits) + (-error if is_strict else error)
        return Cut(self._floats.inequality(terms, limit, MARGIN * is_strict), sorted(guards))

    def has_improving_ray(self, still: set[int]) -> bool:
        """Can any solution move for ever, improving, while the integers and `still` stay put?"""
        columns = []
        for x in self.xs:
            lo, hi = (0.0, 0.0) if x in still else self._floats.bounds(x)
            far = 1.0 if x in self._goal else inf
            columns.append((-far if lo == -inf else 0.0, far if hi == inf else 0.0))
        ranges = [self._range(row, 0.0) for row in self._rows]
        cone = [(0.0 if lo > -inf else lo, 0.0 if hi < inf else hi) for lo, hi in ranges]
        if self._solve(columns, cone, self._goal) != OPTIMAL:
            return False
        steps = zip(self.point().items(), columns, strict=True)
        ray = {x: max(lo, min(step, hi)) for (x, step), (lo, hi) in steps}
        for row, (lo, hi) in zip(self._rows, cone, strict=True):
            products = [a * ray[x] for x, a in row.terms.items()]
            doubt = _CANCELLED * sum(map(abs, products))
            if not lo - doubt <= sum(products) <= hi + doubt:
                return False
        return any(cost * ray[x] > 0 for x, cost in self._goal.items())
