"""The one object that knows whether work may go on."""

from __future__ import annotations

import time

from fzn_solver.budget import gauge
from fzn_solver.standard import Callable

_GAUGE_SECONDS = 0.002  # between two readings


class Budget:
    """Time, memory and requests to stop. `memory_limit` is in MiB, and 0 is none.

    A guest in somebody's process reads the gauge itself. In the command the watchdog does.
    """

    def __init__(
        self, memory_limit: int = 0, seconds: float = float("inf"), is_guest: bool = False
    ) -> None:
        self.started = time.monotonic()
        self.deadline = self.started + seconds
        self.memory_limit = memory_limit
        self.workers = 1  # that share the memory
        self.is_cancelled = False  # any thread may set it
        self.shortage = ""  # the message, once memory has run short
        self._gauge = gauge.Gauge(memory_limit, True) if is_guest else None
        self._next_reading = 0.0

    def is_spent(self) -> bool:
        now = time.monotonic()
        if now >= self._next_reading:
            self._next_reading = now + _GAUGE_SECONDS
            self.fits(0)
        return self.is_cancelled or bool(self.shortage) or now >= self.deadline

    def seconds_left(self) -> float:
        """For a library that cannot ask `is_spent` often enough."""
        return self.deadline - time.monotonic()

    def fits(self, size: int) -> bool:
        """Whether so many more bytes may be taken. If not, the budget is spent."""
        if self._gauge is not None and not self.shortage:
            self.shortage = self._gauge.read(size)
        return not self.shortage

    def room(self) -> int:
        """About how many more bytes one worker should plan on."""
        return gauge.room(self.memory_limit, self.workers)

    def until(self, is_over: Callable[[], bool]) -> Budget:
        """A part of this budget, which is also spent while the test is true."""
        return _Part(self, is_over)

    def up_to(self, most: int, work: Callable[[], int]) -> Budget:
        """A part that lasts until a count of work passes `most`."""
        return self.until(lambda: work() > most)


class _Part(Budget):
    """The deadline, the gauge and cancelling are the whole's."""

    def __init__(self, whole: Budget, is_over: Callable[[], bool]) -> None:
        super().__init__(whole.memory_limit)
        self.started, self.workers = whole.started, whole.workers
        self._whole = whole
        self._is_over = is_over

    def is_spent(self) -> bool:
        return self._whole.is_spent() or self._is_over()

    def seconds_left(self) -> float:
        return self._whole.seconds_left()

    def fits(self, size: int) -> bool:
        return self._whole.fits(size)
