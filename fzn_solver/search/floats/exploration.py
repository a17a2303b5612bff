"""The completion's steps while nonlinear constraints have wide variables: a local solver, a dive
that fixes them one by one, Newton's method, and last a split."""

from __future__ import annotations

from math import inf

from fzn_solver.constraints.floats.variables import LAST_ORDINAL, ordinal
from fzn_solver.engine.pacing import Pace
from fzn_solver.search.floats.guess import Guess
from fzn_solver.search.floats.newton import Newton
from fzn_solver.search.floats.points import BLUR_AT_ZERO, Point, central, scale
from fzn_solver.standard import TYPE_CHECKING, Callable, Iterator, Protocol

if TYPE_CHECKING:
    from fzn_solver.search.branching.brancher import Experience
    from fzn_solver.search.floats.completion import Bound, FloatCompletion
    from fzn_solver.search.floats.local import LocalSolver

_LONGEST_REST = 8  # times the work of a step in vain, during which only the guide branches
_DIVE_WORK = 1_000_000
_RANDOM_STARTS = 4  # in one step
_PATIENCE = 16  # steps
_REACH = 1000  # of a random start, times the scale of the box's middle
_FIXPOINT = 0


class Guide(Protocol):
    """A brancher that follows a relaxation, and is asked before the completion."""

    def point(self) -> Point: ...

    def anchor(self, point: Point) -> None: ...

    def branch(self) -> Bound | None: ...

    def rest(self, work: int) -> None: ...


class Exploration:
    def __init__(
        self, completion: FloatCompletion, objective: int | None, experience: Experience
    ) -> None:
        self._completion, self._objective, self._experience = completion, objective, experience
        self._points = completion.points
        self._floats = completion.points.floats
        self._engine = self._floats.p.engine
        self._descents, self._dives, self._newtons = Pace(200), Pace(20), Pace(200)
        self._local: LocalSolver | None = None
        self._is_first = True  # descent, which starts from the middle
        self._failures = 0  # of the steps since the last solution
        self.guide: Guide | None = None

    def step(self, curved: set[int], is_coupled: bool) -> Bound | bool:
        """A step while nonlinear constraints have wide variables."""
        completion, guide = self._completion, self.guide
        if guide is not None and completion.relaxed and completion.relaxed.calls_for_a_run():
            return False
        start = self._engine.work()
        branch = None if guide is None else guide.branch()
        proposal = {} if guide is None else guide.point()
        if not proposal and is_coupled and completion.refutes_box():
            return False
        is_solved = self._seek(proposal)
        self._failures = 0 if is_solved else self._failures + 1
        if guide is not None:
            work = self._engine.work() - start + completion.work
            guide.rest(work * min(self._failures, 4 * _LONGEST_REST) // 4)
        return is_solved or branch or self._split(curved)

    def _seek(self, proposal: Point) -> bool:
        """A dive gives tidy values but poor objectives. Once there is a solution, the means other
        than a descent are seldom worth their cost."""
        if self._objective is None and self._tries(self._dives, self._dive):
            return True
        for start in self._starts(proposal):
            if (point := self._descend(start)) is not None:
                self._descents.record(True)
                return self._completion.accept(point)
        if self._objective is None:
            return self._tries(self._newtons, self._solve_equations)
        if self._completion.point and self._failures % _PATIENCE < _PATIENCE - 1:
            return False
        if self._tries(self._dives, self._dive) or self._tries(
            self._newtons, self._solve_equations
        ):
            self._improve()
            return True
        return False

    def _tries(self, pace: Pace, means: Callable[[], bool]) -> bool:
        if not pace.is_due():
            return False
        is_solved = means()
        pace.record(is_solved)
        return is_solved

    def _split(self, curved: set[int]) -> Bound | bool:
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

    def _starts(self, proposal: Point) -> Iterator[Point]:
        """The last solution, since this box may leave it more room; the relaxation's point; and
        points at random, as long as the descents pay."""
        if self._completion.point and not self._failures and not proposal:
            yield self._completion.point
        if proposal:
            yield proposal
        for _ in range(_RANDOM_STARTS):
            if self._descents.is_due():
                yield {}
                self._descents.record(False)

    def _descend(self, start: Point) -> Point | None:
        """A local optimum that is a solution. What the start lacks is drawn from the box."""
        from fzn_solver.search.floats.local import LocalSolver

        if self._local is None or not self._local.is_current():
            self._local = LocalSolver(self._points, self._objective)
        found = self._local.solve(lambda x: start[x] if x in start else self._drawn(x))
        self._completion.work += self._local.take_work()
        self._is_first = False
        if found is None:
            return None
        if self.guide is not None:
            self.guide.anchor(found)
        return self._checked(found)

    def _drawn(self, x: int) -> float:
        lo, hi = self._floats.bounds(x)
        middle = central(lo, hi)
        if self._is_first:
            return middle
        reach = _REACH * scale(middle)
        lo, hi = max(lo, middle - reach), min(hi, middle + reach)
        return lo + (hi - lo) * self._experience.random_below(1024) / 1023

    def _checked(self, found: Point) -> Point | None:
        """It must owe neither its gain nor a strict row to the tolerance."""
        points, objective = self._points, self._objective
        if objective is not None:
            if points.value(found, objective) <= self._completion.gap.needed():
                return None
        self._completion.work += 500 * (len(points.rows) + len(points.conditions))
        point = self._completion.completed(found, is_tight=False)
        return None if point is None or points.is_borderline(point) else point

    def _improve(self) -> None:
        """Replaces the solution that was just accepted by a local optimum, if that is better."""
        if not self._completion.is_unbounded:
            if (point := self._descend(self._completion.point)) is not None:
                self._completion.accept(point)

    def _solve_equations(self) -> bool:
        """Newton's method from the middle of the box, which also closes in where curves touch."""
        guess = Guess(self._points, None)
        if guess.impasse is not None:
            return False
        newton = Newton(self._points, guess.point)
        found = newton.solution()
        self._completion.work += newton.work
        return found is not None and self._completion.accept(
            self._completion.completed(found, is_tight=False) or found
        )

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
