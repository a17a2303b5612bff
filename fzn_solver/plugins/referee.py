"""Calls the checks of one solve, and keeps the first exception that any plugin code raises.

An exception cannot pass through the engine. So it is kept here, and from then on the plugins'
propagators prune nothing: all that the engine derives stays true, and `audit`, which stands
between the search and every answer, raises it.
"""

from __future__ import annotations

import operator
import os
import reprlib
import traceback
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.plugins.gate import Gate, current_gate
from fzn_solver.verify.faults import PluginError

if TYPE_CHECKING:
    from fzn_solver.plugins.writing import Predicate

_MOST_REMEMBERED = 2**16  # verdicts
_OUR_FOLDER = os.path.dirname(os.path.dirname(__file__))


class Referee:
    def __init__(self) -> None:
        self.error: BaseException | None = None
        self.gate = current_gate.get() or Gate()
        self.paths: dict[str, str] = {}  # of the plugin that defines each predicate
        # Calls a test of a row, unless its verdict is remembered.
        self.recall: Callable[..., bool] = lru_cache(_MOST_REMEMBERED)(operator.call)

    def check(self, predicate: Predicate, arguments: list[Any]) -> bool:
        self.audit()
        try:
            verdict: object = self.gate.call(predicate.check, *arguments)
            if verdict in (True, False):
                return bool(verdict)
            raise TypeError(f"a check must return True or False, not {reprlib.repr(verdict)}")
        except BaseException as error:
            call = f"{predicate.name}({', '.join(map(reprlib.repr, arguments))})"
            self.note(error, f"the check {call} raised an exception")
        assert self.error is not None
        raise self.error

    def note(self, error: BaseException, what: str) -> None:
        if self.error is None:
            self.error = as_plugin_error(error, what)

    def audit(self) -> None:
        if self.error is not None:
            raise self.error

    def accuse(self, complaint: str, fault: str) -> None:
        """Raises if a fault that starts with `Poster.describe` is that of a plugin's filter."""
        self.audit()
        for name, path in self.paths.items():
            if fault.startswith(f"Bridge for `{name}`"):
                fault = fault.replace("Bridge for", "the filter of", 1)
                raise PluginError(f"{path}: {complaint} {fault}")


def as_plugin_error(error: BaseException, what: str) -> BaseException:
    """With the plugin's part of the traceback. What is not the plugin's fault stays as it is."""
    if isinstance(error, Abandoned):
        return Abandoned()  # without the plugin's frames, and the memory that they hold
    if isinstance(error, KeyboardInterrupt | MemoryError):
        return error
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if not _is_ours(frame.filename)]
    wrapped = PluginError(f"{what}\n{''.join(report.format()).rstrip()}")
    wrapped.__cause__ = error
    return wrapped


def _is_ours(path: str) -> bool:
    """A compiled module gives its path from the package down."""
    return path.startswith((_OUR_FOLDER + os.sep, "fzn_solver/"))
