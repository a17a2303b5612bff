"""arg_sort(xs, first, order): `order` lists the indices of `xs`, which count from `first`, by
increasing value, and equal values by increasing index.

Each index picks its entry of the sorted array, so the bounds come from `sort`. The negation
computes the order into fresh variables and asks for a difference.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.constraints.builtins.element import ELEMENT
from fzn_solver.constraints.definition import INT, VARS, Constraint, Span, require
from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT
from fzn_solver.constraints.ordering.lex import LEX_LESS
from fzn_solver.constraints.ordering.sort import post_difference, sorted_copy
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_sorting_order(values: list[int], first: int, order: list[int]) -> bool:
    return list(order) == [first + at for at in sorted(range(len(values)), key=values.__getitem__)]


def post_arg_sort(p: Poster, xs: list[int], first: int, order: list[int]) -> None:
    _require_same_length(xs, order)
    entries = [[y, index] for y, index in zip(sorted_copy(p, xs), order, strict=True)]
    for y, index in entries:
        p.post(ELEMENT, index, first, xs, y)
    p.post(ALL_DIFFERENT, order)
    for entry, following in pairwise(entries):
        p.post(LEX_LESS, entry, following)


def post_not_arg_sort(p: Poster, xs: list[int], first: int, order: list[int]) -> None:
    _require_same_length(xs, order)
    actual = [p.new_var(first, first + len(xs) - 1) for _ in xs]
    p.unguarded().post(ARG_SORT, xs, first, actual)
    post_difference(p, actual, order)


def _require_same_length(xs: list[int], order: list[int]) -> None:
    require(len(xs) == len(order), f"{len(xs)} variables cannot be ordered by {len(order)} indices")


def order_bounds(xs: list[Span], first: int, order: list[Span]) -> None:
    for index in order:
        index.supply(first, first + len(order) - 1)


ARG_SORT = Constraint(
    "pysolver_arg_sort",
    (VARS, INT, VARS),
    is_sorting_order,
    post_arg_sort,
    post_not_arg_sort,
    bounds=order_bounds,
)

CONSTRAINTS = [ARG_SORT]
