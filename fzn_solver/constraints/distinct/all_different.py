"""all_different(xs): no two of the variables take the same value."""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Var

from fzn_solver.constraints.definition import VARS, Constraint
from fzn_solver.constraints.distinct.value_filter import ValueFilter


def are_all_different(values: list[int]) -> bool:
    return len(set(values)) == len(values)


def post_all_different(p: Poster, xs: list[Var]) -> None:
    if len(set(xs)) < len(xs):
        p.fail()
    elif len(xs) > 1:
        for x in xs:
            p.encode(x, max(64, 4 * len(xs)))
        p.add(ValueFilter(xs))
        _post_permutation(p, xs)


def _post_permutation(p: Poster, xs: list[Var]) -> None:
    """With no value to spare, some variable takes each one."""
    values: set[int] = set()
    for x in xs:
        if p.size(x) > len(xs):
            return
        values.update(p.values(x))
        if len(values) > len(xs):
            return
    if len(values) < len(xs):
        p.fail()
        return
    for value in sorted(values):
        p.clause([p.eq(x, value) for x in xs])


ALL_DIFFERENT = Constraint("fzn_all_different_int", (VARS,), are_all_different, post_all_different)

CONSTRAINTS = [ALL_DIFFERENT]
