"""Finishes a list of all solutions whose outputs include floats, or withholds the claim.

The first search lists each assignment of the discrete outputs once. A second then goes through the
solutions one by one, and excludes a box around the floats of each that is as small as rounding
allows. It ends with a claim if the boxes cover everything, and without one at a continuum.
"""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Generator, Iterator
from struct import Struct

from fzn_solver.constraints.floats.variables import ordinal
from fzn_solver.model.model import Solution
from fzn_solver.parallel.solo import Solo, Verdict
from fzn_solver.search.runs import free_runs
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.verify.faults import SolverError

_ROUNDING = 2.0**-44  # of a value; another float's size would hide a small one's values
_MOST_REMEMBERED = 1 << 18
_MOST_LOOSE = 64  # new solutions that intervals did not pin down; more suggest a curve
_BLEND = 0.382  # a weight that listed values will not hit by chance
_DOUBLE, _BITS = Struct("d"), Struct("q")

Point = tuple[float, ...]
Box = list[tuple[float, float]]


class FloatListing(Solo):
    def __init__(self, team: Solo) -> None:
        super().__init__(team.worker)
        self._team = team
        model, variables = self.worker.model, self.worker.space.variables
        shown = list(dict.fromkeys(variables.model.shown()))
        self._floats = variables.loose_floats()
        self._others = sorted({*shown} - {*self._floats})
        self._all_floats = [x for x in range(model.variable_count) if model.type_of(x) == "float"]
        self._points: dict[tuple[object, ...], list[Point]] = {}  # ascending, by the other outputs
        self._latest: dict[tuple[object, ...], Solution] = {}
        self._count = 0
        self._verdict: Verdict | None = None

    def solutions(self) -> Generator[Solution, None, None]:
        for solution in self._team.solutions():
            self._remember(solution)
            yield solution
        verdict = self._team.verdict()
        if verdict is not None and verdict.is_exact and self._count:
            yield from self._list_rest()
        else:
            self._verdict = verdict

    def finder(self) -> tuple[int, str]:
        return self._team.finder()

    def verdict(self) -> Verdict | None:
        return self._verdict

    def statistics(self) -> dict[str, int | float]:
        return self._team.statistics()

    def _values(self, solution: Solution, indices: list[int]) -> Point:
        return tuple(_DOUBLE.unpack(_BITS.pack(solution[index]))[0] for index in indices)

    def _key(self, solution: Solution) -> tuple[object, ...]:
        return tuple(solution.value(self.worker.model, index) for index in self._others)

    def _remember(self, solution: Solution) -> None:
        self._count += 1
        if self._count <= _MOST_REMEMBERED:
            key = self._key(solution)
            insort(self._points.setdefault(key, []), self._values(solution, self._floats))
            self._latest[key] = solution

    def _list_rest(self) -> Iterator[Solution]:
        worker = self.worker
        space = Workspace(worker.space.model)
        runs = free_runs(space, worker.budget)
        loose = 0
        while (outcome := runs.advance()) == Outcome.solved:
            worker.audit()
            solution = space.solution()
            if (fault := worker.checker.fault(solution)) is not None:
                raise SolverError(f"a solution failed its check: {fault}")
            box, is_pinned = self._box(space, solution)
            is_new = not self._is_listed(solution, box)
            loose += is_new and not is_pinned
            is_endless = is_new and not is_pinned and self._ends_segment(solution)
            if is_endless or loose > _MOST_LOOSE or self._count > _MOST_REMEMBERED:
                self._verdict = Verdict(False, False, [self._caveat(solution)])
                return
            self._exclude(space, box, is_pinned)
            if is_new:
                self._remember(solution)
                yield solution
        worker.audit()
        if outcome == Outcome.exhausted:
            self._verdict = Verdict(space.is_exact, False, space.caveats())

    def _box(self, space: Workspace, solution: Solution) -> tuple[Box, bool]:
        """The values that count as those of the solution; and whether intervals leave no others."""
        floats = space.variables.floats
        assert floats is not None
        box, is_pinned = [], True
        for index, value in zip(self._floats, self._values(solution, self._floats), strict=True):
            radius = _ROUNDING * abs(value)
            lo, hi = floats.bounds(space.variables.var(index))
            is_pinned &= value - radius <= lo and hi <= value + radius
            box.append((value, value) if lo == hi else (value - radius, value + radius))
        return box, is_pinned

    def _is_listed(self, solution: Solution, box: Box) -> bool:
        """What is left beside an excluded box belongs to it, so the reach is three radii."""
        points = self._points.get(self._key(solution), [])
        wider = [(lo - (hi - lo), hi + (hi - lo)) for lo, hi in box]
        for at in range(bisect_left(points, wider[0][:1]), len(points)):
            if points[at][0] > wider[0][1]:
                break
            if all(lo <= value <= hi for value, (lo, hi) in zip(points[at], wider, strict=True)):
                return True
        return False

    def _ends_segment(self, solution: Solution) -> bool:
        """Is a point between it and the last one with the same discrete outputs a solution?"""
        earlier = self._latest.get(self._key(solution))
        if earlier is None:
            return False
        values = [solution[index] for index in range(self.worker.model.variable_count)]
        ends = self._values(solution, self._all_floats), self._values(earlier, self._all_floats)
        for index, here, there in zip(self._all_floats, *ends, strict=True):
            values[index] = _BITS.unpack(_DOUBLE.pack(here + _BLEND * (there - here)))[0]
        between = Solution(values)
        between.sets = solution.sets
        return self.worker.checker.fault(between) is None

    def _exclude(self, space: Workspace, box: Box, is_pinned: bool) -> None:
        p, variables = space.poster, space.variables
        values = [(x, p.lb(x)) for x in variables.outputs()]
        space.search.assume([])
        lits = []
        for index, (lo, hi) in zip(self._floats, box, strict=True):
            x = variables.var(index)
            for beside in (p.le(x, ordinal(lo) - 1), p.ge(x, ordinal(hi) + 1)):
                # The search decides Booleans, but leaves the bounds of floats to propagation.
                lits.append(beside if is_pinned else p.new_lit())
                p.clause([lits[-1] ^ 1, beside])
        p.clause(lits + [p.eq(x, value) ^ 1 for x, value in values])

    def _caveat(self, solution: Solution) -> str:
        earlier = self._latest.get(self._key(solution), solution)
        index = next((x for x in self._floats if solution[x] != earlier[x]), self._floats[0])
        name = self.worker.model.variable_name(index)
        return f"`{name}` takes too many values to list, so the list of solutions is not complete"
