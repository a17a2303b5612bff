"""Limits on the input as a whole, enforced before time or memory is spent on it."""

from __future__ import annotations

import io
from typing import Any, BinaryIO

from fzn_solver.flatzinc.faults import MAX_NESTING, Fault
from fzn_solver.model.items import Annotation, Goal, InputError

# The nodes of one item and the length of one name are counted in 32 bits, and take a byte at least.
MAX_BYTES = 2**31 - 1
MAX_ANNOTATIONS = 10_000_000
_CHUNK = 1 << 20


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: the input is too large: the limit is {MAX_BYTES} bytes")


def read_all(file: BinaryIO, name: str) -> bytes:
    """A file that is too large is not read at all, and a stream only up to the limit."""
    if file.seekable():
        start = file.tell()
        size = file.seek(0, io.SEEK_END) - start
        file.seek(start)
        check_size(size, name)
        if size > 0:  # a device has no size, and may have no end
            return file.read(size)
    data = io.BytesIO()
    while True:
        count = data.write(file.read(_CHUNK) or b"")
        check_size(data.tell(), name)
        if count < _CHUNK:
            return data.getvalue()


def check_annotations(goal: Goal) -> None:
    """Named annotations can be nested in each other, and doubled, without any long line."""
    level: list[tuple[object, int]] = [(annotation, 1) for annotation in goal.annotations]
    total = 0
    for _ in range(MAX_NESTING + 1):
        below: dict[int, tuple[object, int]] = {}  # by identity, with how often each occurs
        for holder, count in level:
            total += count
            parts: Any = holder.arguments if isinstance(holder, Annotation) else holder
            for part in parts:
                if type(part) is list or type(part) is Annotation:
                    below[id(part)] = part, count + below.get(id(part), (part, 0))[1]
        if total > MAX_ANNOTATIONS:
            raise Fault(goal.offset, f"this holds more than {MAX_ANNOTATIONS} annotations")
        if not below:
            return
        level = list(below.values())
    raise Fault(goal.offset, f"annotations are nested more than {MAX_NESTING} deep")
