"""Limits on the input as a whole, enforced before time or memory is spent on it."""

from __future__ import annotations

import io
import os
import stat

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.budget.steps import announce, paced
from fzn_solver.flatzinc.faults import MAX_NESTING, Fault
from fzn_solver.model.items import Annotation, Goal, InputError
from fzn_solver.standard import Any, BinaryIO, TypeGuard
from fzn_solver.system import host

# The nodes of one item and the length of one name are counted in 32 bits, and take a byte at least.
MAX_BYTES = 2**31 - 1
MAX_ANNOTATIONS = 10_000_000
_CHUNK = 1 << 20
_MOST_AT_ONCE = 64 << 20
_WAIT_SECONDS = 0.02


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: the input is too large: the limit is {MAX_BYTES} bytes")


def read_all(file: BinaryIO, name: str) -> bytes:
    """A file that is too large is not read at all, and a stream only up to the limit."""
    if file.seekable() and not _is_pipe(file):
        start = file.tell()
        size = file.seek(0, io.SEEK_END) - start
        file.seek(start)
        check_size(size, name)
        announce(size)
        if 0 < size <= _MOST_AT_ONCE:  # a device has no size, and may have no end
            return file.read(size)
    data = io.BytesIO()
    while data.write(_next_chunk(file)):
        check_size(data.tell(), name)
    return data.getvalue()


def _is_pipe(file: BinaryIO) -> bool:
    """Windows lets one seek in a pipe, whose end is then that of what has come so far."""
    return _has_descriptor(file) and stat.S_ISFIFO(os.fstat(file.fileno()).st_mode)


def _has_descriptor(file: BinaryIO) -> TypeGuard[io.BufferedReader]:
    return isinstance(file, io.BufferedReader) and isinstance(file.raw, io.FileIO)


def _next_chunk(file: BinaryIO) -> bytes:
    checkpoint()
    if not _has_descriptor(file):
        return file.read(_CHUNK) or b""
    while not host.await_input(file.fileno(), _WAIT_SECONDS):
        checkpoint()
    return file.read1(_CHUNK)


def check_annotations(goal: Goal) -> None:
    """Named annotations can be nested in each other, and doubled, without any long line."""
    level: list[tuple[object, int]] = [(annotation, 1) for annotation in goal.annotations]
    total = 0
    for _ in range(MAX_NESTING + 1):
        below: dict[int, tuple[object, int]] = {}  # by identity, with how often each occurs
        for holder, count in level:
            total += count
            parts: Any = holder.arguments if isinstance(holder, Annotation) else holder
            for part in paced(parts):
                if type(part) is list or type(part) is Annotation:
                    below[id(part)] = part, count + below.get(id(part), (part, 0))[1]
        if total > MAX_ANNOTATIONS:
            raise Fault(goal.offset, f"this holds more than {MAX_ANNOTATIONS} annotations")
        if not below:
            return
        level = list(below.values())
    raise Fault(goal.offset, f"annotations are nested more than {MAX_NESTING} deep")
