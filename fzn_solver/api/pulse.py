"""A session's budget. Every long loop asks it, so it can do a chore at regular times."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.checkpoints import current_budget

BEAT_SECONDS = 0.1


class Pulse(Budget):
    def __init__(self, memory_limit: int, seconds: float) -> None:
        super().__init__(memory_limit, seconds, is_guest=True)
        self._due = self.started
        self._chore: Callable[[], None] | None = None
        self._owner = (0, 0)

    @contextmanager
    def beating(self, chore: Callable[[], None]) -> Iterator[None]:
        """The chore must not raise. Neither the monitor nor a forked worker does it."""
        self._chore, self._owner = chore, _here()
        try:
            yield
        finally:
            self._chore = None

    def is_spent(self) -> bool:
        if time.monotonic() >= self._due and self._chore is not None and _here() == self._owner:
            self._due = inf
            token = current_budget.set(None)  # so that the chore is not abandoned
            try:
                self._chore()
            finally:
                current_budget.reset(token)
                self._due = time.monotonic() + BEAT_SECONDS
        return super().is_spent()


def _here() -> tuple[int, int]:
    return os.getpid(), threading.get_ident()
