"""Dictionary order, domain consistent (Frisch, Hnich, Kiziltan, Miguel and Walsh, "Global
Constraints for Lexicographic Orderings").

Only the lower bounds of `xs` and the upper bounds of `ys` matter. At the front, the first pair
that can have x < y, we need x <= y, and x < y if the pairs behind it are in the wrong order.
The front only advances along a branch, and changes beyond the last pair read are ignored.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Link, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector

# The bits of the kind that a payload packs with the place of a pair.
_STRICT = cython.declare(Index, 1)
_LOWERS_X = cython.declare(Index, 2)


@cython.final
@cython.cclass
class Lex(Propagator):
    xs: vector[Var]
    ys: vector[Var]
    count: Index
    is_strict: cython.bint
    front: Value
    horizon: Value  # the last pair read

    def __init__(self, pairs: list[tuple[int, int]], is_strict: bool) -> None:
        for pair in pairs:
            self.xs.push_back(pair[0])
            self.ys.push_back(pair[1])
        self.count = len(pairs)
        self.is_strict = is_strict

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.count):
            d.watch_lb(self.xs[at], at)
            d.watch_ub(self.ys[at], at)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        start = self._resumption()
        if start == NONE:
            return True
        for at in range(start, self.count):
            x = self.xs[at]
            y = self.ys[at]
            horizon = at if d.lb(x) >= d.ub(y) else self._end_of_ties(d, at + 1)
            gap: Index = horizon > at and self._is_wrong(d, horizon)
            if not d.set_lb(y, d.lb(x) + gap, d.lazy(packed(at, gap * _STRICT))):
                return False
            if not d.set_ub(x, d.ub(y) - gap, d.lazy(packed(at, gap * _STRICT | _LOWERS_X))):
                return False
            if d.lb(x) < d.ub(y):
                self._rest(d, at, horizon)
                return True
        if self.is_strict:
            return d.fail(self._wrong_order(d))
        d.retire()
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        start = self._resumption()
        if start == NONE:
            return NONE
        at = self._end_of_ties(d, start)
        if self._is_wrong(d, at):
            return self._wrong_order(d)
        self._rest(d, at, at)
        return NONE

    @cython.cfunc
    def _resumption(self) -> Index:
        """The pair at which to take up the work, or NONE if there is none."""
        if self.fresh:
            return 0
        earliest = self.count
        for at in self.changed:
            earliest = min(earliest, at)
        return min(earliest, self.front) if earliest <= self.horizon else NONE

    @cython.cfunc
    def _rest(self, d: Domains, front: Index, horizon: Index) -> cython.void:
        if front != self.front:
            d.store(cython.address(self.front), front)
        if horizon != self.horizon:
            d.store(cython.address(self.horizon), horizon)

    @cython.cfunc
    def _end_of_ties(self, d: Domains, at: Index) -> Index:
        while at < self.count and d.past_lb(self.xs[at]) == d.past_ub(self.ys[at]):
            at += 1
        return at

    @cython.cfunc
    def _is_wrong(self, d: Domains, at: Index) -> cython.bint:
        """Whether ties that end here leave the arrays in the wrong order."""
        return self.is_strict if at == self.count else d.lb(self.xs[at]) > d.ub(self.ys[at])

    # Reasons

    @cython.cfunc
    def _wrong_order(self, d: Domains) -> Reason:
        self._because_wrong_from(d, 0)
        return d.reason()

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        link = self.link(d, payload)
        d.because_ge(link.source, min(d.past_lb(link.source), bound - narrow(link.offset)))

    @cython.cfunc
    def link(self, d: Domains, payload: Index) -> Link:
        front, kind = place_of(payload), kind_of(payload)
        for at in range(front):
            self._because_above(d, at, 0)
        if kind & _STRICT:
            self._because_wrong_from(d, front + 1)
        source = self.ys[front] ^ 1 if kind & _LOWERS_X else self.xs[front]
        return Link(source, 1, 1, kind & _STRICT)

    @cython.cfunc
    def _because_wrong_from(self, d: Domains, start: Index) -> cython.void:
        end = self._end_of_ties(d, start)
        for at in range(start, end):
            self._because_above(d, at, 0)
        if end < self.count:
            self._because_above(d, end, 1)

    @cython.cfunc
    def _because_above(self, d: Domains, at: Index, gap: Value) -> cython.void:
        """Because x >= y + gap."""
        cut = max(d.past_ub(self.ys[at]), d.root_lb(self.xs[at]) - gap)
        d.because_le(self.ys[at], cut)
        d.because_ge(self.xs[at], cut + gap)
