"""Limits on the input as a whole, enforced before time or memory is spent on it."""

from __future__ import annotations

import io
import os
import select
import sys
from typing import Any, BinaryIO

from fzn_solver.budget.checkpoints import checkpoint
from fzn_solver.budget.steps import announce, paced
from fzn_solver.flatzinc.faults import MAX_NESTING, Fault
from fzn_solver.model.items import Annotation, Goal, InputError

# The nodes of one item and the length of one name are counted in 32 bits, and take a byte at least.
MAX_BYTES = 2**31 - 1
MAX_ANNOTATIONS = 10_000_000
_CHUNK = 1 << 20
_MOST_AT_ONCE = 64 << 20
_WAIT_MILLISECONDS = 20


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: the input is too large: the limit is {MAX_BYTES} bytes")


def open_at_once(path: str, flags: int) -> int:
    """Does not wait for a named pipe's writer, on the system where `read_all` can do so instead."""
    descriptor = os.open(path, flags | (os.O_NONBLOCK if sys.platform == "linux" else 0))
    os.set_blocking(descriptor, True)
    return descriptor


def read_all(file: BinaryIO, name: str) -> bytes:
    """A file that is too large is not read at all, and a stream only up to the limit."""
    if file.seekable():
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


def _next_chunk(file: BinaryIO) -> bytes:
    checkpoint()
    if not (isinstance(file, io.BufferedReader) and isinstance(file.raw, io.FileIO)):
        return file.read(_CHUNK) or b""
    arrivals = select.poll()
    arrivals.register(file, select.POLLIN)
    while not arrivals.poll(_WAIT_MILLISECONDS):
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
