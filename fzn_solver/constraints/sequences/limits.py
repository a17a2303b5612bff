"""The limits that a constraint sets for each value of its cover."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.cardinality.covers import require_quotas
from fzn_solver.constraints.definition import require
from fzn_solver.standard import NamedTuple


class Limit(NamedTuple):
    least: int
    most: int


def checked_limit(least: int, most: int) -> Limit:
    require(0 <= least <= most, f"the limits {least}..{most} are negative or out of order")
    return Limit(least, most)


def limits_by_value(cover: list[int], lower: list[int], upper: list[int]) -> dict[int, Limit]:
    require_quotas(cover, lower, upper)
    return dict(zip(paced(cover), map(Limit, lower, upper), strict=True))
