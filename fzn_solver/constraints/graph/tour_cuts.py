"""Cuts for a tour, over the truths of its arcs. As much enters each node as leaves it, so they are
found in the undirected graph of the point's support.

subtours   the tour leaves each set that parts two visited nodes    exact, by minimum cuts
blossoms   of a handle and an odd number of teeth (Edmonds 1965)    by components of fractions

The first are from Dantzig, Fulkerson and Johnson (1954). The search for the second is the odd
component heuristic of Padberg and Hong (1980).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.min_cut import MinCut
from cython.cimports.fzn_solver.algorithms.union_find import UnionFind
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.operands import Operands
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.model.structure import Operand

_ZERO = cython.declare(cython.double, 1e-6)
_LEAST_VIOLATION = cython.declare(cython.double, 0.01)
_TERMS_PER_NODE = cython.declare(Index, 200)  # in the cuts of one turn


@cython.final
@cython.cclass
class TourCuts(Separator):
    """The operands are the truth of each node's loop, and then of the other `arcs`, which are
    sorted. Unless it `is_whole`, the tour may also take arcs that are not among them."""

    truths: Operands
    count: Index
    may_skip: cython.bint
    is_whole: cython.bint
    strays: vector[cython.double]  # by node: what enters and leaves by the missing arcs
    tails: vector[Index]  # by operand
    heads: vector[Index]
    arcs: vector[Index]  # those that the root allows
    starts: vector[Index]  # of each tail's among them
    support: vector[Keyed]  # the arcs with a value, by their lesser and then their greater end
    edges: vector[Index]  # where each begins in the support, and last the end of that
    weights: vector[cython.double]  # by edge
    order: vector[Keyed]
    members: vector[Index]  # of the set that a cut is about
    is_member: vector[cython.char]
    graph: MinCut
    handles: UnionFind

    def __init__(
        self, arcs: list[tuple[int, int]], is_whole: bool, lp: Programme, truths: list[Operand]
    ) -> None:
        self.is_whole = is_whole
        self.truths = Operands(lp, truths)
        self.count = len(truths) - len(arcs)
        self.is_essential = True
        self.graph, self.handles = MinCut(), UnionFind()
        for node in range(self.count):
            self.may_skip |= self.truths.most(node) > 0
            self.tails.push_back(node)
            self.heads.push_back(node)
        for tail, head in arcs:
            self.arcs.push_back(self.tails.size())
            self.tails.push_back(tail)
            self.heads.push_back(head)

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        self._read_support()
        self._merge_directions()
        lp.effort += self.arcs.size() // 2 + 5 * self.support.size()
        self._find_subtours(lp)
        if not self.may_skip and self.count > 5:
            self._find_blossoms(lp)

    @cython.cfunc
    def _read_support(self) -> cython.void:
        """It also forgets the arcs that the root has excluded since."""
        self.support.clear()
        self.starts.assign(self.count + 1, 0)
        kept: Index = 0
        for arc in self.arcs:
            if self.truths.most(arc) > 0:
                tail, head = self.tails[arc], self.heads[arc]
                self.arcs[kept] = arc
                kept += 1
                self.starts[tail + 1] += 1
                if self.truths.value(arc) > _ZERO:
                    lesser: Value = min(tail, head)
                    self.support.push_back(Keyed(lesser * self.count + max(tail, head), arc))
        self.arcs.resize(kept)
        for node in range(self.count):
            self.starts[node + 1] += self.starts[node]

    @cython.cfunc
    def _merge_directions(self) -> cython.void:
        sort(self.support.begin(), self.support.end())
        self.edges.clear()
        self.weights.clear()
        for at in range(self.support.size()):
            if not at or self.support[at].key != self.support[at - 1].key:
                self.edges.push_back(at)
                self.weights.push_back(0)
            self.weights[self.edges.size() - 1] += self.truths.value(self.support[at].index)
        self.edges.push_back(self.support.size())

    @cython.cfunc
    def _arc_of(self, edge: Index) -> Index:
        return self.support[self.edges[edge]].index

    # Subtours

    @cython.cfunc
    def _find_subtours(self, lp: Programme) -> cython.void:
        """The most visited nodes go first, so each source is the best witness for its side."""
        graph, last = self.graph, lp.effort + _TERMS_PER_NODE * self.count
        graph.reset(self.count)
        for edge in range(self.weights.size()):
            arc = self._arc_of(edge)
            graph.add_edge(self.tails[arc], self.heads[arc], self.weights[edge] / 2)
        self.order.clear()
        for node in range(self.count):
            self.order.push_back(Keyed(ordinal(self.truths.value(node)), node))
        sort(self.order.begin(), self.order.end())
        root = self.order[0].index
        graph.is_sink[root] = True
        has_strays: cython.bint = not self.is_whole and self._lead_strays_to(root)
        for at in range(1, self.count):
            node = self.order[at].index
            needed = 1 - self.truths.value(root) - self.truths.value(node) - _LEAST_VIOLATION
            if lp.effort < last and graph.is_cut_off(node, needed):
                self.is_member.assign(self.count, False)
                for member in graph.side:
                    self.is_member[member] = True
                self._list_members(not has_strays)
                self._cut_subtour(root, node)
        lp.effort += graph.work

    @cython.cfunc
    def _lead_strays_to(self, root: Index) -> cython.bint:
        """A missing arc may leave any set. True if the point uses one."""
        self.strays.resize(self.count)
        for node in range(self.count):
            self.strays[node] = 2 - 2 * self.truths.value(node)
        for edge in range(self.weights.size()):
            arc = self._arc_of(edge)
            self.strays[self.tails[arc]] -= self.weights[edge]
            self.strays[self.heads[arc]] -= self.weights[edge]
        has_strays: cython.bint = False
        for node in range(self.count):
            if self.strays[node] > _ZERO:
                has_strays = True
                self.graph.add_edge(node, root, self.strays[node] / 2)
        return has_strays

    @cython.cfunc
    def _list_members(self, may_swap: cython.bint) -> cython.void:
        """Both families of cuts are the same for a set and for the rest, so the smaller serves."""
        size: Index = 0
        for node in range(self.count):
            size += self.is_member[node]
        self.members.clear()
        for node in range(self.count):
            self.is_member[node] ^= may_swap and 2 * size > self.count
            if self.is_member[node]:
                self.members.push_back(node)

    @cython.cfunc
    def _cut_subtour(self, one: Index, other: Index) -> cython.void:
        """Unless one of the two is skipped, an arc leaves the members."""
        self._add_leaving(-1)
        self.truths.add(-1, one)
        self.truths.add(-1, other)
        self.truths.add_constant(1)
        self.truths.offer()

    @cython.cfunc
    def _add_leaving(self, weight: cython.double) -> cython.void:
        """The number of arcs that leave the members. If that is sparser, it is written as the
        number of members less the arcs that stay among them, which missing arcs can only raise."""
        surplus: Index = 0
        for node in self.members:
            for at in range(self.starts[node], self.starts[node + 1]):
                surplus += -1 if self.is_member[self.heads[self.arcs[at]]] else 1
        is_inward: cython.bint = surplus >= 0 or not self.is_whole
        for node in self.members:
            if is_inward:
                self.truths.add_constant(weight)
                self.truths.add(-weight, node)
            for at in range(self.starts[node], self.starts[node + 1]):
                if self.is_member[self.heads[self.arcs[at]]] == is_inward:
                    self.truths.add(-weight if is_inward else weight, self.arcs[at])
            self.truths.lp.effort += (self.starts[node + 1] - self.starts[node]) >> 2

    # Blossoms

    @cython.cfunc
    def _find_blossoms(self, lp: Programme) -> cython.void:
        """Edges that are nearly whole, or nearly absent, may be taken for that."""
        for step in range(3):
            margin: cython.double = _ZERO + 0.15 * step
            self.handles.reset(self.count)
            for edge in range(self.weights.size()):
                if margin < self.weights[edge] < 1 - margin:
                    arc = self._arc_of(edge)
                    self.handles.merge(self.tails[arc], self.heads[arc])
            for root in range(self.count):
                if self.handles.find(root) == root and self.handles.size(root) > 2:
                    self.is_member.resize(self.count)
                    for node in range(self.count):
                        self.is_member[node] = self.handles.find(node) == root
                    lp.effort += self.count + self.weights.size()
                    if self._is_blossom_violated():
                        self._cut_blossom()

    @cython.cfunc
    def _crosses(self, edge: Index) -> cython.bint:
        arc = self._arc_of(edge)
        return self.is_member[self.tails[arc]] != self.is_member[self.heads[arc]]

    @cython.cfunc
    def _is_blossom_violated(self) -> cython.bint:
        """The teeth are the heavy edges that leave the handle. The tour crosses an even number of
        times, so it misses a tooth or takes another edge."""
        teeth: Index = 0
        distance: cython.double = 0
        for edge in range(self.weights.size()):
            if self._crosses(edge):
                teeth += self.weights[edge] > 0.5
                distance += min(self.weights[edge], max(0.0, 1 - self.weights[edge]))
        return teeth % 2 == 1 and distance < 1 - _LEAST_VIOLATION

    @cython.cfunc
    def _cut_blossom(self) -> cython.void:
        """The teeth that are taken, less the arcs that leave, are fewer than half the teeth."""
        self._list_members(True)
        self._add_leaving(-1)
        teeth: Index = 0
        for edge in range(self.weights.size()):
            if self._crosses(edge) and self.weights[edge] > 0.5:
                teeth += 1
                arc = self._arc_of(edge)
                self._add_arc(self.tails[arc], self.heads[arc])
                self._add_arc(self.heads[arc], self.tails[arc])
        self.truths.add_constant(-(teeth // 2))
        self.truths.offer()

    @cython.cfunc
    def _add_arc(self, tail: Index, head: Index) -> cython.void:
        for at in range(self.starts[tail], self.starts[tail + 1]):
            if self.heads[self.arcs[at]] == head:
                self.truths.add(1, self.arcs[at])
