"""The annotation of the constraint being posted, for modules that are not compiled."""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.model.terms import DEFAULT_STRENGTH, VALUE_STRENGTH


def is_default(p: Poster) -> bool:
    return p.strength == DEFAULT_STRENGTH


def is_weakest(p: Poster) -> bool:
    return p.strength == VALUE_STRENGTH
