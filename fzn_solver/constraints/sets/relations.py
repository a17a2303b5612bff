"""Subset and equality: clauses for each element. A negation is one clause over literals that
each say that an element is a witness. All are domain consistent on the members."""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_EQ, INT_LE
from fzn_solver.constraints.definition import FALSE, SETVAR, TRUE, Constraint
from fzn_solver.constraints.sets.algebra import is_subset
from fzn_solver.constraints.sets.card import size_of
from fzn_solver.constraints.sets.variable import SetVar, aligned, aligned_truths
from fzn_solver.lp.relaxer import Members, Relaxer
from fzn_solver.standard import TYPE_CHECKING, operator

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def post_subset(p: Poster, a: SetVar, b: SetVar) -> None:
    for in_a, in_b in aligned(a, b):
        p.clause([in_a ^ 1, in_b])
    _compare_sizes(p, INT_LE, a, b)


def post_not_subset(p: Poster, a: SetVar, b: SetVar) -> None:
    p.clause([p.all_of([in_a, in_b ^ 1]) for in_a, in_b in aligned(a, b) if in_a != in_b])


def post_equal(p: Poster, a: SetVar, b: SetVar) -> None:
    for in_a, in_b in aligned(a, b):
        p.same(in_a, in_b)
    _compare_sizes(p, INT_EQ, a, b)


def post_different(p: Poster, a: SetVar, b: SetVar) -> None:
    p.clause([differs(p, in_a, in_b) for in_a, in_b in aligned(a, b)])


def relax_subset(rows: Relaxer, a: Members, b: Members) -> None:
    for in_a, in_b in aligned_truths(a, b):
        rows.at_most([(1, in_a), (-1, in_b)], 0)


def relax_equal(rows: Relaxer, a: Members, b: Members) -> None:
    for in_a, in_b in aligned_truths(a, b):
        rows.equal([(1, in_a), (-1, in_b)], 0)


def differs(p: Poster, a: int, b: int) -> int:
    """A literal for `a xor b`, whatever the guard."""
    if a >> 1 == b >> 1:
        return FALSE if a == b else TRUE
    for fixed, other in ((a, b), (b, a)):
        if p.is_true(fixed) or p.is_false(fixed):
            return other ^ p.is_true(fixed)
    result = p.new_lit()
    post_xor(p.unguarded(), a, b, result)
    return result


def post_xor(p: Poster, a: int, b: int, result: int) -> None:
    p.clause([a, b, result ^ 1])
    p.clause([a ^ 1, b ^ 1, result ^ 1])
    p.clause([a, b ^ 1, result])
    p.clause([a ^ 1, b, result])


def _compare_sizes(p: Poster, relation: Constraint, a: SetVar, b: SetVar) -> None:
    """Against a constant the members say it all."""

    def attempt() -> bool:
        if a.size is None or b.size is None:
            return False
        p.post(relation, size_of(p, a), size_of(p, b))
        return True

    if not a.is_constant and not b.is_constant:
        p.postpone(attempt)


def _converse(name: str, relation: Constraint) -> Constraint:
    return Constraint(
        name,
        relation.signature,
        lambda a, b: relation.meaning(b, a),
        lambda p, a, b: p.post(relation, b, a),
        lambda p, a, b: p.post_negation(relation, b, a),
    )


_TWO = (SETVAR, SETVAR)
SUBSET = Constraint("set_subset", _TWO, is_subset, post_subset, post_not_subset, relax=relax_subset)

CONSTRAINTS = [
    SUBSET,
    _converse("set_superset", SUBSET)._replace(relax=lambda rows, a, b: relax_subset(rows, b, a)),
    Constraint("set_eq", _TWO, operator.eq, post_equal, post_different, relax=relax_equal),
    Constraint("set_ne", _TWO, operator.ne, post_different, post_equal, relax_negation=relax_equal),
]
