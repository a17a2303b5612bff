"""What the engine's Booleans stand for."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import ZERO, Lit, Var


def bound_of(p: Poster, lit: Lit) -> tuple[int, int]:
    """The literal as `x >= value`."""
    return p.d.atoms[lit].var, p.d.atoms[lit].value


def equality_of(p: Poster, x: Var) -> tuple[int, int] | None:
    """The variable and the value, if `x` is the truth of such an equation."""
    equality = p.d.equalities[x >> 1]
    is_plain: cython.bint = equality.var == ZERO
    return None if is_plain else (equality.var, equality.value)


def twins(p: Poster) -> dict[int, int]:
    """The literal that each 0..1 variable copies, for those that are copies."""
    return {x: lit for lit, x in p.shared.twins.items()}
