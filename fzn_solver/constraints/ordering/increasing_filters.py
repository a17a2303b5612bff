"""The filters of `increasing` and of its negation. Neighbours must differ by at least `gap`."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.reasons import is_too_wide, remove_values
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    CHEAP,
    LINEAR,
    NONE,
    TRUE,
    Lit,
    Priority,
    Reason,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector, wide


@cython.final
@cython.cclass
class Increasing(Propagator):
    """A raised bound is passed along for as long as it raises the next. With optional variables
    a run takes linear time. Under an open guard, the least solution is the witness."""

    count: Index
    xs: vector[Var]  # and then their negations in reverse, which increase too
    present: vector[Lit]
    gap: Value
    is_optional: cython.bint
    is_guarded: cython.bint
    least: vector[Value]
    has_witness: cython.bint

    def __init__(self, xs: list[Var], present: list[Lit], gap: Value, is_guarded: bool) -> None:
        self.count = len(xs)
        self.xs.resize(2 * self.count)
        self.present.resize(2 * self.count)
        for at in range(self.count):
            mirrored = 2 * self.count - 1 - at
            self.xs[at] = xs[at]
            self.xs[mirrored] = self.xs[at] ^ 1
            self.present[at] = self.present[mirrored] = present[at]
            self.is_optional |= self.present[at] != TRUE
        self.gap = gap
        self.is_guarded = is_guarded
        self.least.resize(self.count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.count):
            if self.is_guarded or self.is_optional:
                d.watch_domain(self.xs[at], at)
                d.watch_lit(self.present[at], at)
            else:
                d.watch_bounds(self.xs[at], at)
        return LINEAR if self.is_optional else CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        count = self.count
        if self.fresh or self.is_optional:
            if not self._push(d, 0, True) or not self._push(d, count, True):
                return False
            if self.is_optional:
                self._drop_misfits(d)
            return True
        for at in self.changed:
            if gives_up(count):
                return True
            if not self._push(d, at, False) or not self._push(d, 2 * count - 1 - at, False):
                return False
        return True

    @cython.cfunc
    def _push(self, d: Domains, start: Index, to_the_end: cython.bint) -> cython.bint:
        end = self.count if start < self.count else 2 * self.count
        at = self._next_present(d, start, end)
        while (following := self._next_present(d, at + 1, end)) < end:
            bound = d.lb(self.xs[at]) + self.gap
            if bound > d.lb(self.xs[following]):
                d.because(self.present[at])
                d.because(self.present[following])
                if not d.set_lb(self.xs[following], bound, d.following(self.xs[at], self.gap)):
                    return False
            elif not to_the_end:
                break
            at = following
        return True

    @cython.cfunc
    def _next_present(self, d: Domains, at: Index, end: Index) -> Index:
        while at < end and not d.is_true(self.present[at]):
            at += 1
        return at

    @cython.cfunc
    def _drop_misfits(self, d: Domains) -> cython.void:
        """A variable is absent if it has no value between its present neighbours."""
        before: Index = NONE
        while before < self.count:
            after = self._next_present(d, before + 1, self.count)
            for at in range(before + 1, after):
                if d.is_open(self.present[at]):
                    self._drop_unless_between(d, at, before, after)
            before = after

    @cython.cfunc
    def _drop_unless_between(
        self, d: Domains, at: Index, before: Index, after: Index
    ) -> cython.void:
        x = self.xs[at]
        lo = d.root_lb(x)
        hi = d.root_ub(x)
        if before != NONE:
            lo = max(lo, d.lb(self.xs[before]) + self.gap)
        if after < self.count:
            hi = min(hi, d.ub(self.xs[after]) - self.gap)
        if d.next_value(x, lo - 1) <= min(hi, d.ub(x)):
            return
        if lo > d.ub(x):
            hi = d.root_ub(x)
        elif hi < d.lb(x):
            lo = d.root_lb(x)
        if lo > d.root_lb(x):
            d.because(self.present[before])
            d.because_lb(self.xs[before])
        if hi < d.root_ub(x):
            d.because(self.present[after])
            d.because_ub(self.xs[after])
        d.because_outside(x, lo, hi)
        d.set_lit(self.present[at] ^ 1, d.reason())

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._witness_holds(d):
            return NONE
        self.has_witness = False
        start: Index = 0  # the last variable whose least value owes nothing to earlier ones
        floor: Value = -0x7FFFFFFFFFFFFFFE
        for at in range(self.count):
            if d.is_true(self.present[at]):
                x = self.xs[at]
                if floor <= d.lb(x):
                    start = at
                self.least[at] = d.next_value(x, floor - 1)
                if self.least[at] > d.ub(x):
                    return self._overshoot(d, start, at)
                floor = self.least[at] + self.gap
        self.has_witness = not self.is_optional
        return NONE

    @cython.cfunc
    def _witness_holds(self, d: Domains) -> cython.bint:
        for at in self.changed:
            if not d.contains(self.xs[at], self.least[at]):
                return False
        return self.has_witness

    @cython.cfunc
    def _overshoot(self, d: Domains, start: Index, end: Index) -> Reason:
        """The lower bound at `start` climbs, over holes, past the last value at `end`."""
        d.because(self.present[start])
        d.because_lb(self.xs[start])
        floor = self.least[start] + self.gap
        for at in range(start + 1, end + 1):
            if d.is_true(self.present[at]):
                x = self.xs[at]
                d.because(self.present[at])
                d.because_outside(x, floor, d.root_ub(x) if at == end else self.least[at] - 1)
                floor = narrow(wide(self.least[at]) + self.gap)
        return d.reason()


@cython.final
@cython.cclass
class SomeDescent(Propagator):
    """A variable is in at most two pairs, so nothing follows while three pairs can descend.
    Those are the witnesses, and a run takes constant time while they last."""

    lefts: vector[Var]
    rights: vector[Var]
    gap: Value
    pairs: vector[Index]  # the witnesses first

    def __init__(self, pairs: list[tuple[int, int]], gap: Value) -> None:
        for at in range(len(pairs)):
            self.lefts.push_back(pairs[at][0])
            self.rights.push_back(pairs[at][1])
            self.pairs.push_back(at)
        self.gap = gap

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for pair in self.pairs:
            d.watch_bounds(self.lefts[pair])
            d.watch_bounds(self.rights[pair])
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        found = self._find_witnesses(d, 3)
        if found == 0:
            self._because_rest_rise(d, 0)
            return d.fail(d.reason())
        first = self.pairs[0]
        if found == 1:
            left = self.lefts[first]
            right = self.rights[first]
            return self._exceed(d, left, right) and self._exceed(d, right ^ 1, left ^ 1)
        if found == 2:
            second = self.pairs[1]
            return self._avoid_middle(d, min(first, second), max(first, second))
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._find_witnesses(d, 1):
            return NONE
        self._because_rest_rise(d, 0)
        return d.reason()

    @cython.cfunc
    def _find_witnesses(self, d: Domains, wanted: Index) -> Index:
        found: Index = 0
        for at in range(self.pairs.size()):
            pair = self.pairs[at]
            if d.ub(self.lefts[pair]) + self.gap > d.lb(self.rights[pair]):
                self.pairs[at] = self.pairs[found]
                self.pairs[found] = pair
                found += 1
                if found == wanted:
                    break
        return found

    @cython.cfunc
    def _exceed(self, d: Domains, x: Var, y: Var) -> cython.bint:
        bound = d.lb(y) + 1 - self.gap
        if bound <= d.lb(x):
            return True
        self._because_rest_rise(d, 1)
        return d.set_lb(x, bound, d.following(y, 1 - self.gap))

    @cython.cfunc
    def _avoid_middle(self, d: Domains, first: Index, second: Index) -> cython.bint:
        """A variable in both pairs is below its left neighbour or above its right one."""
        x = self.rights[first]
        if x != self.lefts[second]:
            return True
        # Both pairs can descend, so these values lie strictly between the bounds.
        lo = d.ub(self.lefts[first]) + self.gap
        hi = d.lb(self.rights[second]) - self.gap
        if lo > hi or d.next_value(x, lo - 1) > hi:
            return True
        if is_too_wide(d, x, lo, hi):
            return True
        self._because_rest_rise(d, 2)
        d.because_ub(self.lefts[first])
        d.because_lb(self.rights[second])
        return remove_values(d, x, lo, hi, d.reason())

    @cython.cfunc
    def _because_rest_rise(self, d: Domains, witnesses: Index) -> cython.void:
        for at in range(witnesses, self.pairs.size()):
            left = self.lefts[self.pairs[at]]
            right = self.rights[self.pairs[at]]
            cut = min(d.root_ub(left), d.lb(right) - self.gap)
            d.because_le(left, cut)
            d.because_ge(right, cut + self.gap)
