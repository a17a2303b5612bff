"""Intersection, union, difference and symmetric difference: a gate for each element, which is
domain consistent on the members.

The cardinality of each is linear in |a|, |b| and their overlap |a intersect b|. All operations
on one pair share the overlap, so together they know that |a| + |b| = |union| + |intersection|.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_LE
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.definition import SETVAR, Constraint
from fzn_solver.constraints.sets import algebra
from fzn_solver.constraints.sets.card import are_counted, is_counted, size_of
from fzn_solver.constraints.sets.relations import differs, post_xor
from fzn_solver.constraints.sets.variable import SetVar, aligned, aligned_truths
from fzn_solver.lp.relaxer import Members, Relaxer, scaled
from fzn_solver.standard import TYPE_CHECKING, partial

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet

Weights = tuple[int, int, int]  # of |a|, |b| and the overlap in the result's cardinality

_OVERLAP = (0, 0, 1)


def _operation(
    name: str,
    evaluate: Callable[[IntSet, IntSet], IntSet],
    post_gate: Callable[[Poster, int, int, int], None],
    weights: Weights,
) -> Constraint:
    def meaning(a: IntSet, b: IntSet, result: IntSet) -> bool:
        return evaluate(a, b) == result

    def post(p: Poster, a: SetVar, b: SetVar, result: SetVar) -> None:
        for row in aligned(a, b, result):
            post_gate(p, *row)
        if not p.is_guarded():
            p.postpone(partial(_link_sizes, p, weights, a, b, result))

    def negation(p: Poster, a: SetVar, b: SetVar, result: SetVar) -> None:
        witnesses = []
        for in_a, in_b, in_result in aligned(a, b, result):
            output = p.new_lit()
            post_gate(p.unguarded(), in_a, in_b, output)
            witnesses.append(differs(p, output, in_result))
        p.clause(witnesses)

    def relax(rows: Relaxer, *sets: Members) -> None:
        """The result is linear in a, b and their product, which lies in McCormick's envelope."""
        of_a, of_b, of_both = weights
        sign, scale = (1 if of_both > 0 else -1), abs(of_both)
        for in_a, in_b, in_result in aligned_truths(*sets):
            both = [(sign, in_result), (-sign * of_a, in_a), (-sign * of_b, in_b)]  # scaled
            rows.at_most([*both, (-scale, in_a)], 0)
            rows.at_most([*both, (-scale, in_b)], 0)
            rows.at_most(scaled(both, -1), 0)
            rows.at_most([*scaled(both, -1), (scale, in_a), (scale, in_b)], scale)

    return Constraint(name, (SETVAR,) * 3, meaning, post, negation, relax=relax)


def _post_and(p: Poster, a: int, b: int, result: int) -> None:
    p.clause([result ^ 1, a])
    p.clause([result ^ 1, b])
    p.clause([result, a ^ 1, b ^ 1])


def _post_or(p: Poster, a: int, b: int, result: int) -> None:
    _post_and(p, a ^ 1, b ^ 1, result ^ 1)


def _post_and_not(p: Poster, a: int, b: int, result: int) -> None:
    _post_and(p, a, b ^ 1, result)


class _Overlaps(dict[frozenset[SetVar], int]):
    """By pair of sets, the variable that counts their common members."""


def _link_sizes(p: Poster, weights: Weights, a: SetVar, b: SetVar, result: SetVar) -> bool:
    """Two counted variables make their result counted, so that a chain of unions is linked."""
    is_passed_on = not (a.is_constant or b.is_constant or result.is_constant)
    if not are_counted(a, b) or not (is_counted(result) or is_passed_on):
        return False
    sizes = [size_of(p, a), size_of(p, b)]
    overlaps = p.shared.families.setdefault(_Overlaps, _Overlaps())
    assert isinstance(overlaps, _Overlaps)
    pair = frozenset((a, b))
    if pair not in overlaps:
        room = algebra.union(a.universe, b.universe).size()
        most = a.universe.size() + b.universe.size() - room
        overlap = overlaps[pair] = size_of(p, result) if weights == _OVERLAP else p.new_var(0, most)
        for size in sizes:
            p.post(INT_LE, overlap, size)
        p.post(LINEAR_LE, [1, 1, -1], [*sizes, overlap], room)
    p.post(LINEAR_EQ, [*weights, -1], [*sizes, overlaps[pair], size_of(p, result)], 0)
    return True


CONSTRAINTS = [
    _operation("set_intersect", algebra.intersection, _post_and, _OVERLAP),
    _operation("set_union", algebra.union, _post_or, (1, 1, -1)),
    _operation("set_diff", algebra.difference, _post_and_not, (1, 0, -1)),
    _operation("set_symdiff", algebra.symmetric_difference, post_xor, (1, 1, -2)),
]
