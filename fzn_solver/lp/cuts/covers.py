"""Lifted covers: binaries that together weigh more than a knapsack holds.

Without an overflow the lifting is that of Letchford and Souli, "On lifted cover inequalities: a new
lifting procedure with unusual properties" (2019). With one it is that of Marchand and Wolsey, "The
0-1 knapsack problem with a single continuous variable" (1999), which gives a lifted flow cover
where variable bounds were substituted. Both are superadditive, so the order does not matter.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.cuts.knapsack import Knapsack
from cython.cimports.fzn_solver.lp.cuts.records import roughly
from cython.cimports.fzn_solver.native import Index, Keyed, Wide, sort, vector

from fzn_solver.standard import TYPE_CHECKING

_MOST_ITEMS = cython.declare(Index, 4000)  # so many times a weight still fits
_INSIDE = cython.declare(cython.double, 1e-5)


class Covers:
    if TYPE_CHECKING:
        cover: vector[Keyed]  # items, the heaviest first
        sums: vector[Wide]  # where the lifting function steps up

    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack = knapsack
        self.surplus = 0  # of the cover's weight over the capacity

    def offer(self) -> cython.bint:
        """An item that is not binary is dropped, or joins the overflow."""
        knapsack = self.knapsack
        overflows: cython.bint = knapsack.overflow_norm > 0
        for at in range(knapsack.items.size()):
            item = cython.address(knapsack.items[at])
            if item.most == 1 and item.weight < 0:
                knapsack.complement(item)
            item.gain = min(item.weight, 0)
            overflows |= item.weight < 0
        knapsack.survey.lp.effort += 3 * knapsack.items.size()
        if knapsack.capacity <= 0 or knapsack.items.size() > _MOST_ITEMS or not self._choose():
            return False
        if overflows and self._weight(0) <= self.surplus:
            return False
        limit = self._lift_flow_cover() if overflows else self._lift_knapsack_cover()
        excess: cython.double = -roughly(limit) - knapsack.overflow
        for at in range(knapsack.items.size()):
            excess += roughly(knapsack.items[at].gain) * knapsack.items[at].value
        unit: cython.double = roughly(self.surplus) if overflows else 1.0
        return excess > 1e-3 * unit and knapsack.offer(limit, 0)

    def _choose(self) -> cython.bint:
        """Greedily by value, and the heavier first among equals."""
        knapsack, items = self.knapsack, self.knapsack.items.data()
        self.cover.clear()
        for at in range(knapsack.items.size()):
            if items[at].most == 1 and items[at].value > _INSIDE:
                merit = items[at].value + 1e-6 * items[at].size / knapsack.total.size
                self.cover.push_back(Keyed(-ordinal(merit), at))
        sort(self.cover.begin(), self.cover.end())
        knapsack.survey.lp.effort += 4 * self.cover.size()
        self.surplus = -knapsack.capacity
        noise: Wide = knapsack.capacity >> 40
        count: Index = 0
        while count < self.cover.size() and self.surplus <= noise:
            self.surplus += self._weight(count)
            self.cover[count].key = -ordinal(items[self.cover[count].index].size)
            count += 1
        self.cover.resize(count)
        sort(self.cover.begin(), self.cover.end())
        for place in range(1, count):  # doubles cannot tell all weights apart
            while place and self._weight(place - 1) < self._weight(place):
                self.cover[place - 1], self.cover[place] = self.cover[place], self.cover[place - 1]
                place -= 1
        return self.surplus > noise

    def _weight(self, place: Index) -> Wide:
        return self.knapsack.items[self.cover[place].index].weight

    def _sums_below(self, weight: Wide) -> Index:
        lo: Index = 0
        hi: Index = self.sums.size()
        while lo < hi:
            middle: Index = (lo + hi) >> 1
            if self.sums[middle] < weight:
                lo = middle + 1
            else:
                hi = middle
        return lo

    def _lift_knapsack_cover(self) -> Wide:
        """The heavy members are cut down to one level, at which the cover just fits. Returns the
        limit."""
        knapsack = self.knapsack
        count: Index = self.cover.size()
        heavy: Index = 1
        room: Wide = self._weight(0) - self.surplus  # for the heavy ones
        while heavy < count and self._weight(heavy) * heavy > room:
            room += self._weight(heavy)
            heavy += 1
        self.sums.clear()
        for place in range(count):
            if place < heavy:
                self.sums.push_back(room * (place + 1) // heavy)
            else:
                self.sums.push_back(self.sums.back() + self._weight(place))
        for at in range(knapsack.items.size()):
            if knapsack.items[at].most == 1:
                knapsack.items[at].gain = self._sums_below(knapsack.items[at].weight)
        for place in range(heavy, count):
            knapsack.items[self.cover[place].index].gain = 1
        return count - 1

    def _lift_flow_cover(self) -> Wide:
        """Returns the limit."""
        knapsack, surplus = self.knapsack, self.surplus
        self.sums.clear()
        total: Wide = 0
        for place in range(self.cover.size()):
            if self._weight(place) > surplus:
                total += self._weight(place)
                self.sums.push_back(total)
        for at in range(knapsack.items.size()):
            item = cython.address(knapsack.items[at])
            if item.most == 1:
                steps: Index = min(self._sums_below(item.weight), self.sums.size() - 1)
                item.gain = steps * surplus + max(item.weight - self.sums[steps] + surplus, 0)
        limit: Wide = -surplus
        for place in range(self.cover.size()):
            gain: Wide = min(self._weight(place), surplus)
            knapsack.items[self.cover[place].index].gain = gain
            limit += gain
        return limit
