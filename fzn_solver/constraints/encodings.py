"""Clause encodings that several constraints share."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Lit, Var

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

from fzn_solver.model.intset import IntSet

_SMALL = cython.declare(cython.int, 1000)


def post_rows(p: Poster, xs: Sequence[Var], rows: Iterable[tuple[int, ...]]) -> None:
    """`xs` equals one of the rows. Unit propagation makes this domain consistent.

    Each row has a literal that implies its values, and each value implies one of its rows.
    """
    live = [row for row in dict.fromkeys(rows) if _is_possible(p, xs, row)]
    if not live:
        p.fail()
        return
    columns = list(zip(*live, strict=True))
    for x, column in zip(xs, columns, strict=True):
        p.restrict(x, IntSet.of(column))
        p.encode(x, _SMALL)
    cells = [[p.eq(x, value) for value in column] for x, column in zip(xs, columns, strict=True)]
    if len(xs) == 2:
        _post_supports(p, cells[0], cells[1])
        _post_supports(p, cells[1], cells[0])
        return
    # A column without repeats already names the rows.
    keys = [cells[at] for at, column in enumerate(columns) if len(set(column)) == len(live)]
    chosen = keys[0] if keys else [p.new_lit() for _ in live]
    for lits in cells:
        if lits is not chosen:
            _post_supports(p, lits, chosen)
            for row, lit in zip(chosen, lits, strict=True):
                p.clause([row ^ 1, lit])


def _is_possible(p: Poster, xs: Sequence[Var], row: tuple[int, ...]) -> bool:
    seen: dict[Var, int] = {}
    for x, value in zip(xs, row, strict=True):
        unsigned = -value if x & 1 else value
        if not p.contains(x, value) or seen.setdefault(x >> 1, unsigned) != unsigned:
            return False
    return True


def _post_supports(p: Poster, lits: list[Lit], partners: list[Lit]) -> None:
    """Each literal implies one of the partners that stand beside it."""
    clauses: dict[Lit, list[Lit]] = {}
    for lit, partner in zip(lits, partners, strict=True):
        clauses.setdefault(lit, [lit ^ 1]).append(partner)
    for clause in clauses.values():
        p.clause(clause)
