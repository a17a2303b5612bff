"""Keeps what a signal handler raises, such as `KeyboardInterrupt`, out of the engine.

Python runs a handler wherever it next executes Python, and that may be inside a propagator, which
cannot raise: it would drop the exception and report a failure that has no reason.
"""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # the enums of `signal` cost more than a solution
import threading
from collections.abc import Callable
from types import FrameType

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.plugins.gate import Gate

_SIGNALS = sorted(_signal.valid_signals())
_NUDGE = getattr(_signal, "SIGURG", None)  # without a handler it does nothing; Windows has none


class SignalGuard:
    """Inside its block handlers run as ever, but the first exception waits in `held`, and is
    raised on leaving. It cancels the budget, so that the work in the block ends."""

    def __init__(self, budget: Budget, gate: Gate | None) -> None:
        self.held: BaseException | None = None
        self.is_safe = False  # set while an exception can do no harm, and need not wait
        self._budget = budget
        self._gate = gate  # if there are plugins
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
            raise self.held from self.held.__cause__

    def hold(self, error: BaseException) -> None:
        if self.held is None:
            self.held = error
        self._budget.is_cancelled = True

    def nudge(self) -> None:
        """Wakes a plugin from a system call, which Python allows only in the main thread."""
        if _nudge_handler() == self._leave_plugin:
            _signal.pthread_kill(threading.main_thread().ident, _NUDGE)

    def _wrap(self) -> None:
        for number in _SIGNALS:
            handler = _signal.getsignal(number)
            if callable(handler) and handler not in (self._handle, self._leave_plugin):
                self._handlers[number] = handler
                _signal.signal(number, self._handle)
        if self._gate is not None and _nudge_handler() == _signal.SIG_DFL:
            _signal.signal(_NUDGE, self._leave_plugin)
        self._is_active = True

    def _unwrap(self) -> None:
        self._is_active = False
        for number, handler in self._handlers.items():
            if _signal.getsignal(number) == self._handle:  # or else it has been replaced
                _signal.signal(number, handler)
        if _nudge_handler() == self._leave_plugin:
            _signal.signal(_NUDGE, _signal.SIG_DFL)

    def _handle(self, number: int, frame: FrameType | None) -> None:
        try:
            self._handlers[number](number, frame)
        except BaseException as error:
            if not self._is_active:
                raise
            self.hold(error.with_traceback(None))  # whose frames would keep the solver alive
            if self.is_safe:
                raise
            if self._gate is not None:
                self._gate.is_shut = True
                self._leave_plugin()

    def _leave_plugin(self, *_: object) -> None:
        """A plugin may never return, and whoever calls it is ready for any exception."""
        if self._gate is not None and self._gate.is_shut and self._gate.visitor:
            raise Abandoned


def _nudge_handler() -> object:
    return _NUDGE and _signal.getsignal(_NUDGE)
