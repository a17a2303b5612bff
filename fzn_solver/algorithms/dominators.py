"""The dominators of a directed graph: the nodes that every path from the root to a node passes.

This is SEMI-NCA, of Georgiadis, Tarjan and Werneck (2006), which is near-linear in practice. With
an arc each way for each edge, the dominators are the articulation points.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING

_NONE = cython.declare(Index, -1)


class Dominators:
    """`reset` it, add the arcs, and `find`. Questions are about nodes that are reached."""

    if TYPE_CHECKING:
        heads: vector[Index]
        tails: vector[Index]
        last_out: vector[Index]  # by node
        earlier_out: vector[Index]  # by arc: the one before it with the same tail
        last_in: vector[Index]
        earlier_in: vector[Index]
        order: vector[Index]  # the nodes that are reached, depth first
        numbers: vector[Index]  # by node: its place in that order
        # These are by number, and hold numbers.
        parents: vector[Index]  # in the search tree, and at last in the dominator tree
        ancestors: vector[Index]  # in the search tree, with paths compressed
        semis: vector[Index]
        labels: vector[Index]  # the least semidominator on the compressed path
        stack: vector[Index]
        firsts: vector[Index]  # where a subtree of the dominator tree begins in its preorder
        sizes: vector[Index]

    def reset(self, count: Index) -> cython.void:
        self.last_out.assign(count, _NONE)
        self.last_in.assign(count, _NONE)
        self.numbers.assign(count, _NONE)
        self.heads.clear()
        self.tails.clear()
        self.earlier_out.clear()
        self.earlier_in.clear()

    def add_arc(self, tail: Index, head: Index) -> cython.void:
        self.earlier_out.push_back(self.last_out[tail])
        self.earlier_in.push_back(self.last_in[head])
        self.last_out[tail] = self.last_in[head] = self.heads.size()
        self.tails.push_back(tail)
        self.heads.push_back(head)

    def find(self, root: Index) -> cython.void:
        self._number(root)
        self._find_semidominators()
        for at in range(1, self.order.size()):
            while self.parents[at] > self.semis[at]:
                self.parents[at] = self.parents[self.parents[at]]
        self._lay_out_tree()

    def is_reached(self, node: Index) -> cython.bint:
        return self.numbers[node] != _NONE

    def immediate(self, node: Index) -> Index:
        """Its nearest dominator; for the root, itself."""
        return self.order[self.parents[self.numbers[node]]]

    def dominates(self, one: Index, other: Index) -> cython.bint:
        above, below = self.numbers[one], self.numbers[other]
        return 0 <= self.firsts[below] - self.firsts[above] < self.sizes[above]

    def _number(self, root: Index) -> cython.void:
        """The search uses up `last_out`."""
        self.order.clear()
        self.parents.clear()
        self._enter(root, 0)
        while not self.stack.empty():
            node = self.stack.back()
            arc = self.last_out[node]
            if arc == _NONE:
                self.stack.pop_back()
                continue
            self.last_out[node] = self.earlier_out[arc]
            if not self.is_reached(self.heads[arc]):
                self._enter(self.heads[arc], self.numbers[node])

    def _enter(self, node: Index, parent: Index) -> cython.void:
        self.numbers[node] = self.order.size()
        self.order.push_back(node)
        self.parents.push_back(parent)
        self.stack.push_back(node)

    def _find_semidominators(self) -> cython.void:
        count: Index = self.order.size()
        self.ancestors = self.parents
        self.semis.assign(count, 0)
        self.labels.resize(count)
        for at in range(count - 1, 0, -1):
            least = at
            arc = self.last_in[self.order[at]]
            while arc != _NONE:
                tail = self.numbers[self.tails[arc]]
                if tail != _NONE:
                    least = min(least, tail if tail <= at else self._least_label(tail, at + 1))
                arc = self.earlier_in[arc]
            self.semis[at] = self.labels[at] = least

    def _least_label(self, start: Index, linked: Index) -> Index:
        """Among the ancestors of `start` whose numbers are at least `linked`."""
        at = start
        while self.ancestors[at] >= linked:
            self.stack.push_back(at)
            at = self.ancestors[at]
        while not self.stack.empty():
            below = self.stack.back()
            self.stack.pop_back()
            label = self.labels[at]
            self.labels[below] = min(self.labels[below], label)
            self.ancestors[below] = self.ancestors[at]
            at = below
        return self.labels[start]

    def _lay_out_tree(self) -> cython.void:
        count: Index = self.order.size()
        self.sizes.assign(count, 1)
        for at in range(count - 1, 0, -1):
            self.sizes[self.parents[at]] += self.sizes[at]
        self.firsts.assign(count, 0)
        ends = self.labels.data()  # of the part of each subtree that is laid out
        ends[0] = 1
        for at in range(1, count):
            self.firsts[at] = ends[self.parents[at]]
            ends[self.parents[at]] += self.sizes[at]
            ends[at] = self.firsts[at] + 1
