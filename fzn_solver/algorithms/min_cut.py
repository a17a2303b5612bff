"""Minimum cuts of a graph, from one node after another to all those before it.

Each source is shrunk into the sink once it is done, and the flow stays, as in Hao and Orlin (1994).
The least of these cuts is the least of the graph. Flow goes along shortest augmenting paths, which
get shorter as the sink grows.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING

_NONE = cython.declare(Index, -1)
_SATURATED = cython.declare(cython.double, 1e-9)


class MinCut:
    """An edge is two arcs, whose numbers differ in the last bit."""

    if TYPE_CHECKING:
        last_arcs: vector[Index]  # by tail
        earlier_arcs: vector[Index]  # by arc: the one before it with the same tail
        heads: vector[Index]
        residuals: vector[float]
        is_sink: vector[int]
        arrivals: vector[Index]  # by node of the `side`: the arc by which it was reached
        side: vector[Index]
        work: int

    def reset(self, count: Index) -> cython.void:
        self.last_arcs.assign(count, _NONE)
        self.arrivals.assign(count, _NONE)
        self.is_sink.assign(count, False)
        self.earlier_arcs.clear()
        self.heads.clear()
        self.residuals.clear()
        self.side.clear()
        self.work = count

    def add_edge(self, one: Index, other: Index, capacity: cython.double) -> cython.void:
        self._link(one, other, capacity)
        self._link(other, one, capacity)

    def add_arc(self, tail: Index, head: Index, capacity: cython.double) -> cython.void:
        self._link(tail, head, capacity)
        self._link(head, tail, 0)

    def _link(self, tail: Index, head: Index, capacity: cython.double) -> cython.void:
        self.earlier_arcs.push_back(self.last_arcs[tail])
        self.last_arcs[tail] = self.heads.size()
        self.heads.push_back(head)
        self.residuals.push_back(capacity)

    def is_cut_off(self, source: Index, needed: cython.double) -> cython.bint:
        """Whether less than is `needed` can flow to the sink, which the source then joins. If so,
        `side` is the source's side of a minimum cut."""
        while needed > 0 and (sink := self._find_path(source)) != _NONE:
            needed -= self._augment(source, sink)
        self.is_sink[source] = True
        return needed > 0

    def _find_path(self, source: Index) -> Index:
        for node in self.side:
            self.arrivals[node] = _NONE
        self.side.assign(1, source)
        self.arrivals[source] = 0
        done: Index = 0
        while done < self.side.size():
            arc = self.last_arcs[self.side[done]]
            done += 1
            while arc != _NONE:
                head = self.heads[arc]
                if self.residuals[arc] > _SATURATED and self.arrivals[head] == _NONE:
                    self.arrivals[head] = arc
                    self.side.push_back(head)
                    if self.is_sink[head]:
                        return head
                arc = self.earlier_arcs[arc]
            self.work += 1
        return _NONE

    def _augment(self, source: Index, sink: Index) -> cython.double:
        amount, node = self.residuals[self.arrivals[sink]], sink
        while node != source:
            amount = min(amount, self.residuals[self.arrivals[node]])
            node = self.heads[self.arrivals[node] ^ 1]
        node = sink
        while node != source:
            self.residuals[self.arrivals[node]] -= amount
            self.residuals[self.arrivals[node] ^ 1] += amount
            node = self.heads[self.arrivals[node] ^ 1]
            self.work += 1
        return amount
