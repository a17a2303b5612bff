"""The one way into a plugin's code, and the means for another thread to end a call that lasts.

An asynchronous exception lands wherever its thread next runs Python, and must not land in the
engine. Compiled code neither gives up the GIL nor looks for one, so the steps here are atomic.
"""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import cython
import cython.cimports.fzn_solver.plugins.system as system

from fzn_solver.budget.checkpoints import Abandoned, checkpoint


@cython.final
@cython.cclass
class Gate:
    """Once it `is_shut`, every call ends in `Abandoned`, whatever the plugin catches or returns."""

    is_shut = cython.declare(cython.bint, visibility="public")
    visitor = cython.declare(cython.size_t, visibility="readonly")  # the thread inside, or 0

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if self.is_shut:
            raise Abandoned
        outer = self.visitor
        self.visitor = system.this_thread()
        try:
            return function(*arguments)
        finally:
            self.visitor = outer
            if self.is_shut:
                checkpoint()  # being Python, it takes an exception that is still on its way
                raise Abandoned

    def evict(self) -> None:
        self.is_shut = True
        if self.visitor:
            system.raise_in(self.visitor, Abandoned)


# That of the solve in this thread, if somebody may want to shut it.
current_gate: ContextVar[Gate | None] = ContextVar("current_gate", default=None)
