"""Walks from a node down to an input that could change it in a given way.

Within a move the walk leaves alone the inputs that have moved, and offers the others the values
that those gave up. So repairing a clash gives a Kempe chain, and repairing a count gives a swap.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value
from cython.cimports.fzn_solver.search.local.graph import InvariantGraph
from cython.cimports.fzn_solver.search.local.records import (
    CELL,
    ELEMENT,
    INPUT,
    MAXIMUM,
    SUM,
    TEST,
    Node,
    Term,
    size_of,
)

_MOST_SCANNED = cython.declare(Index, 64)  # values of one node in a table
_FAR = cython.declare(cython.double, 1e30)


class Repair:
    """A step of the walk is a child with the change that is needed of it, or else NONE."""

    def __init__(self, graph: InvariantGraph) -> None:
        self.graph = graph
        self.wanted = 0  # of the input that was found; it may not be in the domain
        self.is_exact = False  # no other value would do
        self.turn = Keyed(0, NONE)  # the best step through a table, and how far it falls short
        self.miss = 0.0

    def find(self, index: Index, need: Value) -> Index:
        """An input that may change the node's function by `need`, or NONE."""
        graph = self.graph
        self.is_exact = False
        while index != NONE and graph.nodes[index].kind != INPUT:
            node = cython.address(graph.nodes[index])
            graph.ticks += 20
            if node.kind == SUM:
                step = self._through_sum(node, need)
            elif node.kind == TEST:
                step = self._through_sum(node, self._need_of_test(node))
            elif node.kind == CELL:
                step = self._through_cell(index, need)
            elif node.kind == ELEMENT:
                step = self._through_element(node, need)
            elif node.kind == MAXIMUM and (need < 0 or graph.below(2)):
                step = Keyed(need, graph.support(node))
            else:
                child = graph.terms[node.first + graph.below(node.end - node.first)].x
                step = Keyed(need if node.kind == MAXIMUM else 2 * graph.below(2) - 1, child)
                self.is_exact = False
            index, need = step.index, step.key
        if index == NONE or self._is_pinned(index):
            return NONE
        self.wanted = graph.values[index] + need
        return index

    def _has_changed(self, node: Index) -> cython.bint:
        return self.graph.values[node] != self.graph.nodes[node].kept_value

    def _is_pinned(self, node: Index) -> cython.bint:
        return not node or (self.graph.nodes[node].kind == INPUT and self._has_changed(node))

    def _need_of_test(self, node: cython.pointer[Node]) -> Value:
        """The least change of the sum that gives the test its other outcome."""
        up: Value = node.least - node.sum
        down: Value = node.most - node.sum
        if up > 0 or down < 0:
            return up if up > 0 else down
        return up - 1 if self.graph.below(2) - up <= down else down + 1

    def _through_sum(self, node: cython.pointer[Node], need: Value) -> Keyed:
        """By a random term that can help; if possible one that the move has not changed."""
        graph = self.graph
        count: Index = node.end - node.first
        at: Index = node.first + graph.below(count)
        found = Keyed(0, NONE)
        for _ in range(count):
            at = at + 1 if at + 1 < node.end else node.first
            graph.ticks += 3
            term = cython.address(graph.terms[at])
            step = (
                self._through_term(term, need)
                if term.y == NONE
                else self._through_table(term, need)
            )
            if step.index != NONE:
                found = step
                if not self._has_changed(step.index):
                    break
        return found

    def _through_term(self, term: cython.pointer[Term], need: Value) -> Keyed:
        child, value = cython.address(self.graph.nodes[term.x]), self.graph.values[term.x]
        step: Value = child.hi - value if (need > 0) == (term.weight > 0) else child.lo - value
        if not step or self._is_pinned(term.x):
            return Keyed(0, NONE)
        enough: Value = (size_of(need) - 1) // size_of(term.weight) + 1
        return Keyed(max(-enough, min(step, enough)), term.x)

    def _through_table(self, term: cython.pointer[Term], need: Value) -> Keyed:
        graph = self.graph
        if graph.entry(term) == (term.most if (need > 0) == (term.weight > 0) else term.least):
            return Keyed(0, NONE)
        self.turn, self.miss = Keyed(0, NONE), _FAR
        is_x_first: cython.bint = graph.below(2) == 0
        if is_x_first:
            self._scan(term, need, term.x, term.x_stride, term.y)
        self._scan(term, need, term.y, term.y_stride, term.x)
        if not is_x_first:
            self._scan(term, need, term.x, term.x_stride, term.y)
        self.is_exact = False
        node: Index = term.x if is_x_first else term.y
        if self.turn.index == NONE and term.y and not self._is_pinned(node):  # it takes both
            return Keyed(1 if graph.values[node] < graph.nodes[node].hi else -1, node)
        return self.turn

    def _scan(
        self, term: cython.pointer[Term], need: Value, node: Index, stride: Index, other: Index
    ) -> cython.void:
        """Looks for the value of one node that comes nearest to the need, from the vacated one."""
        graph = self.graph
        if not self.miss or self._is_pinned(node):
            return
        lo, hi, now = graph.nodes[node].lo, graph.nodes[node].hi, graph.values[node]
        if not self._has_changed(other) and not graph.moved.empty():
            other = graph.moved.back()
        value: Value = graph.nodes[other].kept_value
        if not self._has_changed(other) or not lo <= value <= hi:
            value = lo + graph.below(min(hi - lo + 1, 1 << 30))
        at = term.base + graph.values[term.x] * term.x_stride + graph.values[term.y] * term.y_stride
        handicap: cython.double = _FAR / 2 if self._has_changed(node) else 0
        for _ in range(min(hi - lo + 1, _MOST_SCANNED)):
            graph.ticks += 2
            gain = term.weight * (graph.tables[at + (value - now) * stride] - graph.tables[at])
            miss = handicap + size_of(need - gain)
            if gain and (gain > 0) == (need > 0) and miss < self.miss and graph.allows(node, value):
                self.turn, self.miss = Keyed(value - now, node), miss
                if not miss:
                    return
            value = value + 1 if value < hi else lo

    def _through_cell(self, index: Index, need: Value) -> Keyed:
        """An item that is to enter comes from where the last one went, and the other way round."""
        graph = self.graph
        node = cython.address(graph.nodes[index])
        count: Index = node.end - node.first
        partner: Value = node.least + node.partner - index
        has_partner: cython.bint = node.sum != node.kept_sum and 0 <= partner <= node.most
        at: Index = node.first + graph.below(count)
        found = Keyed(0, NONE)
        for _ in range(count):
            at = at + 1 if at + 1 < node.end else node.first
            graph.ticks += 2
            term = cython.address(graph.terms[at])
            cell: Value = graph.values[term.x] + term.base
            is_to_enter: cython.bint = (need > 0) == (term.weight > 0)
            if is_to_enter == (cell == node.least) or not term.x or self._has_changed(term.x):
                continue
            self.is_exact = is_to_enter
            if not is_to_enter:
                other = partner if has_partner else graph.below(node.most + 1)
                return Keyed(other - cell if other != cell else 2 * graph.below(2) - 1, term.x)
            if graph.allows(term.x, node.least - term.base):
                found = Keyed(node.least - cell, term.x)
                if not has_partner or cell == partner:
                    break
        return found

    def _through_element(self, node: cython.pointer[Node], need: Value) -> Keyed:
        """The move changed either the selector or the selected item, so the other follows."""
        graph = self.graph
        selector, selected = cython.address(graph.terms[node.first]), graph.support(node)
        is_free: cython.bint = not self._has_changed(selected) and selected != 0
        if is_free and (node.sum != node.kept_sum or graph.below(2)):
            return Keyed(need, selected)
        count: Index = node.end - node.first - 1
        start, wanted = graph.below(count), graph.values[selected] + need
        step: Value = 2 * graph.below(2) - 1
        graph.ticks += count
        for turn in range(count):
            at = start + turn if start + turn < count else start + turn - count
            if graph.values[graph.terms[node.first + 1 + at].x] == wanted:
                step = (at - node.sum) // selector.weight
                break
        self.is_exact = False
        return Keyed(step, selector.x if step else NONE)
