"""A directed graph whose nodes and arcs are chosen by literals, as the filters hold it."""

from __future__ import annotations

from itertools import accumulate

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Lit
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class Adjacency:
    """The arcs at a node are those from `starts[node]` up to `ends[node]`."""

    if TYPE_CHECKING:
        starts: vector[Index]
        ends: vector[Index]
        arcs: vector[Index]

    def __init__(self, count: Index, nodes_of_arcs: list[int]) -> None:
        spend(count + 4 * len(nodes_of_arcs))
        degrees = [0] * count
        for node in nodes_of_arcs:
            degrees[node] += 1
        for start in accumulate(degrees, initial=0):
            self.starts.push_back(start)
        self.ends = self.starts
        self.arcs.resize(len(nodes_of_arcs))
        for arc, node in enumerate(nodes_of_arcs):
            self.arcs[self.ends[node]] = arc
            self.ends[node] += 1

    def drop_false(self, d: Domains, lits: cython.pointer[Lit]) -> cython.void:
        for node in range(self.starts.size() - 1):
            kept = self.starts[node]
            for at in range(self.starts[node], self.ends[node]):
                absent = d.atoms[lits[self.arcs[at]] ^ 1]
                if d.root_lb(absent.var) < absent.value:
                    self.arcs[kept] = self.arcs[at]
                    kept += 1
            self.ends[node] = kept


class Marks:
    """A set of nodes that is emptied in constant time. `members` is the queue of a search."""

    if TYPE_CHECKING:
        stamps: vector[Value]
        members: vector[Index]
        has: Callable[[Index], bool]
        add: Callable[[Index], None]

    def __init__(self, count: Index) -> None:
        self.stamps.resize(count)
        self.stamp = 1

    def restart(self, node: Index) -> cython.void:
        self.stamp += 1
        self.members.clear()
        self.add(node)


class Digraph:
    if TYPE_CHECKING:
        tails: vector[Index]
        heads: vector[Index]
        nodes: vector[Lit]
        arcs: vector[Lit]
        arrivals: vector[Index]  # by node that is `seen`: the arc by which a search came

    def __init__(
        self, tails: list[int], heads: list[int], nodes: list[Lit], arcs: list[Lit]
    ) -> None:
        self.count = len(nodes)
        for lit in nodes:
            self.nodes.push_back(lit)
        for tail, head, lit in zip(tails, heads, arcs, strict=True):
            self.tails.push_back(tail)
            self.heads.push_back(head)
            self.arcs.push_back(lit)
        self.entering, self.leaving = Adjacency(self.count, heads), Adjacency(self.count, tails)
        self.seen = Marks(self.count)
        self.arrivals.resize(self.count)

    def forget_excluded(self, d: Domains) -> cython.void:
        """No search and no reason needs an arc that is false at the root."""
        if d.level == 0:
            self.entering.drop_false(d, self.arcs.data())
            self.leaving.drop_false(d, self.arcs.data())

    def because_path(self, d: Domains, source: Index, target: Index, avoided: Index) -> cython.void:
        """Names a shortest path of chosen arcs, other than `avoided`. There must be one."""
        seen, leaving = self.seen, self.leaving
        seen.restart(source)
        done: Index = 0
        while not seen.has(target):
            node = seen.members[done]
            done += 1
            for at in range(leaving.starts[node], leaving.ends[node]):
                arc = leaving.arcs[at]
                if d.is_true(self.arcs[arc]) and not seen.has(self.heads[arc]):
                    if arc != avoided and d.was_true(self.arcs[arc]):
                        seen.add(self.heads[arc])
                        self.arrivals[self.heads[arc]] = arc
        while target != source:
            d.because(self.arcs[self.arrivals[target]])
            target = self.tails[self.arrivals[target]]
