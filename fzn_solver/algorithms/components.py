"""Strongly connected components by Tarjan's algorithm (1972), iteratively, in O(nodes + arcs)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING


class Components:
    """After `clear()`, describe the nodes in order from 0: `add_arc(head)` for each arc that
    leaves one, then `end_node()`. `find()` numbers the components so that no arc leads to a
    later one."""

    if TYPE_CHECKING:
        # The arcs of a node lead to heads[first_arcs[node] : first_arcs[node + 1]].
        heads: vector[Index]
        first_arcs: vector[Index]
        # The nodes of a component are members[starts[component] : starts[component + 1]].
        component_of: vector[Index]
        members: vector[Index]
        starts: vector[Index]
        next_arcs: vector[Index]  # by node: the first arc not yet followed
        ranks: vector[Index]  # by node: its place in `waiting`, or NONE before it is entered
        lowest: vector[Index]  # by node: the lowest rank that it is known to reach
        path: vector[Index]  # of the depth-first search
        waiting: vector[Index]  # entered, and not yet in a component

    def __init__(self) -> None:
        self.count = 0
        self.clear()

    def clear(self) -> cython.void:
        self.heads.clear()
        self.first_arcs.assign(1, 0)

    def add_arc(self, head: Index) -> cython.void:
        self.heads.push_back(head)

    def end_node(self) -> cython.void:
        self.first_arcs.push_back(self.heads.size())

    def find(self) -> cython.void:
        nodes: Index = self.first_arcs.size() - 1
        self.count = 0
        self.component_of.assign(nodes, NONE)
        self.members.clear()
        self.starts.assign(1, 0)
        self.ranks.assign(nodes, NONE)
        self.lowest.resize(nodes)
        self.next_arcs.resize(nodes)
        for node in range(nodes):
            if self.ranks[node] == NONE:
                self._explore(node)

    def _explore(self, root: Index) -> cython.void:
        self._enter(root)
        while not self.path.empty():
            node: Index = self.path.back()
            if self.next_arcs[node] == self.first_arcs[node + 1]:
                self.path.pop_back()
                if self.lowest[node] == self.ranks[node]:
                    self._close_component(node)
                continue
            head = self.heads[self.next_arcs[node]]
            if self.ranks[head] == NONE:
                self._enter(head)  # and look at this arc again on the way back
                continue
            if self.component_of[head] == NONE:
                self.lowest[node] = min(self.lowest[node], self.lowest[head])
            self.next_arcs[node] += 1

    def _enter(self, node: Index) -> cython.void:
        self.ranks[node] = self.lowest[node] = self.waiting.size()
        self.next_arcs[node] = self.first_arcs[node]
        self.path.push_back(node)
        self.waiting.push_back(node)

    def _close_component(self, root: Index) -> cython.void:
        for rank in range(self.ranks[root], self.waiting.size()):
            self.component_of[self.waiting[rank]] = self.count
            self.members.push_back(self.waiting[rank])
        self.waiting.resize(self.ranks[root])
        self.starts.push_back(self.members.size())
        self.count += 1
