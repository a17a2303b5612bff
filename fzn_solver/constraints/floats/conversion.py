"""The link between an integer and its float, and what `Floats` needs of the engine's insides."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import ordinal, real
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, wide


def new_constant(p: Poster, place: Value) -> Var:
    """Not `p.constant`, whose variable an integer of that value would share."""
    return p.d.new_var(place, place)


def is_watched(p: Poster, x: Var) -> bool:
    """Does a propagator or a clause refer to `x`?"""
    d = p.d
    if d.is_boolean(x) or d.degree(x):
        return True
    return not (d.info(x).order_encoding.empty() and d.info(x).values.empty())


@cython.cfunc
def _place(value: Value) -> Value:
    return ordinal(cython.cast(cython.double, value))


@cython.cfunc
def _first_integer(place: Value) -> Value:
    """The least integer that rounds to `place` or above, saturating at 64 bits."""
    value: cython.double = max(-1e19, min(real(place), 1e19))
    reach: Value = 1 if abs(value) < 2.0**52 else 4096
    whole = cython.cast(Wide, value)
    lo = narrow(whole - reach)
    hi = narrow(whole + reach)
    while hi - lo > 1:
        middle = narrow((wide(lo) + hi) >> 1)
        if _place(middle) >= place:
            hi = middle
        else:
            lo = middle
    return hi


@cython.final
@cython.cclass
class Conversion(Propagator):
    """x is the double nearest to the integer. Each bound explains the other exactly."""

    x: Var
    integer: Var

    def __init__(self, x: Var, integer: Var) -> None:
        self.x = x
        self.integer = integer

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
            if _place(d.lb(integer)) < d.lb(x):
                if not d.set_lb(integer, _first_integer(d.lb(x)), d.lazy(x)):
                    return False
            if not d.set_lb(x, _place(d.lb(integer)), d.lazy(integer)):
                return False
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """The payload is the variable whose lower bound was carried over."""
        if payload in (self.x, self.x ^ 1):
            d.because_ge(payload, _place(bound - 1) + 1)
        else:
            d.because_ge(payload, _first_integer(bound))
