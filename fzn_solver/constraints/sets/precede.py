"""Value precedence on arrays of sets, in its two unrelated senses.

value_precede_chain(chain, sets): the first set that has just one of two neighbours in the chain has
the earlier one. So their memberships are in dictionary order, which the filter of `lex_less` keeps
(Law and Lee, "Global Constraints for Integer and Set Value Precedence", 2004).

seq_precede_chain(sets): a member above 1 comes after a set that has the value below it. So the
greatest members count up as integers do. As in MiniZinc's decomposition, no set is empty, though
the first may be excused.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import BOOL, FALSE, INT, INTS, SETVARS, TRUE, Constraint
from fzn_solver.constraints.ordering.lex import LEX_LESS, LEX_LESSEQ, relax_lesseq
from fzn_solver.constraints.ordering.precede import COUNTING
from fzn_solver.constraints.sets.variable import SetVar, truth_of
from fzn_solver.lp.relaxer import MOST_TERMS, Members, Relaxer
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def follows_chain(chain: list[int], sets: list[IntSet]) -> bool:
    return all(
        next((before in s for s in sets if (before in s) != (after in s)), True)
        for before, after in pairwise(chain)
    )


def counts_up(sets: list[IntSet], may_start_empty: bool) -> bool:
    for at, s in enumerate(sets):
        if not s.ranges:
            if at or not may_start_empty:
                return False
        elif (top := s.ranges[-1][1]) > 1 and not any(top - 1 in other for other in sets[:at]):
            return False
    return True


def post_chain(p: Poster, chain: list[int], sets: list[SetVar]) -> None:
    for before, after in pairwise(_memberships(p, chain, sets)):
        p.post(LEX_LESSEQ, after, before)


def post_broken_chain(p: Poster, chain: list[int], sets: list[SetVar]) -> None:
    pairs = [*pairwise(_memberships(p, chain, sets))]
    if len(pairs) == 1:
        p.post(LEX_LESS, *pairs[0])
    else:
        p.clause([p.reify(LEX_LESS, before, after) for before, after in pairs])


def _memberships(p: Poster, chain: list[int], sets: list[SetVar]) -> list[list[int]]:
    return [[p.as_var(s.lit(value)) for s in sets] for value in chain]


def relax_chain(rows: Relaxer, chain: list[int], sets: list[Members]) -> None:
    if len(chain) * len(sets) <= MOST_TERMS:
        for before, after in pairwise([[truth_of(s, value) for s in sets] for value in chain]):
            relax_lesseq(rows, after, before)


def post_counting(p: Poster, sets: list[SetVar], may_start_empty: bool) -> None:
    for s in sets[may_start_empty:]:
        p.clause(_members(s))
    p.post(COUNTING, 0, _greatest_members(p, sets))


def post_not_counting(p: Poster, sets: list[SetVar], may_start_empty: bool) -> None:
    has_leap = p.reify(COUNTING, 0, _greatest_members(p, sets)) ^ 1
    p.clause([has_leap, *[p.any_of(_members(s)) ^ 1 for s in sets[may_start_empty:]]])


def _members(s: SetVar) -> list[int]:
    """Literals of which one is true unless the set is empty."""
    return [TRUE] if s.is_constant and s.universe.ranges else [*s.members.values()]


def _greatest_members(p: Poster, sets: list[SetVar]) -> list[int]:
    return [_greatest(p.unguarded(), s, ceiling) for ceiling, s in enumerate(sets, 2)]


def _greatest(p: Poster, s: SetVar, ceiling: int) -> int:
    """The greatest of the members and 0, capped at the `ceiling`, which is already too large."""
    if s.is_constant:
        return p.constant(min(max([0, *[hi for _, hi in s.universe.ranges[-1:]]]), ceiling))
    members = {value: lit for value, lit in paced(s.members.items()) if 0 < value < ceiling}
    if too_large := [lit for value, lit in paced(s.members.items()) if value >= ceiling]:
        members[ceiling] = p.any_of(too_large)
    greatest = p.new_var(0, max(members, default=0))
    p.restrict(greatest, IntSet.of([0, *members]))
    is_higher = FALSE
    for value, member in reversed(members.items()):
        reaches = p.ge(greatest, value)
        p.clause([member ^ 1, reaches])
        p.clause([reaches ^ 1, member, is_higher])
        p.clause([p.eq(greatest, value) ^ 1, member])
        is_higher = reaches
    return greatest


CONSTRAINTS = [
    Constraint(
        "fzn_value_precede_set",
        (INT, INT, SETVARS),
        lambda before, after, sets: follows_chain([before, after], sets),
        lambda p, before, after, sets: post_chain(p, [before, after], sets),
        lambda p, before, after, sets: post_broken_chain(p, [before, after], sets),
        relax=lambda rows, before, after, sets: relax_chain(rows, [before, after], sets),
    ),
    Constraint(
        "fzn_value_precede_chain_set",
        (INTS, SETVARS),
        follows_chain,
        post_chain,
        post_broken_chain,
        relax=relax_chain,
    ),
    Constraint(
        "pysolver_seq_precede_chain_set",
        (SETVARS, BOOL),
        counts_up,
        post_counting,
        post_not_counting,
    ),
]
