"""Finds values for the floats once everything else is fixed, or a reason why there are none.

Cheap means come first: a guess from the intervals, the linear programme, then for nonlinear
constraints a dive that fixes their variables one by one, and last of all bisection.
"""

from __future__ import annotations

from math import inf
from typing import TYPE_CHECKING

from fzn_solver.algorithms.linear_programme import INFEASIBLE, OPTIMAL, UNBOUNDED, UNFINISHED
from fzn_solver.constraints.floats.cuts import Cut
from fzn_solver.constraints.floats.relaxation import Relaxation
from fzn_solver.constraints.floats.variables import EQUAL, LAST_ORDINAL, LESS, Floats, ordinal
from fzn_solver.search.float_points import THIN, Point, Points, central, is_thin, scale

if TYPE_CHECKING:
    from fzn_solver.search.brancher import Experience

# What the next solution must gain, relative to the objective and absolute below 1.
DISCRETE_GAP = 1e-9  # the other variables leave the objective no choice
LINEAR_GAP = 1e-7
GAP = 1e-6  # with strict or nonlinear constraints
# How far strict rows stay from their limits, tried in this order. The second try knows the size
# of the terms from the first.
_MARGINS = (1e-7, 1e-7, 4e-9)
_VISIBLE_MARGIN = 0.1  # tried first where no objective presses against the limits
# Bisection leaves a variable that is a function of others until it is this much wider.
_DEPENDENT = 100
_DIVE_WORK = 1_000_000
_FIXPOINT = 0

Bound = tuple[int, int]


class Pace:
    """Tries something less and less often while it does not pay."""

    def __init__(self, longest: int) -> None:
        self._longest = longest
        self._pause = 0.0
        self._waited = 0

    def is_due(self) -> bool:
        self._waited += 1
        return self._waited > self._pause

    def record(self, has_paid: bool) -> None:
        self._waited = 0
        self._pause = self._pause / 4 if has_paid else min(self._pause * 1.05 + 0.1, self._longest)


class FloatCompletion:
    def __init__(self, floats: Floats, objective: int | None, experience: Experience) -> None:
        self._floats = floats
        self._engine = floats.p.engine
        self._objective = objective
        self._experience = experience
        self.points = Points(floats, objective)
        self.relaxation = Relaxation(floats, objective) if self.points.xs or floats.rows else None
        self._above_leaves, self._at_leaves, self._dives = Pace(1000), Pace(50), Pace(20)
        self._dependent = {condition.xs[-1] & ~1 for condition in floats.conditions}
        self._dependent |= {max(r.terms) for r in floats.rows if r.relation == EQUAL and r.terms}
        self._is_curved = False  # some nonlinear constraint has needed search
        self._is_diving = False
        self.point: Point = {}
        self.next_bound = 0
        self.is_unbounded = False
        self.is_complete = True
        self.work = 0
        # What `step` leaves for the propagator: a violated cut, or a box to give up.
        self.cut: Cut | None = None
        self.dropped: tuple[list[Bound], int] | None = None

    @property
    def has_programme(self) -> bool:
        return self.relaxation is not None and self.relaxation.is_loaded

    def step(self) -> Bound | bool:
        """A decision; or True for a solution; or False if the propagator is to run."""
        points = self.points
        points.select_constraints()
        self.work += 1000 + 500 * (len(points.xs) + len(points.rows))
        wide = points.wide()
        # A point in a wide nonlinear box could gain on the objective by using up the tolerance.
        curved = wide & points.nonlinear()
        if curved:
            self._is_curved = True
            return self._explore(curved, points.is_coupled(wide))
        guess = points.guess()
        objection = points.objection(guess)
        is_coupled, is_endless = points.is_coupled(wide), self._is_endless()
        is_doubtful = objection is None or not is_coupled
        if is_doubtful and points.is_borderline(guess) and self._refute_unpropagated():
            return False
        if objection is None and not is_endless:
            return self._accept(
                guess, self._gap() if is_coupled or self._is_curved else DISCRETE_GAP
            )
        outcome = self._solve_programme() if is_coupled or is_endless else None
        if outcome is not None:
            return outcome
        if objection is None:
            return self._accept(guess, GAP)
        return self._bisect(wide.intersection(objection[0])) or self._last_resort(*objection)

    def _explore(self, curved: set[int], is_coupled: bool) -> Bound | bool:
        """A step while nonlinear constraints have wide variables."""
        if is_coupled and self._at_leaves.is_due():
            assert self.relaxation is not None
            self.relaxation.solve()
            is_refuted = self._take_cut(self.relaxation)
            self._at_leaves.record(is_refuted)
            if is_refuted:
                return False
        if self._dives.is_due():
            is_solved = self._dive()
            self._dives.record(is_solved)
            if is_solved:
                return True
        for xs, _, guard in self.points.conditions:
            if xs[-1] & ~1 in curved and self._is_beyond_doubles(xs[:-1]):
                return self._last_resort(xs[:-1], guard)
        return self._bisect(curved) or False

    def _is_beyond_doubles(self, inputs: list[int]) -> bool:
        """Are they fixed, one to a double that stands for reals of any magnitude?"""
        p = self._floats.p
        sizes = (abs(p.lb(x)) for x in inputs if self._floats.is_float(x))
        return all(map(p.is_fixed, inputs)) and any(size in (1, LAST_ORDINAL) for size in sizes)

    def node_cut(self) -> Cut | None:
        """Above the leaves: a cut from the programme, once a leaf has needed that."""
        relaxation = self.relaxation
        if relaxation is None or not relaxation.is_loaded or self._is_diving:
            return None
        if not self._above_leaves.is_due():
            return None
        relaxation.solve()
        cut = relaxation.cut()
        self._above_leaves.record(cut is not None and cut.inequality.is_violated(self._engine.d))
        return cut

    def _is_endless(self) -> bool:
        return self._objective is not None and self._floats.bounds(self._objective)[1] == inf

    def _gap(self) -> float:
        is_closed = all(row.relation != LESS for row in self.points.rows)
        return LINEAR_GAP if is_closed and not self._is_curved else GAP

    def _accept(self, point: Point, gap: float) -> bool:
        self.point = point
        if self._objective is not None:
            value = self.points.value(point, self._objective)
            shadow = self._floats.shadows.get(self._objective & ~1)
            gain = gap * scale(value) if shadow is None else 0.5 / shadow.divisor
            self.next_bound = max(ordinal(value + gain), ordinal(value) + 1)
        return True

    def _solve_programme(self) -> bool | None:
        """Like `step`, but None if the programme settles nothing."""
        relaxation = self.relaxation
        assert relaxation is not None
        is_strict = any(row.relation == LESS for row in self.points.rows)
        is_unbounded = False
        margins = _MARGINS if self._objective is not None else (_VISIBLE_MARGIN, *_MARGINS)
        for margin in margins if is_strict else (0.0,):
            status = relaxation.solve(margin)
            if status == UNBOUNDED:
                is_unbounded = relaxation.has_improving_ray(self.points.nonlinear())
                status = relaxation.solve(margin, optimise=False)
            if status == UNFINISHED:
                return False
            if status not in (OPTIMAL, INFEASIBLE):
                continue
            if self._take_cut(relaxation):
                return False
            point = self.points.near(relaxation.point()) if status == OPTIMAL else None
            if point is not None:
                self.is_unbounded = is_unbounded
                return self._accept(point, self._gap())
        return False if self._refute_unpropagated() else None

    def _refute_unpropagated(self) -> bool:
        """Propagated bounds can hide a proof: they blur a border, or have run off to infinity."""
        relaxation = self.relaxation
        assert relaxation is not None
        status = relaxation.solve_unpropagated(_MARGINS[0])
        return status == INFEASIBLE and self._take_cut(relaxation)

    def _take_cut(self, relaxation: Relaxation) -> bool:
        cut = relaxation.cut()
        if cut is not None and cut.inequality.is_violated(self._engine.d):
            self.cut = cut
            return True
        return False

    def _dive(self) -> bool:
        """Fix the variables of the nonlinear constraints, and solve for the rest."""
        points, level = self.points, self._engine.d.level
        xs = sorted(points.nonlinear() & set(points.xs))
        if self._experience.random_below(2):
            first = self._experience.random_below(len(xs))
            xs = xs[first:] + xs[:first]
        xs.sort(key=lambda x: (self._objective in (x, x ^ 1), x in self._dependent))
        self._is_diving = True
        try:
            if not all(self._fix(x) for x in xs):
                return False
            guess = points.guess()
            is_endless = self._is_endless()
            if not is_endless and points.objection(guess) is None:
                return self._accept(guess, GAP)
            needs_programme = is_endless or points.is_coupled(points.wide())
            return needs_programme and self._solve_programme() is True
        finally:
            self._engine.backtrack(level)
            self._is_diving = False
            self.cut = None

    def _fix(self, x: int) -> bool:
        """Narrow x to its middle or one of its ends, whichever propagation allows first."""
        lo, hi = self._floats.bounds(x)
        self.work += 1000
        if is_thin(lo, hi) or self._floats.p.is_fixed(x):
            return True
        middle = central(lo, hi)
        # An end was rounded outward, so the solution lies a little way in.
        top, bottom = (hi - THIN * scale(hi) / 10, hi), (lo, lo + THIN * scale(lo) / 10)
        choices = [(middle, middle), top, bottom]
        if self._objective in (x, x ^ 1):
            choices.insert(0, choices.pop(1 + (self._objective != x)))
        elif self._objective is not None and self._experience.random_below(4) == 0:
            choices.insert(0, choices.pop(1 + self._experience.random_below(2)))
        return any(self._narrow(x, *ends) for ends in choices if inf not in map(abs, ends))

    def _narrow(self, x: int, lo: float, hi: float) -> bool:
        engine = self._engine
        level = engine.d.level
        engine.decide(x, ordinal(lo))
        engine.decide(x ^ 1, ordinal(-hi))
        if engine.propagate(engine.work() + _DIVE_WORK) == _FIXPOINT:
            return True
        engine.backtrack(level)
        return False

    def _last_resort(self, culprits: list[int], guard: int) -> Bound | bool:
        """Split a thin variable of the violated constraint, or give the box up if none is left."""
        floats = self._floats
        xs = [floats.shadows[x & ~1].integer if x & ~1 in floats.shadows else x for x in culprits]
        split = self._bisect({x & ~1 for x in xs if not floats.p.is_fixed(x)})
        if split is None:
            self.dropped = [(x ^ sign, floats.p.lb(x ^ sign)) for x in xs for sign in (0, 1)], guard
            self.is_complete = False
        return split or False

    def _bisect(self, candidates: set[int]) -> Bound | None:
        """Split the widest candidate, if there is one."""
        floats = self._floats
        if not candidates:
            return None
        x = max(sorted(candidates), key=self._relative_width)
        lo, hi = self._engine.bounds(x)
        place = ordinal(central(*floats.bounds(x)))
        if not lo <= place < hi or is_thin(*floats.bounds(x)):
            place = (lo + hi) // 2
        is_upward = self._objective == x or (
            self._objective != x ^ 1 and self._experience.random_below(2) == 1
        )
        if floats.bounds(x)[1] == inf or floats.bounds(x)[0] == -inf:  # the finite part first
            is_upward = floats.bounds(x)[1] < inf
        return (x, place + 1) if is_upward else (x ^ 1, -place)

    def _relative_width(self, x: int) -> float:
        lo, hi = self._floats.bounds(x)
        width = (hi - lo) / scale(min(abs(lo), abs(hi)))
        return width / _DEPENDENT if x in self._dependent else width
