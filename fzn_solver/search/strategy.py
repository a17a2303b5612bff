"""Drives the search: which brancher runs, when to restart, and what follows a solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import cycle

from fzn_solver.search import restarts
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.brancher import Brancher
from fzn_solver.search.enumeration import Enumeration
from fzn_solver.search.preferences import Preferences, part_of_best
from fzn_solver.search.probing import Leaps
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace

_SLICE = 200_000  # work between two looks at the clock
_RESTART_SCALE = 100
_HINT_CONFLICTS = 1000  # after which a warm start that has led nowhere is dropped


class Strategy:
    """Each of `first`, `every` and `improving` yields while the engine holds a solution."""

    def __init__(self, space: Workspace, annotated: AnnotatedSearch, is_free: bool) -> None:
        self.space = space
        self.search = space.search
        self.exhausted = False
        self.restarts = 0
        self._annotated = annotated
        if is_free and (annotated.branchers or annotated.neighbourhoods):
            self._follows_model = cycle([True, False])
            self._lengths: Iterator[int] = (n for n in restarts.luby(_RESTART_SCALE) for _ in range(2))
        else:
            self._follows_model = cycle([True])
            self._lengths = annotated.restarts or (
                restarts.luby(_RESTART_SCALE)
                if annotated.neighbourhoods or not annotated.branchers
                else restarts.constant(restarts.FOREVER)
            )
        self._is_hinted = bool(annotated.hints)
        if self._is_hinted:
            self.search.brancher = space.brancher(
                Preferences(annotated.hints), *annotated.branchers
            )
            self._restart_at = _HINT_CONFLICTS
        else:
            self._next_run()

    def first(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        if self.advance(should_stop) == Outcome.solved:
            yield

    def every(self, visible: list[int], should_stop: Callable[[], bool]) -> Iterator[None]:
        enumeration = Enumeration(self.search, visible)
        while not self.exhausted:
            outcome = self.advance(should_stop)
            if outcome == Outcome.solved:
                yield
                self.exhausted = not enumeration.pass_solution()
            elif outcome == Outcome.refuted:
                self.exhausted = not enumeration.pass_refutation()
            else:
                return

    def improving(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        search, engine, objective = self.search, self.search.engine, self.space.objective
        leaps = Leaps()
        while True:
            outcome = self.advance(should_stop, leaps.deadline if leaps.step else restarts.FOREVER)
            if outcome == Outcome.solved:
                bound = self.space.next_bound()
                yield
                engine.backtrack(0)
                ceiling = engine.bounds(objective)[1]
                if bound > ceiling or self.space.is_unbounded:
                    self.exhausted = True
                    return
                engine.require(objective, bound)
                leaps.after_solution(bound - 1, ceiling, search.conflicts)
                if self._is_hinted or self._annotated.neighbourhoods:
                    self._next_run()
            elif outcome == Outcome.refuted:
                leaps.after_refutation(engine.bounds(objective)[1], search.conflicts)
            elif self.exhausted or should_stop():
                return
            else:
                leaps.give_up()
            target = leaps.target()
            search.assume([] if target is None else [(objective, target)])

    def advance(self, should_stop: Callable[[], bool], deadline: int = restarts.FOREVER) -> int:
        """Search, restarting when due, until there is news or `deadline` conflicts have passed."""
        search = self.search
        while not should_stop() and search.conflicts < deadline:
            outcome = search.run(search.engine.work() + _SLICE, min(self._restart_at, deadline))
            if outcome != Outcome.interrupted:
                self.exhausted = outcome == Outcome.exhausted
                return outcome
            if search.conflicts >= self._restart_at:
                search.engine.backtrack(0)
                self.restarts += 1
                self._next_run()
        return Outcome.interrupted

    def _next_run(self) -> None:
        self._is_hinted = False
        phases: list[Brancher] = []
        if next(self._follows_model):
            for xs, percent in self._annotated.neighbourhoods:
                phases.append(part_of_best(xs, percent, self.search.experience))
            phases += self._annotated.branchers
        self.search.brancher = self.space.brancher(*phases)
        self._restart_at = self.search.conflicts + min(next(self._lengths), restarts.FOREVER)
