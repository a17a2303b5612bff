"""Keeps a slow reader of improving solutions from holding up the search.

MiniZinc can take a second over one solution of a large model, while the search finds dozens.
"""

from __future__ import annotations

import time

from fzn_solver.cli import watchdog
from fzn_solver.system import host

SLOW_SECONDS = 0.1  # a reader that has kept one solution waiting this long is slow


class Pacer:
    """If it `prints_each` solution, it does so until the reader proves slow. Otherwise only
    the latest waits, as the last words."""

    def __init__(self, prints_each: bool) -> None:
        self._prints_each = prints_each
        self._is_slow = False
        self.waiting = b""

    def deliver(self, solution: bytes) -> None:
        if not self._prints_each or (self._is_slow and has_unread_output()):
            self.waiting = solution
            watchdog.set_last_words(solution)
            return
        self.waiting = b""
        started = time.monotonic()
        watchdog.say(solution)
        self._is_slow |= time.monotonic() - started > SLOW_SECONDS

    def hold(self, solutions: bytes) -> None:
        """They are printed at the end, unless something takes their place."""
        self._prints_each = False
        self.deliver(solutions)

    def say(self, solution: bytes) -> None:
        self.waiting = b""
        watchdog.say(solution)

    def catch_up(self) -> None:
        if self._prints_each and self.waiting and not has_unread_output():
            self.deliver(self.waiting)


def has_unread_output() -> bool:
    return host.has_unread_output(watchdog.output_descriptor())
