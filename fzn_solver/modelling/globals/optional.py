"""The optional forms that need more than a call. Mostly, what is absent takes a spare value."""

from __future__ import annotations

from typing import Any

from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import Condition, Function, Variable, element, logical
from fzn_solver.modelling.globals.compositions import every, is_among, some
from fzn_solver.modelling.globals.forms import call, hull


def either(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, bool):
        return then if condition else otherwise
    return Function(element, [otherwise, then], condition)


def _or_else(spare: Any, xs: list[Any], present: list[Any]) -> list[Any]:
    return [either(occurs, x, spare) for x, occurs in zip(xs, present, strict=True)]


def _below(xs: list[Any]) -> Any:
    lo = hull(xs)[0] or 0
    is_known = lo >= -WIDEST and all(isinstance(x, Variable | int) for x in xs)
    return (lo if is_known else Function(min, xs)) - 1


def _or_apart(xs: list[Any], present: list[Any]) -> list[Any]:
    """Each that is absent has a value to itself."""
    spare = _below(xs)
    return [either(present[at], x, spare - at) for at, x in enumerate(xs)]


def _lie_in(values: IntSet, xs: list[Any], present: list[Any]) -> Condition:
    pairs = zip(xs, present, strict=True)
    return every(logical(occurs).implies(is_among(x, values)) for x, occurs in pairs)


def all_different(xs: list[Any], present: list[Any]) -> Condition:
    return call("fzn_all_different_int", _or_apart(xs, present))


def nvalue(n: Any, xs: list[Any], present: list[Any]) -> Condition:
    spare = _below(xs)
    return call("fzn_nvalue", n + 1, [spare, *_or_else(spare, xs, present)])


def count(name: str, xs: list[Any], value: Any, n: Any, present: list[Any]) -> Condition:
    return call(name, _or_else(value - 1, xs, present), value, n)


def best_place(name: str, xs: list[Any], place: Any, present: list[Any], first: int) -> Condition:
    """If all are absent there is none, where the filter would take the first."""
    return call(name, present, xs, first, place) & some(present)


def cardinality(is_closed: bool, xs: list[Any], cover: list[int], *rest: Any) -> Condition:
    *counts, present = rest
    name = "fzn_global_cardinality" + "_low_up" * (len(counts) == 2)
    counted = call(name, _or_else(min(cover, default=0) - 1, xs, present), cover, *counts)
    return counted & _lie_in(IntSet.of(cover), xs, present) if is_closed else counted


def bin_packing(
    capacity: int, bins: list[Any], weights: list[int], present: list[Any]
) -> Condition:
    heavy = [occurs for occurs, weight in zip(present, weights, strict=True) if weight > capacity]
    light = [min(weight, capacity) for weight in weights]
    packed = call("fzn_bin_packing", capacity, _or_apart(bins, present), light)
    return every([packed, *[~logical(occurs) for occurs in heavy]])


def numbered_bins(
    kind: str,
    limits: list[Any],
    bins: list[Any],
    weights: list[int],
    present: list[Any],
    first: int,
) -> Condition:
    spare = sum(weights) - (sum(limits) if kind == "load" else 0)
    chosen = _or_else(first - 1, bins, present)
    packed = call(f"pysolver_bin_packing_{kind}", [spare, *limits], first - 1, chosen, weights)
    return packed & _lie_in(IntSet.between(first, first + len(limits) - 1), bins, present)


def cumulatives(starts: list[Any], durations: list[Any], *rest: Any) -> Condition:
    """An absent task is one of no duration."""
    *others, present, first = rest
    is_upper = others.pop() if len(others) == 4 else True
    lengths = _or_else(0, durations, present)
    return call("fzn_cumulatives", starts, lengths, *others, is_upper, first)


def inverse(
    xs: list[Any], ys: list[Any], x_present: list[Any], y_present: list[Any], first: int
) -> Condition:
    forth, back = _or_else(first - 1, xs, x_present), _or_else(first - 1, ys, y_present)
    return (
        call("pysolver_inverse_in_range", forth, first, back, first)
        & _lie_in(IntSet.between(first, first + len(ys) - 1), xs, x_present)
        & _lie_in(IntSet.between(first, first + len(xs) - 1), ys, y_present)
    )
