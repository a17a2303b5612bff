"""Lets an event loop wait for a session."""

from __future__ import annotations

import asyncio
import weakref
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from typing import Any, Generic

from fzn_solver.api.results import S, attach
from fzn_solver.api.session import Session


class Awaiting(Generic[S]):
    """The thread is its own, because long solves would use up those of the loop's executor."""

    def __init__(self, session: Session[S]) -> None:
        self._session = session
        self._thread = ThreadPoolExecutor(1, "pysolver stream")
        self._closing: Future[None] | None = None
        self._reader: asyncio.Task[Any] | None = None
        closer = weakref.WeakMethod(self._begin_closing)  # a task must not keep a model alive

        def on_reader_done(task: asyncio.Task[Any]) -> None:
            if task.cancelled() and (close := closer()) is not None:
                close()

        self._on_reader_done = on_reader_done

    async def advance(self) -> S | None:
        """None when it is over. If it raises, the search and its workers have ended."""
        if self._closing is not None:
            return None
        self._follow(asyncio.current_task())
        step = self._thread.submit(copy_context().run, self._step)
        try:
            solution = await asyncio.wrap_future(step)
        except GeneratorExit:  # the coroutine is being destroyed, and cannot wait
            self._session.budget.is_cancelled = True
            raise
        except BaseException as error:
            await self.close()
            attach(self._session.result(), error)
            raise
        if solution is None:
            await self.close()
        return solution

    async def close(self) -> None:
        await asyncio.shield(asyncio.wrap_future(self._begin_closing()))

    def _step(self) -> S | None:
        try:
            return self._session.advance()
        except StopIteration as error:  # from a callback; a future would never deliver it
            raise RuntimeError("the solve raised StopIteration") from error

    def _begin_closing(self) -> Future[None]:
        if self._closing is None:
            self._follow(None)
            self._session.budget.is_cancelled = True
            self._closing = self._thread.submit(self._session.close)
            self._thread.shutdown(wait=False)
        return self._closing

    def _follow(self, reader: asyncio.Task[Any] | None) -> None:
        """A task may be cancelled in the body of its loop, where the stream would not hear."""
        if reader is not self._reader:
            if self._reader is not None:
                self._reader.remove_done_callback(self._on_reader_done)
            if reader is not None:
                reader.add_done_callback(self._on_reader_done)
            self._reader = reader
