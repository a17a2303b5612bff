"""How float constraints compare numbers: up to rounding error, and no further.

The rounding error of a row is `rounding(count)` times its size, which is the sum of the magnitudes
of its terms and its limit. That bounds the error of adding the row up in doubles (Higham, "Accuracy
and Stability of Numerical Algorithms", §3.1), with a few units more for the constants' own.

A verdict is True or False where the doubles settle it, and None where a closed relation (=, <=)
is missed by no more than the tolerance. None passes for either answer, so closed relations may
hold approximately, and strict ones (<, !=), their negations, must hold strictly.
"""

from __future__ import annotations

from math import isfinite, ulp

from fzn_solver.standard import Callable, Sequence

ROUNDOFF = 2.0**-53
# Every size counts as at least this, which keeps its errors clear of underflow.
TINY = 1e-280
# In rounding errors. A filter refutes `<` unless the sides differ by STRICT. What it loses so, the
# `<=` that may be its negation must gain, even if both filters err. The meanings then accept every
# point that the filters do.
STRICT, LOOSE, TOLERATED = 1, 3, 4
_OPERAND_ULPS = 4
_STEEPEST = 1e-6  # of a result: where rounding an operand does more, doubles cannot follow f

Verdict = bool | None


def rounding(count: int) -> float:
    return (count + 4) * ROUNDOFF


def at_most(a: float, b: float, tolerance: float | None = None) -> Verdict:
    """The tolerance is by default that of the row a - b <= 0."""
    if a <= b:
        return True
    if tolerance is None:
        tolerance = _between(a, b)
    return None if isfinite(a - b) and a - b <= tolerance else False


def _between(a: float, b: float) -> float:
    return sum(TOLERATED * rounding(2) * abs(part) for part in (a, b, TINY))


def equal(a: float, b: float, tolerance: float | None = None) -> Verdict:
    return at_most(max(a, b), min(a, b), tolerance)


def less(a: float, b: float, tolerance: float | None = None) -> Verdict:
    return opposite(at_most(b, a, tolerance))


def different(a: float, b: float, tolerance: float | None = None) -> Verdict:
    return opposite(equal(a, b, tolerance))


def opposite(verdict: Verdict) -> Verdict:
    return None if verdict is None else not verdict


def is_value(function: Callable[..., float], operands: Sequence[float], result: float) -> Verdict:
    """The meaning of result = function(*operands), for a function that is NaN where undefined.
    It also tolerates what rounding the operands does to the value."""
    value = function(*operands)
    if not isfinite(value) or value == result:
        return isfinite(value)
    blur = 0.0
    for at, x in enumerate(operands):
        steps = (-_OPERAND_ULPS * ulp(x), _OPERAND_ULPS * ulp(x)) if x else ()
        nearby = [function(*operands[:at], x + step, *operands[at + 1 :]) for step in steps]
        blur += max((abs(other - value) for other in nearby if isfinite(other)), default=0.0)
    return equal(value, result, _between(value, result) + min(blur, _STEEPEST * max(1, abs(value))))
