"""The negation of circuit and subcircuit: the last open successor may not complete a tour."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.distinct.last_completion import LastCompletion
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class BrokenTour(LastCompletion):
    first: Value
    may_skip: cython.bint
    successors: vector[Index]
    is_entered: vector[cython.char]

    def __init__(self, xs: list[Var], first: Value, may_skip: bool) -> None:
        super().__init__(xs)
        self.first = first
        self.may_skip = may_skip
        self.successors.resize(self.xs.size())

    @cython.cfunc
    def can_complete(self, d: Domains) -> cython.bint:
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
        self.completion = self.first + missing
        return d.contains(self.xs[self.watched], self.completion) and self._is_one_tour()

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
