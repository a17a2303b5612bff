"""A minimum-cost flow that is repaired, not recomputed, as arcs close and open.

Successive shortest paths: potentials keep the reduced cost of every residual arc at zero or more,
so Dijkstra's algorithm finds each path, in O(arcs log nodes). A change unbalances a few nodes
and costs as many paths. Any state is a valid start, so backtracking restores nothing.

See Ahuja, Magnanti and Orlin, "Network Flows" (1993), chapter 9.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Wide, vector, wide

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


def unreached() -> Wide:
    """A distance beyond that of any path."""
    return wide(1) << 120


class MinCostFlow:
    """An arc is even, and `arc ^ 1` is its residual reverse.

    Only the arcs of a terminal open and close. That is a node that supplies one unit and has no
    arc coming in, or demands one and has none going out.
    """

    if TYPE_CHECKING:
        heads: vector[Index]
        rooms: vector[Index]  # residual capacities
        costs: vector[Wide]
        places: vector[Index]  # in `leaving`, or NONE while closed
        leaving: vector[vector[Index]]  # by node: the open arcs and reverses
        excesses: vector[Index]
        potentials: vector[Wide]
        distances: vector[Wide]  # of the last search, in reduced costs
        parents: vector[Index]
        labelled: vector[Index]
        settled: vector[Index]
        heap: vector[Index]  # nodes, with their distances on entry in `keys`
        keys: vector[Wide]
        tail: Callable[[Index], Index]
        is_open: Callable[[Index], bool]
        reduced_cost: Callable[[Index], Wide]

    def __init__(self) -> None:
        self.total: Wide = 0
        self.is_centred = True

    def add_node(self, supply: Index) -> int:
        self.excesses.push_back(supply)
        self.leaving.resize(self.excesses.size())
        self.potentials.push_back(0)
        self.distances.push_back(unreached())
        self.parents.push_back(NONE)
        return self.excesses.size() - 1

    def add_supply(self, node: Index, supply: Index) -> None:
        self.excesses[node] += supply

    def add_arc(self, tail: Index, head: Index, capacity: Index, cost: Wide) -> int:
        """An arc that is always open. All are added before the first repair."""
        arc: Index = self.add_terminal_arc(tail, head, cost)
        self.rooms[arc] = capacity
        self.open(arc)
        if cost < 0:
            self._push(arc, capacity)
        return arc

    def add_terminal_arc(self, tail: Index, head: Index, cost: Wide) -> int:
        """A closed arc. It never fills, so its reduced cost is zero while it is in use."""
        self.heads.push_back(head)
        self.heads.push_back(tail)
        self.rooms.push_back(2)
        self.rooms.push_back(0)
        self.costs.push_back(cost)
        self.costs.push_back(-cost)
        self.places.resize(self.heads.size(), NONE)
        return self.heads.size() - 2

    def carried(self, arc: Index) -> Index:
        return self.rooms[arc ^ 1]

    def open(self, arc: Index) -> cython.void:
        """Its terminal then needs a `refit`."""
        for side in range(arc, arc + 2):
            self.places[side] = self.leaving[self.tail(side)].size()
            self.leaving[self.tail(side)].push_back(side)

    def close(self, arc: Index) -> cython.void:
        self._push(arc ^ 1, self.carried(arc))
        for side in range(arc, arc + 2):
            others = cython.address(self.leaving[self.tail(side)])
            last: Index = others.back()
            others[0][self.places[side]] = last
            self.places[last] = self.places[side]
            others.pop_back()
            self.places[side] = NONE

    def refit(self, terminal: Index) -> cython.void:
        """If an arc has opened that beats the one in use, take the terminal's unit back."""
        least: Wide = 0
        for side in self.leaving[terminal]:
            least = min(least, self.reduced_cost(side & ~1))
        if least < 0:
            self.potentials[terminal] += least if self.leaving[terminal][0] & 1 else -least
            for side in self.leaving[terminal]:
                self._push(side | 1, self.rooms[side | 1])

    def repair(self) -> cython.bint:
        """Balance every node at the least cost.

        If that is impossible, the nodes with a distance hold more supply than can leave them.
        Told to stop, it returns True at once.
        """
        for source in range(self.excesses.size()):
            while self.excesses[source] > 0:
                if is_stopped(10 * self.labelled.size()):
                    return True
                self._forget()
                self._label(source, 0)
                self._enqueue(source)
                target = self._search(unreached(), False)
                if target == NONE:
                    return False
                self._augment(source, target)
        return True

    def centre(self, origin: Index) -> cython.void:
        """Draw the potentials of a balanced flow towards that of `origin`, which becomes zero.

        Differences left by earlier repairs would make closed arcs look as if they mattered.
        The nodes before `origin` are the terminals, which follow the others.
        """
        if self.is_centred:
            return
        self.is_centred = True
        count: Index = self.potentials.size()
        for backward in range(2):
            sign: Index = -1 if backward else 1
            base: Wide = self.potentials[origin]
            self._forget()
            for node in range(origin, count):
                gap: Wide = sign * (base - self.potentials[node])
                self._label(node, gap if gap > 0 else 0)
                self._enqueue(node)
            self._search(unreached(), sign < 0)
            for node in range(count):
                self.potentials[node] += sign * self.distances[node] - base

    def measure(self, source: Index, radius: Wide, backward: cython.bint) -> cython.void:
        """Find the distances up to `radius` from a node of a balanced flow, or else to it."""
        self._forget()
        self._label(source, 0)
        self._enqueue(source)
        self._search(radius, backward)

    def _push(self, arc: Index, amount: Index) -> cython.void:
        self.rooms[arc] -= amount
        self.rooms[arc ^ 1] += amount
        self.excesses[self.tail(arc)] -= amount
        self.excesses[self.heads[arc]] += amount
        self.total += self.costs[arc] * amount

    def _augment(self, source: Index, target: Index) -> cython.void:
        length: Wide = self.distances[target]
        if length > 0:
            self.is_centred = False
            for node in self.settled:
                self.potentials[node] += self.distances[node] - length
        amount: Index = min(self.excesses[source], -self.excesses[target])
        node = target
        while node != source:
            amount = min(amount, self.rooms[self.parents[node]])
            node = self.tail(self.parents[node])
        node = target
        while node != source:
            self._push(self.parents[node], amount)
            node = self.tail(self.parents[node])

    # Dijkstra's algorithm

    def _forget(self) -> cython.void:
        for node in self.labelled:
            self.distances[node] = unreached()
        self.labelled.clear()
        self.settled.clear()
        self.heap.clear()
        self.keys.clear()

    def _label(self, node: Index, distance: Wide) -> cython.void:
        if self.distances[node] == unreached():
            self.labelled.push_back(node)
        self.distances[node] = distance

    def _search(self, radius: Wide, backward: cython.bint) -> Index:
        """Stop at the nearest node that lacks flow. Most steps cost nothing, and skip the heap."""
        scanned: Index = 0
        while True:
            if scanned == self.settled.size():
                node = self._nearest()
                if node == NONE or self.excesses[node] < 0:
                    return node
                self.settled.push_back(node)
            node = self.settled[scanned]
            scanned += 1
            here: Wide = self.distances[node]
            for side in self.leaving[node]:
                arc: Index = side ^ backward
                other: Index = self.heads[side]
                if self.rooms[arc] == 0 or self.distances[other] <= here:
                    continue
                there: Wide = here + self.reduced_cost(arc)
                if there >= self.distances[other] or there > radius:
                    continue
                self._label(other, there)
                self.parents[other] = arc
                if there > here:
                    self._enqueue(other)
                elif self.excesses[other] < 0:
                    return other
                else:
                    self.settled.push_back(other)

    def _enqueue(self, node: Index) -> cython.void:
        key: Wide = self.distances[node]
        at: Index = self.heap.size()
        self.heap.push_back(node)
        self.keys.push_back(key)
        while at > 0 and self.keys[(at - 1) >> 1] > key:
            parent: Index = (at - 1) >> 1
            self.heap[at] = self.heap[parent]
            self.keys[at] = self.keys[parent]
            at = parent
        self.heap[at] = node
        self.keys[at] = key

    def _nearest(self) -> Index:
        while not self.heap.empty():
            node: Index = self.heap[0]
            is_current: cython.bint = self.keys[0] == self.distances[node]
            self._drop_top()
            if is_current:
                return node
        return NONE

    def _drop_top(self) -> cython.void:
        last: Index = self.heap.size() - 1
        at: Index = 0
        while 2 * at + 1 < last:
            child: Index = 2 * at + 1
            if self.keys[child + 1] < self.keys[child]:
                child += 1
            if self.keys[child] >= self.keys[last]:
                break
            self.heap[at] = self.heap[child]
            self.keys[at] = self.keys[child]
            at = child
        self.heap[at] = self.heap[last]
        self.keys[at] = self.keys[last]
        self.heap.pop_back()
        self.keys.pop_back()
