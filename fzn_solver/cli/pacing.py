"""Keeps a slow reader of improving solutions from holding up the search, or the answer.

MiniZinc can take a second over one solution of a large model, while the search finds dozens.
"""

from __future__ import annotations

import time

from fzn_solver.cli import watchdog
from fzn_solver.system import host

SLOW_SECONDS = 0.1  # a reader that has kept one solution waiting this long is slow
_HURRIED_SECONDS = 0.03
_NAP_SECONDS = 0.0005


class Pacer:
    """If it `prints_each` solution, it does so until the reader proves slow. Otherwise only
    the latest waits, as the last words.

    What is in the pipe cannot be taken back. So one that `is_hurried` sends a solution only when
    the one before has been read, and has less patience.
    """

    def __init__(self, prints_each: bool, is_hurried: bool = False) -> None:
        self._prints_each = prints_each
        self._is_hurried = is_hurried
        self._patience = _HURRIED_SECONDS if is_hurried else SLOW_SECONDS
        self._is_slow = False
        self.waiting: list[tuple[float, bytes]] = []  # each since when

    @property
    def latest(self) -> bytes:
        """The best solution, if it has yet to be printed."""
        return self.waiting[-1][1] if self.waiting else b""

    def deliver(self, solution: bytes) -> None:
        if self._is_slow or not self._prints_each:
            self.waiting.clear()
        self.waiting.append((time.monotonic(), solution))
        watchdog.set_last_words(solution)
        self.catch_up()

    def hold(self, solutions: bytes) -> None:
        """They are printed at the end, unless something takes their place."""
        self._prints_each = False
        self.deliver(solutions)

    def say(self, solution: bytes) -> None:
        self.waiting.clear()
        watchdog.say(solution)

    def catch_up(self) -> None:
        while self._prints_each and self.waiting:
            now = time.monotonic()
            if (self._is_slow or self._is_hurried) and has_unread_output():
                if now - self.waiting[0][0] > self._patience:
                    self._is_slow = True
                    del self.waiting[:-1]
                return
            _, solution = self.waiting.pop(0)
            (watchdog.interject if self.waiting else watchdog.say)(solution)
            if self._is_hurried:
                watchdog.print_now()
            self._is_slow |= time.monotonic() - now > self._patience

    def drain(self) -> None:
        """Until only the last words are left."""
        self.catch_up()
        while len(self.waiting) > 1:
            time.sleep(_NAP_SECONDS)
            self.catch_up()


def has_unread_output() -> bool:
    return host.has_unread_output(watchdog.output_descriptor())
