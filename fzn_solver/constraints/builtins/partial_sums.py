"""A long sum that defines a variable, such as an objective, as a sum of partial sums.

A bound on the whole has most of the terms for its reason, so nogoods are long and seldom apply
again. A bound on a partial sum stands for all the ways in which its terms can reach it.
Neighbouring terms go together, since models tend to list related ones side by side.
"""

from __future__ import annotations

from math import isqrt

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.definition import Constraint
    from fzn_solver.constraints.poster import Poster

LONG_SUM = 30  # terms
_FEW_VALUES = 16  # a smaller total is a count, which few terms explain
_LARGEST = 2**60


class _Made:
    """The key of the partial sums among the poster's families."""


def partial_sums(p: Poster) -> list[int]:
    """The variables made here. They serve in nogoods, but make poor decisions: following the
    best solution on them keeps each part of an objective at its old value."""
    parts: list[int] = p.shared.families.setdefault(_Made, [])
    return parts


def post_in_parts(
    p: Poster, equation: Constraint, coefficients: list[int], xs: list[int], limit: int
) -> bool:
    """Post the equation over about sqrt(n) partial sums, if one term is the total of n others."""
    if p.is_guarded() or len(coefficients) != len(xs):
        return False
    terms = list(zip(coefficients, xs, strict=True))
    total = _total(p, terms)
    if total is None:
        return False
    kept = [terms.pop(total)]
    kept += [(a, x) for a, x in terms if p.is_fixed(x)]
    moving = [(a, x) for a, x in terms if a and not p.is_fixed(x)]
    if len(moving) < LONG_SUM:
        return False
    step = isqrt(len(moving)) + 1
    for start in range(0, len(moving), step):
        kept.append((1, _define(p, equation, moving[start : start + step])))
    p.post(equation, [a for a, _ in kept], [x for _, x in kept], limit)
    return True


def _total(p: Poster, terms: list[tuple[int, int]]) -> int | None:
    """The place of a term with a unit coefficient that can move far further than most."""
    spans = [abs(a) * (p.ub(x) - p.lb(x)) for a, x in terms]
    widest = max(spans)
    place = spans.index(widest)
    coefficient, x = terms[place]
    if abs(coefficient) != 1 or p.size(x) <= _FEW_VALUES or 8 * widest <= sum(spans):
        return None
    others = terms[:place] + terms[place + 1 :]
    magnitude = sum(abs(a) * max(p.ub(x), -p.lb(x), 1) for a, x in others)
    return place if magnitude < _LARGEST else None


def _define(p: Poster, equation: Constraint, terms: list[tuple[int, int]]) -> int:
    ends = [sorted((a * p.lb(x), a * p.ub(x))) for a, x in terms]
    part = p.new_var(sum(lo for lo, _ in ends), sum(hi for _, hi in ends))
    partial_sums(p).append(part)
    p.post(equation, [a for a, _ in terms] + [-1], [x for _, x in terms] + [part], 0)
    return part
