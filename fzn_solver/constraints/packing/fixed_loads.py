"""Bin packing where a literal for each item and bin would be too many.

A load is at least the weight of the items that are fixed to its bin. An item's bounds step over the
bins that have no room for it when they move, and when the search is about to decide on it. So the
least value of each item in turn is first fit.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, ZERO, Bound, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.definition import INT, INTS, VARS, Constraint

MOST_PAIRS = 500_000  # of an item and a bin, that get literals by default
MOST_BINS = 200  # that do, however many items there are


def is_vast(p: Poster, items: int, bins: int) -> bool:
    is_large = items * bins > MOST_PAIRS and bins > MOST_BINS
    return is_large and p.has_default_strength() and not p.is_guarded()


def are_within_loads(loads: list[int], first: int, bins: list[int], weights: list[int]) -> bool:
    rooms = dict(enumerate(loads, first))
    for number, weight in zip(bins, weights, strict=True):
        rooms[number] = rooms.get(number, -1) - weight
    return min(rooms.values(), default=0) >= 0


def post_fixed_loads(
    p: Poster, loads: list[Var], first: int, bins: list[Var], weights: list[int]
) -> None:
    """There must be no guard, and the total must fit in 62 bits."""
    for x in bins:
        p.bound(x, first, first + len(loads) - 1)
    for load in loads:
        p.clause([p.ge(load, 0)])
    p.add(FixedLoads(loads, first, bins, weights))


FIXED_LOADS = Constraint("fixed_loads", (VARS, INT, VARS, INTS), are_within_loads, post_fixed_loads)


@cython.final
@cython.cclass
class FixedLoads(Propagator):
    """Tags are items. A reason notes an item and how far it stepped, or NONE and a bin."""

    loads: vector[Var]
    first: Value
    xs: vector[Var]
    weights: vector[Value]
    contents: vector[Value]  # trailed, by bin
    newest: vector[Value]  # trailed, by bin: the head of the list of its items
    older: vector[Index]  # by item: the next in that list
    is_packed: vector[Value]  # trailed, by item

    def __init__(self, loads: list[Var], first: Value, bins: list[Var], weights: list[int]) -> None:
        self.first = first
        for load in loads:
            self.loads.push_back(load)
        for x, weight in zip(bins, weights, strict=True):
            self.xs.push_back(x)
            self.weights.push_back(weight)
        self.contents.resize(len(loads))
        self.newest.assign(len(loads), NONE)
        self.older.resize(len(bins))
        self.is_packed.resize(len(bins))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for item in range(self.xs.size()):
            d.watch_bounds(self.xs[item], item)
            d.watch_decisions(self.xs[item], item)
        d.subscriptions = self.loads.size() // 2  # for the engine's estimate of what a run costs
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        item: Index
        for item in range(self.xs.size() if self.fresh else 0):
            self.changed.push_back(item)
        for item in self.changed:
            self._step_over(d, item)
            if d.is_fixed(self.xs[item]) and not self.is_packed[item] and not self._pack(d, item):
                return False
        return True

    @cython.cfunc
    def refresh(self, d: Domains, tag: Index, wish: Bound) -> cython.void:
        value = wish.value if wish.var == self.xs[tag] else -wish.value
        if wish.var != ZERO and self._is_full(d, value, tag):
            self._because_full(d, value, tag)
            d.remove(self.xs[tag], value, d.reason())
        else:
            self._step_over(d, tag)

    @cython.cfunc
    def _pack(self, d: Domains, item: Index) -> cython.bint:
        place: Index = d.lb(self.xs[item]) - self.first
        content = self.contents[place] + self.weights[item]
        self.older[item] = self.newest[place]
        d.store(cython.address(self.is_packed[item]), True)
        d.store(cython.address(self.newest[place]), item)
        d.store(cython.address(self.contents[place]), content)
        load = self.loads[place]
        return content <= d.lb(load) or d.set_lb(load, content, lazy_pair(d, NONE, place))

    @cython.cfunc
    @cython.inline
    def _is_full(self, d: Domains, value: Value, item: Index) -> cython.bint:
        place = value - self.first
        return self.contents[place] + self.weights[item] > d.ub(self.loads[place])

    @cython.cfunc
    def _step_over(self, d: Domains, item: Index) -> cython.void:
        """Up to the other bound at most, so it cannot fail."""
        for sign in range(2):
            x: Var = self.xs[item] ^ sign
            value = d.lb(x)
            while value < d.ub(x) and self._is_full(d, -value if sign else value, item):
                value += 1
            if value > d.lb(x):
                d.set_lb(x, value, lazy_pair(d, item, value))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        item, noted = noted_pair(d, payload)
        if item == NONE:
            self._because_packed(d, noted, bound)
            return
        d.because_lb(x)
        for value in range(d.past_lb(x), min(bound, noted)):
            self._because_full(d, value if x == self.xs[item] else -value, item)

    @cython.cfunc
    def _because_full(self, d: Domains, value: Value, item: Index) -> cython.void:
        load = self.loads[value - self.first]
        d.because_ub(load)
        self._because_packed(d, value - self.first, d.past_ub(load) + 1 - self.weights[item])

    @cython.cfunc
    def _because_packed(self, d: Domains, place: Index, weight: Value) -> cython.void:
        item: Index = self.newest[place]
        while weight > 0 and item != NONE:
            if d.past_lb(self.xs[item]) == d.past_ub(self.xs[item]):
                d.because_fixed(self.xs[item])
                weight -= self.weights[item]
            item = self.older[item]
