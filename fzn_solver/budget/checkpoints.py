"""Lets a caller give up on work that can take long, such as reading or loading a model."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

# Each thread has its own. The command sets none, because its watchdog ends the process instead.
# Once the stop test is true it stays so. The room test tells if so many more bytes would fit,
# and makes the stop test true if not.
stop_test: ContextVar[Callable[[], bool] | None] = ContextVar("stop_test", default=None)
room_test: ContextVar[Callable[[int], bool] | None] = ContextVar("room_test", default=None)


class Abandoned(BaseException):
    """Not an error, so no handler of errors should take it for one."""


def must_stop() -> bool:
    """Being Python, it also lets signal handlers and other threads run amid compiled code."""
    should_stop = stop_test.get()
    return should_stop is not None and should_stop()


def checkpoint() -> None:
    should_stop = stop_test.get()
    if should_stop is not None and should_stop():
        raise Abandoned


def fits(size: int) -> bool:
    has_room = room_test.get()
    return has_room is None or has_room(size)
