"""min_distance(xs, k): any two of the variables differ by at least k (Régin §2.3).

These are the starts of tasks of length k on one machine, so the filters are those of disjunctive:
an interval that is full of tasks pushes the others out, in O(n log n). For k = 1 it is
all_different. The negation enforces the last pair that can still be too close.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.constraints.definition import INT, TRUE, VARS, Constraint, require
from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT
from fzn_solver.constraints.scheduling.disjunctive import STRICT
from fzn_solver.constraints.scheduling.tasks import LARGEST
from fzn_solver.constraints.scheduling.volume_rows import relax_machine
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import Operand, constant
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def are_distant(values: list[int], k: int) -> bool:
    return all(b - a >= k for a, b in pairwise(sorted(values)))


def post_distant(p: Poster, xs: list[int], k: int) -> None:
    if k <= 0 or len(xs) < 2:
        return
    if _must_be_close(p, xs, k):
        p.fail()
    elif k == 1:
        p.post(ALL_DIFFERENT, xs)
    else:
        p.post(STRICT, *_as_tasks(p, xs, k))


def post_some_close(p: Poster, xs: list[int], k: int) -> None:
    if k <= 0 or len(xs) < 2:
        p.fail()
    elif k == 1:
        p.post_negation(ALL_DIFFERENT, xs)
    elif not _must_be_close(p, xs, k):
        p.post_negation(STRICT, *_as_tasks(p, xs, k))


def relax_distant(rows: Relaxer, xs: list[Operand], k: int) -> None:
    if k > 0:
        relax_machine(rows, xs, [constant(k)] * len(xs), [constant(1)] * len(xs))


def _must_be_close(p: Poster, xs: list[int], k: int) -> bool:
    span = max(map(p.ub, xs)) - min(map(p.lb, xs))
    return len(set(xs)) < len(xs) or span < k * (len(xs) - 1)


def _as_tasks(p: Poster, xs: list[int], k: int) -> tuple[list[int], list[int], list[int]]:
    largest = max(k, *map(p.ub, xs), -min(map(p.lb, xs)))
    require(largest <= LARGEST, "the values and their distance must lie within +-2^61")
    return xs, [p.constant(k)] * len(xs), [TRUE] * len(xs)


MIN_DISTANCE = Constraint(
    "pysolver_min_distance",
    (VARS, INT),
    are_distant,
    post_distant,
    post_some_close,
    relax=relax_distant,
)

CONSTRAINTS = [MIN_DISTANCE]
