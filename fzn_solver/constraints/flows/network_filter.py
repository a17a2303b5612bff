"""A flow within the bounds of the arcs exists, and the cheapest costs at most `cost`.

It is found by successive shortest paths, from the flow and the potentials of the last run, which
need no restoring. If there is none, the reason is a saturated cut. Otherwise the potentials bound
the cost and the arcs, and the reason is the bounds of the arcs with a reduced cost. After Downing,
Feydy and Stuckey, "Explaining flow-based propagation" (2012).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.heap import pop_heap, push_heap
from cython.cimports.fzn_solver.constraints.graph.digraph import Adjacency, Marks
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, vector, wide

_PATHS_PER_NODE = cython.declare(Index, 8)  # in one run; any potentials give a valid bound


@cython.final
@cython.cclass
class NetworkFilter(Propagator):
    """Each arc has a twin, whose number differs in the last bit, that runs backwards and carries
    the negated flow. So an arc has room up to its upper bound."""

    heads: vector[Index]
    xs: vector[Var]
    weights: vector[Value]
    flows: vector[Value]
    leaving: Adjacency
    balances: vector[Value]
    cost: Var
    pace: Pace
    deepest: Value  # no potential need be below minus this
    potentials: vector[Value]
    excesses: vector[Value]
    settled: Marks
    arrivals: vector[Index]
    heap: vector[Keyed]

    def __init__(
        self,
        tails: list[int],
        heads: list[int],
        balances: list[int],
        xs: list[Var],
        weights: list[int],
        cost: Var,
        pace: Pace,
    ) -> None:
        starts = []
        for tail, head, x, weight in zip(tails, heads, xs, weights, strict=True):
            starts += [tail, head]
            for sign in range(2):
                self.heads.push_back(tail if sign else head)
                self.xs.push_back(x ^ sign)
                self.weights.push_back(-weight if sign else weight)
        for balance in balances:
            self.balances.push_back(balance)
        count: Index = len(balances)
        self.leaving, self.settled = Adjacency(count, starts), Marks(count)
        self.cost, self.pace, self.deepest = cost, pace, 2 * sum(map(abs, weights))
        self.flows.resize(len(starts))
        self.potentials.resize(count)
        self.arrivals.resize(count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_ub(x)
        d.watch_ub(self.cost)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        d.slot().cost = 2
        if not self.pace.admits(d):
            return True
        d.charge(self.xs.size())
        return self.pace.judge(d, self._repair(d) and self._prune(d))

    @cython.cfunc
    @cython.inline
    def _reduced(self, arc: Index) -> Value:
        rise = self.potentials[self.heads[arc]] - self.potentials[self.heads[arc ^ 1]]
        return self.weights[arc] - rise

    @cython.cfunc
    def _send(self, arc: Index, amount: Value) -> cython.void:
        self.flows[arc] += amount
        self.flows[arc ^ 1] -= amount
        self.excesses[self.heads[arc]] += amount
        self.excesses[self.heads[arc ^ 1]] -= amount

    @cython.cfunc
    def _start(self, d: Domains) -> cython.void:
        """Makes the flow the cheapest for its own excesses."""
        for node in range(self.potentials.size()):
            if self.potentials[node] < -self.deepest:
                self.potentials.assign(self.potentials.size(), 0)
        self.excesses = self.balances
        for arc in range(0, self.xs.size(), 2):
            lb, ub, reduced = d.lb(self.xs[arc]), d.ub(self.xs[arc]), self._reduced(arc)
            flow = min(max(lb, self.flows[arc]), ub)
            self.flows[arc] = self.flows[arc ^ 1] = 0
            self._send(arc, lb if reduced > 0 else ub if reduced < 0 else flow)

    @cython.cfunc
    def _repair(self, d: Domains) -> cython.bint:
        self._start(d)
        paths: Value = _PATHS_PER_NODE * self.balances.size() + self.xs.size()
        for source in range(self.balances.size()):
            while self.excesses[source] > 0 and paths > 0:
                paths -= 1
                sink = self._find_path(d, source)
                if sink == NONE:
                    return self._fail_by_cut(d)
                self._augment(d, source, sink)
                if self.potentials[source] < -2 * self.deepest:
                    return True
        return True

    @cython.cfunc
    def _find_path(self, d: Domains, source: Index) -> Index:
        """Dijkstra's, to the nearest node that lacks flow. New potentials make the path free."""
        settled, leaving = self.settled, self.leaving
        settled.restart(source)
        self.heap.clear()
        distances: vector[Value] = vector[Value]()
        distance: Value = 0
        node = source
        while self.excesses[node] >= 0:
            distances.push_back(distance)
            d.charge(3 + leaving.ends[node] - leaving.starts[node])
            for at in range(leaving.starts[node], leaving.ends[node]):
                arc = leaving.arcs[at]
                if self.flows[arc] < d.ub(self.xs[arc]) and not settled.has(self.heads[arc]):
                    self.heap.push_back(Keyed(-distance - self._reduced(arc), arc))
                    push_heap(self.heap.begin(), self.heap.end())
            while settled.has(node):
                if self.heap.empty():
                    return NONE
                pop_heap(self.heap.begin(), self.heap.end())
                arc, distance = self.heap.back().index, -self.heap.back().key
                self.heap.pop_back()
                node = self.heads[arc]
            settled.add(node)
            self.arrivals[node] = arc
        for at in range(distances.size()):
            self.potentials[settled.members[at]] += distances[at] - distance
        return node

    @cython.cfunc
    def _augment(self, d: Domains, source: Index, sink: Index) -> cython.void:
        amount, node = -self.excesses[sink], sink
        amount = min(amount, self.excesses[source])
        while node != source:
            arc = self.arrivals[node]
            amount = min(amount, d.ub(self.xs[arc]) - self.flows[arc])
            node = self.heads[arc ^ 1]
        while sink != source:
            self._send(self.arrivals[sink], amount)
            sink = self.heads[self.arrivals[sink] ^ 1]

    @cython.cfunc
    def _fail_by_cut(self, d: Domains) -> cython.bint:
        """More must leave the settled nodes than can."""
        settled, leaving = self.settled, self.leaving
        for node in settled.members:
            for at in range(leaving.starts[node], leaving.ends[node]):
                if not settled.has(self.heads[leaving.arcs[at]]):
                    d.because_ub(self.xs[leaving.arcs[at]])
        return d.fail(d.reason())

    @cython.cfunc
    def _prune(self, d: Domains) -> cython.bint:
        """Every flow costs its reduced costs, less what the potentials make of the balances."""
        least: Wide = 0
        for node in range(self.balances.size()):
            least -= wide(self.potentials[node]) * self.balances[node]
        for arc in range(self.xs.size()):
            if self._reduced(arc) > 0:
                least += wide(self._reduced(arc)) * self.flows[arc]
        if least > d.lb(self.cost):
            if not d.set_lb(self.cost, narrow(least), self._reason(d, False)):
                return False
        ceiling = d.ub(self.cost)
        why: Reason = NONE
        for arc in range(self.xs.size()):
            if self._reduced(arc) > 0:
                most = narrow(self.flows[arc] + (ceiling - least) // self._reduced(arc))
                if most < d.ub(self.xs[arc]):
                    why = self._reason(d, True) if why == NONE else why
                    if not d.set_ub(self.xs[arc], most, why):
                        return False
        return True

    @cython.cfunc
    def _reason(self, d: Domains, with_cost: cython.bint) -> Reason:
        for arc in range(self.xs.size()):
            if self._reduced(arc) > 0:
                d.because_ge(self.xs[arc], self.flows[arc])
        if with_cost:
            d.because_ub(self.cost)
        return d.reason()
