"""Solves a cycle of inferences that passes through powers, such as b < c and c*c <= b*b + 9.

The steps compose to a polynomial, and the last takes its root. So x ** k is at least a polynomial
in x, and x can skip every value at which it is not.
"""

from __future__ import annotations

from itertools import zip_longest
from math import prod

Step = tuple[int, int, int]  # the scale, gain and offset of a `Link`
Polynomial = list[int]  # in the distance from the present bound; the constant comes first

_HIGHEST_DEGREE = 8
_MOST_JUMPS = 100  # each takes a good part of what is left
_FAR = 2**64


def skip_ahead(steps: list[Step], least: int) -> int:
    """The bound that follows for x >= least. The last step, and no other, takes a root."""
    exponent = -steps[-1][0]
    if max(exponent, prod(-gain for _, gain, _ in steps if gain < 0)) > _HIGHEST_DEGREE:
        return least
    for _ in range(_MOST_JUMPS):
        value, divisor = _composed(steps[:-1], [least, 1])
        pairs = zip_longest(_power([least, 1], exponent), value, fillvalue=0)
        # Below zero, the polynomial of an even power is exact only as far as zero.
        most = _FAR if least >= 0 else -least
        jump = _negative_stretch([divisor * a - b for a, b in pairs], most)
        least += jump
        if not jump or least >= _FAR:
            break
    return least


def _composed(steps: list[Step], value: Polynomial) -> tuple[Polynomial, int]:
    """With its divisor."""
    divisor = 1
    for scale, gain, offset in steps:
        if gain < 0:
            value, divisor = _power(value, -gain), divisor**-gain
        else:
            value = [a * gain for a in value]
            value[0] += offset * divisor
            divisor *= scale
    return value, divisor


def _power(base: Polynomial, exponent: int) -> Polynomial:
    """At most the power that has the sign of its base."""
    power = [1 if exponent & 1 or min(base) >= 0 else -1]
    for _ in range(exponent):
        product = [0] * (len(power) + len(base) - 1)
        for i, a in enumerate(power):
            for j, b in enumerate(base):
                product[i + j] += a * b
        power = product
    return power


def _negative_stretch(polynomial: Polynomial, most: int) -> int:
    """A count of values from 0 up at which it is negative: no rising term takes more than its
    share of the deficit."""
    deficit = -polynomial[0]
    if deficit <= 0:
        return 0
    rising = [(degree, a) for degree, a in enumerate(polynomial) if a > 0]
    for degree, a in rising:
        room = (deficit - 1) // (a * len(rising))  # for the distance to this degree
        if degree > 1 and room:
            room = 1 << (room.bit_length() - 1) // degree
        most = min(most, room + 1)
    return most
