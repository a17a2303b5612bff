"""Operations on fixed sets, range by range, so that their width costs nothing."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.intset import IntSet


def union(*sets: IntSet) -> IntSet:
    ranges: list[tuple[int, int]] = []
    for lo, hi in paced(sorted([part for s in sets for part in paced(s.ranges)])):
        if ranges and lo <= ranges[-1][1] + 1:
            ranges[-1] = (ranges[-1][0], max(hi, ranges[-1][1]))
        else:
            ranges.append((lo, hi))
    return IntSet(ranges)


def difference(a: IntSet, b: IntSet) -> IntSet:
    if not a:
        return a
    lo, hi = a.ranges[0][0], a.ranges[-1][1]
    return union(a.complement(lo, hi), b).complement(lo, hi)


def intersection(a: IntSet, b: IntSet) -> IntSet:
    return difference(a, difference(a, b))


def symmetric_difference(a: IntSet, b: IntSet) -> IntSet:
    return union(difference(a, b), difference(b, a))


def is_subset(a: IntSet, b: IntSet) -> bool:
    return not difference(a, b)


def precedes(a: IntSet, b: IntSet) -> bool:
    """Is the sorted list of `a` lexicographically before that of `b`?"""
    differing = symmetric_difference(a, b)
    if not differing:
        return False
    first = differing.ranges[0][0]
    other = b if first in a else a
    other_goes_on = bool(other) and other.ranges[-1][1] > first
    return other_goes_on == (first in a)
