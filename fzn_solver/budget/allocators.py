"""Makes a failed allocation by Python end the process, as one by C++ does.

A `MemoryError` may arise in a filter, which cannot raise: it would drop the error and report a
failure that has no reason, and the search might then claim a proof.
"""

from __future__ import annotations

import cython
import cython.cimports.fzn_solver.budget.system as system

plain = cython.declare(system.Allocator)
is_hooked = cython.declare(cython.bint, False)


def call_new_handler_on_failure() -> None:
    """A handler must be set. Python's other allocators fall back on the one that this wraps."""
    global is_hooked
    if is_hooked:
        return
    is_hooked = True
    system.get_allocator(system.RAW, cython.address(plain))
    hooked = cython.declare(system.Allocator, plain)
    hooked.malloc = _malloc
    hooked.calloc = _calloc
    hooked.realloc = _realloc
    system.set_allocator(system.RAW, cython.address(hooked))


def call_new_handler() -> None:
    system.get_new_handler()()


@cython.cfunc
@cython.nogil
def _malloc(context: cython.p_void, size: cython.size_t) -> cython.p_void:
    return _checked(plain.malloc(context, size))


@cython.cfunc
@cython.nogil
def _calloc(context: cython.p_void, count: cython.size_t, size: cython.size_t) -> cython.p_void:
    return _checked(plain.calloc(context, count, size))


@cython.cfunc
@cython.nogil
def _realloc(context: cython.p_void, block: cython.p_void, size: cython.size_t) -> cython.p_void:
    return _checked(plain.realloc(context, block, size))


@cython.cfunc
@cython.nogil
def _checked(block: cython.p_void) -> cython.p_void:
    if block == cython.NULL:
        system.get_new_handler()()
    return block
