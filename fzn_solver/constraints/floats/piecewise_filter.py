"""Keeps x on those parts of some segments that the bounds of y leave.

With its mirror, which swaps the two, this is bounds consistent up to rounding, in O(n) for a run.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.intervals import negated, reals_of
from cython.cimports.fzn_solver.constraints.floats.libm import INFINITY, Interval
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import ordinal, raise_to, raises
from cython.cimports.fzn_solver.engine.records import LINEAR, Priority, Var
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.constraints.floats.tolerance import ROUNDOFF, TINY, TOLERATED, rounding
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.floats.segments import Course, Segment

# Of the size of a segment's ends. It exceeds the errors made here together with the margin of the
# negation, so that no point is refused by both.
_BLUR = 128 * ROUNDOFF


def extent(course: Course) -> tuple[float, float]:
    """The least and the greatest value that pass for one on the course."""
    lo, hi = sorted(course)
    share = 2 * TOLERATED * rounding(2)
    return lo - share * abs(lo), hi + share * abs(hi)


@cython.final
@cython.cclass
class _Axis:
    """One coordinate of every segment."""

    starts: vector[cython.double]
    steps: vector[cython.double]
    blurs: vector[cython.double]
    extents: vector[Interval]

    def __init__(self, courses: list[Course]) -> None:
        for course in courses:
            self.starts.push_back(course.start)
            self.steps.push_back(course.step)
            self.blurs.push_back(_BLUR * (abs(course.start) + abs(course.end) + TINY))
            lo, hi = extent(course)
            self.extents.push_back(Interval(lo, hi))

    @cython.cfunc
    def shares(self, at: Index, values: Interval) -> Interval:
        """How far along a segment, from 0 to 1, it has one of the values. It may be empty."""
        if values.hi < self.extents[at].lo or values.lo > self.extents[at].hi:
            return Interval(1, 0)
        step = self.steps[at]
        if step == 0:
            return Interval(0, 1)
        first = (values.lo - self.starts[at] - self.blurs[at]) / step
        last = (values.hi - self.starts[at] + self.blurs[at]) / step
        if step < 0:
            first, last = last, first
        return Interval(max(first, 0.0), min(last, 1.0))

    @cython.cfunc
    def values(self, at: Index, shares: Interval) -> Interval:
        """Those that a segment has so far along."""
        first = self.starts[at] + self.steps[at] * shares.lo
        last = self.starts[at] + self.steps[at] * shares.hi
        lo = min(first, last) - self.blurs[at]
        hi = max(first, last) + self.blurs[at]
        whole = self.extents[at]
        return Interval(max(lo, whole.lo), min(hi, whole.hi))


@cython.final
@cython.cclass
class Projection(Propagator):
    x: Var
    y: Var
    across: _Axis
    up: _Axis
    parts: vector[Interval]  # of x, one for each segment that y still meets

    def __init__(self, x: Var, y: Var, segments: list[Segment]) -> None:
        self.x, self.y = x, y
        self.across = _Axis([segment[0] for segment in segments])
        self.up = _Axis([segment[1] for segment in segments])

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.x)
        d.watch_bounds(self.y)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        heights = reals_of(d, self.y)
        d.charge(self.up.steps.size() // 4)
        self.parts.clear()
        for at in range(self.up.steps.size()):
            shares = self.up.shares(at, heights)
            if shares.lo <= shares.hi:
                self.parts.push_back(self.across.values(at, shares))
        return self._raise(d, False) and self._raise(d, True)

    @cython.cfunc
    def _raise(self, d: Domains, is_mirrored: cython.bint) -> cython.bint:
        """To the first part that it has not passed. Of its own bound, the reason needs no more."""
        x: Var = self.x ^ is_mirrored
        bound: cython.double = INFINITY
        passed: cython.double = -INFINITY
        for at in range(self.parts.size()):
            part = negated(self.parts[at]) if is_mirrored else self.parts[at]
            if ordinal(part.hi) < d.lb(x):
                passed = max(passed, part.hi)
            else:
                bound = min(bound, part.lo)
        if bound < INFINITY and not raises(d, x, bound):
            return True
        if passed > -INFINITY:
            d.because_ge(x, ordinal(passed) + 1)
        d.because_lb(self.y)
        d.because_ub(self.y)
        return raise_to(d, x, bound, d.reason()) if bound < INFINITY else d.fail(d.reason())
