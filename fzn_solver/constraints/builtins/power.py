"""x ** y = z. A negative exponent means 1 div x ** -y, which is undefined at x = 0; 0 ** 0 is 1.

A fixed exponent has a bounds consistent filter. A variable one is split into its cases.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.reasons import kind_of, packed, place_of
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, FALSE, TRUE, Link, Lit, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, wide

from fzn_solver.constraints.builtins.absolute import absolute_of
from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.envelopes import relax_by_values, relax_convex
from fzn_solver.constraints.builtins.functional import (
    ENDLESS,
    Interval,
    ends,
    function,
    is_small,
    magnitude,
    span_of,
    tabulate,
)
from fzn_solver.constraints.builtins.linear import LINEAR_EQ
from fzn_solver.constraints.definition import INT, VAR, Span
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model import structure
from fzn_solver.model.structure import Operand, constant, negative

# From this exponent on, only the powers of -1, 0 and 1 fit 64 bits.
_STEEP = 64

# What an inference takes.
_POWER = cython.declare(Index, 0)
_ROOT = cython.declare(Index, 1)


def power_of(x: int, y: int) -> int | None:
    if abs(x) > 1 and not 0 <= y < _STEEP:
        return 0 if y < 0 else ENDLESS
    if x == 0 and y < 0:
        return None
    return int(pow(x, abs(y)))


def power_image(x: Span, y: Span) -> Interval:
    lo, hi = ends(y)
    most = max(power_of(magnitude(x), max(hi, 0)) or 0, 1)
    is_even = lo == hi and not lo & 1
    return 0 if is_even or ends(x)[0] >= 0 else -most, most


def fixed_power_image(x: Span, exponent: int) -> Interval:
    return power_image(x, Span(exponent, exponent))


def base_bounds(x: Span, exponent: int, z: Span) -> None:
    if exponent > 0 and z.hi is not None and (z.lo is not None or not exponent & 1):
        bits: int = (magnitude(z) if exponent & 1 else z.hi).bit_length()
        most: int = 2 << bits // exponent
        x.supply(-most, most)


def relax_power(rows: Relaxer, x: Operand, y: Operand, z: Operand) -> None:
    lo, hi = rows.range(x)
    exponent: int = 0 if y[0] else y[2]
    if not 0 < exponent < _STEEP or (exponent & 1 and lo < 0 < hi) or lo == hi:
        relax_by_values(rows, power_of, x, y, z)
    elif exponent & 1 and lo < 0:
        relax_convex(rows, lambda value: pow(value, exponent), negative(x), negative(z))
    else:
        relax_convex(rows, lambda value: pow(value, exponent), x, z)


def has_power(p: Poster, x: Var, y: Var) -> Lit:
    return p.any_of([p.eq(x, 0) ^ 1, p.ge(y, 0)])


def has_fixed_power(p: Poster, x: Var, exponent: int) -> Lit:
    return TRUE if exponent >= 0 else p.eq(x, 0) ^ 1


def post_power(p: Poster, x: Var, y: Var, z: Var) -> None:
    if p.is_fixed(y):
        p.post(POWER_FIXED, x, p.lb(y), z)
    elif is_small(p, [x, y]):
        tabulate(p, power_of, [x, y], z)
    else:
        p.bound(z, *power_image(span_of(p, x), span_of(p, y)))
        for exponent in range(max(p.lb(y), 0), min(p.ub(y) + 1, _STEEP)):
            p.under(p.eq(y, exponent)).post(POWER_FIXED, x, exponent, z)
        if p.lb(y) < 0 or p.ub(y) >= _STEEP:
            odd = _is_odd(p, y)
            _post_negative(p.under(p.le(y, -1)), x, odd, z)
            _post_steep(p.under(p.ge(y, _STEEP)), x, odd, z)


def _is_odd(p: Poster, y: Var) -> Lit:
    half = p.new_var(p.lb(y) >> 1, p.ub(y) >> 1)
    parity = p.new_var(0, 1)
    p.unguarded().post(LINEAR_EQ, [2, 1, -1], [half, parity, y], 0)
    return p.ge(parity, 1)


def post_fixed_power(p: Poster, x: Var, exponent: int, z: Var) -> None:
    odd = TRUE if exponent & 1 else FALSE
    if exponent < 0:
        _post_negative(p, x, odd, z)
    elif exponent == 0:
        p.bound(z, 1, 1)
    elif exponent == 1:
        p.post(INT_EQ, x, z)
    elif exponent >= _STEEP:
        _post_steep(p, x, odd, z)
    elif odd == FALSE and p.lb(x) < 0:
        p.post(POWER_FIXED, absolute_of(p, x), exponent, z)
    else:
        p.add(Power(x, exponent, z))


def _post_negative(p: Poster, x: Var, odd: Lit, z: Var) -> None:
    p.clause([p.eq(x, 0) ^ 1])
    _post_units(p, x, odd, z)


def _post_steep(p: Poster, x: Var, odd: Lit, z: Var) -> None:
    p.bound(x, -1, 1)
    _post_units(p, x, odd, z)


def _post_units(p: Poster, x: Var, odd: Lit, z: Var) -> None:
    """The power is 0 unless the base is 1 or -1."""
    one, minus_one = p.eq(x, 1), p.eq(x, -1)
    p.bound(z, -1, 1)
    p.clause([one, minus_one, p.eq(z, 0)])
    p.clause([one ^ 1, p.eq(z, 1)])
    p.clause([minus_one ^ 1, odd, p.eq(z, 1)])
    p.clause([minus_one ^ 1, odd ^ 1, p.eq(z, -1)])


@cython.final
@cython.cclass
class Power(Propagator):
    """An odd exponent, or a base that is not negative: z rises with x, and -z with -x."""

    x: Var
    exponent: Index
    z: Var

    def __init__(self, x: Var, exponent: Index, z: Var) -> None:
        self.x = x
        self.exponent = exponent
        self.z = z

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.x)
        d.watch_bounds(self.z)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        for sign in range(2):
            x: Var = self.x ^ sign
            z: Var = self.z ^ sign
            if self._power(d.lb(x)) < d.lb(z):
                if not d.set_lb(x, self._root(d.lb(z), d.lb(x)), d.lazy(packed(sign, _ROOT))):
                    return False
            if not d.set_lb(z, narrow(self._power(d.lb(x))), d.lazy(packed(sign, _POWER))):
                return False
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        sign = place_of(payload)
        if kind_of(payload) == _ROOT:
            d.because_ge(self.z ^ sign, narrow(self._power(bound - 1) + 1))
        else:
            base = self.x ^ sign
            d.because_ge(base, self._root(bound, d.root_lb(base)))

    @cython.cfunc
    def link(self, d: Domains, payload: Index) -> Link:
        sign = place_of(payload)
        if kind_of(payload) == _ROOT:
            return Link(self.z ^ sign, -self.exponent, 1, 0)
        return Link(self.x ^ sign, 1, -self.exponent, 0)

    @cython.cfunc
    def _power(self, base: Value) -> Wide:
        """With the sign of the base. It stops growing once it is beyond 64 bits."""
        power = wide(base)
        for _ in range(1, self.exponent):
            if narrow(power) != power:
                break
            power *= max(base, -base)
        return power

    @cython.cfunc
    def _root(self, power: Value, lo: Value) -> Value:
        """The least base from `lo` up that reaches `power`."""
        step: Value = 1
        while self._power(lo) < power:
            beyond = narrow(wide(lo) + step)
            if step == 1 or self._power(beyond) < power:
                lo = beyond
                step = narrow(wide(step) * 2)
            else:
                step = max(step >> 2, 1)
        return lo


POWER = function(
    "int_pow",
    (VAR, VAR, VAR),
    power_of,
    post_power,
    power_image,
    defined=has_power,
    relax=relax_power,
    structure=lambda x, y, z: [structure.Power(z, x, y)],
)
POWER_FIXED = function(
    "int_pow_fixed",
    (VAR, INT, VAR),
    power_of,
    post_fixed_power,
    fixed_power_image,
    defined=has_fixed_power,
    operand_bounds=base_bounds,
    relax=lambda rows, x, exponent, z: relax_power(rows, x, constant(exponent), z),
    structure=lambda x, exponent, z: [structure.Power(z, x, constant(exponent))],
)

CONSTRAINTS = [POWER, POWER_FIXED]
