"""Checkpoints for inner loops, which count steps of roughly ten nanoseconds instead of looking.

`spend`, `announce` and `paced` raise `Abandoned`. The others are for C functions that cannot raise.
"""

from __future__ import annotations

from itertools import chain, islice

import cython
from cython.cimports.fzn_solver.native import Value

from fzn_solver.budget.checkpoints import Abandoned, fits, must_stop
from fzn_solver.standard import TYPE_CHECKING, TypeVar, length_hint

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator

    gives_up: Callable[[Value], bool]

T = TypeVar("T")

# A look costs about 30 steps. Work that is a thousand times dearer than it says still gets five
# looks a second.
_STEPS_PER_LOOK = cython.declare(Value, 20_000)
_BYTES_PER_STEP = cython.declare(Value, 16)
_BATCH = cython.declare(Value, 500)
_STEPS_PER_ITEM = cython.declare(Value, 10)
_LARGE_BYTES = cython.declare(Value, 4 << 20)

unseen = cython.declare(Value, 0)  # threads share it, which only moves their looks
last_answer = cython.declare(cython.bint, False)


def owe(steps: Value) -> cython.void:
    """Brings the next look nearer."""
    global unseen
    unseen += steps


def is_stopped(steps: Value) -> cython.bint:
    """A filter may then return True, or a test NONE, with its work undone: the engine halts."""
    global unseen, last_answer
    unseen += steps
    if unseen < _STEPS_PER_LOOK:
        return False
    last_answer = must_stop()
    unseen = _STEPS_PER_LOOK if last_answer else 0  # so that the next to ask is told too
    return last_answer


def spend(steps: Value) -> cython.int:
    if is_stopped(steps):
        raise Abandoned
    return 0


def is_refused(size: cython.double) -> cython.bint:
    if size >= _LARGE_BYTES and not fits(int(size)):
        owe(_STEPS_PER_LOOK)
        return True
    return is_stopped(cython.cast(Value, min(size, _LARGE_BYTES)) // _BYTES_PER_STEP)


def announce(size: cython.double) -> cython.int:
    """Comes before so many bytes are taken in one go, and refuses what would pass a limit."""
    if is_refused(size):
        raise Abandoned
    return 0


def paced(items: Iterable[T]) -> Iterable[T]:
    """The items, for one pass of a loop in Python. An iterator is read a little ahead."""
    count: Value = length_hint(items, _BATCH)
    if count >= _BATCH:
        return chain.from_iterable(_batches(iter(items)))
    spend(count * _STEPS_PER_ITEM)
    return items


def _batches(items: Iterator[T]) -> Iterator[list[T]]:
    while batch := list(islice(items, _BATCH)):
        spend(len(batch) * _STEPS_PER_ITEM)
        yield batch
