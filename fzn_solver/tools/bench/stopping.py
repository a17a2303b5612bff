"""A signal ends a race, whatever it is doing, and all its processes with it."""

from __future__ import annotations

import asyncio
import os
import signal
import threading
from collections.abc import Callable, Coroutine, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

T = TypeVar("T")
_PATIENCE = 10.0  # seconds for an orderly end; after it, our processes follow their closed pipes


class Interrupted(BaseException):
    def __init__(self, number: int) -> None:
        self.status = 128 + number


@contextmanager
def on_signal(react: Callable[[int], None]) -> Iterator[None]:
    """Calls `react` at the first signal, and leaves the process if the block then does not end."""
    timers: list[threading.Timer] = []

    def handle(number: int, _: object) -> None:
        if not timers:
            timers.append(threading.Timer(_PATIENCE, os._exit, [Interrupted(number).status]))
            timers[0].start()
            react(number)

    numbers = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    former = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield
    finally:
        for number, handler in former.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
        for timer in timers:
            timer.cancel()


def interrupt(number: int) -> None:
    raise Interrupted(number)


def until_signal(work: Coroutine[Any, Any, T]) -> T:
    """Runs `work`. A signal cancels it, so that it can end its processes."""
    signals: list[int] = []

    def cancel(number: int) -> None:
        signals.append(number)
        if not loop.is_closed():
            loop.call_soon_threadsafe(task.cancel)

    async def watch() -> None:
        # Handlers run in this thread, which a signal that another receives does not wake.
        while not task.done():
            await asyncio.wait([task], timeout=0.5)

    runner = asyncio.Runner()
    loop = runner.get_loop()
    task = loop.create_task(work)
    with on_signal(cancel), runner:
        runner.run(watch())
    if signals:
        if not task.cancelled():
            task.exception()  # or asyncio would report that nobody has seen it
        raise Interrupted(signals[0])
    return task.result()
