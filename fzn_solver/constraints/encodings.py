"""Clause encodings that several constraints share."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import Lit, Var

from fzn_solver.budget.steps import paced
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

from fzn_solver.model.intset import IntSet

_SMALL = cython.declare(cython.int, 1000)


def post_rows(p: Poster, xs: Sequence[Var], rows: Iterable[tuple[int, ...]]) -> None:
    """`xs` equals one of the rows. Unit propagation makes this domain consistent."""
    live = possible_rows(p, xs, rows)
    if live:
        confine(p, xs, live)
        encode_rows(p, xs, live)
    else:
        p.fail()


def possible_rows(
    p: Poster, xs: Sequence[Var], rows: Iterable[tuple[int, ...]]
) -> list[tuple[int, ...]]:
    """Each row once, if it lies within the domains and agrees wherever a variable repeats."""
    live = list(dict.fromkeys(paced(rows)))
    firsts: dict[Var, int] = {}
    for at, x in enumerate(xs):
        spend(5 * len(live))
        first = firsts.setdefault(x >> 1, at)
        if first != at:
            sign = 1 if x == xs[first] else -1
            live = [row for row in live if row[at] == sign * row[first]]
            continue
        absent = {value for value in {row[at] for row in live} if not p.contains(x, value)}
        if absent:
            live = [row for row in live if row[at] not in absent]
    return live


def confine(p: Poster, xs: Sequence[Var], rows: list[tuple[int, ...]]) -> bool:
    """Each variable takes a value of its column. The rows are possible; tell if they still are,
    since clauses posted earlier may take more values."""
    columns = [(x, {row[at] for row in paced(rows)}) for at, x in enumerate(xs)]
    loose = [(x, values) for x, values in columns if len(values) < p.d.size(x)]
    for x, values in loose:
        p.restrict(x, IntSet.of(values))
    for x, values in columns:
        p.encode(x, max(_SMALL, len(values)))
    return not [x for x, values in columns if len(values) > p.d.size(x)]


def encode_rows(p: Poster, xs: Sequence[Var], rows: list[tuple[int, ...]]) -> None:
    """The rest of `post_rows`, for confined variables.

    Each row has a literal that implies its values, and each value implies one of its rows.
    """
    if len(xs) == 2:
        _post_pairs(p, xs[0], xs[1], rows, 0)
        _post_pairs(p, xs[1], xs[0], rows, 1)
        return
    cells = [[p.eq(x, row[at]) for row in rows] for at, x in enumerate(xs)]
    # A column without repeats already names the rows.
    keys = [lits for lits in cells if len(set(lits)) == len(rows)]
    chosen = keys[0] if keys else [p.new_lit() for _ in rows]
    for lits in cells:
        if lits is not chosen:
            supports: dict[Lit, list[Lit]] = {}
            for row, lit in zip(chosen, lits, strict=True):
                supports.setdefault(lit, [lit ^ 1]).append(row)
                p.clause([row ^ 1, lit])
            for clause in supports.values():
                p.clause(clause)


def _post_pairs(p: Poster, x: Var, y: Var, rows: list[tuple[int, ...]], column: int) -> None:
    """Each value of `x`, which is in that column, implies one of the values beside it."""
    domain = sorted({row[1 - column] for row in rows})
    if len(domain) == len(rows) == len({row[column] for row in rows}):
        _post_partners(p, x, y, rows, column, domain)
        return
    supports: dict[int, set[int]] = {}
    for row in paced(rows):
        supports.setdefault(row[column], set()).add(row[1 - column])
    for value, partners in supports.items():
        if len(partners) < len(domain):
            p.clause([p.eq(x, value) ^ 1, *_among(p, y, partners, domain)])


def _post_partners(
    p: Poster, x: Var, y: Var, rows: list[tuple[int, ...]], column: int, domain: list[int]
) -> None:
    """The same where values pair off, as in y = x + 1. Models have millions of such pairs."""
    least, most = domain[0], domain[-1]
    for row in rows if least < most else []:
        is_other, partner = p.eq(x, row[column]) ^ 1, row[1 - column]
        if least < partner < most:
            p.clause([is_other, p.eq(y, partner)])
        else:
            p.clause([is_other, *_among(p, y, {partner}, domain)])


def _among(p: Poster, x: Var, values: set[int], domain: list[int]) -> list[Lit]:
    """Few literals that are all false once `x` has lost these values, which are not all it has."""
    lo: cython.Py_ssize_t = 0
    hi: cython.Py_ssize_t = len(domain) - 1
    while domain[lo] in values:
        lo += 1
    while domain[hi] in values:
        hi -= 1
    if lo == hi:
        return [p.eq(x, domain[lo]) ^ 1]
    least, most = domain[lo], domain[hi]
    lits = [p.eq(x, value) for value in values if least < value < most]
    if lo > 0:
        lits.append(p.le(x, domain[lo - 1]))
    if hi < len(domain) - 1:
        lits.append(p.ge(x, domain[hi + 1]))
    return lits
