"""An assignment with all that follows from it, brought up to date move by move.

Inputs hold the assignment, and every other node is a function of earlier ones: an invariant, as
in Michel and Van Hentenryck's Localizer (CP 1997). A move assigns some inputs, propagates in order
of depth, and is then committed or undone. It costs what it changes.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector
from cython.cimports.fzn_solver.search.local.records import (
    CELL,
    ELEMENT,
    MAXIMUM,
    PRODUCT,
    SUM,
    TEST,
    Node,
    Readers,
    Term,
    size_of,
)

from fzn_solver.standard import TYPE_CHECKING

TICKS_PER_WORK = 10  # a tick is about the time of one lookup


class InvariantGraph:
    """`Wiring` fills it. Node 0 is the constant 0."""

    if TYPE_CHECKING:
        nodes: vector[Node]
        values: vector[Value]
        readers: vector[Readers]
        terms: vector[Term]
        tables: vector[Value]
        units: vector[float]  # by node, a weight that makes one term's violation about 1
        inputs: vector[Index]
        domains: vector[vector[Value]]  # of the inputs that have holes
        violated: vector[Index]
        places: vector[Index]  # in `violated`
        # What the move has done so far.
        moved: vector[Index]  # inputs
        touched: vector[Index]  # other nodes
        broken: vector[Index]  # those of them that were at some time more violated than before
        queues: vector[vector[Index]]  # by depth

    def __init__(self, seed: int) -> None:
        self.state: Bits = seed
        self.queued = 0
        self.objective = 0  # a sum, to be minimised
        self.penalty = 0.0  # what the move has added to the weighted violation
        self.breach = 0.0  # likewise, at the strict nodes
        self.ticks = 0

    @property
    def cost(self) -> int:
        return self.nodes[self.objective].sum

    @property
    def violations(self) -> int:
        return self.violated.size()

    def collect_work(self) -> int:
        """What has been done since the last call, in the engine's unit."""
        work, self.ticks = self.ticks // TICKS_PER_WORK, 0
        return work

    def take(self, values: list[int]) -> None:
        """Gives the inputs these values, in order, where their domains allow."""
        ticks = self.ticks
        for at in range(self.inputs.size()):
            if self.allows(self.inputs[at], values[at]):
                self.assign(self.inputs[at], values[at])
        self.propagate()
        self.commit()
        spend((self.ticks - ticks) >> 3)

    def cap(self, nodes: list[int], most: Value) -> None:
        """Lowers the ranges of nodes that nothing reads."""
        for index in nodes:
            self.nodes[index].hi = max(min(self.nodes[index].hi, most), self.nodes[index].lo)
            self._shift(index, 0)
        self.propagate()
        self.commit()

    def scatter(self) -> None:
        values = []
        for node in self.inputs:
            values.append(self.any_value(node))
        self.take(values)

    # Values

    def below(self, count: Value) -> Index:
        """A random number, from Knuth's linear congruential generator. The count has 31 bits."""
        self.state = self.state * cython.cast(Bits, 6364136223846793005) + 1
        return cython.cast(Index, (self.state >> 32) * cython.cast(Bits, count) >> 32)

    def allows(self, node: Index, value: Value) -> cython.bint:
        if not self.nodes[node].lo <= value <= self.nodes[node].hi:
            return False
        domain = cython.address(self.domains[node])
        first: Index = 0
        count: Index = domain.size()
        while count > 1:
            half: Index = count >> 1
            first += half if domain[0][first + half] <= value else 0
            count -= half
        return not count or domain[0][first] == value

    def any_value(self, node: Index) -> Value:
        if self.domains[node].empty():
            return self.nodes[node].lo + self.below(self.nodes[node].hi - self.nodes[node].lo + 1)
        return self.domains[node][self.below(self.domains[node].size())]

    def entry(self, term: cython.pointer[Term]) -> Value:
        """Of a term with a table."""
        row = self.values[term.x] * term.x_stride
        return self.tables[term.base + row + self.values[term.y] * term.y_stride]

    def support(self, node: cython.pointer[Node]) -> Index:
        """The child whose value an element or a maximum has."""
        if node.kind == ELEMENT:
            last: Value = node.end - node.first - 2
            return self.terms[node.first + 1 + max(0, min(node.sum, last))].x
        found: Index = self.terms[node.first].x
        for at in range(node.first + 1, node.end):
            if self.values[self.terms[at].x] > self.values[found]:
                found = self.terms[at].x
        self.ticks += node.end - node.first
        return found

    def evaluate(self, node: cython.pointer[Node]) -> Value:
        total: Value = node.sum
        if node.kind == SUM or node.kind == CELL:
            return total
        if node.kind == TEST:
            return 1 if node.least <= total <= node.most else 0
        if node.kind == ELEMENT or node.kind == MAXIMUM:
            return self.values[self.support(node)]
        left = self.values[self.terms[node.first].x]
        right = self.values[self.terms[node.first + 1].x]
        if node.kind == PRODUCT:
            return left * right
        return left // right if right else 0

    # Moves

    def assign(self, node: Index, value: Value) -> cython.void:
        """Of an input. The other nodes wait for `propagate`."""
        if value != self.values[node]:
            if not self.nodes[node].is_touched:
                self.nodes[node].is_touched = True
                self.moved.push_back(node)
            self._announce(node, value)

    def propagate(self) -> cython.void:
        depth: Index = 0
        while self.queued > self.queues[0].size():
            depth += 1
            for node in self.queues[depth]:
                self._settle(node)
            self.queues[depth].clear()
        for node in self.queues[0]:
            self._settle(node)
        self.queues[0].clear()
        self.ticks += 4 + depth

    def commit(self) -> cython.void:
        for index in self.moved:
            self.nodes[index].kept_value = self.values[index]
            self.nodes[index].is_touched = False
        for index in self.touched:
            node = cython.address(self.nodes[index])
            if node.need != node.kept_need:
                self.list_violation(index)
            node.kept_value, node.kept_sum, node.kept_need = self.values[index], node.sum, node.need
            node.is_touched = False
        _begin_move(self)

    def undo(self) -> cython.void:
        """After `propagate`."""
        for index in self.moved:
            self.values[index] = self.nodes[index].kept_value
            self.nodes[index].is_touched = False
        for index in self.touched:
            node = cython.address(self.nodes[index])
            self.values[index], node.sum, node.need = node.kept_value, node.kept_sum, node.kept_need
            node.is_touched = False
        _begin_move(self)

    def list_violation(self, node: Index) -> cython.void:
        place = self.places[node]
        if self.nodes[node].need:
            if place == NONE:
                self.places[node] = self.violated.size()
                self.violated.push_back(node)
        elif place != NONE:
            self.violated[place] = self.violated.back()
            self.places[self.violated[place]] = place
            self.violated.pop_back()
            self.places[node] = NONE

    def _settle(self, index: Index) -> cython.void:
        node = cython.address(self.nodes[index])
        node.is_queued = False
        self.queued -= 1
        self.ticks += 7
        exact = self.evaluate(node)
        value: Value = max(node.lo, min(exact, node.hi))
        if value - exact != node.need:
            growth = size_of(value - exact) - size_of(node.need)
            if node.is_strict:
                self.breach += growth
            else:
                self.penalty += node.weight * growth
            node.need = value - exact
            if size_of(node.need) > size_of(node.kept_need):
                self.broken.push_back(index)
        if not node.depth:
            self.values[index] = value
        elif value != self.values[index]:
            self._announce(index, value)

    def _announce(self, node: Index, value: Value) -> cython.void:
        old = self.values[node]
        self.values[node] = value
        readers = cython.address(self.readers[node])
        self.ticks += 6 + 2 * readers.sums.size() + 5 * readers.loads.size()
        for edge in readers.sums:
            self._shift(edge.index, edge.key * (value - old))
        if not readers.lookups.empty():
            self._look_up(node, old, value)
        if not readers.by_value.empty():
            for edge in readers.by_value[old - self.nodes[node].lo]:
                self._shift(edge.index, -edge.key)
                self.ticks += 4
            for edge in readers.by_value[value - self.nodes[node].lo]:
                self._shift(edge.index, edge.key)
        for load in readers.loads:
            left: Value = old + load.shift
            entered: Value = value + load.shift
            if load.first <= left < load.end:
                self._shift(left, -load.weight)
                self.nodes[left].partner = entered
            if load.first <= entered < load.end:
                self._shift(entered, load.weight)
                self.nodes[entered].partner = left
        for edge in readers.selections:
            self.ticks += 1
            if edge.key != NONE:
                if self.nodes[edge.index].sum == edge.key:
                    self._shift(edge.index, 0)
            elif max(old, value) >= self.values[edge.index] - self.nodes[edge.index].need:
                self._shift(edge.index, 0)

    def _look_up(self, node: Index, old: Value, value: Value) -> cython.void:
        """The lookups of one reader are neighbours, so each reader is told once."""
        lookups = self.readers[node].lookups.data()
        count: Index = self.readers[node].lookups.size()
        values, tables = self.values.data(), self.tables.data()
        reader: Index = lookups[0].reader
        change: Value = 0
        self.ticks += count
        for at in range(count):
            lookup = cython.address(lookups[at])
            if lookup.reader != reader:
                if change:
                    self._shift(reader, change)
                reader, change = lookup.reader, 0
            line = lookup.base + values[lookup.other] * lookup.other_stride
            step = tables[line + value * lookup.stride] - tables[line + old * lookup.stride]
            change += lookup.weight * step
        if change:
            self._shift(reader, change)

    def _shift(self, index: Index, amount: Value) -> cython.void:
        node = cython.address(self.nodes[index])
        node.sum += amount
        if not node.is_queued:
            node.is_queued = True
            self.queued += 1
            self.queues[node.depth].push_back(index)
            if not node.is_touched:
                node.is_touched = True
                self.touched.push_back(index)


@cython.cfunc
@cython.inline
def _begin_move(graph: InvariantGraph) -> cython.void:
    graph.moved.clear()
    graph.touched.clear()
    graph.broken.clear()
    graph.penalty = graph.breach = 0
