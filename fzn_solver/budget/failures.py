"""Recognises a lack of memory in the errors that it causes."""

from __future__ import annotations

import errno
import sys

# How dynamic linkers and C libraries word it.
_SYMPTOMS = (
    "failed to map segment",
    "cannot map zero-fill",
    "annot allocate",
    "out of memory",
    "paging file is too small",
    "Not enough memory",
)
_PROBE_BYTES = 4 << 20


def is_lack_of_memory(error: BaseException | None) -> bool:
    """Follows the chain of causes, because libraries wrap the errors of their imports."""
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if isinstance(error, MemoryError):
            return True
        if isinstance(error, OSError) and error.errno == errno.ENOMEM:
            return True
        if isinstance(error, ImportError) and any(part in str(error) for part in _SYMPTOMS):
            return True
        if isinstance(error, SystemError) and _is_exhausted():  # Python has lost the real error
            return True
        error = error.__cause__ or error.__context__
    return False


def _is_exhausted() -> bool:
    try:
        bytes(_PROBE_BYTES)
    except MemoryError:
        return True
    return False


def make_fatal() -> None:
    """From now on a lack of memory calls the C++ new-handler, even where no error can be raised."""
    from fzn_solver.budget import allocators

    def on_unraisable(event: sys.UnraisableHookArgs) -> None:
        if is_lack_of_memory(event.exc_value):
            allocators.call_new_handler()
        earlier(event)

    earlier, sys.unraisablehook = sys.unraisablehook, on_unraisable
    allocators.call_new_handler_on_failure()
