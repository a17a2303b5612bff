"""lex_less(xs, ys), lex_lesseq(xs, ys): `xs` comes before `ys` in dictionary order.

A proper prefix comes first. The negation is the reverse order. The filter, in lex_filter.py, is
domain consistent in O(n) for a run.
"""

from __future__ import annotations

from fzn_solver.algorithms.union_find import UnionFind
from fzn_solver.constraints.definition import LITS, VARS, Constraint
from fzn_solver.constraints.ordering.lex_filter import Lex
from fzn_solver.lp.relaxer import Relaxer, Sum, scaled
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_HEAVIEST_DIGIT = 256


def is_before(values: list[int], others: list[int]) -> bool:
    return list(values) < list(others)


def is_not_after(values: list[int], others: list[int]) -> bool:
    return list(values) <= list(others)


def post_less(p: Poster, xs: list[int], ys: list[int]) -> None:
    _post_order(p, xs, ys, is_strict=len(xs) >= len(ys))


def post_lesseq(p: Poster, xs: list[int], ys: list[int]) -> None:
    _post_order(p, xs, ys, is_strict=len(xs) > len(ys))


def _post_order(p: Poster, xs: list[int], ys: list[int], is_strict: bool) -> None:
    """`is_strict` forbids a tie along the whole of the shorter array."""
    pairs = []
    for x, y in _deciding_pairs(xs, ys):
        if p.ub(x) < p.lb(y) or p.lb(x) > p.ub(y):
            is_strict = p.lb(x) > p.ub(y)
            break
        if not (p.is_fixed(x) and p.is_fixed(y)):
            pairs.append((x, y))
    if pairs:
        p.add(Lex(pairs, is_strict))
    elif is_strict:
        p.fail()


def _deciding_pairs(xs: list[int], ys: list[int]) -> list[tuple[int, int]]:
    """Leave out a pair that is tied whenever the earlier ones are, as in a reflection."""
    numbers = {x: number for number, x in enumerate({*xs, *ys})}
    tied = UnionFind()
    tied.reset(len(numbers))
    pairs = []
    for x, y in zip(xs, ys, strict=False):
        left, right = tied.find(numbers[x]), tied.find(numbers[y])
        if left != right:
            tied.merge(left, right)
            pairs.append((x, y))
    return pairs


def relax_order(rows: Relaxer, xs: list[Operand], ys: list[Operand], is_strict: bool) -> None:
    """The arrays compare as numbers do, for as many digits as keep the weights small."""
    pairs = [(x, y) for x, y in zip(xs, ys, strict=False) if x != y]
    parts: Sum = []
    for x, y in pairs:
        base = 1 + max(rows.range(x)[1] - rows.range(y)[0], 0)
        if parts and max(parts[0][0] * base, len(parts)) > _HEAVIEST_DIGIT:
            is_strict = False
            break
        parts = [*scaled(parts, base), (1, x), (-1, y)]
    rows.at_most(parts, -is_strict)


def relax_less(rows: Relaxer, xs: list[Operand], ys: list[Operand]) -> None:
    relax_order(rows, xs, ys, is_strict=len(xs) >= len(ys))


def relax_lesseq(rows: Relaxer, xs: list[Operand], ys: list[Operand]) -> None:
    relax_order(rows, xs, ys, is_strict=len(xs) > len(ys))


def _over_booleans(integers: Constraint) -> Constraint:
    def post(p: Poster, *arrays: list[int]) -> None:
        p.post(integers, *[list(map(p.as_var, lits)) for lits in arrays])

    def negation(p: Poster, *arrays: list[int]) -> None:
        p.post_negation(integers, *[list(map(p.as_var, lits)) for lits in arrays])

    name = integers.name.replace("_int", "_bool")
    return Constraint(
        name,
        (LITS, LITS),
        integers.meaning,
        post,
        negation,
        relax=integers.relax,
        relax_negation=integers.relax_negation,
    )


LEX_LESS = Constraint(
    "fzn_lex_less_int",
    (VARS, VARS),
    is_before,
    post_less,
    lambda p, xs, ys: post_lesseq(p, ys, xs),
    relax=relax_less,
    relax_negation=lambda rows, xs, ys: relax_lesseq(rows, ys, xs),
)
LEX_LESSEQ = Constraint(
    "fzn_lex_lesseq_int",
    (VARS, VARS),
    is_not_after,
    post_lesseq,
    lambda p, xs, ys: post_less(p, ys, xs),
    relax=relax_lesseq,
    relax_negation=lambda rows, xs, ys: relax_less(rows, ys, xs),
)

CONSTRAINTS = [LEX_LESS, LEX_LESSEQ, _over_booleans(LEX_LESS), _over_booleans(LEX_LESSEQ)]
