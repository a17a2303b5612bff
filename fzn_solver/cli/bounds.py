"""Prints `objectiveBound` as it improves, from which `pysolver bench` draws a curve.

The environment asks for it, not a flag: users of `-s` expect one block of statistics, and a race
may hold an older pysolver that would refuse the flag.
"""

from __future__ import annotations

import time

from fzn_solver.cli import watchdog
from fzn_solver.cli.pacing import has_unread_output
from fzn_solver.flatzinc.output import format_statistics
from fzn_solver.solver.solving import Solving

VARIABLE = "PYSOLVER_STREAM_BOUNDS"
_SHORTEST_PAUSE = 0.01  # seconds
_PAUSE = 0.02  # as a part of the time so far, so that an hour has some 500 looks


class BoundStream:
    def __init__(self, solver: Solving, started: float) -> None:
        self._solver, self._started = solver, started
        self._due = started
        self._printed: float | None = None

    def poll(self) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + max(_SHORTEST_PAUSE, _PAUSE * (now - self._started))
        bound = self._solver.bound
        # A slow reader must not hold up the search.
        if bound is not None and bound != self._printed and not has_unread_output():
            self._printed = bound
            watchdog.interject(format_statistics({"objectiveBound": bound}))
