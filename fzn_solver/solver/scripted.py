"""A search that the model scripts. Each restart depends on the last, so one worker does it all."""

from __future__ import annotations

from collections.abc import Callable, Generator

from fzn_solver.model.model import Solution
from fzn_solver.parallel.solo import Solo, Verdict, verdict_of
from fzn_solver.profiling.current import note_tactic
from fzn_solver.search.scripted.restarting import ScriptedSearch
from fzn_solver.search.worker import Worker

_STUCK = (
    "the restarts that the model scripts repeat without finding anything, and it does not call "
    "`complete()`, so the search proves nothing"
)


class Scripted(Solo):
    def __init__(self, worker: Worker, warn: Callable[[str], None]) -> None:
        super().__init__(worker)
        assert worker.script is not None
        self._search = ScriptedSearch(worker, worker.script)
        self._warn = warn

    def solutions(self) -> Generator[Solution, None, None]:
        note_tactic("script")
        yield from self._search.solutions()
        self.worker.audit()
        if self._search.is_stuck:
            self._warn(_STUCK)

    def finder(self) -> tuple[int, str]:
        return 0, "script"

    def verdict(self) -> Verdict | None:
        if not self._search.is_complete and not self._search.is_refuted:
            return None
        return verdict_of(self.worker)._replace(is_declared=self._search.is_complete)
