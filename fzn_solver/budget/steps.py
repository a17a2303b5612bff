"""Checkpoints for inner loops, which count steps of roughly ten nanoseconds instead of looking.

`spend` and `announce` raise `Abandoned`. A C function that cannot raise asks `is_stopped` instead.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Value

from fzn_solver.budget.checkpoints import Abandoned, check_room, must_stop

# A look costs about 30 steps. Work that is a thousand times dearer than it says still gets five
# looks a second.
_STEPS_PER_LOOK = cython.declare(Value, 20_000)
_BYTES_PER_STEP = cython.declare(Value, 16)
_LARGE_BYTES = cython.declare(Value, 4 << 20)

unseen = cython.declare(Value, 0)  # threads share it, which only moves their looks


def is_stopped(steps: Value) -> cython.bint:
    """A filter that is not `CHEAP` may then return True with its work undone: the engine halts."""
    global unseen
    unseen += steps
    if unseen < _STEPS_PER_LOOK:
        return False
    answer: cython.bint = must_stop()
    unseen = _STEPS_PER_LOOK if answer else 0  # so that the next to ask is told too
    return answer


def spend(steps: Value) -> cython.int:
    if is_stopped(steps):
        raise Abandoned
    return 0


def announce(size: cython.double) -> cython.int:
    """Comes before so many bytes are taken in one go, and refuses what would pass a limit."""
    if size >= _LARGE_BYTES:
        check_room(int(size))
    return spend(cython.cast(Value, min(size, _LARGE_BYTES)) // _BYTES_PER_STEP)
