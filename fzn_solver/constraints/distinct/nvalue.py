"""nvalue(n, xs): the variables take exactly n distinct values. It has two halves:

at least   domain consistent, by matching   at_least_filter.py
at most    bounds consistent, on intervals  at_most_filter.py

Each half negates the other (Fages and Soliman §3.7). Where the domains are small, a literal also
says of each value that it is used, and n bounds their sum: this sees holes, and gives learning
something to say of a value without naming the variable that takes it.
"""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.model.terms import BOUNDS_STRENGTH, DOMAIN_STRENGTH

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.definition import VAR, VARS, Constraint, Span
from fzn_solver.constraints.distinct.at_least_filter import AtLeastFilter
from fzn_solver.constraints.distinct.at_most_filter import AtMostFilter
from fzn_solver.lp.relaxer import Relaxer, added
from fzn_solver.model.structure import Operand, ValueCount, constant
from fzn_solver.standard import partial

# Literals for the used values are made if no domain is larger, and all together have no more.
_LARGEST_DOMAIN = 1000
_MOST_LITERALS = 200_000
_MOST_CELLS = 10_000  # pairs of a variable and a value, each of which gets a row


def has_exactly(n: int, values: list[int]) -> bool:
    return len(set(values)) == n


def has_at_least(n: int, values: list[int]) -> bool:
    return len(set(values)) >= n


def has_at_most(n: int, values: list[int]) -> bool:
    return len(set(values)) <= n


def post_exactly(p: Poster, n: Var, xs: list[Var]) -> None:
    if p.is_guarded():
        p.post(INT_EQ, n, _count_of(p, xs))
        return
    xs = _without_repeats(xs)
    p.bound(n, min(1, len(xs)), len(xs))
    if not xs:
        return
    is_counted = _sum_used_values(p, LINEAR_EQ, n, 0, xs)
    p.add(AtMostFilter(n, 0, xs))
    if not is_counted or p.strength in (BOUNDS_STRENGTH, DOMAIN_STRENGTH):
        p.add(AtLeastFilter(n, 0, xs))


def post_not_exactly(p: Poster, n: Var, xs: list[Var]) -> None:
    p.post_negation(INT_EQ, n, _count_of(p, xs))


def exactly_literal(p: Poster, n: Var, xs: list[Var]) -> Lit:
    return p.reify(INT_EQ, n, _count_of(p, xs))


def exactly_bounds(n: Span, xs: list[Span]) -> None:
    n.supply(0, len(xs))


def post_at_least(p: Poster, n: Var, xs: list[Var], margin: int = 0) -> None:
    if xs:
        p.add(AtLeastFilter(n, margin, _without_repeats(xs)))
    else:
        p.clause([p.le(n, -margin)])


def post_at_most(p: Poster, n: Var, xs: list[Var], margin: int = 0) -> None:
    xs = _without_repeats(xs)
    _sum_used_values(p, LINEAR_LE, n, margin, xs)
    if xs:
        p.add(AtMostFilter(n, margin, xs))


def post_fewer(p: Poster, n: Var, xs: list[Var]) -> None:
    post_at_most(p, n, xs, -1)


def post_more(p: Poster, n: Var, xs: list[Var]) -> None:
    post_at_least(p, n, xs, 1)


def relax_used(rows: Relaxer, n: Operand, xs: list[Operand], sign: int, margin: int = 0) -> None:
    """sign * (used values - n) + margin <= 0; without a sign the two are equal."""
    loads = rows.loads(xs)
    if loads is None or sum(map(len, loads.values())) > _MOST_CELLS:
        return
    used = [rows.any_of([truth for _, truth in load]) for load in loads.values()]
    if sign:
        rows.at_most([*added(used, sign), (-sign, n)], -margin)
    else:
        rows.equal([*added(used), (-1, n)], 0)


def _without_repeats(xs: list[Var]) -> list[Var]:
    return list(dict.fromkeys(xs))


def _count_of(p: Poster, xs: list[Var]) -> Var:
    count = p.new_var(0, len(xs))
    p.unguarded().post(NVALUE, count, xs)
    return count


def _sum_used_values(p: Poster, relation: Constraint, n: Var, margin: int, xs: list[Var]) -> bool:
    """Relate the number of used values to n + margin, unless there are too many to name."""
    sizes = [p.size(x) for x in xs]
    if max(sizes, default=0) > _LARGEST_DOMAIN or sum(sizes) > _MOST_LITERALS:
        return False
    takers: dict[int, list[Lit]] = {}
    for x in xs:
        p.encode(x)
        for value in p.values(x):
            takers.setdefault(value, []).append(p.eq(x, value))
    used = [p.as_var(p.any_of(lits)) for lits in takers.values()]
    p.post(relation, [1] * len(used) + [-1], [*used, n], margin)
    return True


_SIGNATURE = (VAR, VARS)
NVALUE = Constraint(
    "fzn_nvalue",
    _SIGNATURE,
    has_exactly,
    post_exactly,
    post_not_exactly,
    exactly_literal,
    exactly_bounds,
    structure=lambda n, xs: [ValueCount(xs, n, n)],
    relax=partial(relax_used, sign=0),
    interchangeable=(1,),
    nominal=1,
)
AT_LEAST_NVALUE = Constraint(
    "pysolver_at_least_nvalue",
    _SIGNATURE,
    has_at_least,
    post_at_least,
    post_fewer,
    structure=lambda n, xs: [ValueCount(xs, n, constant(len(xs)))],
    relax=partial(relax_used, sign=-1),
    relax_negation=partial(relax_used, sign=1, margin=1),
)
AT_MOST_NVALUE = Constraint(
    "pysolver_at_most_nvalue",
    _SIGNATURE,
    has_at_most,
    post_at_most,
    post_more,
    structure=lambda n, xs: [ValueCount(xs, constant(0), n)],
    relax=partial(relax_used, sign=1),
    relax_negation=partial(relax_used, sign=-1, margin=1),
)

CONSTRAINTS = [NVALUE, AT_LEAST_NVALUE, AT_MOST_NVALUE]
