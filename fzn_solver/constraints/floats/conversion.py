"""The link between a float and the integer that it is a fraction of."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.reals import ordinal, real
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value


def new_constant(p: Poster, place: Value) -> Var:
    """Not `p.constant`, whose variable an integer of that value would share."""
    return p.d.new_var(place, place)


def is_watched(p: Poster, x: Var) -> bool:
    """Does a propagator or a clause refer to `x`?"""
    d = p.d
    if d.is_boolean(x) or d.degree(x):
        return True
    return not (d.info(x).ladder.empty() and d.info(x).values.empty())


def hand_over_bounds(p: Poster, x: Var, integer: Var, divisor: Value) -> None:
    for sign in range(2):
        p.clause([p.ge(integer ^ sign, _first_integer(p.d.lb(x ^ sign), divisor))])


def post_link(p: Poster, x: Var, integer: Var, divisor: Value) -> None:
    p.add(Conversion(x, integer, divisor))


@cython.cfunc
def _place(value: Value, divisor: Value) -> Value:
    return ordinal(cython.cast(cython.double, value) / divisor)


@cython.cfunc
def _first_integer(place: Value, divisor: Value) -> Value:
    """The least integer whose quotient rounds to `place` or above, saturating at 64 bits."""
    widest = cython.cast(Value, 0x7FFFFFFFFFFFFFFF)
    estimate: cython.double = real(place) * divisor
    if abs(estimate) > 2.0**63 + 2.0**12:
        return widest if estimate > 0 else -widest
    reach: Value = 2 if abs(estimate) < 2.0**50 else 1 << 14
    middle = cython.cast(Value, max(min(estimate, 2.0**63 - 2.0**14 - 2.0**10), 2.0**15 - 2.0**63))
    lo: Value = middle - reach
    hi: Value = middle + reach
    if _place(lo, divisor) >= place:
        return -widest
    while hi - lo > 1:
        middle = lo + (hi - lo) // 2
        if _place(middle, divisor) >= place:
            hi = middle
        else:
            lo = middle
    return hi


@cython.final
@cython.cclass
class Conversion(Propagator):
    """x is the double nearest to integer / divisor. Each bound explains the other exactly."""

    x: Var
    integer: Var
    divisor: Value

    def __init__(self, x: Var, integer: Var, divisor: Value) -> None:
        self.x = x
        self.integer = integer
        self.divisor = divisor

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.x)
        d.watch_bounds(self.integer)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        sign: Index
        for sign in range(2):
            x: Var = self.x ^ sign
            integer: Var = self.integer ^ sign
            if _place(d.lb(integer), self.divisor) < d.lb(x):
                if not d.set_lb(integer, _first_integer(d.lb(x), self.divisor), d.lazy(sign)):
                    return False
            if not d.set_lb(x, _place(d.lb(integer), self.divisor), d.lazy(2 + sign)):
                return False
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        sign: Index = payload & 1
        if payload < 2:
            d.because_ge(self.x ^ sign, _place(bound - 1, self.divisor) + 1)
        else:
            d.because_ge(self.integer ^ sign, _first_integer(bound, self.divisor))
