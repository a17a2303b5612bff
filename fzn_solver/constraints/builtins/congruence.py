"""x = modulus * k + residue for some integer k. Only presolve writes this constraint.

The equation rounds each bound of x to its residue class in one step.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.functional import auxiliary
from fzn_solver.constraints.builtins.linear import LINEAR_EQ
from fzn_solver.constraints.definition import INT, VAR, Constraint
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_congruent(x: int, modulus: int, residue: int) -> bool:
    return (x - residue) % modulus == 0


def post_congruent(p: Poster, x: int, modulus: int, residue: int) -> None:
    k = auxiliary(p, (p.lb(x) - residue) // modulus, (p.ub(x) - residue) // modulus)
    p.post(LINEAR_EQ, [1, -modulus], [x, k], residue)


CONGRUENT = Constraint("int_congruent", (VAR, INT, INT), is_congruent, post_congruent)
