"""Lexicographic optimisation: each stage improves one objective, and keeps those before it."""

from __future__ import annotations

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from math import inf, isclose

from fzn_solver.model.items import Ref
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption, Question
from fzn_solver.solver.objectives.series import Series
from fzn_solver.solver.status import Status

KEPT_BACK = 1 / 3  # of the time that is left, for what comes later
_ROUNDING = 1e-12


class Stages:
    """`order` has the places of the objectives. Only solutions `within` those limits count."""

    def __init__(
        self, series: Series, order: Sequence[int], within: Sequence[Assumption] = ()
    ) -> None:
        self.best: Solution | None = None
        # By stage: None while it is open, and SATISFIED if it has ended by itself without a proof
        self.outcomes: list[Status | None] = [None] * len(order)
        self._series, self._order, self._within = series, order, within
        self._merits: list[float] = []  # what later stages must keep
        self._seconds = [inf] * len(order)  # that each took last
        self._ceiling: float | None = None  # on the first merit
        self._stage: int | None = None  # being searched

    @property
    def verdict(self) -> Status | None:
        """A stage's outcome says nothing of the whole until those before it are proved."""
        proved = Status.OPTIMAL_SOLUTION
        return next((each for each in self.outcomes if each != proved), proved)

    @property
    def bound(self) -> float | None:
        """On the first objective."""
        sign, answering = self._series.goals.objectives[self._order[0]].sign, self._series.answering
        if self.outcomes[0] in (Status.UNBOUNDED, Status.UNSATISFIABLE):
            return None
        if self._stage == 0 and answering is not None and (bound := answering.bound) is not None:
            return bound if self._ceiling is None else sign * min(sign * bound, self._ceiling)
        return None if self._ceiling is None else sign * self._ceiling

    def open_stages(self) -> list[int]:
        """None that follow a stage without a best solution."""
        stages = []
        for stage, outcome in enumerate(self.outcomes):
            if outcome is None:
                stages.append(stage)
            elif outcome not in (Status.OPTIMAL_SOLUTION, Status.SATISFIED):
                break
        return stages

    def solutions(self, deadline: float = inf) -> Generator[Solution, None, None]:
        """Ever better ones. The open stages take turns, so time that the later ones leave over
        goes back to the earlier. The deadline waits for a first solution."""
        stage = -1
        while (waiting := self.open_stages()) and not self._series.is_stopped():
            if self.best is not None and time.monotonic() >= deadline:
                return
            stage = next((each for each in waiting if each > stage), waiting[0])
            stage = yield from self._improve(stage, deadline)

    def _improve(self, stage: int, deadline: float) -> Generator[Solution, None, int]:
        """Returns the stage after which to go on."""
        series, started = self._series, time.monotonic()
        objective = series.goals.objectives[self._order[stage]]
        if self.best is not None and not isinstance(objective.term, Ref):
            self.outcomes[stage], self._seconds[stage] = Status.OPTIMAL_SOLUTION, 0.0
            return stage
        end = deadline
        if deadline < inf:
            end -= min(KEPT_BACK * (deadline - started), 2 * sum(self._seconds[stage + 1 :]))

        def is_due() -> bool:
            has_successor = None in self.outcomes[stage + 1 :]
            is_late = time.monotonic() >= (end if has_successor else deadline)
            return is_late and self.best is not None

        goal = series.goals.aiming_at(objective)
        question = Question(goal, [*self._within, *self._kept(stage)], incumbent=self.best)
        self._stage = stage
        try:
            with closing(series.ask(question, is_due)) as solutions:
                for solution in solutions:
                    gain = self._take(solution, stage)
                    if gain is not None:
                        yield solution
                        if gain < stage:  # so the question keeps too little
                            return gain
        finally:
            if stage == 0 and (bound := self.bound) is not None:
                self._ceiling = objective.sign * bound
            self._stage, self._seconds[stage] = None, time.monotonic() - started
        is_concluded = series.outcome not in (Status.UNKNOWN, Status.SATISFIED)
        if is_concluded or not (is_due() or series.is_stopped()):
            self.outcomes[stage] = series.outcome
        return stage

    def _kept(self, stage: int) -> Iterator[Assumption]:
        for earlier, at in enumerate(self._order[:stage]):
            merit = self._merits[earlier]
            yield from self._series.at_least(at, merit)
            if self.outcomes[earlier] == Status.OPTIMAL_SOLUTION and isinstance(merit, int):
                yield from self._series.at_most(at, merit)  # or it would be proved again

    def offer(self, solution: Solution) -> bool:
        """Takes a solution from elsewhere, if it is better."""
        merits = self._merits_of(solution)
        pairs = enumerate(zip(merits, self._merits, strict=True))
        stage = next((stage for stage, pair in pairs if not _are_level(*pair)), None)
        if stage is None or self.outcomes[stage] == Status.OPTIMAL_SOLUTION:
            return False
        return merits[stage] > self._merits[stage] and self._take(solution, stage) is not None

    def _take(self, solution: Solution, stage: int) -> int | None:
        """Of one that is no worse before that stage: the first stage at which it is better."""
        merits = self._merits_of(solution)
        gain = 0 if self.best is None else self._gain(merits, stage)
        if gain is not None:
            self.best, self._merits[gain:] = solution, merits[gain:]
            self.outcomes[gain + 1 :] = [None] * (len(merits) - gain - 1)
            solution.objective = self._series.objectives_of(solution)[0]
        return gain

    def _gain(self, merits: list[float], stage: int) -> int | None:
        for earlier in range(stage):
            new, old = merits[earlier], self._merits[earlier]
            is_proved = self.outcomes[earlier] == Status.OPTIMAL_SOLUTION
            if new > old and not is_proved and not _are_level(new, old):
                return earlier
        return stage if merits[stage] > self._merits[stage] else None

    def _merits_of(self, solution: Solution) -> list[float]:
        merits = self._series.merits(solution)
        return [merits[at] for at in self._order]


def _are_level(one: float, other: float) -> bool:
    return isclose(one, other, rel_tol=_ROUNDING) if isinstance(one, float) else one == other
