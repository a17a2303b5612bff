"""Hall cuts: any k different variables add up to at least the k smallest values that they can take
together (Williams and Yan 2001). On the negated variables they bound the sums from above.

The sets that are tried are the prefixes by value at the point, which is exact if all have the same
lower bound. Those alone converge slowly, so the first turn takes the prefixes by reduced cost: they
are the ones that prove a weighted sum.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.operands import Operands
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, Keyed, sort, vector

from fzn_solver.lp.relaxer import MOST_VALUES, Relaxer
from fzn_solver.model.structure import Operand, negative
from fzn_solver.standard import bisect_left, partial

_FARTHEST = 2**40
_MOST_CUTS = cython.declare(Index, 40)  # of one turn
_FIRST_TERMS = cython.declare(Index, 50_000)  # in the cuts of the first turn, about
_LEAST_SHORTFALL = cython.declare(cython.double, 1e-3)  # of the mean


def separate_sums(rows: Relaxer, xs: list[Operand]) -> None:
    for side in (xs, [*map(negative, xs)]):
        kept = [x for x in side if abs(rows.range(x)[0]) < _FARTHEST]
        lows = [rows.range(x)[0] for x in kept]
        if len(kept) > 1:
            slots = _lowest_slots(sorted(lows), _available(rows, kept))
            firsts = [bisect_left(slots, lo) for lo in lows]
            rows.separate(partial(HallCuts, slots, firsts), kept)


def _available(rows: Relaxer, xs: list[Operand]) -> list[tuple[int, int]]:
    """Ranges that cover the domains. They are sorted, and may overlap."""
    ranges: set[tuple[int, int]] = set()
    values: set[int] = set()
    for x in xs:
        lo, hi = rows.range(x)
        if rows.size(x) <= min(hi - lo, MOST_VALUES):
            values.update(rows.values(x))
        else:
            ranges.add((lo, hi))
    rows.charge(3 * len(xs) + len(values))
    return sorted([*ranges, *zip(values, values, strict=True)])


def _lowest_slots(lows: list[int], ranges: list[tuple[int, int]]) -> list[int]:
    """The values that are used if each variable takes the first free one from its lower bound on.
    Some of the variables, in any order, would use only these."""
    slots: list[int] = []
    at = 0
    for lo in lows:
        value = max(lo, slots[-1] + 1) if slots else lo
        while at < len(ranges) and ranges[at][1] < value:
            at += 1
        slots.append(max(value, ranges[at][0]) if at < len(ranges) else value)
    return slots


@cython.final
@cython.cclass
class HallCuts(Separator):
    operands: Operands
    has_begun: cython.bint
    slots: vector[cython.double]
    firsts: vector[Index]  # by variable: the lowest slot that it can take
    free: UnionFind  # a slot's root is the next that is free
    order: vector[Keyed]
    taken: vector[cython.double]  # in that order
    shortfalls: vector[cython.double]  # of the mean of each prefix

    def __init__(
        self, slots: list[int], firsts: list[int], lp: Programme, xs: list[Operand]
    ) -> None:
        self.operands = Operands(lp, xs)
        self.has_begun = False
        self.free = UnionFind()
        for at in range(len(xs)):
            self.slots.push_back(slots[at])
            self.firsts.push_back(firsts[at])

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        if self.operands.is_sated():
            return
        count: Index = self.slots.size()
        self._measure_prefixes()
        self._cut_prefixes(min(count, _MOST_CUTS if self.has_begun else 2 * _FIRST_TERMS // count))
        self.has_begun = True
        lp.effort += 10 * count

    @cython.cfunc
    def _cut_prefixes(self, parts: Index) -> cython.void:
        """The most violated one in each of so many ranges of lengths."""
        count: Index = self.slots.size()
        for part in range(parts):
            best: Index = part * count // parts
            end: Index = (part + 1) * count // parts
            for at in range(best, end):
                best = at if self.shortfalls[at] > self.shortfalls[best] else best
            if self.shortfalls[best] > _LEAST_SHORTFALL:
                self._cut(best + 1)

    @cython.cfunc
    def _measure_prefixes(self) -> cython.void:
        self.order.clear()
        for at in range(self.slots.size()):
            rank = self.operands.value(at) if self.has_begun else -self.operands.reduced_cost(at)
            self.order.push_back(Keyed(ordinal(rank), at))
        sort(self.order.begin(), self.order.end())
        self.free.reset(self.slots.size() + 1)
        self.taken.clear()
        self.shortfalls.clear()
        shortfall: cython.double = 0
        for each in self.order:
            slot = self.free.find(self.firsts[each.index])
            self.free.merge(slot, slot + 1)
            shortfall += self.slots[slot] - self.operands.value(each.index)
            self.taken.push_back(self.slots[slot])
            self.shortfalls.push_back(shortfall / self.taken.size())

    @cython.cfunc
    def _cut(self, length: Index) -> cython.void:
        for at in range(length):
            self.operands.add(-1, self.order[at].index)
            self.operands.add_constant(self.taken[at])
        self.operands.offer()
