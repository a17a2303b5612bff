"""sum(xs) <= total, where each arc (tail, head, gap) says that xs[head] >= xs[tail] - gap.

A variable that rises drags others along, each from the value at which the shortest path to it
becomes tight. Dijkstra's algorithm meets them in that order, with the lower bounds as potentials,
and stops once the slack of the sum is spent. That is O(m log n) for a variable, in O(m) memory.
A reason omits the bounds of the dragged variables.

Under an open guard nothing enforces the arcs, so the test finds their least solution by
Bellman-Ford, in O(nm).

See Régin and Rueher, "A Global Constraint Combining a Sum Constraint and Difference Constraints".
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.heap import pop_heap, push_heap
from cython.cimports.fzn_solver.budget.steps import gives_up, spend
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, vector, wide

Arc = tuple[int, int, int]


@cython.final
@cython.cclass
class DraggedSum(Propagator):
    xs: vector[Var]
    total: Var
    arcs: vector[vector[Keyed]]  # by tail: the gap and the head
    lows: vector[Value]  # the lower bounds when the run began
    limit: Value  # and the upper bound of the total
    heap: vector[Keyed]  # nodes, by the value from which they are dragged, negated
    dragged_in: vector[Value]  # by node: the last search that dragged it
    searches: Value
    # The least solution: by node, its value, and the start and length of the path that sets it.
    least: vector[Wide]
    origins: vector[Index]
    depths: vector[Index]
    queue: vector[Index]
    next_queue: vector[Index]
    is_queued: vector[cython.char]

    def __init__(self, xs: list[Var], arcs: list[Arc], total: Var) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.total = total
        count: Index = self.xs.size()
        self.arcs.resize(count)
        for tail, head, gap in arcs:
            self.arcs[tail].push_back(Keyed(gap, head))
        self.lows.resize(count)
        self.dragged_in.resize(count)
        self.least.resize(count)
        self.origins.resize(count)

    def solve_inequalities(self) -> list[int] | None:
        """Some values that satisfy the arcs, whatever the domains; None if a cycle is negative."""
        self.lows.assign(self.xs.size(), 0)
        is_found = self._find_least()
        spend(0)  # it may have given up
        return [value for value in self.least] if is_found else None  # noqa: C416

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_bounds(x)
        d.watch_ub(self.total)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        slack = self._read(d)
        if slack < 0:
            return True  # the equation fails
        for node in range(self.xs.size()):
            room = wide(d.ub(self.xs[node])) - self.lows[node]
            may_overflow: cython.bint = room * self.xs.size() > slack
            if gives_up(self.xs.size() * may_overflow):
                return True
            if may_overflow and not self._cap(d, node, slack):
                return False
        return True

    @cython.cfunc
    def _read(self, d: Domains) -> Wide:
        """Returns the slack of the sum."""
        self.limit = d.ub(self.total)
        slack = wide(self.limit)
        for node in range(self.xs.size()):
            self.lows[node] = d.lb(self.xs[node])
            slack -= self.lows[node]
        return slack

    @cython.cfunc
    def _cap(self, d: Domains, source: Index, slack: Wide) -> cython.bint:
        """Raise one variable, in thought, for as long as the slack lasts."""
        x = self.xs[source]
        value = self.lows[source]
        moving: Value = 0
        self.searches += 1
        self.heap.assign(1, Keyed(-value, source))
        while not self.heap.empty():
            nearest = self._pop()
            if self.dragged_in[nearest.index] == self.searches:
                continue
            cost = moving * (wide(nearest.key) - value)
            if cost > slack:
                break
            slack -= cost
            value = nearest.key
            moving += 1
            self._drag(nearest.index, value, d.ub(x))
        most = narrow(value + slack // moving)
        if moving == 1 or most >= d.ub(x):  # the equation caps a variable that moves alone
            return True
        for node in range(self.xs.size()):
            if self.dragged_in[node] != self.searches:
                d.because_ge(self.xs[node], self.lows[node])
        d.because_le(self.total, narrow(wide(self.limit) + moving - 1 - slack % moving))
        return d.set_ub(x, most, d.reason())

    @cython.cfunc
    def _drag(self, node: Index, value: Value, ceiling: Value) -> cython.void:
        self.dragged_in[node] = self.searches
        for arc in self.arcs[node]:
            # Negative only while the inequality has yet to propagate.
            play = wide(self.lows[arc.index]) - self.lows[node] + arc.key
            start = max(narrow(value + play), value)
            if start < ceiling and self.dragged_in[arc.index] != self.searches:
                self.heap.push_back(Keyed(-start, arc.index))
                push_heap(self.heap.begin(), self.heap.end())

    @cython.cfunc
    def _pop(self) -> Keyed:
        pop_heap(self.heap.begin(), self.heap.end())
        nearest: Keyed = self.heap.back()
        self.heap.pop_back()
        return Keyed(-nearest.key, nearest.index)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._read(d)
        self._find_least()
        least_sum: Wide = 0
        for node in range(self.xs.size()):
            if self.least[node] > d.ub(self.xs[node]):
                d.because_lb(self.xs[self.origins[node]])
                d.because_le(self.xs[node], narrow(self.least[node] - 1))
                return d.reason()
            least_sum += self.least[node]
        if least_sum <= self.limit:
            return NONE
        for node in range(self.xs.size()):
            if self.origins[node] == node:
                d.because_lb(self.xs[node])
        d.because_le(self.total, narrow(least_sum - 1))
        return d.reason()

    @cython.cfunc
    def _find_least(self) -> cython.bint:
        """The least solution above `lows`; False if a cycle is negative."""
        count: Index = self.xs.size()
        self.depths.assign(count, 0)
        self.is_queued.assign(count, True)
        self.next_queue.clear()
        for node in range(count):
            self.least[node] = self.lows[node]
            self.origins[node] = node
            self.next_queue.push_back(node)
        while not self.next_queue.empty() and not gives_up(self.next_queue.size()):
            self.queue.swap(self.next_queue)
            self.next_queue.clear()
            for tail in self.queue:
                if self.depths[tail] >= count:
                    return False
                self._lift_heads(tail)
        return True

    @cython.cfunc
    def _lift_heads(self, tail: Index) -> cython.void:
        self.is_queued[tail] = False
        for arc in self.arcs[tail]:
            head = arc.index
            if self.least[tail] - arc.key > self.least[head]:
                self.least[head] = self.least[tail] - arc.key
                self.origins[head] = self.origins[tail]
                self.depths[head] = self.depths[tail] + 1
                if not self.is_queued[head]:
                    self.is_queued[head] = True
                    self.next_queue.push_back(head)
