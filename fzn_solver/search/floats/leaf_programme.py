"""The linear programme of a leaf: the float rows whose guards are true, over the present bounds.

It gives what the relaxation cannot: points that are good to rounding error, proofs on strict rows
and on unbounded floats, and rays. The simplex only proposes: its points are refined and checked,
and its multipliers prune only as a `Cut`.
"""

from __future__ import annotations

from math import inf, isfinite

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.constraints.floats.tolerance import ROUNDOFF, TINY, rounding
from fzn_solver.constraints.floats.variables import EQUAL, LAST_ORDINAL, LESS, Floats, Row
from fzn_solver.lp.certificate import Certificate
from fzn_solver.lp.plain import INFEASIBLE, OPTIMAL, UNFINISHED, Range
from fzn_solver.search.floats.cuts import Cut, Matrix
from fzn_solver.search.floats.exact_rows import ExactRows, Setting
from fzn_solver.search.floats.scaled_programme import ScaledProgramme

_OFFSETS = (1e4, 1e30)  # a variable that stays about this far from zero is measured from its bound
_REFINEMENTS = 8
_SIGNIFICANT = 1e-7  # of the largest multiplier: a strict row with less leaves the cut closed
_SHARP = 2.0**20

Point = dict[int, float]


def _nearest(value: float, ends: Range) -> float:
    return max(ends[0], min(value if isfinite(value) else 0.0, ends[1]))


class LeafProgramme:
    """`objective` is a signed float to maximise, or None. Build it while at the root."""

    def __init__(self, floats: Floats, objective: int | None) -> None:
        self._floats = floats
        self._rows = [
            row._replace(terms=floats.without_shadows(row.terms))
            for row in floats.rows + floats.integer_rows
        ]
        goal = {} if objective is None else {objective & ~1: -1.0 if objective & 1 else 1.0}
        goal = floats.without_shadows(goal)
        self.xs = sorted({x for row in self._rows for x in row.terms} | goal.keys())
        self._columns = {x: column for column, x in enumerate(self.xs)}
        self._goal = {self._columns[x]: cost for x, cost in goal.items()}
        self._integers = {x for x in self.xs if not floats.is_float(x)}
        self._matrix = Matrix(floats.p.d, self._rows, self.xs, self._integers)
        self._exact = ExactRows(self._rows, self._integers)
        self._declared = self._matrix.bounds()
        self._programme: ScaledProgramme | None = None
        self._origin: list[float] = []
        self._ranges: list[Range] = []  # of the rows, seen from the origin
        self._zoom = 1.0
        # The last call: its bounds and costs, how it ended, and the origin of its point.
        self._box = self._declared
        self._costs = self._goal
        self._status = OPTIMAL
        self._centre = self._origin
        self.work = 0  # in the engine's units

    @property
    def _simplex(self) -> ScaledProgramme:
        if self._programme is None:
            self._load()
        assert self._programme is not None
        return self._programme

    def _load(self) -> None:
        rows = [{self._columns[x]: a for x, a in row.terms.items()} for row in self._rows]
        self._programme = ScaledProgramme(len(self.xs), rows)
        nearest = [_nearest(0.0, ends) for ends in self._declared]
        self._origin = [end if _OFFSETS[0] < abs(end) < _OFFSETS[1] else 0.0 for end in nearest]
        telling = []  # a limit that the shift leaves as mere noise says nothing about the scale
        residuals = self._matrix.residuals(self._origin)
        for row, (excess, size) in zip(self._rows, residuals, strict=True):
            self._ranges.append((-excess if row.relation == EQUAL else -inf, -excess))
            is_noise = abs(excess) <= rounding(len(row.terms)) * size
            telling.append((0.0, 0.0) if is_noise else self._ranges[-1])
        self._zoom = self._simplex.usual_zoom(_shifted(self._declared, self._origin), telling)

    def _is_active(self, row: Row) -> bool:
        return self._floats.p.is_true(row.guard)

    def solve(self, optimise: bool = True) -> int:
        """Strict rows count as closed."""
        return self._solve(self._matrix.bounds(), self._goal if optimise else {}, 1.0)

    def solve_unpropagated(self, is_sharp: bool) -> int:
        """With the floats back at their first bounds."""
        return self._solve(self._unpropagated(), self._goal, _SHARP if is_sharp else 1.0)

    def _unpropagated(self) -> list[Range]:
        choices = zip(self.xs, self._declared, self._matrix.bounds(), strict=True)
        return [now if x in self._integers else first for x, first, now in choices]

    def _solve(self, box: list[Range], costs: dict[int, float], sharpness: float) -> int:
        if self._programme is None:
            self._load()
        self._box, self._costs, self._centre = box, costs, self._origin
        columns = _shifted(box, self._origin) if any(self._origin) else list(box)
        # Without the objective's own bound, duals prove more, and more surely, than a ray would.
        for at, cost in costs.items() if costs is self._goal else ():
            if self.xs[at] not in self._integers:
                columns[at] = (-inf, columns[at][1]) if cost > 0 else (columns[at][0], inf)
        pairs, is_true = zip(self._rows, self._ranges, strict=True), self._floats.p.is_true
        rows = [ends if is_true(row.guard) else (-inf, inf) for row, ends in pairs]
        return self._run(columns, rows, self._zoom, sharpness)

    def _run(
        self, columns: list[Range], rows: list[Range], zoom: float, sharpness: float = 1.0
    ) -> int:
        before = self._simplex.work()
        self._status = self._simplex.solve(columns, rows, self._costs, zoom, sharpness)
        self.work += 5000 + 150 * (len(columns) + len(rows)) + self._simplex.work() - before
        return self._status

    def point(self) -> Point:
        """Where the last call ended, whatever its status. It may lie a little outside the box."""
        steps = zip(self.xs, self._centre, self._simplex.point(), strict=True)
        return {x: centre + step for x, centre, step in steps}

    def value(self, point: Point) -> float:
        """Of the objective."""
        return sum([cost * point[self.xs[at]] for at, cost in self._goal.items()])

    def value_error(self, point: Point) -> float:
        """How far rounding errors in the rows move the optimum that the last call found."""
        if self._status != OPTIMAL or not self._costs:
            return 0.0
        residuals = self._matrix.residuals([point[x] for x in self.xs])
        parts = zip(self._simplex.duals(), self._rows, residuals, strict=False)
        return sum([abs(y) * rounding(len(row.terms)) * size for y, row, (_, size) in parts if y])

    def aim(self) -> None:
        """Lets `refine` keep to the objective, from a point that has come from elsewhere."""
        self._costs = self._goal

    def refine(
        self, start: Point, margin: float, slack: float, is_propagated: bool = True
    ) -> Point | None:
        """A point that misses no closed row by more than `slack` rounding
        errors, and keeps `margin` from the strict ones. Each round solves for the correction, at
        a scale where it shows (Gleixner, Steffy and Wolter, "Iterative refinement for linear
        programming")."""
        self._box = self._matrix.bounds() if is_propagated else self._unpropagated()
        values = [_nearest(start[x], ends) for x, ends in zip(self.xs, self._box, strict=True)]
        factors = self._simplex.row_factors
        for _ in range(_REFINEMENTS):
            parts = zip(self._rows, self._matrix.residuals(values), factors, strict=True)
            rows = [
                _correction(row, excess, size, margin / self._zoom / factor, slack)
                if self._is_active(row)
                else (-inf, inf)
                for row, (excess, size), factor in parts
            ]
            if all(lo <= 0 <= hi for lo, hi in rows):
                return dict(zip(self.xs, values, strict=True))
            self._centre = values
            problem = _shifted(self._box, values), rows, self._simplex.close_zoom(rows)
            while self._run(*problem) == UNFINISHED:
                checkpoint()
            if self._status == INFEASIBLE:
                return None
            if self._status != OPTIMAL:
                self._costs = {}
                continue
            # What is left after a cancellation is noise, and beside zeros noise is never small.
            moved = zip(values, self.point().values(), self._box, strict=True)
            values = [
                _nearest(new if abs(new) > 1e-12 * abs(old) else 0.0, ends)
                for old, new, ends in moved
            ]
        return None

    def cut(self, needed: float, is_last: bool) -> Cut | None:
        """One that the present bounds violate, if the last call suggests any.

        `needed` would improve on a known solution. If the optimum is below that, the cut need not
        spare what gets there through rounding errors. With `is_last`, no point was found, so it
        need not spare what large bounds would tolerate.
        """
        multipliers = self._multipliers()
        if not multipliers:
            return None
        is_strict = self._is_strict(multipliers)
        cut = self._matrix.combine(multipliers, is_strict)
        if self._is_violated(cut):
            return self._certified(cut, False)
        if self._status != INFEASIBLE and not self._falls_short():
            return None
        is_closing = self._status == OPTIMAL and self.value(self.point()) < needed
        setting = self._setting(is_strict or is_closing or is_last)
        exact = self._exact_cut(multipliers, setting, is_strict, is_closing)
        return self._certified(exact, is_closing) if self._is_violated(exact) else None

    def _exact_cut(
        self, multipliers: dict[int, float], setting: Setting, is_strict: bool, is_closing: bool
    ) -> Cut | None:
        cut = self._exact.cut(multipliers, setting, is_strict, is_closing)
        self.work += 20 * self._exact.work
        self._exact.work = 0
        return cut

    def _multipliers(self) -> dict[int, float]:
        """By row, at most 1 in size. None has a false guard or the wrong sign."""
        found = []
        if self._status == INFEASIBLE:
            found = self._simplex.farkas_ray()
        elif self._status == OPTIMAL and self._costs:
            found = self._simplex.duals()
        largest = max(map(abs, found), default=0.0)
        is_true = self._floats.p.is_true
        return {
            at: y / largest
            for at, (y, row) in enumerate(
                zip(found if isfinite(sum(found)) else [], self._rows, strict=False)
            )
            if y and (y > 0 or row.relation == EQUAL) and is_true(row.guard)
        }

    def _is_strict(self, multipliers: dict[int, float]) -> bool:
        strict = [at for at in multipliers if self._rows[at].relation == LESS]
        if not strict:
            return False
        weights = {at: abs(y) / self._simplex.row_factors[at] for at, y in multipliers.items()}
        return max(weights[at] for at in strict) > _SIGNIFICANT * max(weights.values())

    def _certified(self, cut: Cut | None, is_closing: bool) -> Cut | None:
        if cut is not None and self._floats.p.shared.claims is not None:
            summands = [self._rows[at].times(y) for at, y in cut.multipliers.items()]
            cut.inequality.source = Certificate(summands, set(self.xs) - self._integers, is_closing)
        return cut

    def _is_violated(self, cut: Cut | None) -> bool:
        return cut is not None and cut.inequality.is_violated(self._floats.p.d)

    def _falls_short(self) -> bool:
        """Is the optimum below the objective's bound?"""
        [(at, cost)] = self._goal.items()
        value = self._centre[at] + self._simplex.value(at)
        return cost * value < cost * self._floats.bounds(self.xs[at])[cost < 0]

    def _setting(self, is_at_root: bool) -> Setting:
        bounds = dict(zip(self.xs, self._matrix.bounds(), strict=True))
        wide = self._matrix.root_bounds() if is_at_root else bounds.values()
        least = {x: abs(_nearest(0.0, ends)) for x, ends in zip(self.xs, wide, strict=True)}
        values = zip(self.point().items(), self._box, strict=True)
        point = {x: max(abs(_nearest(value, ends)), least[x]) for (x, value), ends in values}
        return Setting(bounds, least, point)

    def bound_sum(self, xs: list[int]) -> list[tuple[int, int]]:
        """Upper bounds, in the engine's terms, that follow from one on a sum of signed floats."""
        costs = {self._columns[x & ~1]: -1.0 if x & 1 else 1.0 for x in xs}
        if self._solve(self._matrix.bounds(), costs, 1.0) != OPTIMAL:
            return []
        multipliers, d = self._multipliers(), self._floats.p.d
        cut = self._matrix.combine(multipliers, False)
        bounds = [] if cut is None else cut.inequality.implied_bounds(d)
        if {x for x, most in bounds if most < LAST_ORDINAL}.isdisjoint(xs):
            setting = self._setting(True)
            setting.bounds.update({x & ~1: (0.0, 0.0) for x in xs})  # these need not cancel
            cut = self._exact_cut(multipliers, setting, False, False)
            bounds = [] if cut is None else cut.inequality.implied_bounds(d)
        return bounds

    def has_improving_ray(self, still: set[int]) -> bool:
        """Can any solution move for ever, improving, while the integers and `still` stay put?"""
        columns = []
        for at, x in enumerate(self.xs):
            lo, hi = (0.0, 0.0) if x in still else self._floats.bounds(x)
            far = 1.0 if at in self._goal else inf
            columns.append((-far if lo == -inf else 0.0, far if hi == inf else 0.0))
        cone = [
            (0.0 if row.relation == EQUAL else -inf, 0.0) if self._is_active(row) else (-inf, inf)
            for row in self._rows
        ]
        self._costs, self._centre = self._goal, [0.0] * len(self.xs)
        if self._run(columns, cone, self._simplex.usual_zoom(columns, cone)) != OPTIMAL:
            return False
        steps = zip(self.point().items(), columns, strict=True)
        guess = {x: step for (x, value), ends in steps if (step := _nearest(value, ends))}
        ray = self._exact.ray(
            [at for at, row in enumerate(self._rows) if self._is_active(row)], guess
        )
        return any(
            ray.get(self.xs[at], 0) * (1 if cost > 0 else -1) > 0 for at, cost in self._goal.items()
        )


def _shifted(box: list[Range], origin: list[float]) -> list[Range]:
    return [(lo - centre, hi - centre) for (lo, hi), centre in zip(box, origin, strict=True)]


def _correction(row: Row, excess: float, size: float, margin: float, slack: float) -> Range:
    """By how much the sum of a row must change. One that is near enough may stay as it is."""
    error = rounding(len(row.terms)) * size
    if row.relation == LESS:
        room = max(margin, error, TINY)
        return -inf, max(-excess - room, 0.0 if excess <= -room / 2 else -inf)
    lo, hi = -excess - slack * error if row.relation == EQUAL else -inf, -excess + slack * error
    if max(lo, -hi) <= 2 * ROUNDOFF * size:
        return min(lo, 0.0), max(hi, 0.0)
    return lo, hi
