"""`pareto`: a solution for each vector of objectives that no other solution dominates.

A clause for each point asks for a solution that beats it in some objective. Those clauses, and
lower limits on merits, admit whatever dominates a solution that they admit. So a lexicographic
optimum under them is a point of the front. The ends come first, and then the widest gap is halved.
"""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from heapq import heappop, heappush
from itertools import combinations
from typing import NamedTuple

from fzn_solver.flatzinc import writing
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption
from fzn_solver.solver.incremental import Layer
from fzn_solver.solver.objectives.series import Merits, Series
from fzn_solver.solver.objectives.stages import Stages
from fzn_solver.solver.status import Status

_STEP = 1e-6  # by which a float must beat a point; less if its domain is narrower than 1
_RELATIVE_STEP = 1e-12  # and well above its rounding error


class _Probe(NamedTuple):
    """Where to look for a point."""

    first: int  # the objective that leads
    floors: dict[int, float]  # on merits, by objective
    between: tuple[Merits, ...] = ()


class Front(Series):
    """A point is given only once it is proved. Until there is one, the best solution is held."""

    def _prepare(self) -> None:
        self.caveat = "the search stopped before any point was proved, so this one may be dominated"
        exact = {"relative_gap": 0.0, "absolute_gap": 0.0, "pool": 0, "pool_gap": 0.0}
        for name in exact:
            if getattr(self._options, name):
                self.warn(f"--{name.replace('_', '-')} has no effect on `pareto`")
        self._each = self._each.replace(**exact)
        self._points: list[Merits] = []
        self._gaps: list[tuple[float, Merits, Merits]] = []  # a heap, the widest first
        self._spans: list[float] = []  # of each merit among the ends
        self._layer = Layer()
        self._conclusion: Status | None = None
        objectives = enumerate(self.goals.objectives)
        self._varying = {at: term.variable for at, (_, term) in objectives if isinstance(term, Ref)}

    @property
    def bound(self) -> None:
        return None

    def _verdict(self) -> Status | None:
        return self._conclusion

    def _answers(self) -> Generator[Solution, None, None]:
        try:
            for probe in self._probes():
                stages = self._optimise(probe)
                if stages.verdict == Status.OPTIMAL_SOLUTION and stages.best is not None:
                    self.held, stages.best.objective = [], None
                    self.finder = self.finder[0], f"point {self.spelt(stages.best)}"
                    yield stages.best
                    if self.found == self._options.num_solutions:
                        return
                    self._add_point(self.merits(stages.best), probe)
                elif stages.verdict == Status.UNSATISFIABLE and probe.floors:
                    self._exclude(probe.floors)
                else:
                    self._conclude(stages.verdict)
                    return
        finally:
            self._base.drop(self._layer)

    def _conclude(self, verdict: Status | None) -> None:
        if not self._points:
            self._conclusion = verdict
        elif verdict == Status.UNSATISFIABLE:
            self._conclusion = Status.ALL_SOLUTIONS
        elif verdict == Status.UNBOUNDED:
            self.warn("a goal of `pareto` is unbounded, so the front stays incomplete")

    def _optimise(self, probe: _Probe) -> Stages:
        order = sorted(range(len(self.goals.objectives)), key=lambda at: at != probe.first)
        within = [each for pair in probe.floors.items() for each in self.at_least(*pair)]
        stages = Stages(self, order, within)
        with closing(stages.solutions()) as solutions:
            for solution in solutions:
                if not self._points:
                    solution.objective = None
                    self.hold([solution])
        return stages

    # Where to look

    def _probes(self) -> Iterator[_Probe]:
        """They never end, so the front is complete only when one without floors fails."""
        leaders = [*self._varying] or [0]
        yield from [_Probe(at, {}) for at in leaders]
        self._spans = [max(each) - min(each) or 1 for each in zip(*self._points, strict=True)]
        for ends in combinations(self._points, 2):
            self._add_gap(*ends)
        while True:
            while self._gaps:
                yield from self._probes_between(*heappop(self._gaps)[1:])
            yield _Probe(leaders[len(self._points) % len(leaders)], {})

    def _probes_between(self, one: Merits, other: Merits) -> Iterator[_Probe]:
        """The nearest point to the middle, on the side of `one` or else on that of `other`."""
        leads = {at: (one[at] - other[at]) / self._spans[at] for at in self._varying}
        ours, theirs = max(leads, key=leads.__getitem__), min(leads, key=leads.__getitem__)
        if leads[ours] < -leads[theirs]:  # halve the objective in which they differ most
            one, other, ours, theirs = other, one, theirs, ours
        floors = {at: min(one[at], other[at]) for at in self._varying}
        total, count = one[ours] + other[ours], len(self._points)
        middle = -(-total // 2) if isinstance(total, int) else total / 2
        yield _Probe(theirs, floors | {ours: middle}, (one, other))
        if len(self._points) == count:
            yield _Probe(ours, floors, (one, other))

    def _add_gap(self, one: Merits, other: Merits) -> None:
        heappush(self._gaps, (-self._distance(one, other), one, other))

    def _distance(self, one: Merits, other: Merits) -> float:
        return sum(abs(one[at] - other[at]) / self._spans[at] for at in self._varying)

    # What is known

    def _add_point(self, point: Merits, probe: _Probe) -> None:
        if self._spans:
            neighbours = probe.between or [
                min(self._points, key=lambda p: self._distance(p, point))
            ]
            for neighbour in neighbours:
                self._add_gap(neighbour, point)
        self._points.append(point)
        self._require_any([each for at in self._varying for each in self._beating(at, point[at])])
        if probe.first in self._varying:
            self._exclude(probe.floors, *self.at_most(probe.first, self._slack(probe, point)))

    def _slack(self, probe: _Probe, point: Merits) -> float:
        """What the leading merit cannot pass within the floors."""
        merit = point[probe.first]
        return merit if isinstance(merit, int) else merit + self._step(probe.first, merit) / 2

    def _exclude(self, floors: dict[int, float], *unless: Assumption) -> None:
        """Keeps a proof that nothing new reaches the floors, for solvers that have not seen it."""
        misses = [
            each
            for at, floor in floors.items()
            for each in self.at_most(at, floor - isinstance(floor, int))
        ]
        self._require_any([*misses, *unless])

    def _beating(self, at: int, merit: float) -> list[Assumption]:
        return self.at_least(at, merit + (1 if isinstance(merit, int) else self._step(at, merit)))

    def _step(self, at: int, merit: float) -> float:
        ranges = self.model.float_domain(self._varying[at]).ranges
        width = ranges[-1][1] - ranges[0][0]
        return max(_STEP * min(width or 1.0, 1.0), _RELATIVE_STEP * abs(merit))

    def _require_any(self, limits: list[Assumption]) -> None:
        with self._base.adding_to(self._layer) as editor:
            writing.add_clause(editor, limits)
