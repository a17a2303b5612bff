"""arg_max(xs, first, index): `index` is the first position of the maximum, counted from `first`.

A minimum is the maximum of the negated variables. An absent variable loses to any that is
present. The filter is in first_maximum.py; the negation computes the true position into a fresh
variable, from which `index` must differ. Both are domain consistent.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_EQ, INT_NE
from fzn_solver.constraints.counting.first_maximum import FirstMaximum
from fzn_solver.constraints.definition import INT, LITS, VAR, VARS, Constraint, Span, Type, require
from fzn_solver.constraints.poster import WIDEST, Poster
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import Operand, negative
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Sequence

_MOST_RIVALS = 8  # of which every two get big-M rows


def is_first_maximum(keys: Sequence[Any], first: int, index: int) -> bool:
    return bool(keys) and index == first + keys.index(max(keys))


def post_first_maximum(p: Poster, xs: list[int], first: int, index: int) -> None:
    _require_numbering(xs, first)
    p.bound(index, first, first + len(xs) - 1)
    p.encode(index, 4 * len(xs))
    chosen = [p.eq(index, first + at) for at in range(len(xs))]
    p.clause(chosen)
    seen = set()
    for x, lit in zip(xs, chosen, strict=True):
        if x in seen:
            p.clause([lit ^ 1])
        seen.add(x)
    if len(xs) > 1:
        p.add(FirstMaximum(xs, chosen))


def post_other_position(p: Poster, xs: list[int], first: int, index: int) -> None:
    _require_numbering(xs, first)
    if xs:
        winner = p.new_var(first, first + len(xs) - 1)
        p.unguarded().post(ARG_MAX, xs, first, winner)
        p.post(INT_NE, winner, index)


def relax_first_maximum(rows: Relaxer, xs: list[Operand], first: int, index: Operand) -> None:
    for at, winner in enumerate(xs if len(xs) <= _MOST_RIVALS else []):
        chosen = rows.under(rows.equals(index, first + at))
        for other, x in enumerate(xs):
            chosen.at_most([(1, x), (-1, winner)], -(other < at))


def _require_numbering(xs: list[int], first: int) -> None:
    require(first + len(xs) - 1 <= WIDEST, "the positions do not fit in 64 bits")


def index_bounds(*arguments: Any) -> None:
    spans: list[Span] = arguments[0]
    first, index = arguments[-2:]
    index.supply(first, first + max(len(spans) - 1, 0))


def _or_lowest(p: Poster, present: list[int], xs: list[int]) -> list[int]:
    """Variables that equal `xs` where those are present, and lie below all of them elsewhere."""
    require(len(present) == len(xs), f"there are {len(present)} Booleans, but {len(xs)} values")
    absent = min(map(p.lb, xs), default=0) - 1
    keys = list(xs)
    for at, (occurs, x) in enumerate(zip(present, xs, strict=True)):
        if not p.is_true(occurs):
            keys[at] = p.new_var(absent, max(p.ub(x), absent))
            p.same(occurs, p.ge(keys[at], absent + 1))
            p.under(occurs).post(INT_EQ, keys[at], x)
    return keys


def _variant(name: str, is_minimum: bool, array: Type, is_optional: bool) -> Constraint:
    """An optional array is passed as two: which members are present, and their values."""

    def meaning(*arguments: Any) -> bool:
        *present, values, first, index = arguments
        keys = [-value if is_minimum else value for value in values]
        if is_optional:
            keys = [(occurs, occurs * key) for occurs, key in zip(present[0], keys, strict=True)]
        return is_first_maximum(keys, first, index)

    def as_maximum(p: Poster, *arguments: Any) -> tuple[list[int], int, int]:
        *present, members, first, index = arguments
        xs = [(p.as_var(member) if array == LITS else member) ^ is_minimum for member in members]
        return _or_lowest(p.unguarded(), present[0], xs) if is_optional else xs, first, index

    def relax(rows: Relaxer, xs: list[Operand], first: int, index: Operand) -> None:
        relax_first_maximum(rows, [*map(negative, xs)] if is_minimum else xs, first, index)

    return Constraint(
        name,
        (LITS,) * is_optional + (array, INT, VAR),
        meaning,
        lambda p, *arguments: p.post(ARG_MAX, *as_maximum(p, *arguments)),
        lambda p, *arguments: p.post_negation(ARG_MAX, *as_maximum(p, *arguments)),
        bounds=index_bounds,
        relax=None if is_optional else relax,
    )


ARG_MAX = Constraint(
    "pysolver_arg_max_int",
    (VARS, INT, VAR),
    is_first_maximum,
    post_first_maximum,
    post_other_position,
    bounds=index_bounds,
    relax=relax_first_maximum,
)

CONSTRAINTS = [
    ARG_MAX,
    _variant("pysolver_arg_max_bool", False, LITS, False),
    _variant("pysolver_arg_max_int_opt", False, VARS, True),
    _variant("pysolver_arg_max_bool_opt", False, LITS, True),
    _variant("pysolver_arg_min_int", True, VARS, False),
    _variant("pysolver_arg_min_bool", True, LITS, False),
    _variant("pysolver_arg_min_int_opt", True, VARS, True),
    _variant("pysolver_arg_min_bool_opt", True, LITS, True),
]
