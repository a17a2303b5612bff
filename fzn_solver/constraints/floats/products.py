"""The filters for x * y = z and x ** y = z: each variable is narrowed from the other two.

They are the projections of hull consistency (Benhamou, Goualard, Granvilliers and Puget, "Revising
Hull and Box Consistency"), in constant time. A projection may be two intervals, one for each sign,
and a bound that falls between them jumps the gap.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.intervals import (
    confine,
    hull,
    least_product,
    least_quotient,
    loosened,
    magnitude,
    negated,
    nothing,
    positive_part,
    product,
    quotient,
    reals_of,
)
from cython.cimports.fzn_solver.constraints.floats.libm import Interval, ceil, fmod, log, raised
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import (
    last_ordinal,
    lower,
    ordinal,
    raise_to,
    raises,
    real,
)
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var

# From here on every double is an integer.
_ALL_WHOLE = cython.declare(cython.double, 2.0**52)


@cython.final
@cython.cclass
class Product(Propagator):
    x: Var
    y: Var
    z: Var

    def __init__(self, x: Var, y: Var, z: Var) -> None:
        self.x = x
        self.y = y
        self.z = z

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.x)
        d.watch_bounds(self.y)
        d.watch_bounds(self.z)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        x_sign: Var = d.lb(self.x) < 0
        y_sign: Var = d.lb(self.y) < 0
        x = self.x ^ x_sign
        y = self.y ^ y_sign
        z = self.z ^ x_sign ^ y_sign
        if d.lb(x) >= 0 and d.lb(y) >= 0:
            return _bound_area(d, x, y, z) and _bound_side(d, x, y, z) and _bound_side(d, y, x, z)
        return (
            confine(d, z, product(reals_of(d, x), reals_of(d, y)), nothing(), x, y)
            and _bound_factor(d, x, y, z)
            and _bound_factor(d, y, x, z)
        )


@cython.cfunc
def _bound_area(d: Domains, x: Var, y: Var, z: Var) -> cython.bint:
    """With no factor negative, here and in `_bound_side`, a reason needs only half the bounds."""
    bound = least_product(lower(d, x), lower(d, y))
    if raises(d, z, bound):
        d.because_lb(x)
        d.because_lb(y)
        if not raise_to(d, z, bound, d.reason()):
            return False
    bound = least_product(lower(d, x ^ 1), -lower(d, y ^ 1))
    if not raises(d, z ^ 1, bound):
        return True
    d.because_ge(x, 0)
    d.because_ge(y, 0)
    if d.ub(y):
        d.because_ub(x)
    if d.ub(x) or not d.ub(y):
        d.because_ub(y)
    return raise_to(d, z ^ 1, bound, d.reason())


@cython.cfunc
def _bound_side(d: Domains, x: Var, y: Var, z: Var) -> cython.bint:
    if d.lb(z) > 0:
        bound = least_quotient(lower(d, z), -lower(d, y ^ 1))
        if raises(d, x, bound):
            d.because_lb(z)
            d.because_ge(y, 0)
            d.because_ub(y)
            if not raise_to(d, x, bound, d.reason()):
                return False
    if d.lb(y) > 0 and d.ub(z) >= 0:
        bound = least_quotient(lower(d, z ^ 1), lower(d, y))
        if raises(d, x ^ 1, bound):
            d.because_ub(z)
            d.because_lb(y)
            return raise_to(d, x ^ 1, bound, d.reason())
    return True


@cython.cfunc
def _bound_factor(d: Domains, x: Var, y: Var, z: Var) -> cython.bint:
    if d.lb(y) <= 0 <= d.ub(y) and d.lb(z) <= 0 <= d.ub(z):
        return True
    return _confine_quotient(d, x, reals_of(d, z), reals_of(d, y), y, z)


@cython.cfunc
def _confine_quotient(
    d: Domains, x: Var, dividend: Interval, divisor: Interval, a: Var, b: Var
) -> cython.bint:
    opposite = quotient(negated(dividend), negated(divisor))
    return confine(d, x, quotient(dividend, divisor), opposite, a, b)


@cython.final
@cython.cclass
class Power(Propagator):
    """Other constraints see to it that the power is defined."""

    base: Var
    exponent: Var
    result: Var
    # A large exponent makes anything of a base next to 1, so bounds that are known to be exact
    # are not widened: the model's own, and those of an integer.
    given: Interval
    is_integer: cython.bint

    def __init__(
        self, base: Var, exponent: Var, result: Var, given: tuple[float, float], is_integer: bool
    ) -> None:
        self.is_integer = is_integer
        self.given = Interval(given[0], given[1])
        self.base = base
        self.exponent = exponent
        self.result = result

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.base)
        d.watch_bounds(self.exponent)
        d.watch_bounds(self.result)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return self._bound_result(d) and self._bound_base(d) and self._bound_exponent(d)

    @cython.cfunc
    def _may_leave(self, d: Domains, remainder: cython.double) -> cython.bint:
        """Can the exponent be even (0), or odd (1)?"""
        value = fmod(real(d.lb(self.exponent)), 2)
        return not d.is_fixed(self.exponent) or value * value == remainder

    @cython.cfunc
    def _bases(self, d: Domains) -> Interval:
        if self.is_integer:
            return Interval(real(d.lb(self.base)), real(d.ub(self.base)))
        bases = reals_of(d, self.base)
        return Interval(max(bases.lo, self.given.lo), min(bases.hi, self.given.hi))

    @cython.cfunc
    def _bound_result(self, d: Domains) -> cython.bint:
        bases = self._bases(d)
        exponents = reals_of(d, self.exponent)
        above = _power(positive_part(bases), exponents)
        below = nothing()
        if bases.lo < 0:
            sizes = _power(positive_part(negated(bases)), exponents)
            if self._may_leave(d, 0):
                above = hull(above, sizes)
            if self._may_leave(d, 1):
                below = negated(sizes)
        elif bases.hi == 0 and d.lb(self.exponent) > 0:
            above = Interval(0, 0)
        return confine(d, self.result, below, above, self.base, self.exponent)

    @cython.cfunc
    def _bound_base(self, d: Domains) -> cython.bint:
        exponents = reals_of(d, self.exponent)
        if exponents.lo <= 0 <= exponents.hi:
            return True
        inverses = hull(
            quotient(Interval(1, 1), exponents), quotient(Interval(-1, -1), negated(exponents))
        )
        results = reals_of(d, self.result)
        above = _power(positive_part(results), inverses)
        below = above if self._may_leave(d, 0) else nothing()
        if self._may_leave(d, 1):
            below = hull(below, _power(positive_part(negated(results)), inverses))
        return confine(d, self.base, negated(below), above, self.exponent, self.result)

    @cython.cfunc
    def _bound_exponent(self, d: Domains) -> cython.bint:
        """exponent * ln |base| = ln |result|"""
        if d.is_fixed(self.exponent):
            return True
        divisor = _logarithm(magnitude(self._bases(d)))
        dividend = _logarithm(magnitude(reals_of(d, self.result)))
        if divisor.lo <= 0 <= divisor.hi and dividend.lo <= 0 <= dividend.hi:
            return True
        return _confine_quotient(d, self.exponent, dividend, divisor, self.base, self.result)


@cython.cfunc
def _power(bases: Interval, exponents: Interval) -> Interval:
    """No base is negative, so the power is monotone in each argument."""
    if bases.lo > bases.hi:
        return nothing()
    a = raised(bases.lo + 0.0, exponents.lo)  # adding zero turns -0.0 into 0.0
    b = raised(bases.lo + 0.0, exponents.hi)
    c = raised(bases.hi + 0.0, exponents.lo)
    e = raised(bases.hi + 0.0, exponents.hi)
    return Interval(max(loosened(min(a, b, c, e)), 0.0), -loosened(-max(a, b, c, e)))


@cython.cfunc
def _logarithm(sizes: Interval) -> Interval:
    return Interval(loosened(log(sizes.lo)), -loosened(-log(sizes.hi)))


@cython.final
@cython.cclass
class Wholeness(Propagator):
    """x is an integer, as the exponent of a negative base must be; or x is none."""

    x: Var
    is_whole: cython.bint

    def __init__(self, x: Var, is_whole: bool) -> None:
        self.x = x
        self.is_whole = is_whole

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.x)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return self._advance(d, self.x) and self._advance(d, self.x ^ 1)

    @cython.cfunc
    def _advance(self, d: Domains, x: Var) -> cython.bint:
        value = real(d.lb(x))
        if self.is_whole:
            bound = ordinal(ceil(value))
        elif value >= _ALL_WHOLE:
            bound = last_ordinal() + 1
        elif value == ceil(value):
            bound = ordinal(max(value, -_ALL_WHOLE)) + 1
        else:
            return True
        if bound == d.lb(x):
            return True
        d.because_lb(x)
        return d.set_lb(x, bound, d.reason())
