"""The completion's steps while nonlinear constraints have wide variables: a dive that fixes them
one by one, Newton's method, and last bisection."""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from fzn_solver.constraints.floats.variables import LAST_ORDINAL, ordinal
from fzn_solver.engine.pacing import Pace
from fzn_solver.search.floats.guess import Guess
from fzn_solver.search.floats.newton import Newton
from fzn_solver.search.floats.points import BLUR_AT_ZERO, Point, central

if TYPE_CHECKING:
    from fzn_solver.search.branching.brancher import Experience
    from fzn_solver.search.floats.completion import Bound, FloatCompletion

_TARGETS = 12
_DIVE_WORK = 1_000_000
_FIXPOINT = 0


class Exploration:
    def __init__(
        self, completion: FloatCompletion, objective: int | None, experience: Experience
    ) -> None:
        self._completion, self._objective, self._experience = completion, objective, experience
        self._points = completion.points
        self._floats = completion.points.floats
        self._engine = self._floats.p.engine
        self._dives, self._newtons = Pace(20), Pace(200)

    def step(self, curved: set[int], is_coupled: bool) -> Bound | bool:
        """A step while nonlinear constraints have wide variables."""
        if is_coupled and self._completion.refutes_box():
            return False
        if self._dives.is_due():
            is_solved = self._dive()
            self._dives.record(is_solved)
            if is_solved:
                return True
        if self._newtons.is_due():
            is_solved = self._solve_locally()
            self._newtons.record(is_solved)
            if is_solved:
                return True
        for xs, _, guard, _ in self._points.conditions:
            if xs[-1] & ~1 in curved and self._is_beyond_doubles(xs[:-1]):
                return self._completion.last_resort(xs[:-1], [guard])
        return self._completion.bisect(curved) or False

    def _is_beyond_doubles(self, inputs: list[int]) -> bool:
        """Are they fixed, one to a double that stands for reals of any magnitude?"""
        p = self._floats.p
        sizes = (abs(p.lb(x)) for x in inputs if self._floats.is_float(x))
        return all(map(p.is_fixed, inputs)) and any(size in (1, LAST_ORDINAL) for size in sizes)

    def undetermined(self, xs: set[int]) -> set[int]:
        """Near zero a blur looks wide, as for ln(1). Choosing within it would invent a sign."""
        if any(hi - lo < BLUR_AT_ZERO for lo, hi in map(self._floats.bounds, xs)):
            return xs - Guess(self._points, None).determined
        return xs

    def _solve_locally(self) -> bool:
        """Newton's method from the middle of the box. The objective is held at a target, or it
        would gain no more than it must; targets are halved towards the best that is reached."""
        points, objective = self._points, self._objective
        guess = Guess(points, None)
        if guess.impasse is not None:
            return False
        lo, hi = (-inf, inf) if objective is None else self._floats.bounds(objective)
        if objective is None or objective & ~1 not in guess.point or hi - lo == inf:
            found = self._newton(guess.point, {})
        else:
            found, target = None, lo + (hi - lo) / 2 ** self._experience.random_below(12)
            for _ in range(_TARGETS):
                pin = points.clamped(objective & ~1, -target if objective & 1 else target)
                point = self._newton(found or guess.point, {objective & ~1: pin})
                lo, hi, found = (lo, target, found) if point is None else (target, hi, point)
                if found is None:
                    break
                target = lo / 2 + hi / 2
        return found is not None and self._completion.accept(
            self._completion.completed(found, is_tight=False) or found
        )

    def _newton(self, start: Point, pins: Point) -> Point | None:
        newton = Newton(self._points, start | pins, set(pins))
        point = newton.solution()
        self._completion.work += newton.work
        return point

    def _dive(self) -> bool:
        """Fix the variables of the nonlinear constraints, and solve for the rest."""
        points, level = self._points, self._engine.d.level
        xs = sorted(self.undetermined(points.nonlinear() & points.wide()))
        if self._experience.random_below(2):
            first = self._experience.random_below(len(xs))
            xs = xs[first:] + xs[:first]
        xs.sort(key=lambda x: (self._objective in (x, x ^ 1), x in self._completion.dependent))
        self._completion.is_diving = True
        try:
            if not all(self._fix(x) for x in xs):
                return False
            guess = Guess(points, self._objective)
            if guess.impasse is not None:
                return False
            is_endless = self._completion.is_endless()
            if (
                not is_endless
                and points.objection(guess.point, points.is_borderline(guess.point)) is None
            ):
                return self._completion.accept(guess.point)
            needs_programme = is_endless or points.is_coupled(points.wide())
            return needs_programme and self._completion.solve_programme() is True
        finally:
            self._engine.backtrack(level)
            self._completion.is_diving = False
            self._completion.cut = None

    def _fix(self, x: int) -> bool:
        """Narrow x to its middle or one of its ends, whichever propagation allows first."""
        lo, hi = self._floats.bounds(x)
        self._completion.work += 1000
        if self._points.is_thin(x):
            return True
        middle = central(lo, hi)
        # An end was rounded outward, so the solution lies a little way in.
        top = hi - self._points.resolution(x, hi) / 2, hi
        bottom = lo, lo + self._points.resolution(x, lo) / 2
        choices = [(middle, middle), top, bottom]
        if self._objective in (x, x ^ 1):
            choices.insert(0, choices.pop(1 + (self._objective != x)))
        elif self._objective is not None and self._experience.random_below(4) == 0:
            choices.insert(0, choices.pop(1 + self._experience.random_below(2)))
        if not any(self._narrow(x, *ends) for ends in choices if inf not in map(abs, ends)):
            return False
        if not self._floats.p.is_fixed(x):  # or the programme would move it off its curve
            middle = central(*self._floats.bounds(x))
            self._narrow(x, middle, middle)
        return True

    def _narrow(self, x: int, lo: float, hi: float) -> bool:
        engine = self._engine
        level = engine.d.level
        engine.decide(x, ordinal(lo))
        engine.decide(x ^ 1, ordinal(-hi))
        if engine.propagate(engine.work() + _DIVE_WORK) == _FIXPOINT:
            return True
        engine.backtrack(level)
        return False
