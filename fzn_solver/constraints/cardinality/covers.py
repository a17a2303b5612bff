"""The check on a cover whose values each have a lower and an upper bound."""

from __future__ import annotations

from fzn_solver.constraints.definition import require
from fzn_solver.model.structure import Operand, Tally, constant


def require_quotas(cover: list[int], lower: list[int], upper: list[int]) -> None:
    for bounds, kind in ((lower, "lower"), (upper, "upper")):
        complaint = f"the cover has {len(cover)} values, but there are {len(bounds)} {kind} bounds"
        require(len(bounds) == len(cover), complaint)
    seen: set[int] = set()
    for value, least, most in zip(cover, lower, upper, strict=True):
        require(value not in seen, f"the cover repeats the value {value}")
        complaint = f"the bounds of the value {value} must satisfy 0 <= {least} <= {most}"
        require(0 <= least <= most, complaint)
        seen.add(value)


def quota_tally(xs: list[Operand], cover: list[int], lower: list[int], upper: list[int]) -> Tally:
    limits = zip(map(constant, lower), map(constant, upper), strict=True)
    return Tally(xs, [1] * len(xs), dict(zip(cover, limits, strict=True)))
