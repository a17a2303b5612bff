"""The linear programme of the rows whose guards are true, over the present bounds.

HiGHS only proposes: its points are checked, and its multipliers prune only as a `Cut`.
"""

from __future__ import annotations

from math import frexp, inf, ldexp

from fzn_solver.algorithms.linear_programme import INFEASIBLE, OPTIMAL, LinearProgramme, Range
from fzn_solver.constraints.floats.cuts import CANCELLED, Cut, Matrix
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Floats, Row


class Relaxation:
    """`objective` is a signed float to maximise, or None. Build it while at the root."""

    def __init__(self, floats: Floats, objective: int | None) -> None:
        self._floats = floats
        self._rows = [self._scaled(row) for row in floats.rows + floats.integer_rows]
        goal = {} if objective is None else {objective & ~1: -1.0 if objective & 1 else 1.0}
        self._goal = floats.without_shadows(goal)
        self.xs = sorted({x for row in self._rows for x in row.terms} | self._goal.keys())
        self._columns = {x: column for column, x in enumerate(self.xs)}
        integers = {x for x in self.xs if not floats.is_float(x)}
        self._matrix = Matrix(floats.p.d, self._rows, self.xs, integers)
        self._declared = self._matrix.bounds()
        self._programme: LinearProgramme | None = None
        self._status = OPTIMAL
        self._last: dict[int, float] = {}  # the latest point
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
        columns = self._matrix.bounds()
        goal = self._goal if optimise else {}
        for x, cost in goal.items():  # duals prove more, and more surely, than a ray would
            lo, hi = columns[self._columns[x]]
            if self._floats.is_float(x):
                columns[self._columns[x]] = (-inf, hi) if cost > 0 else (lo, inf)
        return self._solve(columns, [self._range(row, margin) for row in self._rows], goal)

    def solve_unpropagated(self, margin: float) -> int:
        """Feasibility alone, with the floats back at their first bounds."""
        choices = zip(self.xs, self._declared, self._matrix.bounds(), strict=True)
        columns = [first if self._floats.is_float(x) else now for x, first, now in choices]
        return self._solve(columns, [self._range(row, margin) for row in self._rows], {})

    def _range(self, row: Row, margin: float) -> Range:
        if not self._floats.p.is_true(row.guard):
            return -inf, inf
        if row.relation == LESS and margin:
            terms = [(x, a) for x, a in row.terms.items() if self._floats.is_float(x)]
            sizes = [abs(a) * max(1.0, 1e-2 * abs(self._last.get(x, 0.0))) for x, a in terms]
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
        self._last = dict(zip(self.xs, self.programme.point(), strict=True))
        return self._last

    def cut(self) -> Cut | None:
        """What the last `solve` suggests."""
        multipliers = None
        if self._status == INFEASIBLE:
            multipliers = self.programme.farkas_ray()
        elif self._status == OPTIMAL and self._goal:
            multipliers = self.programme.duals()
        return self._matrix.combine(multipliers) if multipliers else None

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
            doubt = CANCELLED * sum(map(abs, products))
            if not lo - doubt <= sum(products) <= hi + doubt:
                return False
        return any(cost * ray[x] > 0 for x, cost in self._goal.items())
