"""The records from which the invariant graph is made. An expression is known by its number."""

from __future__ import annotations

from enum import IntEnum, auto

from fzn_solver.model.structure import Operand
from fzn_solver.standard import Any, Iterable, NamedTuple, Sequence

WIDEST = 2**58  # no value or partial sum goes beyond it


class UnfitError(Exception):
    """The graph cannot have this: its values might overflow, it is too large, or it cannot hold."""


class Operation(IntEnum):
    INPUT = auto()
    SUM = auto()
    LOOKUP = auto()
    TEST = auto()
    CELL = auto()
    ELEMENT = auto()
    MAXIMUM = auto()
    PRODUCT = auto()
    QUOTIENT = auto()


class Table(NamedTuple):
    entries: Sequence[int]
    least: int
    most: int


class Expression:
    """Children come with weights, and their sum with the offset. For a lookup there are two, and
    that sum is the place in its table; expression 0, the constant 0, fills in for a missing one.
    The first cell of a tally has all its items, each with a weight and an offset."""

    __slots__ = (
        "children",
        "domain",
        "hi",
        "is_required",
        "leaning",
        "limits",
        "lo",
        "offset",
        "operation",
        "start",
        "table",
    )

    def __init__(
        self, operation: Operation, lo: int, hi: int, children: Sequence[Any] = (), offset: int = 0
    ) -> None:
        self.operation = operation
        self.lo = lo
        self.hi = hi
        self.children = children
        self.offset = offset
        self.is_required = False  # `lo..hi` is narrower than the range of its function
        self.leaning = 0  # 1 if only `hi` was narrowed, and -1 if only `lo` was
        self.limits = 0, 0  # what a test asks for; a cell's number and the last one's
        self.table: Table | None = None
        self.domain: list[int] | None = None  # of an input with holes
        self.start: int | None = None  # of an input that does not start at random


def gather(parts: Iterable[tuple[int, Operand]]) -> tuple[dict[int, int], int]:
    """A weighted sum of operands, as weights and an offset."""
    terms: dict[int, int] = {}
    offset = 0
    for weight, (a, x, b) in parts:
        offset += weight * b
        if total := terms.pop(x, 0) + weight * a:
            terms[x] = total
    return terms, offset
