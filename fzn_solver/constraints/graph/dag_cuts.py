"""Cuts for an acyclic graph: some arc of each cycle is missing.

They are separated exactly, as shortest cycles in which an arc's length is what its truth lacks
(Grötschel, Jünger and Reinelt 1985).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.heap import pop_heap, push_heap
from cython.cimports.fzn_solver.constraints.graph.digraph import Adjacency
from cython.cimports.fzn_solver.lp.operands import Operands
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector

from fzn_solver.model.structure import Operand

_WHOLE = cython.declare(Value, 1 << 20)  # a length of 1; each arc adds a unit, to keep cycles short
_LONGEST = cython.declare(Value, _WHOLE * 99 // 100)


@cython.final
@cython.cclass
class DagCuts(Separator):
    truths: Operands  # of the arcs
    count: Index
    tails: vector[Index]
    heads: vector[Index]
    leaving: Adjacency
    lengths: vector[Value]
    distances: vector[Value]
    arrivals: vector[Index]  # by node
    heap: vector[Keyed]

    def __init__(
        self, count: Index, tails: list[int], heads: list[int], lp: Programme, truths: list[Operand]
    ) -> None:
        self.truths, self.count = Operands(lp, truths), count
        for tail, head in zip(tails, heads, strict=True):
            self.tails.push_back(tail)
            self.heads.push_back(head)
        self.leaving = Adjacency(count, tails)
        self.lengths.resize(len(tails))
        self.arrivals.resize(count)
        self.is_essential = True

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        for arc in range(self.lengths.size()):
            lack = max(0.0, 1 - self.truths.value(arc))
            self.lengths[arc] = 1 + cython.cast(Value, _WHOLE * lack)
        for start in range(self.count):
            self._cut_cycles_from(lp, start)

    @cython.cfunc
    def _cut_cycles_from(self, lp: Programme, start: Index) -> cython.void:
        """Those whose least node it is: the shortest for each arc that returns to it."""
        leaving = self.leaving
        self.distances.assign(self.count, _LONGEST)
        self.distances[start] = 0
        self.heap.assign(1, Keyed(0, start))
        lp.effort += self.count // 16
        while not self.heap.empty():
            pop_heap(self.heap.begin(), self.heap.end())
            nearest = self.heap.back()
            self.heap.pop_back()
            tail = nearest.index
            if -nearest.key > self.distances[tail]:
                continue
            lp.effort += 3 + (leaving.ends[tail] - leaving.starts[tail]) // 4
            for at in range(leaving.starts[tail], leaving.ends[tail]):
                arc = leaving.arcs[at]
                head, distance = self.heads[arc], self.distances[tail] + self.lengths[arc]
                if head == start and distance < _LONGEST:
                    self._cut(start, arc)
                elif head > start and distance < self.distances[head]:
                    self.distances[head], self.arrivals[head] = distance, arc
                    self.heap.push_back(Keyed(-distance, head))
                    push_heap(self.heap.begin(), self.heap.end())

    @cython.cfunc
    def _cut(self, start: Index, arc: Index) -> cython.void:
        self.truths.add(1, arc)
        while self.tails[arc] != start:
            arc = self.arrivals[self.tails[arc]]
            self.truths.add(1, arc)
            self.truths.add_constant(-1)
        self.truths.offer()
