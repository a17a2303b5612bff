"""Keeps the tables of `--profile` ready, since the watchdog may have to print them alone."""

from __future__ import annotations

import time

from fzn_solver.cli import watchdog
from fzn_solver.profiling.profile import SHOWN_ITEMS
from fzn_solver.profiling.profiler import Profiler

_LEAST_REST = 0.1  # seconds between two drafts
_REST_PER_SECOND = 100  # that the last one took


class Tables:
    """Making one starts the profile, which lasts as long as the process."""

    def __init__(self, workers: int) -> None:
        self._profiler = Profiler(workers)
        self._profiler.ledger.on_lap = self.refresh
        self._profiler.__enter__()
        self._due = 0.0
        watchdog.set_epilogue(b"% No profile: the run ended while reading or presolving.\n")

    def refresh(self) -> None:
        if (began := time.monotonic()) >= self._due:
            watchdog.set_epilogue(self.text())
            ended = time.monotonic()
            self._due = ended + max(_LEAST_REST, _REST_PER_SECOND * min(ended - began, 0.02))

    def text(self) -> bytes:
        lines = str(self._profiler.profile(SHOWN_ITEMS)).split("\n")
        return "".join(f"% {line}\n" for line in lines).encode()
