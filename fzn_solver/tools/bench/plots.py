"""The report's plots, drawn by Matplotlib. Only this module needs it.

No name is given to Matplotlib, which would read `$` as mathematics. Legends and captions belong
to the page, and tooltips are added to the finished SVG.
"""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from fzn_solver.tools.bench import inlining, wording
from fzn_solver.tools.bench.records import Point, Run
from fzn_solver.tools.bench.scoring import Row, Standings

_STYLE = {"svg.fonttype": "none", "svg.hashsalt": "", "font.size": 11, "axes.grid": True}
_EARLIEST = 0.01  # seconds; time is on a logarithmic axis
_POINTS_PER_INCH = 72
_MARGIN, _AXIS_HEIGHT, _DIGIT_WIDTH = 14, 26, 6.8  # in points
_FAR = 10  # times the objective's magnitude: a bound beyond that would flatten the curves
_LARGEST = 1e300  # Matplotlib overflows near the largest double


def cactus(standings: Standings) -> str:
    """How many instances each entrant has finished by each time."""
    limit = standings.race.settings.seconds
    most = max(1, *(total.finished for total in standings.totals))
    with _plot(1040, 340, limit, [0, most]) as plot:
        for index in reversed(range(len(standings.totals))):  # ours on top
            outcomes = (row.outcomes[index] for row in standings.rows)
            times = sorted((o.run.seconds, o.instance.name) for o in outcomes if o.is_finished)
            points: list[Point] = [(seconds, n) for n, (seconds, _) in enumerate(times, 1)]
            plot.steps(index, "curve", [(0, 0), *points], limit)
            plot.dots(index, "dots", points, [f"{name}: {t:.2f} s" for t, name in times])
        return plot.svg("cactus", "Cactus plot: instances finished over time")


def progress(row: Row, limit: float, name: str) -> str | None:
    """Each entrant's objective and bound over time, if any has one. Wrong answers are left out."""
    runs = {i: o.run for i, o in enumerate(row.outcomes) if not o.wrong}
    values = _values_in_view(list(runs.values()))
    if not values:
        return None
    with _plot(340, 190, limit, values) as plot:
        for index, run in reversed(runs.items()):
            _draw_run(plot, index, run)
        return plot.svg(name, f"Objective and bound over time on {row.instance.name}")


def _values_in_view(runs: list[Run]) -> list[float]:
    """Early bounds are often no more than the edge of a domain."""
    objectives = [value for run in runs for _, value in run.trace if abs(value) <= _LARGEST]
    reach = min(_FAR * max(1, *map(abs, objectives)), _LARGEST) if objectives else _LARGEST
    curves = [[value for _, value in _bounds(run) if abs(value) <= reach] for run in runs]
    values = objectives + [curve[-1] for curve in curves if curve]
    if not values:
        return []
    low, high = min(values), max(values)
    room = 2 * (high - low) or reach
    return values + [x for curve in curves for x in curve if low - room <= x <= high + room]


def _bounds(run: Run) -> list[Point]:
    """A proof closes the gap."""
    if run.bounds and run.trace and run.status == "optimal":
        return [*run.bounds, (run.seconds, run.trace[-1][1])]
    return run.bounds or []


def _draw_run(plot: _Plot, index: int, run: Run) -> None:
    def tips(what: str, points: list[Point]) -> list[str]:
        return [f"{run.entrant}: {what}{wording.number(y)} at {x:.2f} s" for x, y in points]

    if bounds := _bounds(run):
        plot.steps(index, "bound", bounds, run.seconds)
        if run.status != "optimal":
            plot.dots(index, "dots", bounds[-1:], tips("bound ", bounds[-1:]), "D", 5)
    if run.trace:
        ends = [run.trace[0], run.trace[-1]]
        plot.steps(index, "curve", run.trace, run.seconds)
        plot.dots(index, "dots", ends, tips("", ends))
        if run.status == "optimal":
            proof = [(run.seconds, run.trace[-1][1])]
            plot.dots(index, "proof", proof, tips("optimal ", proof), size=12)


@contextmanager
def _plot(width: int, height: int, limit: float, values: list[float]) -> Iterator[_Plot]:
    with matplotlib.style.context(["default", _STYLE]):  # whatever the user's matplotlibrc says
        yield _Plot(width, height, limit, values)


class _Plot:
    """Values over time. The page's style sheet colours each line by its classes."""

    def __init__(self, width: int, height: int, limit: float, values: list[float]) -> None:
        self._figure = Figure((width / _POINTS_PER_INCH, height / _POINTS_PER_INCH), frameon=False)
        self._axes = self._figure.add_subplot(frame_on=False)
        self._axes.tick_params(bottom=False, left=False, length=0, pad=7)
        self._marks: dict[str, inlining.Mark] = {}
        self._scale_time(limit)
        left = _MARGIN + _DIGIT_WIDTH * self._scale_values(values)
        self._figure.subplots_adjust(
            left / width, _AXIS_HEIGHT / height, 1 - _MARGIN / width, 1 - _MARGIN / height
        )

    def _scale_time(self, limit: float) -> None:
        self._first = min(_EARLIEST, limit / 10)
        self._axes.set_xscale("log")
        self._axes.set_xlim(self._first / 1.2, limit * 1.2)
        decades = LogLocator(numticks=7).tick_values(self._first, limit)
        times = [*(t for t in decades if self._first <= t < limit / 2.5), limit]
        self._axes.set_xticks(times, [f"{seconds:g} s" for seconds in times])
        self._axes.xaxis.set_minor_locator(NullLocator())

    def _scale_values(self, values: list[float]) -> int:
        """Returns the length of the longest label."""
        low, high = min(values), max(values)
        is_whole = all(value == int(value) and abs(value) < 2**64 for value in values)
        # Doubles cannot tell large integers apart, but can their distances from a round one.
        self._origin = int(low) - int(low) % 1000 if is_whole and high - low < 1000 else 0
        low, high = low - self._origin, high - self._origin
        margin = (high - low) / 20 or (1 if is_whole else max(1, abs(low) / 100))
        self._axes.set_ylim(low - margin, high + margin)

        def label(value: float, _: Any = None) -> str:
            return wording.number(self._origin + round(value) if is_whole else value)

        axis = self._axes.yaxis
        axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=is_whole))
        axis.set_major_formatter(FuncFormatter(label))
        return max(len(label(value)) for value in axis.get_majorticklocs())

    def steps(self, entrant: int, kind: str, points: list[Point], end: float) -> None:
        """Each value holds until the next, and the last until `end`."""
        self._add(entrant, kind, [*points, (end, points[-1][1])], (), drawstyle="steps-post")

    def dots(
        self,
        entrant: int,
        kind: str,
        points: list[Point],
        tips: list[str],
        marker: str = "o",
        size: int = 6,
    ) -> None:
        low, high = self._axes.get_ylim()
        shown = [i for i, (_, y) in enumerate(points) if low <= y - self._origin <= high]
        style = {"linestyle": "", "marker": marker, "markersize": size, "clip_on": False}
        self._add(entrant, kind, [points[i] for i in shown], [tips[i] for i in shown], **style)

    def _add(
        self, entrant: int, kind: str, points: list[Point], tips: Sequence[str], **style: Any
    ) -> None:
        low, high = self._axes.get_ylim()
        floor, ceiling = 2 * low - high, 2 * high - low  # out of view, and safe to draw
        times = [max(seconds, self._first) for seconds, _ in points]
        values = [float(min(max(value - self._origin, floor), ceiling)) for _, value in points]
        group = f"mark{len(self._marks)}"
        self._marks[group] = inlining.Mark(f"{kind} c{entrant % 8}", tips)
        self._axes.plot(times, values, gid=group, **style)

    def svg(self, name: str, label: str) -> str:
        document = io.StringIO()
        self._figure.savefig(document, format="svg")
        return inlining.inline(document.getvalue(), name, label, self._marks)
