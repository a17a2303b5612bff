"""The geometry of the report's plots; the template draws them."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

from fzn_solver.tools.bench import wording
from fzn_solver.tools.bench.scoring import Row, Standings

Point = tuple[float, float]
Scale = Callable[[float], float]
_EARLIEST = 0.01  # seconds; time is on a logarithmic axis
_MARGIN, _AXIS_HEIGHT, _DIGIT_WIDTH = 14, 26, 6.8


@dataclass
class Curve:
    entrant: int
    path: str
    dots: list[tuple[float, float, str]]  # with a text to show on hovering
    proof: Point | None = None


@dataclass
class Plot:
    width: int
    height: int
    left: float
    right: float
    top: float
    bottom: float
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    curves: list[Curve]


def cactus(standings: Standings) -> Plot:
    """How many instances each entrant has finished by each time."""
    limit = standings.race.settings.seconds
    most = max(1, *(total.finished for total in standings.totals))
    plot, x, y = _frame(1040, 340, limit, 0, most)
    for index in range(len(standings.totals)):
        outcomes = (row.outcomes[index] for row in standings.rows)
        times = sorted((o.run.seconds, o.instance.name) for o in outcomes if o.is_finished)
        dots = [(x(t), y(n), f"{name}: {t:.2f} s") for n, (t, name) in enumerate(times, 1)]
        points = [(x(0), y(0)), *(dot[:2] for dot in dots)]
        plot.curves.append(Curve(index, _steps(points, x(limit)), dots))
    return plot


def objective(row: Row, limit: float) -> Plot | None:
    """Each entrant's objective over time, if any has one. Wrong answers are left out."""
    runs = {i: o.run for i, o in enumerate(row.outcomes) if o.run.trace and not o.wrong}
    values = [value for run in runs.values() for _, value in run.trace]
    if not values:
        return None
    plot, x, y = _frame(340, 190, limit, min(values), max(values))
    for index, run in runs.items():
        points = [(x(seconds), y(value)) for seconds, value in run.trace]
        dots = [
            (x(seconds), y(value), f"{run.entrant}: {wording.number(value)} at {seconds:.2f} s")
            for seconds, value in (run.trace[0], run.trace[-1])
        ]
        proof = (x(run.seconds), points[-1][1]) if run.status == "optimal" else None
        plot.curves.append(Curve(index, _steps(points, x(run.seconds)), dots, proof))
    return plot


def _frame(
    width: int, height: int, limit: float, low: float, high: float
) -> tuple[Plot, Scale, Scale]:
    if low == high:
        margin = 1 if isinstance(low, int) else max(1.0, abs(low) / 100)
        low, high = low - margin, high + margin
    labels = {value: wording.number(value) for value in _round_values(low, high)}
    left = round(_MARGIN + _DIGIT_WIDTH * max(map(len, labels.values()), default=0))
    right, top, bottom = width - _MARGIN - 6, _MARGIN, height - _AXIS_HEIGHT
    first = min(_EARLIEST, limit / 10)

    def x(seconds: float) -> float:
        part = math.log(max(seconds, first) / first) / math.log(limit / first)
        return round(left + part * (right - left), 1)

    def y(value: float) -> float:
        return round(bottom - 6 - (value - low) / (high - low) * (bottom - 6 - top), 1)

    decades = (10.0**power for power in range(-2, 7))
    times = [seconds for seconds in decades if x(seconds) < right - 36]
    x_ticks = [(x(seconds), f"{seconds:g} s") for seconds in (*times, limit)]
    y_ticks = [(y(value), label) for value, label in labels.items()]
    return Plot(width, height, left, right, top, bottom, x_ticks, y_ticks, []), x, y


def _round_values(low: float, high: float) -> list[float]:
    """Up to six multiples of 1, 2 or 5 times a power of ten; integers between integers."""
    rough = (high - low) / 5
    power = math.floor(math.log10(rough))
    if isinstance(low, int) and isinstance(high, int):
        power = max(power, 0)
    step = next(factor * 10**power for factor in (1, 2, 5, 10) if factor * 10**power >= rough)
    return [count * step for count in range(-int(-low // step), int(high // step) + 1)]


def _steps(points: list[Point], end: float) -> str:
    (x, y), *rest = points
    return f"M{x} {y}" + "".join(f"H{x}V{y}" for x, y in rest) + f"H{end}"
