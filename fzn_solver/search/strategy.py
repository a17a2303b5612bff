"""Drives the search: which brancher runs, when to restart, and what follows a solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import cycle

from fzn_solver.search import restarts
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.brancher import Brancher, Sequence
from fzn_solver.search.enumeration import Enumeration
from fzn_solver.search.probing import Leaps
from fzn_solver.search.search import Outcome, Search

_SLICE = 200_000  # work between two looks at the clock
_RESTART_SCALE = 100


class Strategy:
    """Each of `first`, `every` and `improving` yields while the engine holds a solution."""

    def __init__(
        self, search: Search, annotated: AnnotatedSearch, completion: Brancher, is_free: bool
    ) -> None:
        self.search = search
        self.exhausted = False
        self.restarts = 0
        by_activity = Sequence([], [search.activity, completion])
        by_model = Sequence(annotated.branchers, [search.activity, completion])
        if not annotated.branchers:
            self._branchers = cycle([by_activity])
            self._lengths = annotated.restarts or restarts.luby(_RESTART_SCALE)
        elif is_free:
            self._branchers = cycle([by_model, by_activity])
            self._lengths = (n for n in restarts.luby(_RESTART_SCALE) for _ in range(2))
        else:
            self._branchers = cycle([by_model])
            self._lengths = annotated.restarts or restarts.constant(restarts.FOREVER)
        self._next_run()

    def first(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        if self._advance(should_stop) == Outcome.solved:
            yield

    def every(self, visible: list[int], should_stop: Callable[[], bool]) -> Iterator[None]:
        enumeration = Enumeration(self.search, visible)
        while not self.exhausted:
            outcome = self._advance(should_stop)
            if outcome == Outcome.solved:
                yield
                self.exhausted = not enumeration.pass_solution()
            elif outcome == Outcome.refuted:
                self.exhausted = not enumeration.pass_refutation()
            else:
                return

    def improving(self, objective: int, should_stop: Callable[[], bool]) -> Iterator[None]:
        """Maximises the signed variable `objective`."""
        search, engine = self.search, self.search.engine
        leaps = Leaps()
        while True:
            outcome = self._advance(should_stop, leaps.deadline if leaps.step else restarts.FOREVER)
            if outcome == Outcome.solved:
                value = engine.bounds(objective)[0]
                yield
                engine.backtrack(0)
                ceiling = engine.bounds(objective)[1]
                if value == ceiling:
                    self.exhausted = True
                    return
                engine.require(objective, value + 1)
                leaps.after_solution(value, ceiling, search.conflicts)
            elif outcome == Outcome.refuted:
                leaps.after_refutation(engine.bounds(objective)[1], search.conflicts)
            elif self.exhausted or should_stop():
                return
            else:
                leaps.give_up()
            target = leaps.target()
            search.assume([] if target is None else [(objective, target)])

    def _advance(self, should_stop: Callable[[], bool], deadline: int = restarts.FOREVER) -> int:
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
        self.search.brancher = next(self._branchers)
        self._restart_at = self.search.conflicts + min(next(self._lengths), restarts.FOREVER)
