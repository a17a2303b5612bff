"""The rows of a model's floats."""

from __future__ import annotations

from math import inf

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.floats.variables import DIFFERENT, EQUAL, Floats
from fzn_solver.search.relaxation import origins
from fzn_solver.search.relaxation.columns import Columns
from fzn_solver.standard import Iterator, NamedTuple, Set

_LARGEST_SWITCH = 1e7  # a big-M, over the largest coefficient of its row


class FloatRow(NamedTuple):
    """An integer goes by its column, and a float by the complement of its unsigned variable."""

    terms: dict[int, float]
    limit: float
    is_equation: bool = False
    condition: tuple[int, int] | None = (
        None  # a bound of the engine, without which it need not hold
    )


def float_rows(
    floats: Floats, columns: Columns, absorbed: Set[int] = frozenset()
) -> Iterator[FloatRow]:
    """Strict ones count as closed. A constant stays a term, since in the limit it would lose its
    share of the tolerance. Rows with one of the `absorbed` are left out."""
    for row in paced(floats.rows + floats.integer_rows):
        spend(50 * len(row.terms))
        if row.relation == DIFFERENT or floats.p.is_true(row.guard ^ 1):
            continue
        if not absorbed.isdisjoint(row.terms):
            continue
        terms = {
            ~x if floats.is_float(x) else columns.own(x): a
            for x, a in floats.without_shadows(row.terms).items()
        }
        if not terms or not all(1e-100 < abs(a) < 1e100 for a in terms.values()):
            continue
        if floats.p.is_true(row.guard):
            yield FloatRow(terms, row.limit, row.relation == EQUAL)
            continue
        for sign in (1, -1) if row.relation == EQUAL else (1,):
            side = FloatRow({name: sign * a for name, a in terms.items()}, sign * row.limit)
            yield from _guarded(floats, columns, side, row.guard)


def _guarded(floats: Floats, columns: Columns, row: FloatRow, guard: int) -> Iterator[FloatRow]:
    """With a big-M if that is sound to work with, or else under a condition."""
    parts = [
        a * (floats.bounds(~name) if name < 0 else columns.ranges[name])[a > 0]
        for name, a in row.terms.items()
    ]
    switch = sum(parts) - row.limit + 1e-12 * (sum(map(abs, parts)) + abs(row.limit))
    sign, name, offset = columns.of_literal(guard)
    is_workable = -inf < switch < _LARGEST_SWITCH * max(map(abs, row.terms.values()))
    if not is_workable or not sign or name in row.terms:
        yield row._replace(condition=origins.bound_of(floats.p, guard))
    elif switch > 0:
        yield FloatRow(row.terms | {name: sign * switch}, row.limit + switch * (1 - offset))
