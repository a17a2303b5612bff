"""Proves a linear reason from its certificate, in exact rationals.

The rows are added up afresh, and their sum must fail everywhere in the box that the reason leaves.
That the rows hold is taken on trust. Nothing here is shared with the code that makes the reasons.
"""

from __future__ import annotations

import struct
from fractions import Fraction
from functools import lru_cache
from sys import float_info

from fzn_solver.lp.certificate import Certificate
from fzn_solver.standard import Callable

_LAST_ORDINAL = 0x7FEF_FFFF_FFFF_FFFF
_ROUNDOFF = Fraction(1, 2**53)
_LEAST_SIZE = Fraction(1, 10**280)


@lru_cache(maxsize=4096, typed=True)
def _decimal(number: float) -> Fraction:
    return Fraction(repr(number) if abs(number) >= float_info.min else number)


def _double(place: int) -> Fraction:
    size: float = struct.unpack("d", struct.pack("q", abs(place)))[0]
    return Fraction(-size if place < 0 else size)


def _least_real(place: int) -> Fraction | None:
    """Of those that round to the double with this ordinal; None if they are unbounded."""
    if place == -_LAST_ORDINAL:
        return None
    return (_double(place) + _double(place - 1)) / 2 if place else Fraction(0)


def flaw(
    certificate: Certificate, lb: Callable[[int], int], holds: Callable[[int], bool]
) -> str | None:
    """Why the certificate does not refute a box, if it does not. `lb` gives the box's bound on a
    signed variable, and `holds` tells if a literal is true throughout."""
    sums: dict[int, Fraction] = {}
    sizes: dict[int, Fraction] = {}
    excess = size = Fraction(0)
    is_strict = certificate.is_closing
    for summand in certificate.summands:
        y = Fraction(summand.multiplier)
        if not holds(summand.guard):
            return "the guard of a row may be false"
        if y < 0 and not summand.is_equation:
            return "an inequality has a negative multiplier"
        is_strict |= summand.is_strict and y > 0
        excess -= y * _decimal(summand.limit)
        size += abs(y) * (abs(_decimal(summand.limit)) + _LEAST_SIZE)
        for x, a in summand.terms.items():
            part = y * _decimal(a) * (-1 if x & 1 else 1)
            sums[x & ~1] = sums.get(x & ~1, 0) + part
            sizes[x & ~1] = sizes.get(x & ~1, 0) + abs(part)
    # Sides that differ by rounding errors are equal, so a strict sum need only come that near.
    count = sum(len(summand.terms) for summand in certificate.summands)
    margin = 4 * (count + 4) * _ROUNDOFF if is_strict else Fraction(0)
    excess += margin * size
    for x, slope in sums.items():
        ends = [
            _least_real(lb(y)) if x in certificate.floats else Fraction(lb(y)) for y in (x, x ^ 1)
        ]
        least = _least(slope, margin * sizes[x], ends[0], None if ends[1] is None else -ends[1])
        if least is None:
            return f"the sum of the rows falls without end along v{x}"
        excess += least
    return None if excess > 0 else "the sum of the rows can be met"


def _least(
    slope: Fraction, bend: Fraction, lo: Fraction | None, hi: Fraction | None
) -> Fraction | None:
    """Of slope * v + bend * |v| from lo to hi."""
    if (lo is None and slope > bend) or (hi is None and -slope > bend):
        return None
    values = [v for v in (lo, hi) if v is not None]
    if (lo is None or lo < 0) and (hi is None or hi > 0):
        values.append(Fraction(0))
    return min(slope * v + bend * abs(v) for v in values)
