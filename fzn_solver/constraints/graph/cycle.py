"""cycle(n, xs, first): the successors `xs` permute the nodes, numbered from `first`, in n cycles.
A node that is its own successor is a cycle (Régin §2.3).

all_different, by matching unless an annotation asks for less
n lies between the strong components and what the open paths can close     cycle_filter.py

The negation, below, is domain consistent: it takes one value from the last open variable.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.distinct.last_completion import LastCompletion
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, TRUE, Var
from cython.cimports.fzn_solver.model.terms import DEFAULT_STRENGTH, DOMAIN_STRENGTH
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.definition import INT, VAR, VARS, Constraint, Span
from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT
from fzn_solver.constraints.graph.circuit import CIRCUIT, require_numbering, successor_bounds
from fzn_solver.constraints.graph.cycle_filter import CycleFilter


def has_cycles(n: int, successors: list[int], first: int) -> bool:
    unvisited = dict(enumerate(successors, first))
    if sorted(successors) != list(unvisited):
        return False
    cycles = 0
    while unvisited:
        node = unvisited.popitem()[1]
        while node in unvisited:
            node = unvisited.pop(node)
        cycles += 1
    return n == cycles


def post_cycles(p: Poster, n: Var, xs: list[Var], first: int) -> None:
    require_numbering(xs, first)
    count = len(xs)
    p.bound(n, min(count, 1), count)
    if count > 1 and p.lb(n) == p.ub(n) == 1:
        p.post(CIRCUIT, xs, first)
        return
    for x in xs:
        p.bound(x, first, first + count - 1)
        p.encode(x, 4 * count)
    if count < 2 or p.engine.failed:
        return
    values = p.under(TRUE)
    if p.strength == DEFAULT_STRENGTH:
        values.strength = DOMAIN_STRENGTH
    values.post(ALL_DIFFERENT, xs)
    p.add(CycleFilter(n, xs, first))


def post_miscount(p: Poster, n: Var, xs: list[Var], first: int) -> None:
    require_numbering(xs, first)
    if len(set(xs)) == len(xs):
        p.add(Miscount(n, xs, first))


def cycle_bounds(n: Span, spans: list[Span], first: int) -> None:
    n.supply(0, len(spans))
    successor_bounds(spans, first)


@cython.final
@cython.cclass
class Miscount(LastCompletion):
    count: Index  # of nodes
    first: Value
    predecessors: vector[Index]

    def __init__(self, n: Var, xs: list[Var], first: Value) -> None:
        super().__init__([*xs, n])
        self.count = len(xs)
        self.first = first

    @cython.cfunc
    def can_complete(self, d: Domains) -> cython.bint:
        self.predecessors.assign(self.count, NONE)
        for node in range(self.count):
            value = d.lb(self.xs[node])
            if node == self.watched:
                continue
            if not self.first <= value < self.first + self.count:
                return False
            if self.predecessors[value - self.first] != NONE:
                return False
            self.predecessors[value - self.first] = node
        for node in range(self.count):
            if self.predecessors[node] == NONE:
                self.predecessors[node] = self.watched
                self.completion = self.first + node
        cycles = self._erase_cycles()
        if self.watched == self.count:
            self.completion = cycles
        elif cycles != d.lb(self.xs[self.count]):
            return False
        return d.contains(self.xs[self.watched], self.completion)

    @cython.cfunc
    def _erase_cycles(self) -> Index:
        """Returns how many there were."""
        cycles: Index = 0
        for start in range(self.count):
            cycles += self.predecessors[start] != NONE
            node = start
            while self.predecessors[node] != NONE:
                before = self.predecessors[node]
                self.predecessors[node] = NONE
                node = before
        return cycles


CYCLE = Constraint(
    "pysolver_cycle", (VAR, VARS, INT), has_cycles, post_cycles, post_miscount, bounds=cycle_bounds
)

CONSTRAINTS = [CYCLE]
