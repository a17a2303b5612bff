"""Solves a cycle of inferences that passes through powers, such as b < c and c*c <= b*b + 9.

The steps compose to a polynomial, and the last takes its root. So x ** k is at least a polynomial
in x, and x can skip every value at which it is not.
"""

from __future__ import annotations

from fractions import Fraction
from itertools import zip_longest
from math import lcm, prod

Step = tuple[int, int, int]  # the scale, gain and offset of a `Link`
Polynomial = list[Fraction]  # in the distance from the present bound; the constant comes first

_HIGHEST_DEGREE = 8
_MOST_JUMPS = 130  # each usually halves what is left
_FAR = 2**64


def skip_ahead(steps: list[Step], least: int) -> int:
    """The bound that follows for x >= least. The last step, and no other, takes a root."""
    exponent = -steps[-1][0]
    if max(exponent, prod(-gain for _, gain, _ in steps if gain < 0)) > _HIGHEST_DEGREE:
        return least
    for _ in range(_MOST_JUMPS):
        x = [Fraction(least), Fraction(1)]
        pairs = zip_longest(_power(x, exponent), _composed(steps[:-1], x), fillvalue=Fraction(0))
        # Below zero, the polynomial of an even power is exact only as far as zero.
        jump = _negative_stretch([a - b for a, b in pairs], _FAR if least >= 0 else -least)
        least += jump
        if not jump or least >= _FAR:
            break
    return least


def _composed(steps: list[Step], value: Polynomial) -> Polynomial:
    for scale, gain, offset in steps:
        if gain < 0:
            value = _power(value, -gain)
        else:
            value = [a * gain / scale for a in value]
            value[0] += Fraction(offset, scale)
    return value


def _power(base: Polynomial, exponent: int) -> Polynomial:
    """At most the power that has the sign of its base."""
    power = [Fraction(1 if exponent & 1 or min(base) >= 0 else -1)]
    for _ in range(exponent):
        product = [Fraction(0)] * (len(power) + len(base) - 1)
        for i, a in enumerate(power):
            for j, b in enumerate(base):
                product[i + j] += a * b
        power = product
    return power


def _negative_stretch(polynomial: Polynomial, most: int) -> int:
    """A count of values from 0 up at which it is negative, even without its falling terms."""
    scale = lcm(*[a.denominator for a in polynomial])
    rising = [
        (degree, int(a * scale)) for degree, a in enumerate(polynomial) if a > 0 or not degree
    ]
    lo, hi = 0, most if polynomial[0] < 0 else 0
    while lo < hi:
        middle = (lo + hi) // 2
        if sum(a * middle**degree for degree, a in rising) < 0:
            lo = middle + 1
        else:
            hi = middle
    return lo
