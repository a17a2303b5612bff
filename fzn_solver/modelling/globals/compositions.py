"""The globals that are stated with others, or on floats and sets with plain comparisons."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import combinations, pairwise
from typing import Any

from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import Condition, Junction, SetVariable, logical
from fzn_solver.modelling.globals.forms import call

Relation = Callable[[Any, Any], Any]


def every(conditions: Iterable[Any]) -> Condition:
    return Junction.of(True, conditions)


def some(conditions: Iterable[Any]) -> Condition:
    return Junction.of(False, conditions)


def is_among(x: Any, values: IntSet | SetVariable) -> Condition:
    if isinstance(values, SetVariable):
        return values.contains(x)
    return logical(x in values if isinstance(x, int) else x.is_in(values))


def is_before(is_strict: bool, x: Any, y: Any) -> Condition:
    """Sets are in MiniZinc's order."""
    if isinstance(x, IntSet | SetVariable):
        return call("set_lt" if is_strict else "set_le", x, y)
    return logical(x < y if is_strict else x <= y)


def are_equal(x: Any, y: Any) -> Condition:
    return call("set_eq", x, y) if isinstance(x, IntSet | SetVariable) else logical(x == y)


def all_different(xs: list[Any]) -> Condition:
    return every(~are_equal(x, y) for x, y in combinations(xs, 2))


def all_equal(xs: list[Any]) -> Condition:
    return every(are_equal(x, y) for x, y in pairwise(xs))


def member(xs: list[Any], y: Any) -> Condition:
    return some(are_equal(x, y) for x in xs)


def count(relation: Relation, xs: list[Any], y: Any, n: Any) -> Condition:
    return logical(relation(n, sum(are_equal(x, y) for x in xs)))


def increasing(is_strict: bool, xs: list[Any]) -> Condition:
    return every(is_before(is_strict, x, y) for x, y in pairwise(xs))


def lex_less(is_strict: bool, xs: list[Any], ys: list[Any]) -> Condition:
    """Of Booleans that tell which side is ahead at each place."""
    pairs = [*zip(xs, ys, strict=False)]
    left: list[Any] = [is_before(True, y, x) for x, y in pairs]
    right: list[Any] = [is_before(True, x, y) for x, y in pairs]
    left, right = [*left, len(xs) > len(ys)], [*right, len(xs) < len(ys)]
    return call("fzn_lex_less_bool" if is_strict else "fzn_lex_lesseq_bool", left, right)


def lex_chain(name: str, step: int, matrix: list[list[Any]]) -> Condition:
    """Of the columns."""
    columns = [*map(list, zip(*matrix, strict=True))][::step]
    return every(call(name, one, other) for one, other in pairwise(columns))


def lex2(name: str, matrix: list[list[Any]]) -> Condition:
    rows = [call(name, one, other) for one, other in pairwise(matrix)]
    return every([*rows, lex_chain(name, 1, matrix)])


def _ranks(xs: list[Any]) -> list[Any]:
    """Integers in the same order."""
    return [sum(y < x for y in xs if y is not x) for x in xs]


def on_ranks(name: str, xs: list[Any], places: Any, first: int) -> Condition:
    return call(name, _ranks(xs), first, places)


def cardinality(is_closed: bool, sets: list[Any], cover: list[int], *counts: Any) -> Condition:
    """`counts` are exact, or lower and upper bounds."""
    found = [sum(is_among(value, s) for s in sets) for value in cover]
    rows = zip(found, counts[0], counts[-1], strict=True)
    limits = [limit for n, least, most in rows for limit in (least <= n, n <= most)]
    return every(limits + [call("set_subset", s, IntSet.of(cover)) for s in sets if is_closed])


def sliding_among(low: int, up: int, width: int, xs: list[Any], values: Any) -> Condition:
    chosen = values if isinstance(values, IntSet) else IntSet.of([int(values)])
    return call("fzn_sliding_sum", low, up, width, [is_among(x, chosen) for x in xs])
