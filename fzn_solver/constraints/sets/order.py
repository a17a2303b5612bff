"""set_le, set_lt: the sorted members of two sets compare as in a dictionary.

Spell a set with two Booleans for each value v: "some member is at least v" and "v is no member".
Where two sets first differ, one that has ended comes first, then one that has v, then one that
skips it. So the sets are in the order of their spellings, which the filter of `lex_less` keeps.
"""

from __future__ import annotations

from fzn_solver.constraints.definition import FALSE, SETVAR, Constraint
from fzn_solver.constraints.ordering.lex import LEX_LESS, LEX_LESSEQ
from fzn_solver.constraints.sets.algebra import precedes
from fzn_solver.constraints.sets.variable import SetVar, aligned
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def post_before(p: Poster, a: SetVar, b: SetVar) -> None:
    p.post(LEX_LESS, *_spellings(p, a, b))


def post_not_after(p: Poster, a: SetVar, b: SetVar) -> None:
    p.post(LEX_LESSEQ, *_spellings(p, a, b))


def _spellings(p: Poster, a: SetVar, b: SetVar) -> tuple[list[int], list[int]]:
    rows = [] if a is b else aligned(a, b)
    return _spelling(p, [row[0] for row in rows]), _spelling(p, [row[1] for row in rows])


def _spelling(p: Poster, members: list[int]) -> list[int]:
    backwards = []
    goes_on = FALSE
    for member in reversed(members):
        goes_on = p.any_of([member, goes_on])
        backwards += [p.as_var(member) ^ 1, p.as_var(goes_on)]  # a member is -1, a gap 0
    return backwards[::-1]


_TWO = (SETVAR, SETVAR)

CONSTRAINTS = [
    Constraint("set_lt", _TWO, precedes, post_before, lambda p, a, b: post_not_after(p, b, a)),
    Constraint(
        "set_le",
        _TWO,
        lambda a, b: not precedes(b, a),
        post_not_after,
        lambda p, a, b: post_before(p, b, a),
    ),
]
