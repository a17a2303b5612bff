"""Ends a worker's process when its parent's ends, even while compiled code holds the GIL.

The parent alone holds the writing end of a pipe, and never writes. However it dies, the system
closes that end, and a thread that needs no GIL notices at the other.
"""

from __future__ import annotations

import cython
import cython.cimports.fzn_solver.parallel.system as system
import cython.cimports.fzn_solver.system.calls as calls
from cython.cimports.fzn_solver.budget.system import start_small_thread

from fzn_solver.budget import failures

pipe = cython.declare(cython.int, -1)


def hold(descriptor: int) -> None:
    """Also takes over failed allocations: a forked worker must not speak for its parent."""
    global pipe
    pipe = descriptor
    system.set_new_handler(on_failed_allocation)
    system.set_terminate(on_failed_allocation)
    failures.make_fatal()
    if start_small_thread(watch):
        raise OSError("cannot start a thread")


@cython.cfunc
@cython.nogil
def watch(_: cython.p_void) -> cython.p_void:
    calls.await_end(pipe)
    calls.exit_now(0)


@cython.cfunc
@cython.nogil
def on_failed_allocation() -> cython.void:
    calls.exit_now(1)
