"""The negation of all_different: some two variables are equal, at a value that is not exempt.

Two variables clash if they share a value. The constraint is refuted when the domains are disjoint,
and one clash is the witness that they are not (Fages and Soliman §2.3, §3.1). A variable that is
part of every clash must take a value of one of the others. That is domain consistent, except that
a wide variable loses values only at its bounds. Exempt values count as absent throughout.

A run takes constant time while its witnesses last. A new one is found by a sweep down all the
domains at once, and a sweep that finds none is the reason. While the guard is open, only the two
values of one clash are watched.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.sorting import sort_again
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.distinct.exemptions import Exemptions
from cython.cimports.fzn_solver.constraints.distinct.watches import move_watch, switch_domain
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, UNTAGGED, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector

from fzn_solver.model.intset import IntSet

# A variable with more values is wide.
_MOST_VALUES = cython.declare(Value, 1000)
_BEYOND = cython.declare(Value, 0x7FFFFFFFFFFFFFFF)


@cython.final
@cython.cclass
class Clash:
    """Two variables and a value that they shared when last seen. Backtracking does it no harm."""

    x: Var
    y: Var
    value: Value

    def __init__(self) -> None:
        self.x = self.y = NONE

    @cython.cfunc
    def holds_without(self, d: Domains, left_out: Var) -> cython.bint:
        if self.x == NONE or self.x == left_out or self.y == left_out:
            return False
        return d.contains(self.x, self.value) and d.contains(self.y, self.value)


@cython.final
@cython.cclass
class SomeEqual(Propagator):
    """No variable may appear twice."""

    xs: vector[Var]
    exempt: Exemptions
    clash: Clash
    clash_without_x: Clash
    clash_without_y: Clash
    tops: vector[Keyed]  # in a sweep, the variables by their greatest value not yet passed
    is_listening: cython.bint  # to every domain, and not just to the two watches
    x_watch: Index
    y_watch: Index

    def __init__(self, xs: list[Var], exempt: IntSet | None = None) -> None:
        self.exempt = Exemptions(exempt)
        for x in xs:
            self.xs.push_back(x)
        self.clash = Clash()
        self.clash_without_x = Clash()
        self.clash_without_y = Clash()
        self.x_watch = self.y_watch = NONE

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self._listen(d, d.is_true(d.slot().guard))
        d.subscriptions = 2 * self.xs.size()  # for the engine's estimate of what a run costs
        return COSTLY

    @cython.cfunc
    def _listen(self, d: Domains, on: cython.bint) -> cython.void:
        if on != self.is_listening:
            self.is_listening = on
            for x in self.xs:
                switch_domain(d, x, UNTAGGED, on)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._listen(d, True)
        why = self._find_clash(d)
        if why != NONE:
            return d.fail(why)
        x = self.clash.x
        y = self.clash.y
        if d.is_fixed(x) and d.is_fixed(y):
            d.retire()
            return True
        if not self._renew(d, self.clash_without_x, x) and not self._confine(d, x):
            return False
        return self._renew(d, self.clash_without_y, y) or self._confine(d, y)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        why = self._find_clash(d)
        if why == NONE:
            self._listen(d, False)
            self.x_watch = move_watch(d, self.x_watch, self.clash.x, self.clash.value, UNTAGGED)
            self.y_watch = move_watch(d, self.y_watch, self.clash.y, self.clash.value, UNTAGGED)
        return why

    # Witnesses

    @cython.cfunc
    def _find_clash(self, d: Domains) -> Reason:
        """Why there is none, or NONE."""
        if self._renew(d, self.clash, NONE):
            return NONE
        self._because_disjoint(d, NONE)
        return d.reason()

    @cython.cfunc
    def _renew(self, d: Domains, clash: Clash, left_out: Var) -> cython.bint:
        """Make `clash` hold without the variable `left_out`, if there is any such clash."""
        if clash.holds_without(d, left_out) or self._try_neighbours(d, clash, left_out):
            return True
        self._start_sweep(d, left_out)
        while (count := self.tops.size()) > 1:
            if self.tops[count - 1].key == self.tops[count - 2].key:
                clash.x = self.tops[count - 1].index
                clash.y = self.tops[count - 2].index
                clash.value = self.tops[count - 1].key
                return True
            self._lower_top(d)
        return False

    @cython.cfunc
    def _try_neighbours(self, d: Domains, clash: Clash, left_out: Var) -> cython.bint:
        """Where domains overlap much, this finds a clash without sorting."""
        for at in range(1, self.xs.size()):
            x = self.xs[at - 1]
            y = self.xs[at]
            value = min(d.ub(x), d.ub(y))
            if x == left_out or y == left_out or self.exempt.contains(value):
                continue
            if d.contains(x, value) and d.contains(y, value):
                clash.x = x
                clash.y = y
                clash.value = value
                return True
        return False

    @cython.cfunc
    def _because_disjoint(self, d: Domains, left_out: Var) -> cython.void:
        """Repeat a sweep that found no clash, and name the gaps that it relied on."""
        for x in self.xs:
            if x != left_out and self.exempt.value_at_most(d, x, 0, d.ub(x)) < d.lb(x):
                self.exempt.because_outside(d, x, 0, d.root_lb(x), d.root_ub(x))
        self._start_sweep(d, left_out)
        for rank in range(self.tops.size() - 1):
            top: Keyed = self.tops[rank]
            if top.key < d.root_ub(top.index):
                self.exempt.because_outside(d, top.index, 0, top.key + 1, d.root_ub(top.index))
        while (count := self.tops.size()) > 1:
            x = self.tops[count - 1].index
            ceiling = self.tops[count - 2].key
            value = self._lower_top(d)
            floor = value + 1 if value >= d.lb(x) else d.root_lb(x)
            self.exempt.because_outside(d, x, 0, floor, ceiling)

    @cython.cfunc
    def _start_sweep(self, d: Domains, left_out: Var) -> cython.void:
        self.tops.clear()
        for x in self.xs:
            top = self.exempt.value_at_most(d, x, 0, d.ub(x))
            if x != left_out and top >= d.lb(x):
                self.tops.push_back(Keyed(top, x))
        sort_again(cython.address(self.tops))

    @cython.cfunc
    def _lower_top(self, d: Domains) -> Value:
        """Move the highest variable down to a value that the next could share, and return it."""
        x = self.tops.back().index
        self.tops.pop_back()
        value = self.exempt.value_at_most(d, x, 0, self.tops.back().key)
        if value >= d.lb(x):
            rank: Index = self.tops.size()
            while rank > 0 and self.tops[rank - 1].key > value:
                rank -= 1
            self.tops.insert(self.tops.begin() + rank, Keyed(value, x))
        return value

    # Pruning

    @cython.cfunc
    def _confine(self, d: Domains, x: Var) -> cython.bint:
        """The other variables are disjoint, so `x` equals one of them."""
        if d.is_fixed(x):
            return True
        if not self._raise_to_partner(d, x, 0) or not self._raise_to_partner(d, x, 1):
            return False
        if d.size(x) > _MOST_VALUES:
            return True
        value = d.lb(x)
        while value < d.ub(x):
            if gives_up(self.xs.size()):
                return True
            if d.contains(x, value) and not self._is_shared(d, x, value):
                self._because_disjoint(d, x)
                self._because_unshared(d, x, NONE, 0, value, value)
                if not d.remove(x, value, d.reason()):
                    return False
            value = d.next_value(x, value)
        return True

    @cython.cfunc
    def _is_shared(self, d: Domains, x: Var, value: Value) -> cython.bint:
        if self.exempt.contains(value):
            return False
        for y in self.xs:
            if y != x and d.contains(y, value):
                return True
        return False

    @cython.cfunc
    def _raise_to_partner(self, d: Domains, x: Var, sign: Index) -> cython.bint:
        """Raise x ^ sign to the first value that another variable has."""
        lb = d.lb(x ^ sign)
        partner: Var = NONE
        bound = runner_up = _BEYOND
        for y in self.xs:
            value = -self.exempt.value_at_most(d, y, sign ^ 1, -lb)
            if y != x and value <= d.ub(y ^ sign):
                runner_up = min(runner_up, max(value, bound))
                if value < bound:
                    partner = y ^ sign
                    bound = value
        if bound == lb:
            return True
        self._because_disjoint(d, x)
        d.because_lb(x ^ sign)
        if partner == NONE or bound != d.lb(partner) or runner_up <= d.ub(partner):
            self._because_unshared(d, x, NONE, sign, lb, bound - 1)
            return d.set_lb(x ^ sign, bound, d.reason())
        # Every other choice lies beyond the partner. Saying so lets the engine detect a cycle.
        self._because_unshared(d, x, partner ^ sign, sign, lb, d.ub(partner))
        d.because_ub(partner)
        return d.set_lb(x ^ sign, bound, d.following(partner, 0))

    @cython.cfunc
    def _because_unshared(
        self, d: Domains, x: Var, partner: Var, sign: Index, lo: Value, hi: Value
    ) -> cython.void:
        """Because no variable but `x` and `partner` has, with that sign, a value in lo..hi."""
        for y in self.xs:
            if y != x and y != partner:
                self.exempt.because_outside(d, y, sign, lo, hi)
