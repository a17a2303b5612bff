"""all_different_except(xs, exempt): no two variables take the same value, unless it is exempt.

The filters, strengths and negation are those of all_different.py. MiniZinc's `_except_0` and its
all_different over optional variables arrive here too.
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.constraints.builtins.comparison import SET_IN
from fzn_solver.constraints.definition import SET, VARS, Constraint
from fzn_solver.constraints.distinct.all_different import keep_apart
from fzn_solver.constraints.distinct.some_equal import SomeEqual
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import DistinctExcept, Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet


def differ_unless_exempt(values: list[int], exempt: IntSet) -> bool:
    counted = [value for value in values if value not in exempt]
    return len(set(counted)) == len(counted)


def post_different(p: Poster, xs: list[int], exempt: IntSet) -> None:
    single, repeated = _split(xs)
    for x in repeated:
        p.post(SET_IN, x, exempt)
    keep_apart(p, single, exempt)


def post_some_equal(p: Poster, xs: list[int], exempt: IntSet) -> None:
    single, repeated = _split(xs)
    if repeated:
        are_exempt = p.all_of([p.reify(SET_IN, x, exempt) for x in repeated])
        p.under(are_exempt).post_negation(ALL_DIFFERENT_EXCEPT, single, exempt)
    elif len(xs) < 2:
        p.fail()
    else:
        p.add(SomeEqual(xs, exempt))


def relax_different(rows: Relaxer, xs: list[Operand], exempt: IntSet) -> None:
    for value, load in (rows.loads(xs) or {}).items():
        if value not in exempt:
            rows.at_most(load, 1)


def _split(xs: list[int]) -> tuple[list[int], list[int]]:
    """The variables that appear once, and those that clash with themselves unless exempt."""
    counts = Counter(xs)
    return [x for x in counts if counts[x] == 1], [x for x in counts if counts[x] > 1]


ALL_DIFFERENT_EXCEPT = Constraint(
    "fzn_alldifferent_except",
    (VARS, SET),
    differ_unless_exempt,
    post_different,
    post_some_equal,
    structure=lambda xs, exempt: [DistinctExcept(xs, exempt)],
    relax=relax_different,
    is_tight=True,
    interchangeable=(0,),
)

CONSTRAINTS = [ALL_DIFFERENT_EXCEPT]
