"""The negation of circuit and subcircuit, domain consistent.

Two permutations never differ in one place alone. So while two successors are open, every value
of either has a support, and the filter sleeps on those two. The last open successor loses the
one value that would complete a tour, in O(n).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class BrokenTour(Propagator):
    xs: vector[Var]
    first: Value
    may_skip: cython.bint
    watched: Index  # these two are open, if so many are; `watched` is the last to be
    spare: Index
    successors: vector[Index]
    is_entered: vector[cython.char]

    def __init__(self, xs: list[Var], first: Value, may_skip: bool) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.first = first
        self.may_skip = may_skip
        self.successors.resize(self.xs.size())

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_fixed(x)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if self._has_two_open(d) or not self._can_complete(d):
            return True
        value = self.first + self.successors[self.watched]
        return d.remove(self.xs[self.watched], value, self._because_fixed(d, self.watched))

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._has_two_open(d) or not d.is_fixed(self.xs[self.watched]):
            return NONE
        return self._because_fixed(d, NONE) if self._can_complete(d) else NONE

    @cython.cfunc
    def _has_two_open(self, d: Domains) -> cython.bint:
        if d.is_fixed(self.xs[self.watched]):
            self.watched = self._next_open(d, self.watched)
        if self.spare == self.watched or d.is_fixed(self.xs[self.spare]):
            self.spare = self._next_open(d, self.watched)
        return self.spare != self.watched

    @cython.cfunc
    def _next_open(self, d: Domains, start: Index) -> Index:
        """The first open successor after `start`, round the ring; failing that, `start`."""
        node = start
        while True:
            node = node + 1 if node + 1 < self.xs.size() else 0
            if node == start or not d.is_fixed(self.xs[node]):
                return node

    @cython.cfunc
    def _can_complete(self, d: Domains) -> cython.bint:
        """Can the watched node make a tour of the others' successors?"""
        count: Index = self.xs.size()
        self.is_entered.assign(count, False)
        for node in range(count):
            value = d.lb(self.xs[node])
            if node == self.watched:
                continue
            if not self.first <= value < self.first + count or self.is_entered[value - self.first]:
                return False
            self.successors[node] = value - self.first
            self.is_entered[value - self.first] = True
        missing: Index = 0
        while self.is_entered[missing]:
            missing += 1
        self.successors[self.watched] = missing
        return d.contains(self.xs[self.watched], self.first + missing) and self._is_one_tour()

    @cython.cfunc
    def _is_one_tour(self) -> cython.bint:
        start: Index = 0
        unvisited: Index = 0
        for node in range(self.xs.size()):
            if self.successors[node] != node:
                start = node
                unvisited += 1
            elif not self.may_skip:
                return False
        node = self.successors[start]
        while node != start:
            node = self.successors[node]
            unvisited -= 1
        return unvisited <= 1

    @cython.cfunc
    def _because_fixed(self, d: Domains, spared: Index) -> Reason:
        for node in range(self.xs.size()):
            if node != spared:
                d.because_fixed(self.xs[node])
        return d.reason()
