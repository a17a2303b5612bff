"""No value is in two of the sets and, in a partition, together they are a given universe.

Each value is counted once over all sets, where the standard library intersects every pair.
Cardinalities that are in use add up to at most the room there is.
Both are domain consistent on the members, in space linear in the universes.
"""

from __future__ import annotations

from itertools import combinations

from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.counting.tally import tally
from fzn_solver.constraints.definition import SET, SETVARS, Constraint
from fzn_solver.constraints.sets.algebra import union
from fzn_solver.constraints.sets.card import are_counted, size_of
from fzn_solver.constraints.sets.relations import differs
from fzn_solver.constraints.sets.variable import SetVar, aligned, aligned_truths
from fzn_solver.lp.relaxer import Members, Relaxer, added
from fzn_solver.standard import TYPE_CHECKING, partial

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet

_FEW = 6  # this many literals exclude each other pair by pair


def are_disjoint(sets: list[IntSet]) -> bool:
    return union(*sets).size() == sum(s.size() for s in sets)


def is_partition(sets: list[IntSet], universe: IntSet) -> bool:
    return are_disjoint(sets) and union(*sets) == universe


def post_disjoint(p: Poster, sets: list[SetVar]) -> None:
    for row in aligned(*sets):
        _post_at_most_one(p, row)
    p.postpone(partial(_link_sizes, p, LINEAR_LE, sets, union(*[s.universe for s in sets])))


def post_overlapping(p: Poster, sets: list[SetVar]) -> None:
    p.clause([_is_shared(p, row) for row in aligned(*sets)])


def post_partition(p: Poster, sets: list[SetVar], universe: IntSet) -> None:
    for is_wanted, *row in aligned(SetVar.constant(universe), *sets):
        if is_wanted:
            p.clause(row)
            _post_at_most_one(p, tuple(row))
        else:
            for member in row:
                p.clause([member ^ 1])
    p.postpone(partial(_link_sizes, p, LINEAR_EQ, sets, universe))


def post_no_partition(p: Poster, sets: list[SetVar], universe: IntSet) -> None:
    witnesses = []
    for is_wanted, *row in aligned(SetVar.constant(universe), *sets):
        witnesses += [_is_shared(p, tuple(row)), differs(p, p.any_of(row), is_wanted)]
    p.clause(witnesses)


def relax_disjoint(rows: Relaxer, sets: list[Members]) -> None:
    for truths in aligned_truths(*sets):
        rows.at_most(added(truths), 1)


def relax_partition(rows: Relaxer, sets: list[Members], universe: IntSet) -> None:
    for is_wanted, *truths in aligned_truths(universe, *sets):
        rows.equal([*added(truths), (-1, is_wanted)], 0)


def _post_at_most_one(p: Poster, row: tuple[int, ...]) -> None:
    lits = [lit for lit in row if not p.is_false(lit)]
    if len(lits) <= _FEW:
        for a, b in combinations(lits, 2):
            p.clause([a ^ 1, b ^ 1])
    else:
        terms, certain = tally(p, lits)
        p.post(LINEAR_LE, [1] * len(terms), terms, 1 - certain)


def _is_shared(p: Poster, row: tuple[int, ...]) -> int:
    terms, certain = tally(p, list(row))
    return p.reify(LINEAR_LE, [1] * len(terms), terms, 1 - certain) ^ 1


def _link_sizes(p: Poster, linear: Constraint, sets: list[SetVar], room: IntSet) -> bool:
    if not are_counted(*sets):
        return False
    p.post(linear, [1] * len(sets), [size_of(p, s) for s in sets], room.size())
    return True


CONSTRAINTS = [
    Constraint(
        "fzn_all_disjoint",
        (SETVARS,),
        are_disjoint,
        post_disjoint,
        post_overlapping,
        relax=relax_disjoint,
        is_tight=True,
    ),
    Constraint(
        "fzn_partition_set",
        (SETVARS, SET),
        is_partition,
        post_partition,
        post_no_partition,
        relax=relax_partition,
        is_tight=True,
    ),
]
