"""symmetric_all_different(xs, first): xs[i] = j implies xs[j] = i, with indices from `first` up.

value            clauses between the value literals                        O(n²) clauses
default          those, and failure once no matching is perfect            O(n) while it lasts
bounds, domain   domain consistent, by matching in a general graph         O(n · edges)

The filters are in pairing.py (Régin §2.3), and the negation in unpaired.py.
"""

from __future__ import annotations

from fzn_solver.constraints.definition import INT, VARS, Constraint, Span, require
from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT, is_vast
from fzn_solver.constraints.distinct.pairing import channel, match_within
from fzn_solver.constraints.distinct.unpaired import Unpaired
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_symmetric(values: list[int], first: int) -> bool:
    partners = dict(enumerate(values, first))
    return all(partners.get(j) == i for i, j in partners.items())


def post_symmetric(p: Poster, xs: list[int], first: int) -> None:
    check_indices(xs, first)
    post_permutation_range(p, xs, first)
    if is_vast(p, xs):
        post_mirror(p, xs, first, xs, first)
    elif xs:
        channel(p, xs, first, xs, first)
        match_within(p, xs, first)


def post_mirror(p: Poster, xs: list[int], x_first: int, ys: list[int], y_first: int) -> None:
    """One direction of a channel between permutations, without value literals."""
    from fzn_solver.constraints.distinct.mirror import Mirror

    p.post(ALL_DIFFERENT, xs)
    p.add(Mirror(xs, x_first, ys, y_first))


def post_asymmetric(p: Poster, xs: list[int], first: int) -> None:
    check_indices(xs, first)
    if xs:
        p.add(Unpaired([(xs, first)]))
    else:
        p.fail()


def relax_channel(
    rows: Relaxer, xs: list[Operand], x_first: int, ys: list[Operand], y_first: int
) -> None:
    """xs[i] = j exactly when ys[j] = i."""
    is_mirrored = (xs, x_first) == (ys, y_first)
    for i, x in enumerate(xs if 4 * len(xs) * len(ys) <= MOST_TERMS else [], x_first):
        for j, y in enumerate(ys, y_first):
            if i < j or not is_mirrored:
                rows.equal([(1, rows.equals(x, j)), (-1, rows.equals(y, i))], 0)


def symmetric_bounds(xs: list[Span], first: int) -> None:
    for x in xs:
        x.supply(first, first + len(xs) - 1)


def check_indices(xs: list[int], first: int) -> None:
    require(first + len(xs) - 1 <= WIDEST, f"the indices from {first} up go beyond {WIDEST}")


def post_permutation_range(p: Poster, xs: list[int], first: int) -> None:
    """What is plain at once if `xs` is to be a permutation of the indices from `first` up."""
    if len(set(xs)) < len(xs):
        p.fail()
    for x in xs:
        p.bound(x, first, first + len(xs) - 1)


SYMMETRIC_ALL_DIFFERENT = Constraint(
    "pysolver_symmetric_all_different",
    (VARS, INT),
    is_symmetric,
    post_symmetric,
    post_asymmetric,
    bounds=symmetric_bounds,
    relax=lambda rows, xs, first: relax_channel(rows, xs, first, xs, first),
    is_tight=True,
)

CONSTRAINTS = [SYMMETRIC_ALL_DIFFERENT]
