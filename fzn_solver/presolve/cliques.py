"""Replaces a clique of binary clauses by an at-most-one, and one of x != y by all_different."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import (
    ALWAYS,
    AT_MOST_ONE,
    CLAUSE,
    DIFFERENT,
    ROW,
    positive,
    variable_of,
)
from cython.cimports.fzn_solver.model.terms import INT
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector, wide
from cython.cimports.fzn_solver.presolve.draft import Draft

from fzn_solver.constraints.registry import POSTED, Form
from fzn_solver.model.items import Ref

_FEWEST = cython.declare(Index, 4)  # members of a clique
_STEPS = cython.declare(Value, 100)  # the work allowed for each edge


def cover_binary_clauses(draft: Draft) -> None:
    model, cliques = draft.model, _Cliques(draft)
    for place in range(model.items.size()):
        item = model.items[place]
        if item.form == CLAUSE and item.guard == ALWAYS and item.count == 2:
            a, b = model.literals[item.first], model.literals[item.first + 1]
            cliques.add_edge(a ^ 1, b ^ 1, place)
    cliques.cover(False)


def cover_disequations(draft: Draft) -> None:
    model, cliques = draft.model, _Cliques(draft)
    for place in range(model.items.size()):
        item = model.items[place]
        if item.form != ROW or item.relation != DIFFERENT or item.guard != ALWAYS:
            continue
        if item.count == 2 and item.limit == 0 and not item.strength:
            x, y = model.summands[item.first], model.summands[item.first + 1]
            if (
                x.weight == -y.weight
                and model.variables[x.variable].kind == model.variables[y.variable].kind == INT
            ):
                cliques.add_edge(positive(x.variable), positive(y.variable), place)
    cliques.cover(True)


@cython.final
@cython.cclass
class _Cliques:
    """Covers the edges greedily. A clique must cover as many new edges as it has members.
    A node is a literal for at-most-one, and twice a variable for all-different."""

    draft: Draft
    edges: vector[Index]  # two nodes and the item
    starts: vector[Index]
    neighbours: vector[Keyed]  # the node, and the item
    clique: vector[Index]
    covered: vector[Index]
    candidates: vector[Index]
    marks: vector[Value]
    mark: Value
    budget: Value
    is_covered: vector[cython.char]  # by item

    def __init__(self, draft: Draft) -> None:
        self.draft = draft

    @cython.cfunc
    def add_edge(self, a: Index, b: Index, at: Index) -> cython.void:
        if a >> 1 != b >> 1:
            self.edges.push_back(a)
            self.edges.push_back(b)
            self.edges.push_back(at)

    @cython.cfunc
    def cover(self, is_distinct: cython.bint) -> None:
        count: Index = self.edges.size()
        if count < 3 * _FEWEST:
            return
        spend(4 * count)
        self._link()
        self.is_covered.resize(self.draft.model.items.size())
        self.budget = _STEPS * count // 3
        for edge in range(0, count, 3):
            if self.budget < 0 or not self._is_open(self.edges[edge + 2]):
                continue
            a, b = self.edges[edge], self.edges[edge + 1]
            if min(self._degree(a), self._degree(b)) < _FEWEST - 1:
                continue
            before = self.budget
            self._grow(a, b)
            spend(before - self.budget)
            size: Index = self.clique.size()
            if size < _FEWEST or size > self.covered.size():
                continue
            for at in self.covered:
                self.is_covered[at] = True
            if not is_distinct or self._is_crowded():
                self._write(self.edges[edge + 2], is_distinct)

    @cython.cfunc
    def _is_crowded(self) -> cython.bint:
        """With values to spare, all_different prunes no more than its pairs, and is slower."""
        variables = self.draft.model.variables.data()
        lo, hi = variables[self.clique[0] >> 1].lo, variables[self.clique[0] >> 1].hi
        for node in self.clique:
            lo, hi = min(lo, variables[node >> 1].lo), max(hi, variables[node >> 1].hi)
        size: Value = self.clique.size()
        if wide(hi) - lo > _STEPS * size:
            return False
        spare: Value = size + size // 4
        for value in range(lo, hi + 1):
            for node in self.clique:
                self.budget -= 1
                if self.draft.model.contains(node >> 1, value):
                    spare -= 1
                    break
            if spare < 0:
                return False
        return True

    @cython.cfunc
    def _is_open(self, at: Index) -> cython.bint:
        return not self.is_covered[at]

    @cython.cfunc
    def _degree(self, node: Index) -> Index:
        return self.starts[node + 1] - self.starts[node]

    @cython.cfunc
    def _link(self) -> cython.void:
        nodes: Index = 2 * self.draft.model.variables.size()
        count: Index = self.edges.size()
        self.starts.assign(nodes + 1, 0)
        self.marks.resize(nodes)
        for edge in range(0, count, 3):
            self.starts[self.edges[edge]] += 1
            self.starts[self.edges[edge + 1]] += 1
        for node in range(nodes):
            self.starts[node + 1] += self.starts[node]
        self.neighbours.resize(self.starts[nodes])
        for edge in range(count - 3, -1, -3):
            for side in range(2):
                node = self.edges[edge + side]
                self.starts[node] -= 1
                other = self.edges[edge + 1 - side]
                self.neighbours[self.starts[node]] = Keyed(other, self.edges[edge + 2])

    @cython.cfunc
    def _grow(self, a: Index, b: Index) -> cython.void:
        """A maximal clique around an edge, and the items that it would replace."""
        self.clique.clear()
        self.candidates.clear()
        for is_open in range(2):  # the last candidate is tried first
            for place in range(self.starts[a + 1] - 1, self.starts[a] - 1, -1):
                if self._is_open(self.neighbours[place].index) == is_open:
                    self.candidates.push_back(self.neighbours[place].key)
        self.candidates.push_back(b)
        self.clique.push_back(a)
        while not self.candidates.empty():
            node = self.candidates.back()
            self.clique.push_back(node)
            self.mark += 1
            for place in range(self.starts[node], self.starts[node + 1]):
                self.marks[self.neighbours[place].key] = self.mark
            self.budget -= self._degree(node) + self.candidates.size()
            kept: Index = 0
            for candidate in self.candidates:
                if self.marks[candidate] == self.mark:
                    self.candidates[kept] = candidate
                    kept += 1
            self.candidates.resize(kept)
        self.mark += 1
        self.covered.clear()
        for node in self.clique:
            for place in range(self.starts[node], self.starts[node + 1]):
                neighbour = self.neighbours[place]
                if self.marks[neighbour.key] == self.mark and self._is_open(neighbour.index):
                    self.covered.push_back(neighbour.index)
            self.marks[node] = self.mark

    @cython.cfunc
    def _write(self, place: Index, is_distinct: cython.bint) -> None:
        model = self.draft.model
        for other in self.covered:
            if other != place:
                self.draft.remove(other, place)
        if is_distinct:
            from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT

            xs = [Ref(variable_of(node)) for node in self.clique]
            self.draft.replace(place, Form(ALL_DIFFERENT, POSTED), [xs])
            return
        item = cython.address(model.items[place])
        item.form, item.first, item.count = AT_MOST_ONE, model.literals.size(), self.clique.size()
        for node in self.clique:
            model.literals.push_back(node)
