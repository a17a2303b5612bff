"""What the next solution must gain on a float objective, which is what optimality then means."""

from __future__ import annotations

from math import inf

from fzn_solver.constraints.floats.variables import LAST_ORDINAL, LESS, ordinal, real
from fzn_solver.search.floats.points import BLUR, BLUR_AT_ZERO, Point, Points

# These two are parts of the objective, of its first width or of 1, whichever is least.
_LINEAR = 1e-9
_STRICT = 1e-6  # how far a solution may stay from a limit that strict rows keep it from
# Bisection needs more: this part of the objective or of its distance from the bound that intervals
# give, whichever is less. Below 1 that is absolute, up to a larger part of the distance.
_CURVED, _CURVED_PART = 1e-6, 1e-4
_CLOSEST = 1e-8  # of the first such distance; a smaller one counts as this
_ERRORS = 8  # rounding errors of the objective, a gain that no proof could rule out
# The relaxation's bounds err outward, so it prunes ties only if the gap is a few of those errors.
_RELAXED_ERRORS, _RELAXED = 4, 1e-10  # up to this part of the objective
_LEAST = 1e-200  # clear of what underflow blurs
_STRIDE = 16


class Gap:
    """`objective` is a signed float to maximise, or None."""

    def __init__(self, points: Points, objective: int | None) -> None:
        self._points = points
        self._floats = points.floats
        self.objective = objective
        self.next_bound = -LAST_ORDINAL  # in the engine's terms
        self._value = -inf  # of the last solution
        self._reach = -inf  # the objective's best bound on any box that needed bisection
        self.interval_bound = -inf  # what intervals gave at the root, if more has been used since
        self._distance = 0.0  # the greatest from a solution to that
        self._relaxed_error = 0.0
        self._stride = 0.0
        self._probe: int | None = None

    def note_curved_box(self) -> None:
        if self.objective is not None:
            most = self._floats.bounds(self.objective)[1]
            self._reach = max(self._reach, most, self.interval_bound)

    def note_relaxed_error(self, error: float) -> None:
        """That of a bound from the relaxation. It may raise `next_bound`."""
        self._relaxed_error = error
        if self._value > -inf:
            wanted = ordinal(self._value + self._relaxed_gain(self._value))
            self.next_bound = max(self.next_bound, wanted)

    def _relaxed_gain(self, value: float) -> float:
        """None if even the most that is allowed would not help."""
        error, most = self._relaxed_error, _RELAXED * abs(value)
        return min(_RELAXED_ERRORS * error, most) if error < most else 0.0

    def blur(self, point: Point) -> float:
        """How far intervals let an objective that is determined seem to pass its value."""
        assert self.objective is not None
        excess = self._floats.bounds(self.objective)[1] - self._points.value(point, self.objective)
        return min(excess, BLUR_AT_ZERO)

    def note_solution(self, point: Point, optimum: float, error: float) -> None:
        """`optimum` and its rounding error are the linear programme's, if that was solved."""
        if self.objective is None:
            return
        value = self._points.value(point, self.objective)
        shadow = self._floats.shadows.get(self.objective & ~1)
        if shadow is not None:
            self.next_bound = max(ordinal(value + 0.5 / shadow.divisor), ordinal(value) + 1)
            return
        error = max([error, *self._points.errors(point, [self.objective & ~1], min).values()])
        top = max(value, optimum) if self.is_near(point, optimum, error) else value
        gain = max(_LINEAR * self._size(top), _ERRORS * error, self._curved_gain(value), _LEAST)
        gain = max(gain, self._relaxed_gain(value))
        self._plan_probe(value, gain)
        self._value = value
        self.next_bound = max(ordinal(top + gain), ordinal(value) + 1)

    def _size(self, value: float) -> float:
        assert self.objective is not None
        return min(abs(value), self._points.magnitude(self.objective, 0.0))

    def _curved_gain(self, value: float) -> float:
        if self._reach == -inf:
            return 0.0
        distance = max(self._reach - value, 0.0)
        if distance < inf:
            self._distance = max(self._distance, distance)
        distance = max(distance, _CLOSEST * min(1.0, self._distance))
        usual = _CURVED * max(1.0, min(abs(value), distance))
        return max(min(usual, _CURVED_PART * distance), BLUR * abs(value) / 4)

    def is_near(self, point: Point, optimum: float, error: float) -> bool:
        """Is the point as good as the programme's optimum, for all that strict rows allow?"""
        if self.objective is None:
            return True
        allowed = max(_ERRORS * error, _LEAST)
        if any(row.relation == LESS for row in self._points.rows):
            size = self._size(optimum if abs(optimum) > allowed else 1.0)
            allowed = max(_STRICT * size, 2 * allowed)
        return optimum - self._points.value(point, self.objective) <= allowed

    def _plan_probe(self, value: float, gain: float) -> None:
        """Solutions that gain little more than they must would creep, so ask for ever more."""
        step = value - self._value
        is_creeping = self._reach == -inf and 0 < step <= 2 * max(gain, self._stride)
        self._stride = _STRIDE * max(gain, step) if is_creeping else 0.0
        self._probe = ordinal(value + self._stride) if is_creeping else None

    def probe(self) -> tuple[int, int] | None:
        """A decision that raises the objective, once after a solution that crept."""
        bound, self._probe = self._probe, None
        if bound is None or self.objective is None:
            return None
        lo, hi = self._floats.p.engine.bounds(self.objective)
        bound = min(bound, ordinal(real(lo) / 2 + real(hi) / 2))
        return (self.objective, bound) if lo < bound <= hi else None

    def needed(self) -> float:
        """The value that improves on the last solution by the gap; -inf before there is one."""
        return -inf if self._value == -inf else real(self.next_bound)

    def is_bare_gain(self, point: Point) -> bool:
        """Does the objective sit on that bound? Then rounding may be all that it has gained."""
        if self.objective is None:
            return False
        return self._points.value(point, self.objective) == self.needed()
