"""Finds values for the floats once everything else is fixed, or a reason why there are none.

Cheap means come first: the relaxation's point, a guess from the intervals, the leaf's own linear
programme, then for nonlinear constraints the steps of `exploration.py`, and last bisection.
"""

from __future__ import annotations

from math import inf

from fzn_solver.constraints.floats.tolerance import LOOSE
from fzn_solver.constraints.floats.variables import EQUAL, LESS, Floats, ordinal
from fzn_solver.engine.pacing import Pace
from fzn_solver.lp.plain import FAILED, OPTIMAL, UNBOUNDED, UNFINISHED
from fzn_solver.search.floats.cuts import Cut
from fzn_solver.search.floats.exploration import Exploration
from fzn_solver.search.floats.gap import Gap
from fzn_solver.search.floats.guess import Guess
from fzn_solver.search.floats.leaf_programme import LeafProgramme
from fzn_solver.search.floats.points import (
    BLUR,
    Objection,
    Point,
    Points,
    central,
    tidy,
)
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.search.branching.brancher import Experience
    from fzn_solver.search.floats.relaxed_leaf import RelaxedLeaf

# How far strict rows stay from their limits, tried in this order, in the programme's own units.
# The last leaves them their rounding errors.
_MARGINS = (1e-7, 1e-11, 1e-15, 1e-30, 0.0)
_VISIBLE_MARGIN = 0.1  # tried first where no objective presses against the limits
# The rounding errors by which closed rows are eased if they have no exact solution, in this order.
_SLACKS = (0.25, LOOSE + 0.5)
# Bisection leaves a variable that is a function of others until it is this much wider.
_DEPENDENT = 100

Bound = tuple[int, int]


class FloatCompletion:
    def __init__(self, floats: Floats, objective: int | None, experience: Experience) -> None:
        self._floats = floats
        self._engine = floats.p.engine
        self._objective = objective
        self._experience = experience
        self.points = Points(floats)
        self.gap = Gap(self.points, objective)
        self.programme = LeafProgramme(floats, objective)
        self.relaxed: RelaxedLeaf | None = None  # once the search has a relaxation
        self._at_leaves, self._guesses = Pace(50), Pace(200)
        self._vertices = Pace(20)  # that need no refinement
        self.dependent = {condition.xs[-1] & ~1 for condition in floats.conditions}
        self.dependent |= {max(r.terms) for r in floats.rows if r.relation == EQUAL and r.terms}
        self.exploration = Exploration(self, objective, experience)
        self.is_diving = False
        self.point: Point = {}
        self.is_unbounded = False
        self.is_complete = True
        self.work = 0
        # What `step` leaves for the propagator: a violated cut, or a box to leave.
        self.cut: Cut | None = None
        self.dropped: tuple[list[Bound], list[int]] | None = None

    def step(self) -> Bound | bool:
        """A decision; or True for a solution; or False if the propagator is to run."""
        points, relaxed = self.points, self.relaxed
        self.work += 300
        if relaxed is not None and not self._floats.conditions and relaxed.calls_for_a_run():
            return False
        points.select_constraints()
        self.work += 700 + 20 * len(points.rows)
        if (probe := self.gap.probe()) is not None:
            return probe
        if not points.conditions and (outcome := self._step_linearly()) is not None:
            return outcome
        self.work += 500 * (len(points.xs) + len(points.rows))
        wide = points.wide()
        # A point in a wide nonlinear box could gain on the objective by using up the tolerance.
        if curved := self.exploration.undetermined(wide & points.nonlinear()):
            self.gap.note_curved_box()
            return self.exploration.step(curved, points.is_coupled(wide))
        guess = Guess(points, self._objective)
        if guess.impasse is not None:
            return self._leave_impasse(guess.impasse)
        point = guess.point
        blur = 0.0
        if (
            points.conditions
            and self._objective is not None
            and self._objective & ~1 in guess.determined
        ):
            blur = self.gap.blur(point) / 4
        is_solved = self._is_plain_solution(point)
        self._guesses.record(is_solved)
        if is_solved:
            return self.accept(point, error=blur)
        objection = points.objection(point)
        is_sure = objection is None and not points.is_borderline(point)
        if is_sure and points.conditions and not self.is_endless():
            return self.accept(point, error=blur)
        outcome = self.solve_programme() if points.rows or self.is_endless() else None
        if outcome is not None:
            return outcome
        if is_sure:
            return self.accept(point)
        objection = objection or points.objection(point, is_tight=True)
        if objection is None:
            return self.accept(point)
        return self.bisect(wide.intersection(objection[0])) or self.last_resort(*objection)

    def _step_linearly(self) -> bool | None:
        """Like `step`, but without a guess, which costs more than a solve from the last basis."""
        if self.relaxed is not None and self._take_vertex(self.relaxed):
            return True
        return None if self._guesses.is_due() or not self.points.rows else self.solve_programme()

    def _take_vertex(self, relaxed: RelaxedLeaf) -> bool:
        """Accepts a solution near the relaxation's point, if that has one which is a clear gain."""
        if not relaxed.has_point():
            return False
        start, optimum, error = relaxed.point(), -inf, relaxed.rounding_error()
        if not start.keys() >= set(filter(self._floats.is_float, self.programme.xs)):
            return False
        if self._objective is not None and self._objective & ~1 in start:
            self.gap.note_relaxed_error(error)
            optimum = self.points.value(start, self._objective)
            if self.is_endless() or optimum <= self.gap.needed():
                return False
        start |= {x: self._floats.p.lb(x) for x in self.programme.xs if x not in start}
        self.programme.aim()
        error = min(error, BLUR * abs(optimum)) if optimum > -inf else 0.0
        point, self.cut = self._polish(start, optimum, error, 0.0), None
        if point is None or self.gap.is_bare_gain(point):
            return False
        return self.accept(point, optimum, error)

    def _is_plain_solution(self, point: Point) -> bool:
        """One that owes nothing to the tolerance, and that the programme need not improve."""
        points = self.points
        if self.is_endless() or points.objection(point, is_tight=True) is not None:
            return False
        return not self.gap.is_bare_gain(point) and not points.is_borderline(point)

    def _leave_impasse(self, impasse: Objection) -> bool:
        """The sides of a strict row are equal. Linear rows can prove that; a function cannot."""
        outcome = None if self.points.conditions else self.solve_programme()
        if outcome is None:
            self._drop(*impasse)
        return outcome or False

    def refutes_box(self) -> bool:
        """Whether the rows alone leave a cut, if they are due to be asked."""
        if not self._at_leaves.is_due():
            return False
        self.programme.solve()
        is_refuted = self._take_cut()
        self._at_leaves.record(is_refuted)
        return is_refuted

    def is_endless(self) -> bool:
        return self._objective is not None and self._floats.bounds(self._objective)[1] == inf

    def accept(self, point: Point, optimum: float = -inf, error: float = 0.0) -> bool:
        self.point = point
        self.gap.note_solution(point, optimum, error)
        return True

    def solve_programme(self) -> bool | None:
        """Like `step`, but None if the programme settles nothing."""
        programme = self.programme
        is_unbounded = False
        status = programme.solve()
        if status == UNBOUNDED or (status == FAILED and self.is_endless()):
            is_unbounded = programme.has_improving_ray(self.points.nonlinear())
            status = programme.solve(optimise=False)
        if status == UNFINISHED or self._take_cut():
            return False
        start = programme.point()
        optimum = programme.value(start) if status == OPTIMAL else -inf
        error = programme.value_error(start)
        for slack in (0.0, *_SLACKS):
            point = self._polish(start, optimum, error, slack)
            if point is not None:
                self.is_unbounded = is_unbounded
                return self.accept(point, optimum, error)
            if self.cut is not None or (not slack and self._refute_unpropagated(is_last=False)):
                return False
        return False if self._refute_unpropagated(is_last=True) else None

    def _polish(self, start: Point, optimum: float, error: float, slack: float) -> Point | None:
        """A solution near the simplex's point. If there is none, this may leave a cut."""
        programme, found = self.programme, None
        margins = self._margins()
        if len(margins) == 1 and self._vertices.is_due():
            found = self.completed(start, is_tight=True)
            self._vertices.record(found is not None)
            if found is not None:
                return found
        for margin in margins:
            refined = programme.refine(start, margin, slack)
            if refined is None:
                if found is not None or self._take_cut():
                    break
            elif (point := self.completed(refined, is_tight=False)) is not None:
                found = point
                if self.gap.is_near(point, optimum, error):
                    break
        return found

    def _margins(self) -> tuple[float, ...]:
        if all(row.relation != LESS for row in self.points.rows):
            return (0.0,)
        return _MARGINS if self._objective is not None else (_VISIBLE_MARGIN, *_MARGINS)

    def completed(self, proposal: Point, is_tight: bool) -> Point | None:
        """An accepted point with these values, tidied if that leaves it tight and clear."""
        points = self.points
        guess = Guess(points, self._objective).point if not proposal.keys() >= {*points.xs} else {}
        plain = {x: points.clamped(x, proposal.get(x, guess.get(x, 0.0))) for x in points.xs}
        tidied = [(x, tidy(v, BLUR * abs(v))) for x, v in plain.items() if v]
        neat = plain | {x: points.clamped(x, v) for x, v in tidied if v != plain[x]}
        self.work += 400 * (len(points.xs) + len(points.rows))
        if points.objection(neat, True) is None and not points.is_borderline(neat):
            if not self.gap.is_bare_gain(neat):
                return neat
        return plain if points.objection(plain, is_tight) is None else None

    def _refute_unpropagated(self, is_last: bool) -> bool:
        """Propagated bounds can hide a proof: they blur a border, or have run off to infinity."""
        programme = self.programme
        if self.is_diving:
            return False
        programme.solve_unpropagated(is_sharp=is_last)
        if self._take_cut(is_last):
            return True
        start = programme.point()
        for margin in self._margins():
            if programme.refine(start, margin, 0.0, is_propagated=False) is not None:
                return self._take_cut(is_last)
            if self._take_cut(is_last):
                return True
        return False

    def _take_cut(self, is_last: bool = False) -> bool:
        self.cut = self.programme.cut(self.gap.needed(), is_last)
        return self.cut is not None

    def last_resort(self, culprits: list[int], guards: list[int]) -> Bound | bool:
        """Split a thin variable of the violated constraint, or give the box up if none is left."""
        floats = self._floats
        split = self.bisect(
            {x & ~1 for x in self._unshadowed(culprits) if not floats.p.is_fixed(x)}
        )
        if split is None:
            self._drop(culprits, guards)
            self.is_complete = False
        return split or False

    def _unshadowed(self, xs: list[int]) -> list[int]:
        shadows = self._floats.shadows
        return [shadows[x & ~1].integer if x & ~1 in shadows else x for x in xs]

    def _drop(self, xs: list[int], guards: list[int]) -> None:
        signed = [x ^ sign for x in self._unshadowed(xs) for sign in (0, 1)]
        self.dropped = [(x, self._floats.p.lb(x)) for x in signed], guards

    def bisect(self, candidates: set[int]) -> Bound | None:
        """Split the widest candidate, if there is one."""
        floats = self._floats
        if not candidates:
            return None
        x = max(sorted(candidates), key=self._relative_width)
        lo, hi = self._engine.bounds(x)
        place = ordinal(central(*floats.bounds(x)))
        if not lo <= place < hi or self.points.is_thin(x):
            place = (lo + hi) // 2
        is_upward = self._objective == x or (
            self._objective != x ^ 1 and self._experience.random_below(2) == 1
        )
        if floats.bounds(x)[1] == inf or floats.bounds(x)[0] == -inf:  # the finite part first
            is_upward = floats.bounds(x)[1] < inf
        return (x, place + 1) if is_upward else (x ^ 1, -place)

    def _relative_width(self, x: int) -> float:
        lo, hi = self._floats.bounds(x)
        width = (hi - lo) / (self.points.magnitude(x, min(abs(lo), abs(hi))) or 1.0)
        return width / _DEPENDENT if x in self.dependent else width
