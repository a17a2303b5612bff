"""increasing(xs): each variable is at least the one before it; above it, if strictly.

In the optional forms only the variables that are present count. The filter is domain consistent,
and so is the negation when all are present: some neighbouring pair descends (Fages and Soliman
§3.6). Both are in increasing_filters.py.
"""

from __future__ import annotations

from itertools import compress, pairwise

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.definition import LITS, TRUE, VARS, Constraint, require
from fzn_solver.constraints.ordering.increasing_filters import Increasing, SomeDescent
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import Operand, constant
from fzn_solver.standard import TYPE_CHECKING, partial

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def rises_by(gap: int, values: list[int]) -> bool:
    return all(a + gap <= b for a, b in pairwise(values))


def relax_rise(gap: int, rows: Relaxer, present: list[Operand], xs: list[Operand]) -> None:
    for (a, x), (b, y) in pairwise(zip(present, xs, strict=True)):
        rows.under(a).under(b).at_most([(1, x), (-1, y)], -gap)


def _over_integers(name: str, gap: int) -> Constraint:
    def post(p: Poster, xs: list[int]) -> None:
        if len(xs) > 1:
            p.add(Increasing(xs, [TRUE] * len(xs), gap, p.is_guarded()))

    def negation(p: Poster, xs: list[int]) -> None:
        if gap == 0 or len(set(xs)) == len(xs):
            p.add(SomeDescent([(x, y) for x, y in pairwise(xs) if x != y], gap))

    return Constraint(
        name,
        (VARS,),
        lambda values: rises_by(gap, values),
        post,
        negation,
        relax=lambda rows, xs: relax_rise(gap, rows, [constant(1)] * len(xs), xs),
        is_tight=True,
        survives_clamping=not gap,
    )


def _over_booleans(name: str, gap: int, integers: Constraint) -> Constraint:
    def post(p: Poster, lits: list[int]) -> None:
        if gap or p.is_guarded():
            p.post(integers, [p.as_var(lit) for lit in lits])
        else:
            for lit, following in pairwise(lits):
                p.clause([lit ^ 1, following])

    def negation(p: Poster, lits: list[int]) -> None:
        p.post_negation(integers, [p.as_var(lit) for lit in lits])

    return Constraint(
        name, (LITS,), integers.meaning, post, negation, relax=integers.relax, is_tight=True
    )


def _over_optionals(name: str, gap: int, integers: Constraint) -> Constraint:
    def meaning(present: list[int], values: list[int]) -> bool:
        return rises_by(gap, list(compress(values, present)))

    def post(p: Poster, present: list[int], xs: list[int]) -> None:
        present, xs = _without_absent(p, present, xs)
        if all(map(p.is_true, present)):
            p.post(integers, xs)
        else:
            p.add(Increasing(xs, present, gap, p.is_guarded()))

    def negation(p: Poster, present: list[int], xs: list[int]) -> None:
        present, xs = _without_absent(p, present, xs)
        if all(map(p.is_true, present)):
            p.post_negation(integers, xs)
        else:
            p.clause(_descents(p.unguarded(), present, xs, gap))

    return Constraint(name, (LITS, VARS), meaning, post, negation, relax=partial(relax_rise, gap))


def _without_absent(p: Poster, present: list[int], xs: list[int]) -> tuple[list[int], list[int]]:
    require(len(present) == len(xs), f"{len(xs)} variables have {len(present)} presence flags")
    possible = [not p.is_false(lit) for lit in present]
    return list(compress(present, possible)), list(compress(xs, possible))


def _descents(p: Poster, present: list[int], xs: list[int], gap: int) -> list[int]:
    """For each variable, a literal: it is present, and too low for the last one that was."""
    descents = []
    any_before, last = present[0], xs[0]
    for is_present, x in zip(present[1:], xs[1:], strict=True):
        is_low = p.reify(LINEAR_LE, [1, -1], [x, last], gap - 1)
        descents.append(p.all_of([any_before, is_present, is_low]))
        any_before = p.any_of([any_before, is_present])
        last = _either(p, is_present, x, last)
    return descents


def _either(p: Poster, condition: int, x: int, otherwise: int) -> int:
    if p.is_true(condition) or p.engine.failed:
        return x
    result = p.new_var(min(p.lb(x), p.lb(otherwise)), max(p.ub(x), p.ub(otherwise)))
    p.under(condition).post(INT_EQ, result, x)
    p.under(condition ^ 1).post(INT_EQ, result, otherwise)
    return result


INCREASING = _over_integers("fzn_increasing_int", 0)
STRICTLY_INCREASING = _over_integers("fzn_strictly_increasing_int", 1)

CONSTRAINTS = [
    INCREASING,
    STRICTLY_INCREASING,
    _over_booleans("fzn_increasing_bool", 0, INCREASING),
    _over_booleans("fzn_strictly_increasing_bool", 1, STRICTLY_INCREASING),
    _over_optionals("pysolver_increasing_opt", 0, INCREASING),
    _over_optionals("pysolver_strictly_increasing_opt", 1, STRICTLY_INCREASING),
]
