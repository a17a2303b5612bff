"""member(xs, y): some variable of `xs` equals `y`.

One of the equalities x = y holds, and each value of `y` needs a variable that can take it. Both
are clauses, so they sleep on two watched literals. The negation is x != y throughout.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_NE
from fzn_solver.constraints.counting.count import equalities
from fzn_solver.constraints.definition import LIT, LITS, VAR, VARS, Constraint, Span
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_FEW_VALUES = 64
_MOST_VALUES = 10_000


def is_member(values: list[int], value: int) -> bool:
    return value in values


def post_member(p: Poster, xs: list[int], y: int) -> None:
    if y in xs:
        return
    p.clause(equalities(p, xs, y))
    if xs:
        p.bound(y, min(map(p.lb, xs)), max(map(p.ub, xs)))
    if 1 < p.size(y) <= (_MOST_VALUES if p.has_domain_strength() else _FEW_VALUES):
        for value in p.values(y):
            p.clause([p.eq(y, value) ^ 1] + [p.eq(x, value) for x in xs])


def post_not_member(p: Poster, xs: list[int], y: int) -> None:
    for x in dict.fromkeys(xs):
        p.post(INT_NE, x, y)


def post_boolean_member(p: Poster, lits: list[int], y: int) -> None:
    p.clause([y ^ 1, *lits])
    p.clause([y] + [lit ^ 1 for lit in lits])


def post_not_boolean_member(p: Poster, lits: list[int], y: int) -> None:
    for lit in lits:
        p.same(lit, y ^ 1)


def relax_member(rows: Relaxer, xs: list[Operand], y: Operand) -> None:
    for value, truth in _cases(rows, xs, y).items():
        rows.at_most([(1, truth), *[(-1, rows.equals(x, value)) for x in xs]], 0)


def relax_not_member(rows: Relaxer, xs: list[Operand], y: Operand) -> None:
    for value, truth in _cases(rows, xs, y).items():
        for x in xs:
            rows.at_most([(1, truth), (1, rows.equals(x, value))], 1)


def _cases(rows: Relaxer, xs: list[Operand], y: Operand) -> dict[int, Operand]:
    return rows.cases(y, min(_FEW_VALUES, MOST_TERMS // (3 * len(xs) + 1))) or {}


def member_bounds(spans: list[Span], y: Span) -> None:
    los = [span.lo for span in spans if span.lo is not None]
    his = [span.hi for span in spans if span.hi is not None]
    y.supply(
        min(los, default=0) if len(los) == len(spans) else None,
        max(his, default=0) if len(his) == len(spans) else None,
    )


CONSTRAINTS = [
    Constraint(
        "fzn_member_int",
        (VARS, VAR),
        is_member,
        post_member,
        post_not_member,
        bounds=member_bounds,
        survives_clamping=True,
        relax=relax_member,
        relax_negation=relax_not_member,
        interchangeable=(0,),
    ),
    Constraint(
        "fzn_member_bool",
        (LITS, LIT),
        is_member,
        post_boolean_member,
        post_not_boolean_member,
        relax=relax_member,
        relax_negation=relax_not_member,
    ),
]
