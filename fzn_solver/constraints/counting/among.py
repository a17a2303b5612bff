"""among(n, xs, values): exactly `n` of the variables take one of the values.

It is one sum over a membership literal for each variable, and domain consistent as long as the
gaps between the values are short enough to become holes.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import SET_IN
from fzn_solver.constraints.counting.count import DIFFERENT, EQUAL
from fzn_solver.constraints.definition import SET, VAR, VARS, Constraint, Span
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet


def is_among(n: int, taken: list[int], values: IntSet) -> bool:
    return n == sum(value in values for value in taken)


def post_among(p: Poster, n: int, xs: list[int], values: IntSet) -> None:
    EQUAL.post(p, memberships(p, xs, values), n)


def post_not_among(p: Poster, n: int, xs: list[int], values: IntSet) -> None:
    DIFFERENT.post(p, memberships(p, xs, values), n)


def memberships(p: Poster, xs: list[int], values: IntSet) -> list[int]:
    lits = {x: p.reify(SET_IN, x, values) for x in dict.fromkeys(xs)}
    return [lits[x] for x in xs]


def relax_among(rows: Relaxer, n: Operand, xs: list[Operand], values: IntSet) -> None:
    parts = [(-1, n)]
    for x in xs:
        if len(parts) > MOST_TERMS or (truths := rows.within(x, values)) is None:
            return
        parts += added(truths)
    rows.equal(parts, 0)


def among_bounds(n: Span, spans: list[Span], values: IntSet) -> None:
    n.supply(0, len(spans))


AMONG = Constraint(
    "fzn_among",
    (VAR, VARS, SET),
    is_among,
    post_among,
    post_not_among,
    bounds=among_bounds,
    relax=relax_among,
    is_tight=True,
    interchangeable=(1,),
)

CONSTRAINTS = [AMONG]
