"""n is x rounded down, up, or to the nearest integer with halves away from zero.

Each is two inequalities, n <= rounded(x) and its mirror image, and their filter is exact on
doubles. Like any strict inequality, an open end of the reals that round to n keeps a margin, or
2 * 1.5 could round down to 2. A constant needs none.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.libm import fabs, floor
from cython.cimports.fzn_solver.constraints.floats.reals import ordinal, real, upper
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var
from cython.cimports.fzn_solver.native import Value, narrow, wide

from fzn_solver.constraints.definition import FVAR, VAR, Constraint, Span
from fzn_solver.constraints.floats.graphs import record
from fzn_solver.constraints.floats.tolerance import MARGIN, Verdict, at_most, less, opposite

# From here on every double is an integer.
_ALL_WHOLE = cython.declare(cython.double, 2.0**52)
_WIDEST_MARGIN = cython.declare(cython.double, 2.0**-10)


def reaches(x: float, n: int, lead: float) -> Verdict:
    """Is x rounded at least n? The reals that round to n begin `lead` before it."""
    is_closed = lead == 0 or (lead == 0.5 and n > 0)
    return (at_most if is_closed else less)(-lead, x - n, abs(x))


class Rounding:
    def __init__(self, lead: float) -> None:
        self.lead = lead

    def meaning(self, x: float, n: int) -> Verdict:
        verdicts = reaches(x, n, self.lead), reaches(-x, -n, 1 - self.lead)
        return False not in verdicts and (None if None in verdicts else True)

    def post(self, p: Poster, x: Var, n: Var) -> None:
        record(p, self.meaning, x, n)
        p.add(Reaching(x, n, 0, self.lead, p.is_fixed(x)))
        p.add(Reaching(x ^ 1, n ^ 1, 0, 1 - self.lead, p.is_fixed(x)))

    def negation(self, p: Poster, x: Var, n: Var) -> None:
        record(p, self.opposite, x, n)
        is_above = p.new_lit()
        p.under(is_above).add(Reaching(x, n, 1, self.lead, p.is_fixed(x)))
        p.under(is_above ^ 1).add(Reaching(x ^ 1, n ^ 1, 1, 1 - self.lead, p.is_fixed(x)))

    def opposite(self, x: float, n: int) -> Verdict:
        return opposite(self.meaning(x, n))

    def constraint(self, name: str) -> Constraint:
        return Constraint(name, (FVAR, VAR), self.meaning, self.post, self.negation, bounds=_bounds)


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
    margin: cython.double

    def __init__(self, x: Var, n: Var, excess: Value, lead: float, is_given: bool) -> None:
        self.x = x
        self.n = n
        self.excess = excess
        self.lead = lead
        self.margin = 0.0 if is_given else MARGIN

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
        return ordinal(border + min(self.margin * max(fabs(border), 1.0), _WIDEST_MARGIN)) + 1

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
