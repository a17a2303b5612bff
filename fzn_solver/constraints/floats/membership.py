"""x lies in a union of closed ranges. Booleans choose the range, or the gap in the negation."""

from __future__ import annotations

from itertools import pairwise
from math import inf

from fzn_solver.constraints.definition import (
    FALSE,
    FLOAT,
    FLOAT_SET,
    FLOATS,
    FVAR,
    TRUE,
    Constraint,
    Type,
    require,
)
from fzn_solver.constraints.floats.linear import FLOAT_LE, FLOAT_LT
from fzn_solver.constraints.floats.tolerance import Verdict, at_most
from fzn_solver.constraints.floats.variables import Floats
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from fzn_solver.constraints.poster import Poster

Ranges = list[tuple[float, float]]


def is_member(x: float, ranges: Iterable[tuple[float, float]]) -> Verdict:
    verdicts = [at_most(lo, x) if x < lo else at_most(x, hi) for lo, hi in ranges if lo <= hi]
    return True in verdicts or (None if None in verdicts else False)


def _merged(ranges: Iterable[tuple[float, float]]) -> Ranges:
    merged: Ranges = []
    for lo, hi in sorted(ranges):
        if merged and lo <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], hi)
        elif lo <= hi:
            merged.append((lo, hi))
    return merged


def post_member(p: Poster, x: int, ranges: Ranges) -> None:
    if not ranges:
        p.fail()
        return
    for (_, below), (above, _) in pairwise([(-inf, -inf), *ranges, (inf, inf)]):
        if below < above:
            _post_outside(p, FLOAT_LE, x, below, above)


def post_not_member(p: Poster, x: int, ranges: Ranges) -> None:
    for lo, hi in ranges:
        _post_outside(p, FLOAT_LT, x, lo, hi)


def _post_outside(p: Poster, order: Constraint, x: int, lo: float, hi: float) -> None:
    """x comes before `lo` or after `hi` in that order."""
    floats = Floats.of(p)
    if lo == -inf and hi == inf:
        p.fail()
        return
    before = FALSE if lo == -inf else TRUE if hi == inf else p.new_lit()
    if lo > -inf:
        p.under(before).post(order, x, floats.constant(lo))
    if hi < inf:
        p.under(before ^ 1).post(order, floats.constant(hi), x)


def _pairs(ends: list[float]) -> Ranges:
    require(len(ends) % 2 == 0, f"{len(ends)} bounds do not make pairs")
    return list(zip(ends[::2], ends[1::2], strict=True))


def _membership(
    name: str, types: tuple[Type, ...], ranges: Callable[..., Iterable[tuple[float, float]]]
) -> Constraint:
    def meaning(x: float, *rest: Any) -> Verdict:
        return is_member(x, ranges(*rest))

    def post(p: Poster, x: int, *rest: Any) -> None:
        post_member(p, x, _merged(ranges(*rest)))

    def negation(p: Poster, x: int, *rest: Any) -> None:
        post_not_member(p, x, _merged(ranges(*rest)))

    return Constraint(name, (FVAR, *types), meaning, post, negation)


CONSTRAINTS = [
    _membership("float_in", (FLOAT, FLOAT), lambda lo, hi: [(lo, hi)]),
    _membership("float_dom", (FLOATS,), _pairs),
    _membership("float_set_in", (FLOAT_SET,), lambda members: members.ranges),
]
