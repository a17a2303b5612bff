"""How the meanings of float constraints compare numbers.

A verdict is True or False where the doubles settle it, and None where a closed relation (=, <=)
is missed by no more than the tolerance. None passes for either answer, so closed relations may
hold approximately, and strict ones (<, !=), their negations, must hold strictly.

The meaning of z = f(x) is `equal(f(x), z)`, and False where f is undefined.
"""

from __future__ import annotations

from math import isfinite

# Relative to the largest magnitude involved, and absolute below 1.
TOLERANCE = 1e-6
# Filters take sums that differ by less than this fraction of their terms to be equal.
MARGIN = 1e-12

Verdict = bool | None


def at_most(a: float, b: float, magnitude: float = 0.0) -> Verdict:
    """`magnitude` is that of the largest term that went into `a` or `b`."""
    if a <= b:
        return True
    excess = a - b
    if isfinite(excess) and excess <= TOLERANCE * max(1.0, abs(a), abs(b), magnitude):
        return None
    return False


def equal(a: float, b: float, magnitude: float = 0.0) -> Verdict:
    return at_most(b, a, magnitude) if a <= b else at_most(a, b, magnitude)


def less(a: float, b: float, magnitude: float = 0.0) -> Verdict:
    return opposite(at_most(b, a, magnitude))


def different(a: float, b: float, magnitude: float = 0.0) -> Verdict:
    return opposite(equal(a, b, magnitude))


def opposite(verdict: Verdict) -> Verdict:
    return None if verdict is None else not verdict
