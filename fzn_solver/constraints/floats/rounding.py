"""n is x rounded down, up, or to the nearest integer with halves away from zero.

Each is two inequalities, n <= rounded(x) and its mirror image. They are linear constraints, so
that 2 * 1.5 cannot round down to 2 through a rounding error. For a constant, and for numbers so
large that such errors near a whole unit, a filter that is exact on doubles takes their place.
"""

from __future__ import annotations

from math import ulp

import cython
from cython.cimports.fzn_solver.constraints.floats.libm import fabs, floor
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import ordinal, real, upper
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var
from cython.cimports.fzn_solver.native import Value, narrow, wide

from fzn_solver.constraints.definition import FALSE, FVAR, TRUE, VAR, Constraint, Span
from fzn_solver.constraints.floats.graphs import record
from fzn_solver.constraints.floats.linear import (
    FLOAT_LIN_LE,
    FLOAT_LIN_LT,
    INT2FLOAT,
    post_clamped,
    verdict,
)
from fzn_solver.constraints.floats.tolerance import Verdict
from fzn_solver.constraints.floats.variables import AT_MOST, LESS, Floats

# From here on every double is an integer.
_ALL_WHOLE = cython.declare(cython.double, 2.0**52)
_MODERATE = 2**36


def reaches(x: float, n: int, lead: float) -> Verdict:
    """Is x rounded at least n? The reals that round to n begin `lead` before it."""
    is_closed = lead == 0 or (lead == 0.5 and n > 0)
    if _MODERATE + 1 < abs(n) and abs(x) < _ALL_WHOLE:
        return x - n >= -lead if is_closed else x - n > -lead
    found = verdict(AT_MOST if is_closed else LESS, [1.0, -1.0], [float(n), x], lead)
    return found if abs(x) < _ALL_WHOLE or abs(x - n) > 2 * ulp(x) else None


def _post_reaching(p: Poster, x: Var, n: Var, excess: int, lead: float) -> None:
    """n + excess <= rounded(x)"""
    if p.is_fixed(x):
        p.add(Reaching(x, n, excess, lead))
        return
    is_moderate = p.all_of([p.ge(n, -_MODERATE), p.le(n, _MODERATE)])
    exact, linear = p.under(is_moderate ^ 1), p.under(is_moderate)
    if not p.is_false(exact.guard):
        record(exact, lambda value, whole: reaches(value, whole + excess, lead), x, n)
        exact.add(Reaching(x, n, excess, lead))
    converted = Floats.of(p).declare()
    p.unguarded().post(INT2FLOAT, n, converted)
    is_closed = p.ge(n, 1 - excess) if lead == 0.5 else FALSE if lead else TRUE
    row = [1.0, -1.0], [converted, x], lead - excess
    linear.under(is_closed).post(FLOAT_LIN_LE, *row)
    linear.under(is_closed ^ 1).post(FLOAT_LIN_LT, *row)


class Rounding:
    def __init__(self, lead: float) -> None:
        self.lead = lead

    def meaning(self, x: float, n: int) -> Verdict:
        verdicts = reaches(x, n, self.lead), reaches(-x, -n, 1 - self.lead)
        return False not in verdicts and (None if None in verdicts else True)

    def post(self, p: Poster, x: Var, n: Var) -> None:
        _post_reaching(p, x, n, 0, self.lead)
        _post_reaching(p, x ^ 1, n ^ 1, 0, 1 - self.lead)

    def negation(self, p: Poster, x: Var, n: Var) -> None:
        is_above = p.new_lit()
        _post_reaching(p.under(is_above), x, n, 1, self.lead)
        _post_reaching(p.under(is_above ^ 1), x ^ 1, n ^ 1, 1, 1 - self.lead)

    def constraint(self, name: str) -> Constraint:
        return Constraint(
            name,
            (FVAR, VAR),
            self.meaning,
            self.post,
            self.negation,
            bounds=_bounds,
            clamped=_clamped,
        )


def _clamped(p: Poster, edge: int, x: Var, n: Var) -> None:
    post_clamped(p, edge, n, x)


def _bounds(x: Span, n: Span) -> None:
    n.supply(x.lo, x.hi)


@cython.final
@cython.cclass
class Reaching(Propagator):
    """n + excess <= rounded(x)"""

    x: Var
    n: Var
    excess: Value
    lead: cython.double

    def __init__(self, x: Var, n: Var, excess: Value, lead: float) -> None:
        self.x = x
        self.n = n
        self.excess = excess
        self.lead = lead

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_ub(self.x)
        d.watch_lb(self.n)
        return CHEAP

    @cython.cfunc
    def _first_place(self, n: Value) -> Value:
        """The least ordinal that rounds to n or above."""
        whole: cython.double = n
        if fabs(whole) >= _ALL_WHOLE:
            return ordinal(whole) - 1
        border = whole - self.lead
        if self.lead == 0 or (self.lead == 0.5 and n > 0):
            return ordinal(border)
        return ordinal(border) + 1

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        place = self._first_place(narrow(wide(d.lb(self.n)) + self.excess))
        if place > d.lb(self.x):
            d.because_lb(self.n)
            if not d.set_lb(self.x, place, d.reason()):
                return False
        top = real(d.ub(self.x))
        if fabs(top) >= _ALL_WHOLE:
            top = upper(d, self.x)
        if fabs(top) >= 2.0**63:
            return True
        most = cython.cast(Value, floor(top))
        if fabs(top) < _ALL_WHOLE and self._first_place(most + 1) <= d.ub(self.x):
            most += 1
        if most - self.excess >= d.ub(self.n):
            return True
        d.because_ub(self.x)
        return d.set_ub(self.n, most - self.excess, d.reason())


CONSTRAINTS = [
    Rounding(0.0).constraint("float_floor"),
    Rounding(0.5).constraint("float_round"),
    Rounding(1.0).constraint("float_ceil"),
]
