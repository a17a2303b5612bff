"""The number of true literals, as a linear constraint.

The literals are those that the rest of the model shares, so what is learnt about them carries
over, and the engine keeps the sum up to date at O(1) for each change.
"""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Lit, Var


def tally(p: Poster, lits: list[Lit]) -> tuple[list[Var], int]:
    """Variables and a constant that add up to the number of true literals."""
    d = p.d
    terms: list[Var] = []
    constant: int = 0
    for lit in lits:
        if not d.is_open(lit):
            constant += d.is_true(lit)
        elif d.is_boolean(d.atoms[lit].var):
            terms.append(d.atoms[lit].var)
            constant += 1 - d.atoms[lit].value  # a negated Boolean is -1 or 0
        else:
            terms.append(p.as_var(lit))
    return terms, constant
