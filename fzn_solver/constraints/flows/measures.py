"""Violations as linear expressions over fresh variables, which never restrict the originals.

A negation says that such an expression exceeds the cost. It also stands in for the flow where
domains are too wide to have an arc for each value.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.extremum import MAXIMUM, MINIMUM
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.cardinality.global_cardinality import GLOBAL_CARDINALITY
from fzn_solver.standard import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


class Measure(NamedTuple):
    """constant + sum(added) - sum(subtracted)"""

    constant: int
    added: list[int]
    subtracted: list[int]

    def at_most(self, cost: int) -> tuple[list[int], list[int], int]:
        """The arguments of `LINEAR_LE`."""
        signs = [1] * len(self.added) + [-1] * len(self.subtracted)
        return [*signs, -1], [*self.added, *self.subtracted, cost], -self.constant

    def post_at_most(self, p: Poster, cost: int) -> None:
        p.post(LINEAR_LE, *self.at_most(cost))

    def post_above(self, p: Poster, cost: int) -> None:
        p.post_negation(LINEAR_LE, *self.at_most(cost))


def counts_of(p: Poster, xs: list[int], values: list[int]) -> list[int]:
    counts = [p.new_var(0, len(xs)) for _ in values]
    p.unguarded().post(GLOBAL_CARDINALITY, xs, values, counts)
    return counts


def lesser(p: Poster, x: int, y: int) -> int:
    least = p.new_var(min(p.lb(x), p.lb(y)), max(p.ub(x), p.ub(y)))
    p.unguarded().post(MINIMUM, least, [x, y])
    return least


def greater(p: Poster, x: int, y: int) -> int:
    most = p.new_var(min(p.lb(x), p.lb(y)), max(p.ub(x), p.ub(y)))
    p.unguarded().post(MAXIMUM, most, [x, y])
    return most
