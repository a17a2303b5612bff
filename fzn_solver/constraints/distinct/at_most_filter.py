"""The variables take at most n + margin distinct values: bounds consistent, in O(n log n).

By ascending upper bound, a greedy pass finds a longest *chain* of variables with disjoint ranges.
Each link needs a value of its own, and that many values are enough for all ranges. When no more are
allowed, the j-th value lies between the lower bound of the j-th link of the chain found from above
and the upper bound of the j-th link of the chain found from below. Bounds leave the gaps between
these kernels, at O(n) for each reason: the links on both sides of the gap, as wide as they may be.

The rule is Beldiceanu's; see Bessiere et al., "Filtering Algorithms for the NValue Constraint".
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector


@cython.final
@cython.cclass
class AtMostFilter(Propagator):
    """There is at least one variable."""

    n: Var
    margin: Value
    # For each sign, variables x ^ sign by their upper bounds: all of them, and those of the chain.
    orders: vector[vector[Keyed]]
    chains: vector[vector[Keyed]]

    def __init__(self, n: Var, margin: Value, xs: list[Var]) -> None:
        self.n = n
        self.margin = margin
        self.orders.resize(2)
        self.chains.resize(2)
        for x in xs:
            self.orders[0].push_back(Keyed(0, x))
            self.orders[1].push_back(Keyed(0, x ^ 1))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_ub(self.n)
        for item in self.orders[0]:
            d.watch_bounds(item.index)
        return COSTLY

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        length: Index = self.chains[0].size()
        least = length - self.margin
        if least == d.ub(self.n):
            self._find_chain(d, 1)
            if not self._leave_gaps(d, 0) or not self._leave_gaps(d, 1):
                return False
        if least <= d.lb(self.n):
            return True
        self._because_chain(d, 0, length)
        return d.set_lb(self.n, least, d.reason())

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._find_chain(d, 0)
        length: Index = self.chains[0].size()
        if length - self.margin <= d.ub(self.n):
            return NONE
        excessive = max(d.ub(self.n) + self.margin + 1, 1)
        self._because_chain(d, 0, excessive)
        d.because_le(self.n, excessive - self.margin - 1)
        return d.reason()

    @cython.cfunc
    def _find_chain(self, d: Domains, sign: Index) -> cython.void:
        order = cython.address(self.orders[sign])
        chain = cython.address(self.chains[sign])
        for rank in range(order.size()):
            order[0][rank].key = d.ub(order[0][rank].index)
        sort_again(order)
        chain.clear()
        for item in order[0]:
            if chain.empty() or d.lb(item.index) > chain.back().key:
                chain.push_back(item)

    @cython.cfunc
    def _leave_gaps(self, d: Domains, sign: Index) -> cython.bint:
        """Raise the lower bounds of the variables x ^ sign into the kernels."""
        below = cython.address(self.chains[sign])
        above = cython.address(self.chains[sign ^ 1])
        length: Index = below.size()
        passed: Index = 0  # the kernels below the lower bound in hand
        for rank in range(self.orders[sign ^ 1].size() - 1, -1, -1):
            x = self.orders[sign ^ 1][rank].index ^ 1
            while below[0][passed].key < -self.orders[sign ^ 1][rank].key:
                passed += 1
            link: Keyed = above[0][length - 1 - passed]
            if d.lb(x) >= -link.key:
                continue
            if gives_up(length):
                return True
            if passed:
                self._because_chain(d, sign, passed)
                d.because_le(below[0][passed - 1].index, below[0][passed - 1].key)
                d.because_ge(x, below[0][passed - 1].key + 1)
            self._because_chain(d, sign ^ 1, length - passed)
            d.because_le(self.n, length - self.margin)
            if not d.set_lb(x, -link.key, d.following(link.index ^ 1, 0)):
                return False
        return True

    @cython.cfunc
    def _because_chain(self, d: Domains, sign: Index, length: Index) -> cython.void:
        """Because the first links ascend strictly."""
        for rank in range(1, length):
            previous: Keyed = self.chains[sign][rank - 1]
            d.because_le(previous.index, previous.key)
            d.because_ge(self.chains[sign][rank].index, previous.key + 1)
