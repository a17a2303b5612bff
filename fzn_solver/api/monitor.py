"""A thread that keeps a session's limits while the session cannot: when a plugin does not return,
and when a stream waits for its reader while its followers go on."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable

from fzn_solver.api.signals import SignalGuard
from fzn_solver.parallel.crew import Crew, harmless_threads
from fzn_solver.plugins.gate import Gate

_TICK_SECONDS = 0.01
_IMPORT_SECONDS = 1.0  # of grace: a library whose import is cut short may stay broken for the host


class Monitor:
    def __init__(
        self, should_stop: Callable[[], bool], gate: Gate, guard: SignalGuard, crew: Crew
    ) -> None:
        self._should_stop = should_stop
        self._gate = gate
        self._guard = guard
        self._crew = crew
        self._is_needed = threading.Lock()
        self._is_needed.acquire()
        self._thread = threading.Thread(target=self._watch, name="pysolver monitor", daemon=True)
        self._thread.start()

    def close(self) -> None:
        self._is_needed.release()
        if self._thread is not threading.current_thread():  # where the collector may run too
            self._thread.join()

    def _watch(self) -> None:
        harmless_threads.add(self)
        try:
            while self._wait():
                if self._should_stop():
                    self._enforce()
                    return
        finally:
            harmless_threads.discard(self)

    def _wait(self) -> bool:
        return not self._is_needed.acquire(timeout=_TICK_SECONDS)

    def _enforce(self) -> None:
        """A call gets one tick to end by itself, and is then interrupted until it does."""
        gate = self._gate
        gate.is_shut = True
        self._crew.dismiss()
        patience = time.monotonic() + _IMPORT_SECONDS
        while self._wait() and (thread := gate.visitor):
            if time.monotonic() > patience or not _is_importing(thread):
                gate.evict()
                self._guard.nudge()


def _is_importing(thread: int) -> bool:
    frame = sys._current_frames().get(thread)
    while frame is not None and not frame.f_globals.get("__name__", "").startswith("fzn_solver."):
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return True
        frame = frame.f_back
    return False
