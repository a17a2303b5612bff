"""No chosen edge closes a cycle. Both filters exclude every edge that would, which is domain
consistency, and give a shortest path of chosen edges as the reason."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.graph.digraph import Adjacency, Digraph, Marks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.cclass
class AcyclicFilter(Propagator):
    """For a graph without loops. A reason's payload is the arc that it excludes."""

    graph: Digraph

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for arc in range(self.graph.arcs.size()):
            d.watch_lit(self.graph.arcs[arc], arc)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        d.slot().cost = 2
        if self.fresh:
            self.changed.clear()
            for arc in range(self.graph.arcs.size()):
                self.changed.push_back(arc)
        for arc in self.changed:
            if d.is_true(self.graph.arcs[arc]) and not self._add(d, arc):
                return False
        return True

    @cython.cfunc
    def _add(self, d: Domains, chosen: Index) -> cython.bint:
        return True

    @cython.cfunc
    def _exclude(self, d: Domains, arc: Index) -> cython.bint:
        lit = self.graph.arcs[arc]
        return d.is_false(lit) or d.set_lit(lit ^ 1, d.lazy(arc))


@cython.final
@cython.cclass
class DagFilter(AcyclicFilter):
    """A new arc excludes those from its descendants to its ancestors, in O(arcs)."""

    ancestors: Marks
    descendants: Marks

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        self.ancestors, self.descendants = Marks(graph.count), Marks(graph.count)

    @cython.cfunc
    def _add(self, d: Domains, chosen: Index) -> cython.bint:
        graph, leaving = self.graph, self.graph.leaving
        self._follow(d, self.ancestors, graph.tails[chosen], graph.entering, graph.tails.data())
        if self.ancestors.has(graph.heads[chosen]):
            return self._exclude(d, chosen)
        self._follow(d, self.descendants, graph.heads[chosen], leaving, graph.heads.data())
        for tail in self.descendants.members:
            for at in range(leaving.starts[tail], leaving.ends[tail]):
                arc = leaving.arcs[at]
                if self.ancestors.has(graph.heads[arc]) and not self._exclude(d, arc):
                    return False
        return True

    @cython.cfunc
    def _follow(
        self, d: Domains, seen: Marks, start: Index, ways: Adjacency, ends: cython.pointer[Index]
    ) -> cython.void:
        seen.restart(start)
        done: Index = 0
        while done < seen.members.size():
            node = seen.members[done]
            done += 1
            d.charge(1 + (ways.ends[node] - ways.starts[node]) // 4)
            for at in range(ways.starts[node], ways.ends[node]):
                arc = ways.arcs[at]
                if d.is_true(self.graph.arcs[arc]) and not seen.has(ends[arc]):
                    seen.add(ends[arc])

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        self.graph.because_path(d, self.graph.heads[payload], self.graph.tails[payload], payload)


@cython.final
@cython.cclass
class ForestFilter(AcyclicFilter):
    """An edge is two arcs, whose numbers differ in the last bit. Of two trees that join, the
    smaller takes the label of the other, so a whole branch of the search costs O(edges log n)."""

    # Trailed, by node
    labels: vector[Value]
    sizes: vector[Value]  # of the tree that has it for a label
    nexts: vector[Value]  # on a ring through its tree

    def __init__(self, graph: Digraph) -> None:
        self.graph = graph
        for node in range(graph.count):
            self.labels.push_back(node)
            self.nexts.push_back(node)
        self.sizes.assign(graph.count, 1)

    @cython.cfunc
    def _add(self, d: Domains, chosen: Index) -> cython.bint:
        small: Index = self.labels[self.graph.tails[chosen]]
        large: Index = self.labels[self.graph.heads[chosen]]
        if small == large:  # by this edge, since any other was excluded at the time
            return True
        if self.sizes[small] > self.sizes[large]:
            small, large = large, small
        if not self._exclude_links(d, small, large, chosen):
            return False
        node = small
        for _ in range(self.sizes[small]):
            d.store(cython.address(self.labels[node]), large)
            node = self.nexts[node]
        d.store(cython.address(self.sizes[large]), self.sizes[large] + self.sizes[small])
        after = self.nexts[small]
        d.store(cython.address(self.nexts[small]), self.nexts[large])
        d.store(cython.address(self.nexts[large]), after)
        return True

    @cython.cfunc
    def _exclude_links(self, d: Domains, small: Index, large: Index, chosen: Index) -> cython.bint:
        leaving, node = self.graph.leaving, small
        for _ in range(self.sizes[small]):
            d.charge(1 + (leaving.ends[node] - leaving.starts[node]) // 4)
            for at in range(leaving.starts[node], leaving.ends[node]):
                arc = leaving.arcs[at]
                if self.labels[self.graph.heads[arc]] == large and arc | 1 != chosen | 1:
                    if not self._exclude(d, arc):
                        return False
            node = self.nexts[node]
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        self.graph.because_path(d, self.graph.tails[payload], self.graph.heads[payload], payload)
