"""Keeps what a signal handler raises, such as `KeyboardInterrupt`, out of the engine.

Python runs a handler wherever it next executes Python, and that may be inside a propagator, which
cannot raise: it would drop the exception and report a failure that has no reason.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # the enums of `signal` cost more than a solution
import os
import threading
from collections.abc import Callable, Iterable
from types import FrameType

_SIGNALS = sorted(_signal.valid_signals())


class SignalGuard:
    """Inside its block handlers run as ever, but the first exception waits in `held`, and is
    raised on leaving. Whoever works in the block should stop once there is one."""

    def __init__(self, plugins: Iterable[str]) -> None:
        self.held: BaseException | None = None
        self.is_safe = False  # set while an exception can do no harm, and need not wait
        self._plugins = {os.path.realpath(path) for path in plugins if "\0" not in path}
        self._handlers: dict[int, Callable[[int, FrameType | None], object]] = {}
        self._is_active = False

    def __enter__(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            return  # no handler runs here
        try:
            self._wrap()
        except BaseException:  # from a handler that was not yet wrapped
            self._unwrap()
            raise

    def __exit__(self, *_: object) -> None:
        try:
            if self._is_active:
                self._unwrap()
        except BaseException:  # from a handler that is already back
            self._unwrap()
            raise
        if self.held is not None:
            raise self.held from None

    def _wrap(self) -> None:
        for number in _SIGNALS:
            if callable(handler := _signal.getsignal(number)) and handler != self._handle:
                self._handlers[number] = handler
                _signal.signal(number, self._handle)
        self._is_active = True

    def _unwrap(self) -> None:
        self._is_active = False
        for number, handler in self._handlers.items():
            if _signal.getsignal(number) == self._handle:  # or else it has been replaced
                _signal.signal(number, handler)

    def _handle(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as error:
            if not self._is_active:
                raise
            if self.held is None:
                self.held = error.with_traceback(None)  # whose frames would keep the solver alive
            if self.is_safe or self._is_in_plugin(frame):
                raise

    def _is_in_plugin(self, frame: FrameType | None) -> bool:
        """A plugin may never return, and whoever calls it is ready for any exception."""
        while frame is not None and frame.f_code.co_filename not in self._plugins:
            frame = frame.f_back
        return frame is not None
