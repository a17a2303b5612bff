"""Reals as fractions, and functions of them to 200 bits."""

import sys
from fractions import Fraction
from typing import NamedTuple

import mpmath

from fzn_solver.constraints.floats.variables import LAST_ORDINAL, ordinal, real

LARGEST = Fraction(sys.float_info.max)
# Beyond these, a magnitude makes no difference to any double.
_HUGE = Fraction(10) ** 400
_TINY = 1 / _HUGE
_LEAST_SIZE = Fraction(1, 10**280)


class Standing(NamedTuple):
    """Where a point lies with respect to a constraint."""

    holds: bool
    distance: Fraction  # from the border, relative to the magnitudes
    is_closed: bool  # the point's side includes the border

    def opposite(self):
        return self._replace(holds=not self.holds)


FAILS = Standing(False, Fraction(1), False)


def at_most(a, b, *terms):
    size = sum(map(abs, (a, b, *terms))) + _LEAST_SIZE
    return Standing(a <= b, Fraction(abs(a - b)) / size, a <= b)


def less(a, b, *terms):
    return at_most(b, a, *terms).opposite()


def equal(a, b, *terms):
    if a is None:
        return FAILS
    return at_most(max(a, b), min(a, b), *terms)


def different(a, b, *terms):
    return equal(a, b, *terms).opposite()


def all_of(standings):
    failed = [standing for standing in standings if not standing.holds]
    if failed:
        return max(failed, key=lambda standing: standing.distance)
    return min(standings, key=lambda standing: standing.distance, default=FAILS.opposite())


def any_of(standings):
    return all_of([standing.opposite() for standing in standings]).opposite()


def precisely(function):
    """A function of mpmath on fractions. It gives None where the value is not a real."""

    def evaluate(*operands):
        with mpmath.workprec(320):
            try:
                value = function(*[mpmath.mpf(x.numerator) / x.denominator for x in operands])
            except ZeroDivisionError:
                return None
        if not isinstance(value, mpmath.mpf) or not mpmath.isfinite(value):
            return None
        with mpmath.workprec(200):
            value = +value
            sign = int(mpmath.sign(value))
            if abs(mpmath.mag(value or 1)) > 1300:
                return sign * (_HUGE if abs(value) > 1 else _TINY)
            mantissa, exponent = abs(value).man_exp
        return sign * int(mantissa) * Fraction(2) ** exponent

    return evaluate


def place_of(value):
    """The ordinal that stands for a real. Only zero has the ordinal 0."""
    size = max(ordinal(float(min(abs(value), LARGEST))), 1)
    return size * ((value > 0) - (value < 0))


def least_at(place):
    """Nearly the least real that an ordinal stands for."""
    if place in (0, 1, -LAST_ORDINAL):
        return {0: Fraction(0), 1: _TINY, -LAST_ORDINAL: -_HUGE}[place]
    here = Fraction(real(place))
    return here - (here - Fraction(real(place - 1))) * Fraction(499, 1000)


def is_double(value):
    return abs(value) <= LARGEST and Fraction(float(value)) == value
