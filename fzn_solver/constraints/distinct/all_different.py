"""all_different(xs): no two of the variables take the same value.

value    the value of a fixed variable leaves the others    O(n)        value_filter.py
bounds   that, and Hall intervals                           O(n log n)  bounds_filter.py
domain   that, and Hall sets by matching (Régin §4.2)       O(n²)       domain_filter.py

Where that would take too many literals, values leave only on demand (taken_values.py).
Under a guard, a matching that is too small refutes it (watched_matching.py). Its negation is in
some_equal.py, and its cuts are in hall_cuts.py.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.numbering import Numbering
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.model.terms import (
    BOUNDS_STRENGTH,
    DEFAULT_STRENGTH,
    DOMAIN_STRENGTH,
    VALUE_STRENGTH,
    Strength,
)
from cython.cimports.fzn_solver.native import Value, vector

from fzn_solver.constraints.definition import VARS, Constraint
from fzn_solver.constraints.distinct.bounds_filter import BoundsFilter
from fzn_solver.constraints.distinct.value_filter import ValueFilter
from fzn_solver.lp.relaxer import MOST_TERMS, MOST_VALUES, Relaxer
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Distinct, Operand

MOST_LITERALS = 400_000
_LONGEST_REST = 64  # runs that an unasked bounds filter sits out, if it keeps finding nothing


def are_all_different(values: list[int]) -> bool:
    return len(set(values)) == len(values)


def post_all_different(p: Poster, xs: list[Var]) -> None:
    if _has_repeats(xs):
        p.fail()
    else:
        keep_apart(p, xs, IntSet([]))


def keep_apart(p: Poster, xs: list[Var], exempt: IntSet) -> None:
    """Only exempt values may be shared. No variable appears twice."""
    if len(xs) < 2:
        return
    if is_vast(p, xs):
        _post_on_demand(p, xs, exempt)
        return
    for x in xs:
        p.encode(x, max(64, 4 * len(xs)))  # most literals of a wider domain would never be used
    if not p.is_guarded():  # clauses cannot sleep, and the matching refutes all that they would
        _post_permutation(p, xs, exempt)
    values = ValueFilter(xs, exempt, is_test=p.strength == VALUE_STRENGTH)
    p.add(values)
    strength = _default_strength(p, xs) if p.strength == DEFAULT_STRENGTH else p.strength
    if strength == BOUNDS_STRENGTH:
        rest = _LONGEST_REST if p.strength == DEFAULT_STRENGTH else 0
        bounds = BoundsFilter(xs, exempt, longest_rest=rest)
        p.add(bounds)
        if p.strength == DEFAULT_STRENGTH and not p.is_guarded():
            values.reinforcement = bounds
    if strength == DOMAIN_STRENGTH:
        from fzn_solver.constraints.distinct.domain_filter import DomainFilter

        p.add(DomainFilter(xs, exempt))
    elif p.is_guarded() and p.strength != VALUE_STRENGTH:
        from fzn_solver.constraints.distinct.watched_matching import WatchedMatching

        p.add(WatchedMatching(xs, exempt))


def is_vast(p: Poster, xs: list[Var]) -> bool:
    """Whether to do without the literals for the values that the variables take from each other."""
    if p.is_guarded() or p.strength == DOMAIN_STRENGTH or len(xs) ** 2 <= MOST_LITERALS:
        return False
    return sum([min(p.size(x), len(xs)) for x in xs if not p.is_encoded(x)]) > MOST_LITERALS


def _post_on_demand(p: Poster, xs: list[Var], exempt: IntSet) -> None:
    from fzn_solver.constraints.distinct.taken_values import TakenValues

    p.add(TakenValues(xs, exempt))
    if p.strength != VALUE_STRENGTH:
        p.add(BoundsFilter(xs, exempt, is_for_root=p.strength != BOUNDS_STRENGTH))


def post_some_equal(p: Poster, xs: list[Var]) -> None:
    if len(xs) < 2:
        p.fail()
    elif not _has_repeats(xs):
        from fzn_solver.constraints.distinct.some_equal import SomeEqual

        p.add(SomeEqual(xs))


def post_clamped(p: Poster, edge: int, xs: list[Var]) -> None:
    from fzn_solver.constraints.distinct.alldifferent_except import ALL_DIFFERENT_EXCEPT

    if _has_repeats(xs):
        p.fail()
    else:
        p.post(ALL_DIFFERENT_EXCEPT, xs, IntSet.of((-edge, edge)))


def _has_repeats(xs: list[Var]) -> bool:
    return len(set(xs)) < len(xs)


def _default_strength(p: Poster, xs: list[Var]) -> Strength:
    """Learning finds small Hall sets by itself, and large ones arise only if values are scarce."""
    span = max([p.ub(x) for x in xs]) - min([p.lb(x) for x in xs]) + 1
    return BOUNDS_STRENGTH if len(xs) > 3 and span <= 2 * len(xs) else VALUE_STRENGTH


def _post_permutation(p: Poster, xs: list[Var], exempt: IntSet) -> None:
    """With no value to spare, some variable takes each one."""
    variables: vector[Var] = vector[Var]()
    for x in xs:
        variables.push_back(x)
    values = _union(p.d, cython.address(variables))
    if len(values) > len(xs) or any(map(exempt.__contains__, values)):
        return
    if len(values) < len(xs):
        p.fail()
        return
    lits: vector[Lit] = vector[Lit]()
    for value in sorted(values):
        spend(3 * variables.size())
        taken: Value = value
        lits.clear()
        for x in variables:
            if p.d.contains(x, taken):
                lits.push_back(p.d.eq_lit(x, taken))
        p.engine.add_clause(cython.address(lits))


@cython.cfunc
def _union(d: Domains, xs: cython.pointer[vector[Var]]) -> list[int]:
    """The values of the variables, cut short once they outnumber them."""
    numbering = Numbering(xs.size() + 1)
    for x in xs[0]:
        value = d.lb(x)
        while value <= d.ub(x) and numbering.values.size() <= xs.size():
            numbering.number(value)
            if d.is_fixed(x):  # a constant may be too large to step beyond
                break
            value = d.next_value(x, value)
    return list(numbering.values)


def relax_all_different(rows: Relaxer, xs: list[Operand]) -> None:
    """Where each value has its columns, their rows imply all the Hall cuts."""
    if len(xs) < 2 or rows.is_guarded():
        return
    lows, highs = zip(*map(rows.range, xs), strict=True)
    width = max(highs) - min(lows) + 1
    if width * len(xs) > MOST_TERMS or max(map(rows.size, xs)) > MOST_VALUES:
        from fzn_solver.constraints.distinct.hall_cuts import separate_sums

        separate_sums(rows, xs)


ALL_DIFFERENT = Constraint(
    "fzn_all_different_int",
    (VARS,),
    are_all_different,
    post_all_different,
    post_some_equal,
    clamped=post_clamped,
    structure=lambda xs: [Distinct(xs)],
    is_tight=True,
    relax=relax_all_different,
    interchangeable=(0,),
    nominal=0,
)

CONSTRAINTS = [ALL_DIFFERENT]
