"""A linear programme of any scale. HiGHS sees it multiplied by powers of two, which lose nothing.

HiGHS's tolerances are absolute, it drops tiny coefficients and refuses huge ones, and it takes
bounds from 1e20 on for infinite. Rows and columns are scaled once, by their geometric means. The
ranges are also multiplied by a `zoom`, which tells how small a distance still matters.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import frexp, inf, isfinite, ldexp

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.lp.highs import (
    FAILED,
    OPTIMAL,
    UNBOUNDED,
    LinearProgramme,
    Range,
)

_PASSES = 4
_WELL_SCALED = 10  # binary orders of magnitude on either side of 1
_LARGEST_COEFFICIENT = 40  # likewise
# A bound beyond the first is left out unless it proves to be needed, because a vertex so far out
# has no digits left for the rest. A bound beyond the second is always left out.
_REACHES = (2.0**30, 1e19)
_NOISE = 1e-14  # of a multiplier, relative to the largest


def power_of_two(exponent: int) -> float:
    return ldexp(1.0, max(-1000, min(exponent, 1000)))


def _middle(exponents: list[int]) -> int:
    if not exponents:
        return 0
    return max((min(exponents) + max(exponents)) // 2, max(exponents) - _LARGEST_COEFFICIENT)


def _exponents(column_count: int, rows: list[dict[int, float]]) -> tuple[list[int], list[int]]:
    """Those of the numbers by which to divide the rows, and the columns."""
    sizes = [[(at, frexp(a)[1]) for at, a in row.items()] for row in rows]
    across, down = [0] * len(rows), [0] * column_count
    if any(abs(size) > _WELL_SCALED for row in sizes for _, size in row):
        for _ in range(_PASSES):
            checkpoint()
            across = [_middle([size - down[at] for at, size in row]) for row in sizes]
            columns: list[list[int]] = [[] for _ in down]
            for row, shift in zip(sizes, across, strict=True):
                for at, size in row:
                    columns[at].append(size - shift)
            down = list(map(_middle, columns))
    return across, down


class ScaledProgramme:
    """Ranges, costs, points and multipliers are all in the caller's units."""

    def __init__(self, column_count: int, rows: list[dict[int, float]]) -> None:
        across, down = _exponents(column_count, rows)
        self.row_factors = [power_of_two(-exponent) for exponent in across]
        self._column_factors = [power_of_two(exponent) for exponent in down]
        scaled = [
            {at: ldexp(a, -shift - down[at]) for at, a in row.items()}
            for row, shift in zip(rows, across, strict=True)
        ]
        self._programme = LinearProgramme(column_count, scaled)
        self._is_scaled = any(across) or any(down)
        self._zoom = self._cost_factor = 1.0
        self.iterations = 0  # of the last call

    def usual_zoom(self, columns: list[Range], rows: list[Range]) -> float:
        """One that brings the smaller limits near 1, or else the smaller bounds."""
        for ranges, factors in (rows, self.row_factors), (columns, self._column_factors):
            ends = [end * f for pair, f in zip(ranges, factors, strict=True) for end in pair]
            if sizes := sorted(frexp(end)[1] for end in ends if end and isfinite(end)):
                usual = max(sizes[len(sizes) // 4], min(sizes[-1] - 30, 0), sizes[-1] - 48)
                return power_of_two(-usual) if abs(usual) > _WELL_SCALED else 1.0
        return 1.0

    def close_zoom(self, rows: list[Range]) -> float:
        """One that brings the largest distance from zero to a row's range near 1."""
        misses = [max(lo, -hi) * f for (lo, hi), f in zip(rows, self.row_factors, strict=True)]
        return power_of_two(-frexp(max(misses))[1])

    def solve(
        self,
        columns: list[Range],
        rows: list[Range],
        costs: dict[int, float],
        zoom: float,
        sharpness: float = 1.0,
    ) -> int:
        """The costs are scaled to `sharpness`: a larger one shows smaller gains."""
        programme = self._programme
        self._zoom, self.iterations = zoom, 0
        costs = {at: cost / self._column_factors[at] for at, cost in costs.items()}
        self._cost_factor = sharpness / max(map(abs, costs.values()), default=1.0)
        programme.set_costs({at: cost * self._cost_factor for at, cost in costs.items()})
        columns, rows = (
            self._zoomed(columns, self._column_factors),
            self._zoomed(rows, self.row_factors),
        )
        for reach in _REACHES:
            near_columns, near_rows = _within(columns, reach), _within(rows, reach)
            programme.set_columns(near_columns)
            programme.set_rows(near_rows)
            status = programme.solve()
            self.iterations += programme.iterations
            if near_columns == columns and near_rows == rows:
                break
            if status == OPTIMAL:
                if all(abs(value) < reach for value in programme.point() + programme.activities()):
                    break
            elif status not in (UNBOUNDED, FAILED):
                break
        return status

    def _zoomed(self, ranges: list[Range], factors: list[float]) -> list[Range]:
        zoom = self._zoom
        if zoom == 1 and not self._is_scaled:
            return ranges
        return [(lo * f * zoom, hi * f * zoom) for (lo, hi), f in zip(ranges, factors, strict=True)]

    def point(self) -> list[float]:
        """The last iterate, whatever the status."""
        values = zip(self._programme.point(), self._column_factors, strict=True)
        return [value / self._zoom / factor for value, factor in values]

    def value(self, column: int) -> float:
        return self._programme.point()[column] / self._zoom / self._column_factors[column]

    def duals(self) -> list[float]:
        """After OPTIMAL."""
        return self._unscaled(self._programme.duals(), self._cost_factor)

    def farkas_ray(self) -> list[float]:
        """After INFEASIBLE. Empty if HiGHS has none."""
        return self._unscaled(self._programme.farkas_ray() or [], 1.0)

    def _unscaled(self, multipliers: list[float], divisor: float) -> list[float]:
        noise = _NOISE * max(map(abs, multipliers), default=0.0)
        pairs = zip(multipliers, self.row_factors, strict=False)
        return [y * factor / divisor if abs(y) > noise else 0.0 for y, factor in pairs]


def _within(ranges: Iterable[Range], reach: float) -> list[Range]:
    return [(lo if lo > -reach else -inf, hi if hi < reach else inf) for lo, hi in ranges]
