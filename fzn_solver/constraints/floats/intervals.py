"""Interval arithmetic that rounds outward, and the narrowing of variables to intervals.

Only lower bounds are computed: an upper bound is the lower bound of the negation. No operation
rounds across zero, and a bound that underflows or overflows stays a bound.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.libm import INFINITY, Interval, fabs, nextafter
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import (
    lower,
    ordinal,
    raise_to,
    raises,
    upper,
)
from cython.cimports.fzn_solver.engine.records import NONE, Var

_LARGEST = cython.declare(cython.double, 1.7976931348623157e308)
# Four units in the last place or more: above the documented error of every libm function used.
_LIBM_ERROR = cython.declare(cython.double, 2.0**-50)


def nothing() -> Interval:
    return Interval(INFINITY, -INFINITY)


def negated(a: Interval) -> Interval:
    return Interval(-a.hi, -a.lo)


def hull(a: Interval, b: Interval) -> Interval:
    return Interval(min(a.lo, b.lo), max(a.hi, b.hi))


def positive_part(a: Interval) -> Interval:
    """Zero included."""
    return Interval(max(a.lo, 0.0), a.hi) if a.hi >= 0 else nothing()


def magnitude(a: Interval) -> Interval:
    return Interval(max(a.lo, -a.hi, 0.0), max(-a.lo, a.hi))


def loosened(value: cython.double) -> cython.double:
    """A lower bound on the real for which libm returned `value`."""
    value = min(value, _LARGEST)
    bound = nextafter(value - fabs(value) * _LIBM_ERROR, -INFINITY)
    return max(bound, 0.0) if value > 0 else bound


def least_product(a: cython.double, b: cython.double) -> cython.double:
    if a == 0 or b == 0:
        return 0
    bound = nextafter(a * b, -INFINITY)
    return max(bound, 0.0) if (a > 0) == (b > 0) else bound


def least_quotient(a: cython.double, b: cython.double) -> cython.double:
    """`b` is positive, or the limit of positive numbers."""
    if a == 0:
        return 0
    bound = nextafter(a / fabs(b), -INFINITY)
    return max(bound, 0.0) if a > 0 else bound


def product(a: Interval, b: Interval) -> Interval:
    return Interval(_least_corner(a, b), -_least_corner(negated(a), b))


@cython.cfunc
def _least_corner(a: Interval, b: Interval) -> cython.double:
    left = min(least_product(a.lo, b.lo), least_product(a.lo, b.hi))
    return min(left, least_product(a.hi, b.lo), least_product(a.hi, b.hi))


def quotient(a: Interval, divisor: Interval) -> Interval:
    """By the positive numbers of `divisor` alone."""
    if divisor.hi <= 0:
        return nothing()
    least = max(divisor.lo, 0.0)
    lo = least_quotient(a.lo, divisor.hi if a.lo >= 0 else least)
    return Interval(lo, -least_quotient(-a.hi, divisor.hi if a.hi <= 0 else least))


def reals_of(d: Domains, x: Var) -> Interval:
    return Interval(lower(d, x), upper(d, x))


def confine(d: Domains, x: Var, one: Interval, other: Interval, a: Var, b: Var) -> cython.bint:
    """Keep `x` in the union of two intervals that follow from the bounds of `a` and `b`."""
    return _confine_below(d, x, one, other, a, b) and _confine_below(
        d, x ^ 1, negated(one), negated(other), a, b
    )


@cython.cfunc
def _confine_below(
    d: Domains, x: Var, one: Interval, other: Interval, a: Var, b: Var
) -> cython.bint:
    if other.lo < one.lo:
        one, other = other, one
    is_past: cython.bint = one.lo <= one.hi and ordinal(one.hi) < d.lb(x)
    bound = other.lo if is_past else one.lo
    if bound < INFINITY and not raises(d, x, bound):
        return True
    if is_past:
        d.because_ge(x, ordinal(one.hi) + 1)
    d.because_lb(a)
    d.because_ub(a)
    if b != NONE:
        d.because_lb(b)
        d.because_ub(b)
    return raise_to(d, x, bound, d.reason()) if bound < INFINITY else d.fail(d.reason())
