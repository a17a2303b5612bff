"""x is a member of a set variable: a clause for each value, which is domain consistent.

`set_in` itself is in builtins/comparison.py, since its set is nearly always a constant.
"""

from __future__ import annotations

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.constraints.sets.variable import SetVar


def post_inside(p: Poster, x: int, s: SetVar) -> None:
    if not p.is_fixed(x):
        p.restrict(x, s.universe)
    cases = _cases(p, x, s)
    for taken, member in cases:
        p.clause([taken ^ 1, member])
    if p.is_guarded():
        p.clause([p.all_of([taken, member]) for taken, member in cases])
    else:
        p.clause([member for _, member in cases])


def post_outside(p: Poster, x: int, s: SetVar) -> None:
    count = p.size(x)
    cases = _cases(p, x, s)
    for taken, member in cases:
        p.clause([taken ^ 1, member ^ 1])
    if p.is_guarded() and len(cases) == count:
        p.clause([p.all_of([taken, member ^ 1]) for taken, member in cases])


def _cases(p: Poster, x: int, s: SetVar) -> list[tuple[int, int]]:
    """For each value that both may have, the literals that say that they have it."""
    if p.size(x) <= len(s.members):
        values = [value for value in p.values(x) if value in s.members]
        p.encode(x, len(values))
    else:
        values = [value for value in s.members if p.contains(x, value)]
    return [(p.eq(x, value), s.members[value]) for value in values]
