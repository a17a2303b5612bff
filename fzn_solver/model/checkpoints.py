"""Lets a caller give up on reading or loading a model, which can take long."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

# Each thread has its own. The command sets none, because its watchdog ends the process instead.
stop_test: ContextVar[Callable[[], bool] | None] = ContextVar("stop_test", default=None)


class Abandoned(BaseException):
    """Not an error, so no handler of errors should take it for one."""


def checkpoint() -> None:
    """Being Python, it also lets signal handlers and other threads run amid compiled code."""
    should_stop = stop_test.get()
    if should_stop is not None and should_stop():
        raise Abandoned
