"""inverse(xs, x_first, ys, y_first): xs[i] = j exactly when ys[j] = i, and all values are indices.

The indices of each array begin at its `first`. inverse_in_range leaves other values free.

default          clauses between the value literals                        O(n²) clauses
bounds, domain   those, and all_different by matching: domain consistent   O(n²)

Under a guard, the lack of a perfect matching refutes it. An array that is its own inverse is
symmetric_all_different. The filters are in pairing.py, and the negation in unpaired.py.
"""

from __future__ import annotations

from fzn_solver.constraints.definition import INT, VARS, Constraint, Span
from fzn_solver.constraints.distinct.all_different import is_vast
from fzn_solver.constraints.distinct.pairing import channel, match_across
from fzn_solver.constraints.distinct.symmetric_all_different import (
    SYMMETRIC_ALL_DIFFERENT,
    check_indices,
    post_mirror,
    post_permutation_range,
    relax_channel,
)
from fzn_solver.constraints.distinct.unpaired import Unpaired
from fzn_solver.model.structure import Distinct, Inverse
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def are_inverse(xs: list[int], x_first: int, ys: list[int], y_first: int) -> bool:
    return set(enumerate(xs, x_first)) == {(i, j) for j, i in enumerate(ys, y_first)}


def are_inverse_in_range(xs: list[int], x_first: int, ys: list[int], y_first: int) -> bool:
    forth = {(i, j) for i, j in enumerate(xs, x_first) if 0 <= j - y_first < len(ys)}
    back = {(i, j) for j, i in enumerate(ys, y_first) if 0 <= i - x_first < len(xs)}
    return forth == back


def post_inverse(p: Poster, xs: list[int], x_first: int, ys: list[int], y_first: int) -> None:
    if len(xs) != len(ys):
        p.fail()
    elif (xs, x_first) == (ys, y_first):
        p.post(SYMMETRIC_ALL_DIFFERENT, xs, x_first)
    elif xs:
        post_permutation_range(p, xs, y_first)
        post_permutation_range(p, ys, x_first)
        if is_vast(p, xs):
            check_indices(xs, x_first)
            check_indices(ys, y_first)
            post_mirror(p, xs, x_first, ys, y_first)
            post_mirror(p, ys, y_first, xs, x_first)
        else:
            post_in_range(p, xs, x_first, ys, y_first)
            match_across(p, xs, x_first, ys, y_first)


def post_not_inverse(p: Poster, xs: list[int], x_first: int, ys: list[int], y_first: int) -> None:
    check_indices(xs, x_first)
    check_indices(ys, y_first)
    if (xs, x_first) == (ys, y_first):
        p.post_negation(SYMMETRIC_ALL_DIFFERENT, xs, x_first)
    elif not xs and not ys:
        p.fail()
    elif len(xs) == len(ys):
        p.add(Unpaired([(xs, x_first), (ys, y_first)]))


def inverse_bounds(xs: list[Span], x_first: int, ys: list[Span], y_first: int) -> None:
    for spans, first in ((xs, y_first), (ys, x_first)):
        for span in spans:
            span.supply(first, first + len(spans) - 1)


def post_in_range(p: Poster, xs: list[int], x_first: int, ys: list[int], y_first: int) -> None:
    check_indices(xs, x_first)
    check_indices(ys, y_first)
    channel(p, xs, x_first, ys, y_first)


def post_not_in_range(p: Poster, xs: list[int], x_first: int, ys: list[int], y_first: int) -> None:
    """Some variable names one that does not name it back."""
    unanswered = []
    for i, x in enumerate(xs, x_first):
        for j, y in enumerate(ys, y_first):
            forth, back = p.eq(x, j), p.eq(y, i)
            unanswered += [p.all_of([forth, back ^ 1]), p.all_of([back, forth ^ 1])]
    p.clause(unanswered)


_SIGNATURE = (VARS, INT, VARS, INT)
INVERSE = Constraint(
    "pysolver_inverse",
    _SIGNATURE,
    are_inverse,
    post_inverse,
    post_not_inverse,
    bounds=inverse_bounds,
    structure=lambda xs, x_first, ys, y_first: [
        Distinct(xs),
        Distinct(ys),
        Inverse(xs, x_first, ys, y_first),
    ],
    relax=relax_channel,
    is_tight=True,
)
INVERSE_IN_RANGE = Constraint(
    "pysolver_inverse_in_range",
    _SIGNATURE,
    are_inverse_in_range,
    post_in_range,
    post_not_in_range,
    relax=relax_channel,
)

CONSTRAINTS = [INVERSE, INVERSE_IN_RANGE]
