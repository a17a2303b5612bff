"""Posts a linear float constraint over integers as the integer constraint that it really is.

Coefficients count as the short decimals that they round from, so 0.1 * 3 is exactly 0.3. An
equation with one float left defines that float as a fraction of a new integer, which carries the
rewriting along chains of sums up to the objective.
"""

from __future__ import annotations

from math import gcd, lcm

from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE, LINEAR_NE
from fzn_solver.constraints.floats.tolerance import ROUNDOFF, rounding
from fzn_solver.constraints.floats.variables import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    EXACT_INTEGERS,
    LESS,
    SHADOW_ERROR,
    Floats,
    Row,
    Shadow,
    real,
)
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_TWINS = {AT_MOST: LINEAR_LE, LESS: LINEAR_LE, EQUAL: LINEAR_EQ, DIFFERENT: LINEAR_NE}
_MOST_DECIMALS = 9
_DISCERNIBLE = 2**44  # in sums up to this size, a difference of 1 outweighs the rounding errors


def post_twin(p: Poster, floats: Floats, row: Row) -> bool:
    """False, with nothing posted, if the row has no twin."""
    shadowed = [x for x in row.terms if x in floats.shadows]
    others = [x for x in row.terms if x not in floats.shadows]
    unknown = [x for x in others if not p.is_fixed(x)]
    may_define = row.relation == EQUAL and not p.is_guarded()
    if p.engine.failed or not shadowed or len(unknown) > may_define:
        return False
    known = [row.terms[x] * real(p.lb(x)) for x in others if p.is_fixed(x)]
    scaled = _whole([*(row.terms[x] for x in shadowed + unknown), *known, row.limit])
    if scaled is None:
        return False
    shadows = [floats.shadows[x] for x in shadowed]
    common = lcm(*(shadow.divisor for shadow in shadows))
    coefficients = [a * common // s.divisor for a, s in zip(scaled, shadows, strict=False)]
    xs = [shadow.integer for shadow in shadows]
    limit = (scaled[-1] - sum(scaled[len(xs) + len(unknown) : -1])) * common
    if max(map(abs, [*coefficients, limit])) > EXACT_INTEGERS:
        return False
    if unknown:
        if not _define(p, floats, unknown[0], scaled[len(xs)] * common, coefficients, xs, limit):
            return False
    else:
        is_rounded = common > 1 or not all(a.is_integer() for a in row.terms.values())
        if is_rounded and row.relation in (LESS, DIFFERENT):
            sizes = [abs(a) * max(-p.lb(x), p.ub(x)) for a, x in zip(coefficients, xs, strict=True)]
            if sum(sizes) > _DISCERNIBLE:
                return False
        p.post(_TWINS[row.relation], coefficients, xs, limit - (row.relation == LESS))
    if row.relation != DIFFERENT:
        floats.integer_rows.append(row._replace(relation=AT_MOST) if row.relation == LESS else row)
    return True


def _whole(values: list[float]) -> list[int] | None:
    """The values times the least power of ten that makes them all whole, within rounding."""
    if all(value.is_integer() for value in values):
        return [round(value) for value in values]
    for decimals in range(_MOST_DECIMALS + 1):
        scale = 10**decimals
        if all(_is_whole(value * scale) for value in values):
            return [round(value * scale) for value in values]
    return None


def _is_whole(value: float) -> bool:
    return abs(value) < 1e13 and abs(value - round(value)) <= 8 * ROUNDOFF * abs(value)


def _define(
    p: Poster,
    floats: Floats,
    x: int,
    factor: int,
    coefficients: list[int],
    xs: list[int],
    limit: int,
) -> bool:
    """From factor * x + sum(coefficients * xs) = limit."""
    shared = gcd(factor, limit, *coefficients) * (1 if factor > 0 else -1)
    coefficients = [a // shared for a in coefficients]
    divisor, limit = factor // shared, limit // shared
    ends = [(a * p.lb(y), a * p.ub(y)) for a, y in zip(coefficients, xs, strict=True)]
    magnitude = abs(limit) + sum(max(map(abs, pair)) for pair in ends)
    if magnitude > _DISCERNIBLE or divisor > EXACT_INTEGERS:
        return False
    lo, hi = limit - sum(map(max, ends)), limit - sum(map(min, ends))
    # A bound that was added up for x in doubles may cut off the extreme value. If that is by more
    # than a shadow may be off, only the tolerance of the whole row can keep the value.
    for sign, extreme in enumerate((lo, -hi)):
        shortfall = real(p.lb(x ^ sign)) * divisor - extreme
        if SHADOW_ERROR / 1.5 * abs(extreme) < shortfall <= magnitude * rounding(len(xs)):
            return False
    integer = p.new_var(lo, hi)
    floats.add_shadow(x, Shadow(integer, divisor, False))
    p.post(LINEAR_EQ, [*coefficients, 1], [*xs, integer], limit)
    return True
