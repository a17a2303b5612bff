"""The segments of a piecewise linear relation, and whether a point is on one."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from math import ulp

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import require
from fzn_solver.constraints.floats.tolerance import TINY, TOLERATED, Verdict, rounding
from fzn_solver.standard import NamedTuple

_FARTHEST = 1e300  # so that no step overflows


class Course(NamedTuple):
    """One coordinate along a segment."""

    start: float
    end: float

    @property
    def step(self) -> float:
        return self.end - self.start


# The courses of x and y. It starts at the end nearer to zero, from which rounding does least harm.
Segment = tuple[Course, Course]


def between_knots(xs: list[float], ys: list[float]) -> list[Segment]:
    """In the order given, so it may turn back or be upright. A lone knot is a point."""
    require(len(xs) == len(ys), f"{len(xs)} breakpoints have {len(ys)} values")
    knots = [*zip(xs, ys, strict=True)]
    return [_segment(*ends) for ends in paced([*pairwise(knots * 2 if len(xs) == 1 else knots)])]


def over_intervals(
    x_starts: list[float], x_ends: list[float], y_starts: list[float], y_ends: list[float]
) -> list[Segment]:
    """An interval without width has only its first value."""
    arrays = x_starts, x_ends, y_starts, y_ends
    require(len({*map(len, arrays)}) == 1, "the four arrays of the intervals differ in length")
    segments = []
    for left, right, first, last in paced([*zip(*arrays, strict=True)]):
        require(left <= right, f"an interval starts at {left}, after its end at {right}")
        segments.append(_segment((left, first), (right, last if left < right else first)))
    return segments


def _segment(*ends: tuple[float, float]) -> Segment:
    for value in (*ends[0], *ends[1]):
        require(abs(value) <= _FARTHEST, f"the coordinate {value} is beyond {_FARTHEST} in size")
    near, far = sorted(ends, key=lambda end: (abs(end[0]), end[0], abs(end[1])))
    return Course(near[0], far[0]), Course(near[1], far[1])


def is_on_graph(x: float, y: float, segments: list[Segment]) -> Verdict:
    """Each coordinate has the tolerance of a row with two terms for each segment."""
    share = 2 * TOLERATED * rounding(2 * len(segments) + 3)
    verdict: Verdict = False
    for segment in segments:
        errors = [
            share * abs(value) + share * (abs(course.start) + TINY) + 4 * abs(course.step) * ulp(0)
            for value, course in zip((x, y), segment, strict=True)
        ]
        if _passes_near((x, y), segment, errors):
            if _passes_near((x, y), segment, [0.0, 0.0]):
                return True
            verdict = None
    return verdict


def _passes_near(point: tuple[float, float], segment: Segment, errors: list[float]) -> bool:
    """Exactly: is one point of the segment within these errors of both coordinates?"""
    axes = [*zip(point, segment, errors, strict=True)]
    if not all(
        min(course) <= at + error and at - error <= max(course) for at, course, error in axes
    ):
        return False
    earliest, latest = Fraction(0), Fraction(1)
    for at, (start, end), error in axes:
        if step := Fraction(end) - Fraction(start):
            middle, reach = (Fraction(at) - Fraction(start)) / step, Fraction(error) / abs(step)
            earliest, latest = max(earliest, middle - reach), min(latest, middle + reach)
    return earliest <= latest
