"""MiniZinc's assumptions. They are solved as facts; `explanation/mus.py` finds their cores."""

from __future__ import annotations

from fzn_solver.constraints.definition import LITS, Constraint
from fzn_solver.constraints.poster import Poster


def post_all(p: Poster, lits: list[int]) -> None:
    for lit in lits:
        p.clause([lit])


def post_not_all(p: Poster, lits: list[int]) -> None:
    p.clause([lit ^ 1 for lit in lits])


ASSUME = Constraint("fzn_assume", (LITS,), all, post_all, post_not_all)

CONSTRAINTS = [ASSUME]
