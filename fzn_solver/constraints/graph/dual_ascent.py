"""A lower bound on the weight of an arborescence that spans the chosen nodes, and perhaps others.

Wong's dual ascent (1984) takes a set of nodes that holds a chosen one, and charges the arcs that
enter it until one is paid for. Small cuts go first, as in Pajor, Uchoa and Werneck (2018). With one
chosen node this is Dijkstra's shortest path, and with all of them Edmonds's minimum spanning
arborescence, so one filter serves paths, spanning trees and Steiner trees. A run costs
O(nodes * arcs) at worst.

An arc or a node is excluded if the reduced costs of reaching it exceed the slack. The reason is
the chosen nodes that were used, and those excluded arcs of the cuts that were charged more than
they cost.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.heap import pop_heap, push_heap
from cython.cimports.fzn_solver.constraints.graph.digraph import Digraph
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, narrow, vector, wide

_FAR = cython.declare(Value, 1 << 62)


def fits(count: int, weights: list[int]) -> bool:
    """Whether no sum of charges can overflow."""
    return count * (1 + sum(map(abs, weights))) < 2**58


@cython.final
@cython.cclass
class DualAscent(Propagator):
    """`total` is at least the weight. The root is the last node, and exactly one arc leaves it.
    The first arcs are the two directions of each of the `edges`, if there are any."""

    graph: Digraph
    edges: vector[Lit]
    total: Var
    pace: Pace
    costs: vector[Value]  # the weights, shifted so that none is negative
    base: Value  # what that shift takes from the weight, at most
    bound: Value
    reduced: vector[Value]
    is_active: vector[cython.char]  # by node: chosen, and not yet known to be connected
    cut: vector[Index]
    distances: vector[Value]
    heap: vector[Keyed]

    def __init__(
        self, graph: Digraph, weights: list[int], edges: list[Lit], total: Var, pace: Pace
    ) -> None:
        self.graph, self.total, self.pace = graph, total, pace
        for lit in edges:
            self.edges.push_back(lit)
        shifts = [0] * graph.count  # at most one arc enters a node
        for arc, weight in enumerate(weights):
            shifts[graph.heads[arc]] = min(shifts[graph.heads[arc]], weight)
        toll = 1 + 2 * sum(map(abs, weights))  # so that the ascent leaves the root only once
        for arc, weight in enumerate(weights):
            is_first = graph.tails[arc] == graph.count - 1
            self.costs.push_back(weight - shifts[graph.heads[arc]] + toll * is_first)
        self.base = sum(shifts) - toll

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for lit in self.graph.arcs:
            d.watch_lit(lit ^ 1)
        for lit in self.graph.nodes:
            d.watch_lit(lit)
        for lit in self.edges:
            d.watch_lit(lit)
        d.watch_ub(self.total)
        self.idempotent = True  # or near enough
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        d.slot().cost = 2
        if not self.pace.admits(d):
            return True
        self.graph.forget_excluded(d)
        d.charge(self.graph.count + self.costs.size() // 2)
        self._start(d)
        self._ascend(d)
        is_consistent: cython.bint = self._bound_total(d)
        events: Index = d.events.size()
        if is_consistent:
            is_consistent = self._exclude_dear(d)
        self.pace.events = events  # a bound that rises says little about the filter's worth
        if is_consistent and d.events.size() == events:
            self.pace.record(False)
            return True
        return self.pace.judge(d, is_consistent)

    # The ascent, which names its premises as it goes

    @cython.cfunc
    def _start(self, d: Domains) -> cython.void:
        """A chosen edge is paid for even while its direction is open."""
        graph = self.graph
        self.reduced = self.costs
        self.bound = self.base
        for edge in range(self.edges.size()):
            if d.is_true(self.edges[edge]) and d.is_open(graph.arcs[2 * edge]):
                paid = self.reduced[2 * edge]
                paid = min(paid, self.reduced[2 * edge + 1])
                self.reduced[2 * edge] -= paid
                self.reduced[2 * edge + 1] -= paid
                self.bound += paid
                d.because(self.edges[edge])
        self.is_active.assign(graph.count, True)
        self.heap.clear()
        for node in range(graph.count - 1):
            self.is_active[node] = d.is_true(graph.nodes[node])
            if self.is_active[node]:
                self._enqueue(0, node)

    @cython.cfunc
    def _ascend(self, d: Domains) -> cython.void:
        while not self.heap.empty():
            node = self._dequeue().index
            rival: Value = _FAR if self.heap.empty() else -self.heap[0].key
            before = self.bound
            size = self._grow(d, node, rival + rival // 4)
            if self.bound > before:
                d.because(self.graph.nodes[node])
            if size:
                self._enqueue(size, node)
            else:
                self.is_active[node] = False

    @cython.cfunc
    def _grow(self, d: Domains, node: Index, widest: Value) -> Index:
        """Charges the cuts round a node while they are narrow. Returns the number of possible arcs
        in the first that is not, or 0 if the node needs no more."""
        graph, seen = self.graph, self.graph.seen
        self.cut.clear()
        seen.restart(node)
        done: Index = 0
        while self._absorb(d, done):
            done = seen.members.size()
            size: Index = 0
            kept: Index = 0
            charge = _FAR
            for arc in self.cut:
                if not seen.has(graph.tails[arc]):
                    self.cut[kept] = arc
                    kept += 1
                    if not d.is_false(graph.arcs[arc]):
                        size += 1
                        charge = min(charge, self.reduced[arc])
            self.cut.resize(kept)
            d.charge(2 + kept // 2)
            if size == 0 or size > widest:
                return size
            self.bound += charge
            for arc in self.cut:
                self.reduced[arc] -= charge
                if self._leads_in(d, arc):
                    seen.add(graph.tails[arc])
        return 0

    @cython.cfunc
    @cython.inline
    def _leads_in(self, d: Domains, arc: Index) -> cython.bint:
        """Whether it is paid for, and brings a new node."""
        if self.reduced[arc] or d.is_false(self.graph.arcs[arc]):
            return False
        return not self.graph.seen.has(self.graph.tails[arc])

    @cython.cfunc
    def _absorb(self, d: Domains, done: Index) -> cython.bint:
        """Closes the set under the arcs that are paid for. False if that takes in the root, or
        another active node, whose cuts will serve this one too."""
        graph, seen, entering = self.graph, self.graph.seen, self.graph.entering
        while done < seen.members.size():
            head = seen.members[done]
            if done and self.is_active[head]:
                return False
            done += 1
            d.charge(1 + (entering.ends[head] - entering.starts[head]) // 2)
            for at in range(entering.starts[head], entering.ends[head]):
                arc = entering.arcs[at]
                if self._leads_in(d, arc):
                    seen.add(graph.tails[arc])
                elif not seen.has(graph.tails[arc]):
                    self.cut.push_back(arc)
        return True

    # Inference

    @cython.cfunc
    def _bound_total(self, d: Domains) -> cython.bint:
        """A failure spends its surplus on doing without premises. The others stay named."""
        surplus: Value = narrow(wide(self.bound) - d.ub(self.total) - 1)
        for arc in range(self.reduced.size()):
            if self.reduced[arc] < 0:
                if surplus >= -self.reduced[arc]:
                    surplus += self.reduced[arc]
                else:
                    d.because(self.graph.arcs[arc] ^ 1)
        if surplus >= 0:
            d.because_ub(self.total)
            return d.fail(d.reason())
        return self.bound <= d.lb(self.total) or d.set_lb(self.total, self.bound, self._reason(d))

    @cython.cfunc
    def _reason(self, d: Domains) -> Reason:
        """Closes a reason, and names its premises again."""
        start, end = d.sealed, d.premises.size()
        why = d.reason()
        for at in range(start, end):
            premise = d.premises[at]
            d.push_premise(premise.var, premise.value)
        return why

    @cython.cfunc
    def _exclude_dear(self, d: Domains) -> cython.bint:
        graph, leaving = self.graph, self.graph.leaving
        slack: Value = narrow(min(wide(d.ub(self.total)) - self.bound, wide(_FAR - 1)))
        self._measure_distances(d, slack)
        d.because_ub(self.total)
        why: Reason = NONE
        for node in range(graph.count):
            room = slack - self.distances[node]
            if room < 0 and not d.is_false(graph.nodes[node]):
                why = d.reason() if why == NONE else why
                if not d.set_lit(graph.nodes[node] ^ 1, why):
                    return False
            for at in range(leaving.starts[node], leaving.ends[node] if room >= 0 else 0):
                arc = leaving.arcs[at]
                if self.reduced[arc] > room and not d.is_false(graph.arcs[arc]):
                    why = d.reason() if why == NONE else why
                    if not d.set_lit(graph.arcs[arc] ^ 1, why):
                        return False
        return True

    @cython.cfunc
    def _measure_distances(self, d: Domains, slack: Value) -> cython.void:
        """From the root, by reduced costs. Excluded arcs count unless the reason names them."""
        graph, leaving = self.graph, self.graph.leaving
        self.distances.assign(graph.count, _FAR)
        self.distances[graph.count - 1] = 0
        self._enqueue(0, graph.count - 1)
        while not self.heap.empty():
            nearest = self._dequeue()
            tail = nearest.index
            if -nearest.key > self.distances[tail]:
                continue
            d.charge(3 + (leaving.ends[tail] - leaving.starts[tail]) // 4)
            for at in range(leaving.starts[tail], leaving.ends[tail]):
                arc = leaving.arcs[at]
                distance = self.distances[tail] + self.reduced[arc]
                if self.reduced[arc] >= 0 and distance < self.distances[graph.heads[arc]]:
                    if distance <= slack:
                        self.distances[graph.heads[arc]] = distance
                        self._enqueue(distance, graph.heads[arc])

    @cython.cfunc
    def _enqueue(self, key: Value, node: Index) -> cython.void:
        self.heap.push_back(Keyed(-key, node))
        push_heap(self.heap.begin(), self.heap.end())

    @cython.cfunc
    def _dequeue(self) -> Keyed:
        """The one with the least key, which it holds negated."""
        pop_heap(self.heap.begin(), self.heap.end())
        least = self.heap.back()
        self.heap.pop_back()
        return least
