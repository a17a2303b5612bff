"""Finite bounds for floats that have none, where several rows together imply some.

The relaxation proves nothing while a float in its basis is unbounded, since no rounding error is
then small. Any finite bound mends that, so these are generous.
"""

from __future__ import annotations

from math import inf

from fzn_solver.constraints.floats.variables import Floats, ordinal, real
from fzn_solver.search.floats.leaf_programme import LeafProgramme
from fzn_solver.standard import Iterator

_FARTHEST = 1e100


def implied_bounds(
    floats: Floats, programme: LeafProgramme, objective: int | None, work: int
) -> Iterator[list[tuple[int, int]]]:
    """At the root: batches of lower bounds, which are to be propagated meanwhile. One sum bounds
    all that are open on one side only. The rest go one by one, while the work lasts."""

    def is_open(x: int) -> bool:
        return floats.bounds(x)[1] == inf

    sides = [x ^ sign for x in programme.xs if floats.is_float(x) for sign in (0, 1)]
    sides = [x for x in sides if objective not in (x, x ^ 1) and is_open(x)]
    end = programme.work + work
    for group in [[x for x in sides if not is_open(x ^ 1)], *[[x] for x in sides]]:
        if programme.work > end:
            return
        if any(map(is_open, group)):
            bounds = [(x, real(most)) for x, most in programme.bound_sum(group)]
            yield [
                (x ^ 1, -ordinal(most + abs(most) + 1))
                for x, most in bounds
                if floats.is_float(x) and is_open(x) and abs(most) < _FARTHEST
            ]
