"""A weighted local search on a graph of functions, after feasibility jump and breakout.

Inputs hold the assignment, and every other node is a function of earlier ones. A node is violated
by its distance from the range that is required of it. A step takes a violated node, walks down to
inputs that could mend it, and makes the jump that lowers the weighted violation most. If none
does, the node's weight grows.

Feasibility jump is from Luteberget and Sartor (2023), and breakout from Morris (AAAI 1993).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped, spend
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience

# A SUM is an offset plus its weighted children, and INSIDE tells whether such a sum is in a range.
# An ELEMENT's sum selects among its further children. A CELL is the weight of the children that
# take its value.
_INPUT = cython.declare(Index, 0)
_SUM = cython.declare(Index, 1)
_INSIDE = cython.declare(Index, 2)
_ELEMENT = cython.declare(Index, 3)
_MAXIMUM = cython.declare(Index, 4)
_PRODUCT = cython.declare(Index, 5)
_CELL = cython.declare(Index, 6)
SUM, INSIDE, ELEMENT, MAXIMUM, PRODUCT = _SUM, _INSIDE, _ELEMENT, _MAXIMUM, _PRODUCT

_WALKS = cython.declare(Index, 12)  # down to an input, in one step
_FEW_VALUES = cython.declare(Index, 40)  # all of them are tried
_FLAT = cython.declare(Index, 3)  # one in so many jumps that change nothing is made


@cython.cfunc
@cython.inline
def _size(value: Value) -> Value:
    """Cython's `abs` would make a Python integer here."""
    return max(value, -value)


@cython.final
@cython.cclass
class InvariantGraph:
    """The caller keeps every node's range within 60 bits."""

    work = cython.declare(Value, visibility="readonly")
    fewest = cython.declare(Index, visibility="readonly")  # violated nodes, in the best assignment
    random: Experience
    # By node.
    kinds: vector[Index]
    values: vector[Value]
    sums: vector[Value]
    ranges: vector[Value]  # two ends each, like the next two
    required: vector[Value]
    tested: vector[Value]  # an INSIDE's range
    units: vector[cython.double]  # the weight of a distance of one, before any growth
    weights: vector[cython.double]
    # For a knapsack, room to spare is worth what its weight has grown; this is the sign of that.
    leanings: vector[cython.double]
    depths: vector[Index]
    spans: vector[Index]  # its two ends in `children`
    parents: vector[vector[Keyed]]  # with the coefficient
    memberships: vector[vector[Index]]  # places in `children`, as an item of a tally
    domains: vector[vector[Value]]  # empty for a wide one
    places: vector[Index]  # in `violated`
    stamps: vector[Value]  # the step at which an input was last tried; whether another is queued
    best: vector[Value]
    # By child: the coefficient, and for a tally's item its offset, weight, and the cells' ends.
    children: vector[Keyed]
    offsets: vector[Value]
    loads: vector[Value]
    cells: vector[Index]
    violated: vector[Index]
    unsaved: vector[Index]  # inputs that have moved since the best assignment
    queues: vector[vector[Index]]  # by depth
    deepest: Index
    steps: Value
    increment: cython.double
    growth: cython.double  # of the increment, each time that it is used
    is_final: cython.bint  # the change under way is no trial
    change: cython.double  # of the weighted violation
    wanted: Value  # by the last walk, of its input
    is_exact: cython.bint  # no other value would do
    jump: Keyed
    jump_change: cython.double
    ties: Index

    def __init__(self, random: Experience) -> None:
        self.random = random
        self.increment = 1.0

    def add_input(self, lo: Value, hi: Value, domain: list[int], value: Value) -> int:
        node = self._add(_INPUT, lo, hi)
        for member in domain:
            self.domains[node].push_back(member)
        self.values[node] = self.best[node] = value
        return node

    def add(
        self, kind: Index, lo: Value, hi: Value, children: list[tuple[int, int]], offset: Value
    ) -> int:
        """A node whose values are in `lo..hi`; for INSIDE that is the range to test. Children
        come with their coefficients."""
        node = self._add(kind, lo, hi)
        self.sums[node] = offset
        largest: Value = 1
        for child, a in children:
            edge = self._adopt(node, child, a)
            self.parents[edge.index].push_back(Keyed(edge.key, node))
            self.sums[node] += edge.key * self.values[edge.index]
            largest = max(largest, abs(edge.key))
        if kind == _INSIDE:
            self.tested[2 * node], self.tested[2 * node + 1] = lo, hi
            self.ranges[2 * node] = self.required[2 * node] = 0
            self.ranges[2 * node + 1] = self.required[2 * node + 1] = 1
        else:
            self.units[node] /= largest
        self.values[node] = self._evaluate(node)
        return node

    def add_tally(self, items: list[tuple[int, int, int, int]], count: Index) -> int:
        """Cells for the values below `count`; returns the first. An item is `a * node + b`
        with its weight."""
        base = self._add(_CELL, 0, 0)
        least: Value = 0
        most: Value = 0
        largest: Value = 1
        for a, child, b, weight in items:
            at: Index = self.children.size()
            self.memberships[self._adopt(base, child, a).index].push_back(at)
            self.offsets[at], self.loads[at] = b, weight
            self.cells[2 * at], self.cells[2 * at + 1] = base, count
            least, most = least + min(self.loads[at], 0), most + max(self.loads[at], 0)
            largest = max(largest, abs(self.loads[at]))
        for node in range(base, base + count):
            if node > base:
                self._add(_CELL, 0, 0)
            self.ranges[2 * node] = self.required[2 * node] = least
            self.ranges[2 * node + 1] = self.required[2 * node + 1] = most
            self.spans[2 * node] = self.spans[2 * base]
            self.depths[node] = self.depths[base]
            self.units[node] /= largest
        for at in range(self.spans[2 * base], self.spans[2 * base + 1]):
            cell = self._cell(at, self.values[self.children[at].index])
            if cell != NONE:
                self.sums[cell] += self.loads[at]
                self.values[cell] = self.sums[cell]
        return base

    @cython.cfunc
    def _add(self, kind: Index, lo: Value, hi: Value) -> Index:
        count: Index = self.kinds.size() + 1
        self.kinds.push_back(kind)
        self.units.push_back(1.0)
        self.places.push_back(NONE)
        self.ranges.resize(2 * count, hi)
        self.required.resize(2 * count, hi)
        self.ranges[2 * count - 2] = self.required[2 * count - 2] = lo
        self.spans.resize(2 * count, self.children.size())
        self.tested.resize(2 * count)
        self.values.resize(count)
        self.sums.resize(count)
        self.depths.resize(count)
        self.parents.resize(count)
        self.memberships.resize(count)
        self.domains.resize(count)
        self.stamps.resize(count)
        self.best.resize(count)
        return count - 1

    @cython.cfunc
    def _adopt(self, node: Index, child: Index, a: Value) -> Keyed:
        self.children.push_back(Keyed(a, child))
        self.offsets.push_back(0)
        self.loads.push_back(0)
        self.cells.resize(2 * self.children.size())
        self.spans[2 * node + 1] = self.children.size()
        self.depths[node] = max(self.depths[node], self.depths[child] + 1)
        return self.children.back()

    def require(self, node: Index, lo: Value, hi: Value) -> None:
        self.required[2 * node] = max(self.required[2 * node], lo)
        self.required[2 * node + 1] = min(self.required[2 * node + 1], hi)

    def start(self) -> None:
        """Once the graph is complete."""
        self.weights = self.units
        self.leanings.resize(self.kinds.size())
        for node in range(self.kinds.size()):
            if self.units[node] < 1 and self.required[2 * node + 1] < self.ranges[2 * node + 1]:
                self.leanings[node] += 1
            if self.units[node] < 1 and self.required[2 * node] > self.ranges[2 * node]:
                self.leanings[node] -= 1
            self.queues.resize(max(self.queues.size(), self.depths[node] + 1))
            self._list(node)
        self.fewest = self.violated.size()

    def best_value(self, node: Index) -> int:
        return self.best[node]

    def scatter(self, inputs: list[int]) -> None:
        """Gives these random values, and forgets the best assignment."""
        for node in inputs:
            work = self.work
            self._commit(node, self._any_value(node))
            spend(5 + self.work - work)
        self._save()

    def run(self, allowed: Value, fading: cython.double) -> None:
        """Stops early when nothing is violated. By the time that weights have grown once for each
        node, the oldest have faded by a factor of about `exp(fading)`."""
        self.growth = 1 + min(fading / self.kinds.size(), 0.1)
        end = self.work + allowed
        while not self.violated.empty() and self.work < end:
            work = self.work
            self._step()
            spend(self.work - work)
            if self.violated.size() < self.fewest:
                self._save()

    # Evaluation

    @cython.cfunc
    @cython.inline
    def _evaluate(self, node: Index) -> Value:
        kind, total = self.kinds[node], self.sums[node]
        if kind == _INSIDE:
            return 1 if self.tested[2 * node] <= total <= self.tested[2 * node + 1] else 0
        if kind == _SUM or kind == _CELL:
            return total
        if kind == _PRODUCT:
            first = self.spans[2 * node]
            return (
                self.values[self.children[first].index]
                * self.values[self.children[first + 1].index]
            )
        return self.values[self._support(node)]

    @cython.cfunc
    def _support(self, node: Index) -> Index:
        """The child whose value an element or a maximum has."""
        first, end = self.spans[2 * node], self.spans[2 * node + 1]
        if self.kinds[node] == _ELEMENT:
            return self.children[first + 1 + max(0, min(self.sums[node], end - first - 2))].index
        found: Index = self.children[first].index
        for at in range(first + 1, end):
            if self.values[self.children[at].index] > self.values[found]:
                found = self.children[at].index
        self.work += (end - first) // 4
        return found

    @cython.cfunc
    @cython.inline
    def _need(self, node: Index, value: Value) -> Value:
        """The change that would bring the value into the node's required range."""
        if value < self.required[2 * node]:
            return self.required[2 * node] - value
        return min(0, self.required[2 * node + 1] - value)

    @cython.cfunc
    @cython.inline
    def _cell(self, item: Index, value: Value) -> Index:
        place = self.children[item].key * value + self.offsets[item]
        return self.cells[2 * item] + place if 0 <= place < self.cells[2 * item + 1] else NONE

    @cython.cfunc
    def _assign(self, node: Index, value: Value) -> cython.void:
        """Sets an input, and brings the rest up to date in order of depth."""
        self.deepest = 0
        self._set(node, value)
        depth: Index = 0
        while depth < self.deepest:
            depth += 1
            queue = cython.address(self.queues[depth])
            for each in queue[0]:
                self.stamps[each] = False
                self._set(each, self._evaluate(each))
            queue.clear()

    @cython.cfunc
    def _set(self, node: Index, value: Value) -> cython.void:
        old = self.values[node]
        if value == old:
            return
        self._record(node, value)
        self.work += 1 + self.parents[node].size() + 2 * self.memberships[node].size()
        for edge in self.parents[node]:
            self._shift(edge.index, edge.key * (value - old))
        for item in self.memberships[node]:
            self._shift(self._cell(item, old), -self.loads[item])
            self._shift(self._cell(item, value), self.loads[item])

    @cython.cfunc
    @cython.inline
    def _shift(self, node: Index, amount: Value) -> cython.void:
        if node == NONE:
            return
        self.sums[node] += amount
        if self.parents[node].empty() and self.memberships[node].empty():
            self._record(node, self._evaluate(node))
        elif not self.stamps[node]:
            self.stamps[node] = True
            self.queues[self.depths[node]].push_back(node)
            self.deepest = max(self.deepest, self.depths[node])

    @cython.cfunc
    @cython.inline
    def _record(self, node: Index, value: Value) -> cython.void:
        growth = _size(self._need(node, value)) - _size(self._need(node, self.values[node]))
        if self.leanings[node]:
            price = self.leanings[node] * (self.weights[node] - self.units[node])
            self.change += price * (value - self.values[node])
        self.values[node] = value
        if growth:
            self.change += self.weights[node] * growth
            if self.is_final:
                self._list(node)

    @cython.cfunc
    def _list(self, node: Index) -> cython.void:
        place = self.places[node]
        if self._need(node, self.values[node]):
            if place == NONE:
                self.places[node] = self.violated.size()
                self.violated.push_back(node)
        elif place != NONE:
            self.violated[place] = self.violated.back()
            self.places[self.violated[place]] = place
            self.violated.pop_back()
            self.places[node] = NONE

    @cython.cfunc
    def _commit(self, node: Index, value: Value) -> cython.void:
        if not self.sums[node]:  # an input has no other use for its sum
            self.sums[node] = True
            self.unsaved.push_back(node)
        self.is_final = True
        self._assign(node, value)
        self.is_final = False

    @cython.cfunc
    def _save(self) -> cython.void:
        self.fewest = self.violated.size()
        for node in self.unsaved:
            self.best[node] = self.values[node]
            self.sums[node] = False
        self.unsaved.clear()

    # Moves

    @cython.cfunc
    def _step(self) -> cython.void:
        node = self.violated[self.random.random_below(self.violated.size())]
        self.steps += 1
        self.work += 5
        self.ties = 0
        for _ in range(_WALKS):
            found = self._walk(node, self._need(node, self.values[node]))
            if found != NONE and self.stamps[found] != self.steps:
                self.stamps[found] = self.steps
                self._try_input(found)
        noise = 1e-9 * self.increment
        if not self.ties or self.jump_change > -noise:
            self._grow(node)
        if not self.ties or self.jump_change > noise:
            return
        if self.jump_change < -noise or not self.random.random_below(_FLAT):
            self._commit(self.jump.index, self.jump.key)

    @cython.cfunc
    def _grow(self, node: Index) -> cython.void:
        """Increments grow too, so that old weights fade."""
        self.weights[node] += self.increment * self.units[node]
        self.increment *= self.growth
        if self.increment > 2:
            self.increment /= 2
            self.work += self.kinds.size() // 4
            for each in range(self.kinds.size()):
                self.weights[each] = (self.weights[each] + self.units[each]) / 2

    @cython.cfunc
    def _walk(self, node: Index, need: Value) -> Index:
        """An input that may move the node's value by `need`, or NONE."""
        self.is_exact = False
        while node != NONE and self.kinds[node] != _INPUT:
            kind, first = self.kinds[node], self.spans[2 * node]
            self.work += 3
            if kind == _INSIDE:
                need = self._need_of_test(node)
            if kind == _SUM or kind == _INSIDE or kind == _CELL:
                step = self._helpful_child(node, need)
                node, need = step.index, step.key
            elif kind != _PRODUCT and self.random.random_below(2):
                node = self._support(node)
            else:
                count = 1 if kind == _ELEMENT else self.spans[2 * node + 1] - first
                node = self.children[first + self.random.random_below(count)].index
                need = need if kind == _MAXIMUM else 2 * self.random.random_below(2) - 1
                self.is_exact = False
        if node != NONE:
            self.wanted = self.values[node] + need
        return node

    @cython.cfunc
    def _need_of_test(self, node: Index) -> Value:
        """The least change of the sum that gives the test its other outcome."""
        up, down = (
            self.tested[2 * node] - self.sums[node],
            self.tested[2 * node + 1] - self.sums[node],
        )
        if not self.values[node]:
            return up if up > 0 else down
        return up - 1 if self.random.random_below(2) - up <= down else down + 1

    @cython.cfunc
    def _helpful_child(self, node: Index, need: Value) -> Keyed:
        """A random child that can move the sum in the direction of `need`, with its own need."""
        first, count = self.spans[2 * node], self.spans[2 * node + 1] - self.spans[2 * node]
        start: Index = self.random.random_below(max(count, 1))
        for turn in range(count):
            at = first + (start + turn if start + turn < count else start + turn - count)
            a, child = self.children[at].key, self.children[at].index
            value = self.values[child]
            step: Value = 0
            self.work += turn & 1
            if self.kinds[node] != _CELL:
                step = (_size(need) + _size(a) - 1) // (a if need > 0 else -a)
                step = (
                    max(self.ranges[2 * child], min(value + step, self.ranges[2 * child + 1]))
                    - value
                )
            elif (need > 0) == (self.loads[at] > 0):
                step = a * (node - self.cells[2 * at] - self.offsets[at]) - value
                step = step if self._may_take(child, value + step) else 0
                self.is_exact = True
            elif self._cell(at, value) == node:
                step = 1 if value < self.ranges[2 * child + 1] else -1
                self.is_exact = False
            if step:
                return Keyed(step, child)
        return Keyed(0, NONE)

    @cython.cfunc
    def _may_take(self, node: Index, value: Value) -> cython.bint:
        lo, hi = self.ranges[2 * node], self.ranges[2 * node + 1]
        domain = cython.address(self.domains[node])
        if domain.empty() or domain.size() > min(hi - lo, _FEW_VALUES):
            return lo <= value <= hi
        for member in domain[0]:
            if member == value:
                return True
        return False

    @cython.cfunc
    def _any_value(self, node: Index) -> Value:
        if self.domains[node].empty():
            lo = self.ranges[2 * node]
            return lo + self.random.random_below(self.ranges[2 * node + 1] - lo + 1)
        return self.domains[node][self.random.random_below(self.domains[node].size())]

    @cython.cfunc
    def _try_input(self, node: Index) -> cython.void:
        old = self.values[node]
        count: Index = self.domains[node].size()
        self.change = 0
        if self.is_exact:
            self._try(node, self.wanted, old)
        elif count and (count <= _FEW_VALUES or not self.memberships[node].empty()):
            start: Index = self.random.random_below(count)
            for turn in range(count):
                self._try(node, self.domains[node][(start + turn) % count], old)
                if is_stopped(self.parents[node].size()):
                    break
                if turn > _FEW_VALUES and self.ties and self.jump_change < -1e-9:
                    break
        else:
            self._try(node, self.wanted, old)
            self._try(node, old - 1, old)
            self._try(node, old + 1, old)
            self._try(node, self._any_value(node), old)
        self._assign(node, old)

    @cython.cfunc
    def _try(self, node: Index, value: Value, old: Value) -> cython.void:
        if value == old or not self.ranges[2 * node] <= value <= self.ranges[2 * node + 1]:
            return
        self._assign(node, value)
        if not self.ties or self.change < self.jump_change - 1e-9:
            self.ties = 0
        elif self.change > self.jump_change + 1e-9:
            return
        self.ties += 1
        if self.ties == 1 or not self.random.random_below(self.ties):
            self.jump, self.jump_change = Keyed(value, node), self.change
