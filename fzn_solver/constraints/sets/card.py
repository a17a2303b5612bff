"""The number of members of a set, and the variable for it that all constraints share.

Only `set_card` brings cardinalities into a model. The other constraints wait until everything is
posted, and then link those that exist, by linear constraints.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_EQ, INT_NE
from fzn_solver.constraints.builtins.linear import LINEAR_EQ
from fzn_solver.constraints.counting.tally import tally
from fzn_solver.constraints.definition import SETVAR, VAR, Constraint, Span
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE, SetVar
from fzn_solver.lp.relaxer import Members, Relaxer, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.intset import IntSet


def has_size(members: IntSet, size: int) -> bool:
    return members.size() == size


def post_size(p: Poster, s: SetVar, size: int) -> None:
    if s.is_constant:
        p.clause([p.eq(size, s.universe.size())])
    elif s.size is None and not p.is_guarded():
        p.bound(size, 0, len(s.members))
        _count(p, s, size)
    else:
        p.post(INT_EQ, size_of(p, s), size)


def post_other_size(p: Poster, s: SetVar, size: int) -> None:
    if s.is_constant:
        p.clause([p.eq(size, s.universe.size()) ^ 1])
    else:
        p.post(INT_NE, size_of(p, s), size)


def relax_size(rows: Relaxer, s: Members, size: Operand) -> None:
    if isinstance(s, dict):
        rows.equal([*added(s.values()), (-1, size)], 0)


def size_bounds(universe: IntSet, size: Span) -> None:
    size.supply(0, universe.size())


def size_of(p: Poster, s: SetVar) -> int:
    """The cardinality, which is made if need be. That of a constant must be known to be small."""
    if s.is_constant:
        return p.constant(s.universe.size())
    if s.size is None:
        return _count(p.unguarded(), s, p.new_var(0, len(s.members)))
    return s.size


def _count(p: Poster, s: SetVar, size: int) -> int:
    s.size = size
    terms, certain = tally(p, list(s.members.values()))
    p.post(LINEAR_EQ, [1] * len(terms) + [-1], [*terms, size], -certain)
    return size


def is_counted(s: SetVar) -> bool:
    """Is the cardinality to be had for nothing?"""
    return s.universe.size() <= LARGEST_UNIVERSE if s.is_constant else s.size is not None


def are_counted(*sets: SetVar) -> bool:
    """Are these cardinalities worth linking?"""
    return all(map(is_counted, sets)) and not all(s.is_constant for s in sets)


CONSTRAINTS = [
    Constraint(
        "set_card",
        (SETVAR, VAR),
        has_size,
        post_size,
        post_other_size,
        bounds=size_bounds,
        relax=relax_size,
        is_tight=True,
    )
]
