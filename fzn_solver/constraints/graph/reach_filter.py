"""Every chosen node is reached from a root, along chosen arcs.

- A node that the possible arcs do not reach is left out. This costs O(arcs), and only when an arc
  of the last search tree goes.
- Paced: a dominator of a chosen node is chosen, and so is its only way in. In an undirected graph
  these are the articulation points and the bridges.
- Paced, in a tree: no arc leads back to a dominator of its tail.

A reason is a cut: what keeps the other nodes from entering the set that can reach the node. After
de Uña, Gange, Schachte and Stuckey, "Steiner tree problems with side constraints using constraint
programming" and "A bounded path propagator on directed graphs" (2016).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.dominators import Dominators
from cython.cimports.fzn_solver.constraints.graph.digraph import Digraph
from cython.cimports.fzn_solver.constraints.reasons import (
    kind_of,
    lazy_pair,
    noted_pair,
    packed,
    place_of,
)
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Lit, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

# The rules, as noted for `explain` with the node or the arc that a path cannot avoid.
_UNREACHED = cython.declare(Index, 0)
_NEEDED_NODE = cython.declare(Index, 1)
_NEEDED_ARC = cython.declare(Index, 2)
_BACK_ARC = cython.declare(Index, 3)


@cython.final
@cython.cclass
class ReachFilter(Propagator):
    """The root is the last node. Without one, arcs come in pairs, and any chosen node serves."""

    graph: Digraph
    is_tree: cython.bint
    pace: Pace
    root: Value  # trailed
    parents: vector[Value]  # trailed, by node: its arc in the search tree
    dominators: Dominators

    def __init__(self, graph: Digraph, is_rooted: bool, is_tree: bool, pace: Pace) -> None:
        self.graph, self.is_tree, self.pace = graph, is_tree, pace
        self.root = graph.count - 1 if is_rooted else NONE
        self.parents.assign(graph.count, NONE)
        self.dominators = Dominators()

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for arc in range(self.graph.arcs.size()):
            d.watch_lit(self.graph.arcs[arc] ^ 1, arc)
        for lit in self.graph.nodes:
            d.watch_lit(lit)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        d.slot().cost = 2
        is_new: cython.bint = self.root == NONE
        if is_new and not self._choose_root(d):
            return True
        if (is_new or self._is_search_tree_broken(d)) and not self._leave_out_unreached(d):
            return False
        return not self.pace.admits(d) or self.pace.judge(d, self._use_dominators(d))

    @cython.cfunc
    def _choose_root(self, d: Domains) -> cython.bint:
        for node in range(self.graph.count):
            if d.is_true(self.graph.nodes[node]):
                d.store(cython.address(self.root), node)
                return True
        return False

    @cython.cfunc
    def _is_search_tree_broken(self, d: Domains) -> cython.bint:
        graph = self.graph
        for arc in self.changed:
            head = graph.heads[arc]
            if self.parents[head] == arc and not d.is_false(graph.nodes[head]):
                return True
        return self.fresh

    @cython.cfunc
    def _is_possible(self, d: Domains, arc: Index) -> cython.bint:
        graph = self.graph
        return not d.is_false(graph.arcs[arc]) and not d.is_false(graph.nodes[graph.heads[arc]])

    @cython.cfunc
    def _leave_out_unreached(self, d: Domains) -> cython.bint:
        graph, seen, leaving = self.graph, self.graph.seen, self.graph.leaving
        graph.forget_excluded(d)
        d.charge(graph.count // 2 + graph.arcs.size() // 8)
        seen.restart(self.root)
        done: Index = 0
        while done < seen.members.size():
            tail = seen.members[done]
            done += 1
            for at in range(leaving.starts[tail], leaving.ends[tail]):
                arc = leaving.arcs[at]
                head = graph.heads[arc]
                if not seen.has(head) and self._is_possible(d, arc):
                    seen.add(head)
                    if self.parents[head] != arc:
                        d.store(cython.address(self.parents[head]), arc)
        for node in range(graph.count):
            if not seen.has(node) and not self._infer(
                d, graph.nodes[node] ^ 1, node, _UNREACHED, 0
            ):
                return False
        return True

    @cython.cfunc
    def _use_dominators(self, d: Domains) -> cython.bint:
        """From the leaves up, so that a dominator's own are chosen too."""
        graph, dominators, leaving = self.graph, self.dominators, self.graph.leaving
        dominators.reset(graph.count)
        for tail in range(graph.count):
            for at in range(leaving.starts[tail], leaving.ends[tail]):
                if self._is_possible(d, leaving.arcs[at]):
                    dominators.add_arc(tail, graph.heads[leaving.arcs[at]])
        dominators.find(self.root)
        d.charge(2 * graph.count + dominators.heads.size())
        for at in range(dominators.order.size() - 1, 0, -1):
            node = dominators.order[at]
            if d.is_true(graph.nodes[node]):
                above = dominators.immediate(node)
                if not self._infer(d, graph.nodes[above], node, _NEEDED_NODE, above):
                    return False
            if (self.is_tree or d.is_true(graph.nodes[node])) and not self._prune_ways_in(d, node):
                return False
        return True

    @cython.cfunc
    def _prune_ways_in(self, d: Domains, node: Index) -> cython.bint:
        graph, dominators, entering = self.graph, self.dominators, self.graph.entering
        ways: Index = 0
        way: Index = NONE
        for at in range(entering.starts[node], entering.ends[node]):
            arc = entering.arcs[at]
            tail = graph.tails[arc]
            if d.is_false(graph.arcs[arc]) or not dominators.is_reached(tail):
                continue
            if not dominators.dominates(node, tail):
                ways, way = ways + 1, arc
            elif self.is_tree and not self._infer(d, graph.arcs[arc] ^ 1, tail, _BACK_ARC, node):
                return False
        if ways == 1 and d.is_true(graph.nodes[node]):
            return self._infer(d, graph.arcs[way], node, _NEEDED_ARC, way)
        return True

    @cython.cfunc
    def _infer(self, d: Domains, lit: Lit, target: Index, rule: Index, place: Index) -> cython.bint:
        return d.is_true(lit) or d.set_lit(lit, lazy_pair(d, target, packed(place, rule)))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        target, code = noted_pair(d, payload)
        rule, place = kind_of(code), place_of(code)
        d.because(self.graph.nodes[self.root])
        if rule == _NEEDED_NODE or rule == _NEEDED_ARC:
            d.because(self.graph.nodes[target])
        node: Index = place if rule == _NEEDED_NODE or rule == _BACK_ARC else NONE
        if node != target:
            self._because_cut_off(d, target, node, place if rule == _NEEDED_ARC else NONE)

    @cython.cfunc
    def _because_cut_off(
        self, d: Domains, target: Index, avoided_node: Index, avoided_arc: Index
    ) -> cython.void:
        """A node that is left out stands for all its arcs."""
        graph, seen, entering = self.graph, self.graph.seen, self.graph.entering
        seen.restart(target)
        for is_naming in range(2):
            done: Index = 0
            while done < seen.members.size():
                head = seen.members[done]
                done += 1
                for at in range(entering.starts[head], entering.ends[head]):
                    arc = entering.arcs[at]
                    tail = graph.tails[arc]
                    if seen.has(tail) or tail == avoided_node or arc == avoided_arc:
                        continue
                    obstacle = graph.nodes[tail] ^ 1
                    if not d.is_true(obstacle) or not d.was_true(obstacle):
                        obstacle = graph.arcs[arc] ^ 1
                    if is_naming:
                        d.because(obstacle)
                    elif not d.is_true(obstacle) or not d.was_true(obstacle):
                        seen.add(tail)
