"""sort(xs, ys): `ys` holds the values of `xs` in increasing order.

The filter, in sort_filter.py, is bounds consistent in O(n log n) (Mehlhorn and Thiel).
Sorting is a total function, so the negation sorts into fresh variables and asks for a difference.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.constraints.builtins.comparison import INT_NE
from fzn_solver.constraints.definition import VARS, Constraint, Span, require
from fzn_solver.constraints.ordering.increasing import INCREASING
from fzn_solver.constraints.ordering.sort_filter import Sort
from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_sorted_as(values: list[int], ordered: list[int]) -> bool:
    return sorted(values) == list(ordered)


def post_sort(p: Poster, xs: list[int], ys: list[int]) -> None:
    require(len(xs) == len(ys), f"{len(xs)} variables cannot be sorted into {len(ys)}")
    p.post(INCREASING, ys)
    p.add(Sort(xs, ys))
    p.add(Sort([x ^ 1 for x in xs], [y ^ 1 for y in reversed(ys)]))


def post_not_sort(p: Poster, xs: list[int], ys: list[int]) -> None:
    require(len(xs) == len(ys), f"{len(xs)} variables cannot be sorted into {len(ys)}")
    post_difference(p, sorted_copy(p, xs), ys)


def relax_sort(rows: Relaxer, xs: list[Operand], ys: list[Operand]) -> None:
    rows.equal([*added(xs), *added(ys, -1)], 0)
    for y, following in pairwise(ys):
        rows.at_most([(1, y), (-1, following)], 0)
    for x in xs:
        rows.at_most([(1, ys[0]), (-1, x)], 0)
        rows.at_most([(1, x), (-1, ys[-1])], 0)


def sorted_copy(p: Poster, xs: list[int]) -> list[int]:
    """Fresh variables that hold `xs` in order, whatever the guard."""
    ends = zip(sorted(map(p.lb, xs)), sorted(map(p.ub, xs)), strict=True)
    ys = [p.new_var(lo, hi) for lo, hi in ends]
    p.unguarded().post(SORT, xs, ys)
    return ys


def post_difference(p: Poster, xs: list[int], ys: list[int]) -> None:
    p.clause([p.reify(INT_NE, x, y) for x, y in zip(xs, ys, strict=True)])


def sort_bounds(xs: list[Span], ys: list[Span]) -> None:
    for known, wanted in ((xs, ys), (ys, xs)):
        los = [span.lo for span in known if span.lo is not None]
        his = [span.hi for span in known if span.hi is not None]
        lo = min(los) if 0 < len(los) == len(known) else None
        hi = max(his) if 0 < len(his) == len(known) else None
        for span in wanted:
            span.supply(lo, hi)


SORT = Constraint(
    "fzn_sort",
    (VARS, VARS),
    is_sorted_as,
    post_sort,
    post_not_sort,
    bounds=sort_bounds,
    survives_clamping=True,
    relax=relax_sort,
)

CONSTRAINTS = [SORT]
