"""Knapsack reasoning on one bin: loads that no choice of the undecided items adds up to.

Split the undecided items into heavy and light ones. A choice with at most `k` heavy items weighs
no more than the `k` heaviest and all the light ones; any other weighs at least the `k + 1`
lightest of the heavy ones. Between the two lies a gap. The test of Shaw, "A Constraint for Bin
Packing", finds one in O(n). The load's bounds are moved out of gaps, and an item is packed or
barred if otherwise the load would lie in one, in O(n) for each distinct weight.

Leaving a decided item out of a reason narrows the gap by its weight, so the light ones are left
out while the gap is wide enough.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.reasons import step_out
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.constraints.definition import INTS, LITS, VAR, Constraint


def is_load(weights: list[int], packed: list[int], load: int) -> bool:
    total: int = 0
    for at in range(len(weights)):
        total += weights[at] * packed[at]
    return total == load


def post_knapsack(p: Poster, weights: list[int], packed: list[Lit], load: Var) -> None:
    """Only the gaps: a linear equation must stand beside it. The total must fit in 62 bits."""
    p.add(Knapsack(weights, packed, load))


KNAPSACK = Constraint("knapsack", (INTS, LITS, VAR), is_load, post_knapsack)


@cython.final
@cython.cclass
class Knapsack(Propagator):
    items: vector[Keyed]  # weights and literals, lightest first
    load: Var
    undecided: vector[Keyed]  # heaviest first
    packed: Value
    sums: vector[Value]  # of the heaviest undecided items
    below: Value  # no load lies strictly between these two
    above: Value

    def __init__(self, weights: list[Value], packed: list[Lit], load: Var) -> None:
        for at in range(len(weights)):
            self.items.push_back(Keyed(weights[at], packed[at]))
        sort(self.items.begin(), self.items.end())
        self.load = load

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.load)
        for item in self.items:
            d.watch_lit(item.index)
            d.watch_lit(item.index ^ 1)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        """A run ends at its first inference, which the linear equation follows up more cheaply."""
        if not self._survey(d):
            return True
        lb = d.lb(self.load)
        ub = d.ub(self.load)
        if self._has_gap(self.packed, lb, ub):
            return d.fail(self._reason(d, lb, ub))
        if self._has_gap(self.packed, lb, lb):
            self._because_items(d, lb, self.above - 1)
            return step_out(d, self.load, self.below + 1, self.above - 1)
        if self._has_gap(self.packed, ub, ub):
            self._because_items(d, self.below + 1, ub)
            return step_out(d, self.load, self.below + 1, self.above - 1)
        previous: Value = 0
        for at in range(self.undecided.size() if self.undecided[0].key > ub - lb + 1 else 0):
            item: Keyed = self.undecided[at]
            if item.key == previous:
                continue
            previous = item.key
            if gives_up(self.undecided.size()):
                return True
            self._add_up(at)
            if self._has_gap(self.packed + item.key, lb, ub):
                return d.set_lit(item.index ^ 1, self._reason(d, lb, ub))
            if self._has_gap(self.packed, lb, ub):
                return d.set_lit(item.index, self._reason(d, lb, ub))
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        lb = d.lb(self.load)
        ub = d.ub(self.load)
        if self._survey(d) and self._has_gap(self.packed, lb, ub):
            return self._reason(d, lb, ub)
        return NONE

    @cython.cfunc
    def _survey(self, d: Domains) -> cython.bint:
        """False if there is nothing to do, or nothing that the linear equation does not see."""
        self.undecided.clear()
        self.packed = 0
        for at in range(self.items.size() - 1, -1, -1):
            item: Keyed = self.items[at]
            if d.is_open(item.index):
                self.undecided.push_back(item)
            elif d.is_true(item.index):
                self.packed += item.key
        self._add_up(NONE)
        most = self.packed + self.sums.back()
        return self.packed < most and self.packed <= d.ub(self.load) and d.lb(self.load) <= most

    @cython.cfunc
    def _add_up(self, left_out: Index) -> cython.void:
        total: Value = 0
        self.sums.assign(1, total)
        for at in range(self.undecided.size()):
            if at != left_out:
                total += self.undecided[at].key
                self.sums.push_back(total)

    @cython.cfunc
    def _has_gap(self, base: Value, lo: Value, hi: Value) -> cython.bint:
        """Look for a gap that holds all of lo..hi, where `base` is packed already."""
        sums = self.sums.data()
        total: Value = self.sums.back()
        if lo <= base or hi >= base + total:
            return False
        taken: Index = 0
        heavy: Index = 0
        while base + sums[taken] < lo:
            while base + sums[taken] + (total - sums[heavy]) >= lo:
                heavy += 1
            self.above = base + sums[heavy] - sums[heavy - taken - 1]
            if self.above > hi:
                self.below = base + sums[taken] + (total - sums[heavy])
                return True
            taken += 1
        return False

    @cython.cfunc
    def _reason(self, d: Domains, lo: Value, hi: Value) -> Reason:
        """Why the load lies in the gap."""
        self._because_items(d, lo, hi)
        d.because_ge(self.load, self.below + 1)
        d.because_le(self.load, self.above - 1)
        return d.reason()

    @cython.cfunc
    def _because_items(self, d: Domains, lo: Value, hi: Value) -> cython.void:
        """Narrow the gap towards lo..hi, and name the decided items that it still rests on."""
        for item in self.items:
            if d.is_open(item.index) or _is_fact(d, item.index):
                continue
            if d.is_true(item.index):
                if self.above - item.key > hi:
                    self.above -= item.key
                else:
                    d.because(item.index)
            elif self.below + item.key < lo:
                self.below += item.key
            else:
                d.because(item.index ^ 1)


@cython.cfunc
def _is_fact(d: Domains, lit: Lit) -> cython.bint:
    atom = d.atoms[lit]
    return not d.root_lb(atom.var) < atom.value <= d.root_ub(atom.var)
