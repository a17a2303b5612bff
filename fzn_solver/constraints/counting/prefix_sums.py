"""All the windows of a sliding sum at once, as difference constraints on the prefix sums.

Node i stands for the sum of the first i variables, and an arc of length c from u to v says that
sum v exceeds sum u by at most c. The bounds of a variable join two neighbouring nodes, and those
of a window join its ends. One solution, `sums`, is kept and repaired; backtracking leaves it
valid. A negative cycle is a failure, and a path shorter than a variable's own arc is a better
bound. The reason is the bounds on that cycle or path.

A variable with two values is settled by the components of the arcs without slack, so on 0..1
variables a run without pruning costs O(n). Any other bound takes a search of its own.

See Brand et al., "Encodings of the Sequence Constraint", for the difference constraints.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.components import Components
from cython.cimports.fzn_solver.budget.steps import gives_up, is_stopped
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide


@cython.final
@cython.cclass
class PrefixSums(Propagator):
    """Arc `a ^ 1` is arc `a` reversed."""

    is_thorough: cython.bint  # seek a support for every bound
    # By arc:
    heads: vector[Index]
    variables: vector[Var]  # whose upper bound is the length; NONE for a window
    lengths: vector[Value]
    # By node:
    leaving: vector[vector[Index]]
    sums: vector[Wide]
    distances: vector[Wide]  # in slack, from the source of the search
    arrivals: vector[Index]  # the last arc of the best path; NONE if the node is not reached
    is_queued: vector[cython.char]
    reached: vector[Index]
    queue: vector[Index]
    variable_arcs: Index  # these come first
    tight: Components

    def __init__(
        self, low: Value, up: Value, width: Index, xs: list[Var], is_thorough: bool
    ) -> None:
        nodes: Index = len(xs) + 1
        self.is_thorough = is_thorough
        self.leaving.resize(nodes)
        self.sums.assign(nodes, 0)
        self.distances.resize(nodes)
        self.arrivals.assign(nodes, NONE)
        self.is_queued.assign(nodes, False)
        self.tight = Components()
        for node in range(nodes - 1):
            self._add_arc(node, node + 1, xs[node], 0)
            self._add_arc(node + 1, node, xs[node] ^ 1, 0)
        self.variable_arcs = self.heads.size()
        for node in range(nodes - width):
            self._add_arc(node, node + width, NONE, up)
            self._add_arc(node + width, node, NONE, -low)

    @cython.cfunc
    def _add_arc(self, tail: Index, head: Index, x: Var, length: Value) -> cython.void:
        self.leaving[tail].push_back(self.heads.size())
        self.heads.push_back(head)
        self.variables.push_back(x)
        self.lengths.push_back(length)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for arc in range(self.variable_arcs):
            d.watch_ub(self.variables[arc])
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        if is_stopped(0):
            return True
        self._find_tight_components()
        for arc in range(self.variable_arcs):
            if gives_up(self.reached.size()):
                return True
            slack = self._slack(arc)
            if slack > 0 and self._may_lack_support(arc) and self._search(arc, slack):
                bound = narrow(self.lengths[arc] - slack + self.distances[self.heads[arc]])
                self._because_path(d, arc)
                if not d.set_ub(self.variables[arc], bound, d.reason()):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        """Repair the solution, one violated arc at a time."""
        for arc in range(self.variable_arcs):
            self.lengths[arc] = d.ub(self.variables[arc])
        for arc in range(self.heads.size()):
            excess = -self._slack(arc)
            if excess <= 0:
                continue
            if gives_up(self.reached.size()):
                return NONE
            if self._search(arc ^ 1, excess):
                self._because_path(d, arc ^ 1)
                self._because_arc(d, arc)
                return d.reason()
            for node in self.reached:
                self.sums[node] -= excess - self.distances[node]
        return NONE

    @cython.cfunc
    @cython.inline
    def _slack(self, arc: Index) -> Wide:
        return self.sums[self.heads[arc ^ 1]] + self.lengths[arc] - self.sums[self.heads[arc]]

    @cython.cfunc
    def _find_tight_components(self) -> cython.void:
        self.tight.clear()
        for node in range(self.sums.size()):
            for arc in self.leaving[node]:
                if self._slack(arc) == 0:
                    self.tight.heads.push_back(self.heads[arc])
            self.tight.end_node()
        self.tight.find()

    @cython.cfunc
    def _may_lack_support(self, arc: Index) -> cython.bint:
        if wide(self.lengths[arc]) + self.lengths[arc ^ 1] > 1:
            return self.is_thorough
        component_of = self.tight.component_of.data()
        return component_of[self.heads[arc]] == component_of[self.heads[arc ^ 1]]

    @cython.cfunc
    def _search(self, beside: Index, limit: Wide) -> cython.bint:
        """Is there a path between the ends of an arc with less slack than `limit`?

        An arc that is still violated counts as having no slack, which only weakens it.
        """
        for node in self.reached:
            self.arrivals[node] = NONE
        self.reached.clear()
        self.queue.clear()
        target = self.heads[beside]
        self._reach(self.heads[beside ^ 1], 0, beside)
        front: Index = 0
        while front < self.queue.size():
            node = self.queue[front]
            front += 1
            self.is_queued[node] = False
            for arc in self.leaving[node]:
                head = self.heads[arc]
                distance = self.distances[node] + max(self._slack(arc), wide(0))
                is_new: cython.bint = self.arrivals[head] == NONE
                if distance < limit and (is_new or distance < self.distances[head]):
                    self._reach(head, distance, arc)
                    if head == target:
                        limit = distance
        return self.arrivals[target] != NONE

    @cython.cfunc
    def _reach(self, node: Index, distance: Wide, arc: Index) -> cython.void:
        if self.arrivals[node] == NONE:
            self.reached.push_back(node)
        self.arrivals[node] = arc
        self.distances[node] = distance
        if not self.is_queued[node]:
            self.is_queued[node] = True
            self.queue.push_back(node)

    @cython.cfunc
    def _because_path(self, d: Domains, beside: Index) -> cython.void:
        node = self.heads[beside]
        while node != self.heads[beside ^ 1]:
            self._because_arc(d, self.arrivals[node])
            node = self.heads[self.arrivals[node] ^ 1]

    @cython.cfunc
    def _because_arc(self, d: Domains, arc: Index) -> cython.void:
        if arc < self.variable_arcs:
            d.because_le(self.variables[arc], self.lengths[arc])
