"""A linear programme of any scale. The simplex sees it times powers of two, which lose nothing.

The simplex's tolerances are absolute. Rows and columns are scaled once, by their geometric means.
The ranges are also multiplied by a `zoom`, which tells how small a distance still matters.
"""

from __future__ import annotations

from math import frexp, isfinite, ldexp

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.lp.plain import FAILED, UNFINISHED, PlainProgramme, Range

_PASSES = 4
_WELL_SCALED = 10  # binary orders of magnitude on either side of 1
_LARGEST_COEFFICIENT = 40  # likewise
_SLICE = 20_000_000  # the work of one call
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
        self._programme = PlainProgramme(column_count, scaled)
        self._is_scaled = any(across) or any(down)
        self._zoom = self._cost_factor = 1.0
        self._most_iterations = 1000 + 100 * (column_count + len(rows))
        self._finished = 0  # the iterations by the last call that came to an end

    def work(self) -> int:
        return self._programme.simplex.work()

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
        self._zoom = zoom
        costs = {at: cost / self._column_factors[at] for at, cost in costs.items()}
        self._cost_factor = sharpness / max(map(abs, costs.values()), default=1.0)
        programme.set_costs({at: cost * self._cost_factor for at, cost in costs.items()})
        programme.set_columns(self._zoomed(columns, self._column_factors))
        programme.set_rows(self._zoomed(rows, self.row_factors))
        status, iterations = programme.solve(_SLICE), programme.simplex.iterations
        if status == UNFINISHED and iterations - self._finished < self._most_iterations:
            return UNFINISHED
        self._finished = iterations
        return FAILED if status == UNFINISHED else status  # it is going round in circles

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
        """After INFEASIBLE."""
        return self._unscaled(self._programme.farkas_ray(), 1.0)

    def _unscaled(self, multipliers: list[float], divisor: float) -> list[float]:
        noise = _NOISE * max(map(abs, multipliers), default=0.0)
        pairs = zip(multipliers, self.row_factors, strict=False)
        return [y * factor / divisor if abs(y) > noise else 0.0 for y, factor in pairs]
