"""Fixed sets of integers, whose size in memory does not follow their width."""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.standard import Iterable, Iterator, bisect_right

_BATCH = 1000


class IntSet:
    """`ranges` are inclusive, ascending, and neither overlap nor touch."""

    __slots__ = ("ranges",)

    def __init__(self, ranges: list[tuple[int, int]]) -> None:
        self.ranges = ranges

    @classmethod
    def of(cls, values: Iterable[int]) -> IntSet:
        ranges: list[tuple[int, int]] = []
        for value in paced(sorted(values)):
            if ranges and value <= ranges[-1][1] + 1:
                ranges[-1] = (ranges[-1][0], value)
            else:
                ranges.append((value, value))
        return cls(ranges)

    @classmethod
    def between(cls, lo: int, hi: int) -> IntSet:
        return cls([(lo, hi)] if lo <= hi else [])

    def size(self) -> int:
        return sum(hi - lo + 1 for lo, hi in paced(self.ranges))

    def complement(self, lo: int, hi: int) -> IntSet:
        """The integers of lo..hi that are not members."""
        starts = [lo] + [max(lo, end + 1) for _, end in paced(self.ranges)]
        ends = [min(hi, start - 1) for start, _ in paced(self.ranges)] + [hi]
        return IntSet([gap for gap in zip(starts, ends, strict=True) if gap[0] <= gap[1]])

    def __bool__(self) -> bool:
        return bool(self.ranges)

    def __contains__(self, value: int) -> bool:
        after = bisect_right(self.ranges, (value + 1,))
        return after > 0 and value <= self.ranges[after - 1][1]

    def __iter__(self) -> Iterator[int]:
        for lo, hi in self.ranges:
            for start in range(lo, hi + 1, _BATCH):
                spend(10 * min(hi + 1 - start, _BATCH))
                yield from range(start, min(hi + 1, start + _BATCH))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntSet) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return hash(tuple(self.ranges))

    def __repr__(self) -> str:
        return f"IntSet({self.ranges})"
