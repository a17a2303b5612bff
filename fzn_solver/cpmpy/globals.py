"""CPMpy's globals by their names. Each gets its arguments translated, and a constraint first gets
itself. Where CPMpy's meaning differs from MiniZinc's, it is CPMpy's that holds."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cache, partial
from itertools import pairwise
from typing import Any

import cpmpy as cp
from cpmpy.expressions.utils import get_bounds

from fzn_solver.api.problem import Problem
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling import functions
from fzn_solver.modelling.expressions import Condition, Function, element, logical
from fzn_solver.modelling.globals.compositions import every, is_among
from fzn_solver.modelling.globals.optional import either

holds = Problem.holds
_SPARSE = 8  # values between the letters of an automaton, on average


def _nd_element(array: list[Any], *indices: Any) -> Function:
    """Beyond two dimensions, each further index chooses among lookups."""
    if len(indices) == 2:
        return Function(element, array, *indices)
    return Function(element, [_nd_element(part, *indices[1:]) for part in array], indices[0])


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "min": lambda *xs: Problem.min(xs),
    "max": lambda *xs: Problem.max(xs),
    "abs": abs,
    "mul": operator.mul,
    "div": partial(Function, functions.truncated_quotient),
    "mod": partial(Function, functions.truncated_remainder),
    "pow": operator.pow,
    "element": partial(Function, element),
    "nd_element": _nd_element,
    "count": partial(Function, functions.count),
    "among": lambda xs, values: Function(functions.among, xs, IntSet.of(map(int, values))),
    "nvalue": lambda *xs: Function(functions.nvalue, [*xs]),
    "nvalue_except": lambda xs, spare: Function(functions.nvalue, [*xs, spare]) - 1,
}


def _all_equal_except(_: Any, xs: list[Any], values: list[int]) -> Condition:
    if not values:
        return holds("all_equal", xs)
    exempt, spare = IntSet.of(values), values[0]
    merged = xs if len(values) == 1 else [either(is_among(x, exempt), spare, x) for x in xs]
    return holds("at_most_nvalue", 2, [spare, *merged])


def _short_table(_: Any, xs: list[Any], rows: list[list[Any]]) -> Condition:
    return holds("table", xs, [[None if type(v) is str else v for v in row] for row in rows])


def _regular(automaton: Any, xs: list[Any], _: Any, start: Any, accepting: Any) -> Condition:
    moves = automaton.trans_dict
    states = {state: at for at, state in enumerate({start: 0, **automaton.node_map}, 1)}
    letters: Any = sorted({letter for _, letter in moves})
    if letters[-1] - letters[0] < _SPARSE * len(letters):
        letters = alphabet = range(letters[0], letters[-1] + 1)
    else:
        alphabet = range(1, len(letters) + 1)
        xs = [sum(rank * (x == letter) for rank, letter in enumerate(letters, 1)) for x in xs]
    rows = [[states.get(moves.get((state, letter)), 0) for letter in letters] for state in states]
    finals = {states[state] for state in accepting if state in states}
    return holds("regular", xs, len(states), alphabet, rows, 1, finals)


def _mdd(diagram: Any, xs: list[Any]) -> Condition:
    levels, layer = [1], {diagram.root_node: 1}
    tails, labels, heads = [], [], []
    for level in range(2, len(xs) + 2):
        below: dict[Any, int] = {}
        for node, tail in layer.items():
            for value, child in diagram.mapping.get(node, {}).items():
                if level <= len(xs) and child not in below:
                    levels.append(level)
                    below[child] = len(levels)
                tails.append(tail)
                labels.append({value})
                heads.append(below.get(child, 0))
        layer = below
    return (
        holds("mdd", xs, len(levels), levels, len(tails), tails, labels, heads) if xs else every([])
    )


def _precedence(_: Any, xs: list[Any], chain: list[int]) -> Condition:
    if len({*chain}) == len(chain):
        return holds("value_precede_chain", chain, xs)
    return every(
        ~holds("member", xs, after)
        if before == after
        else holds("value_precede", before, after, xs)
        for before, after in pairwise(chain)
    )


def _cardinality(constraint: Any, *arguments: Any) -> Condition:
    return holds("global_cardinality" + "_closed" * bool(constraint.closed), *arguments)


def _lex_chain(name: str, _: Any, *rows: list[Any]) -> Condition:
    return every(holds(name, one, other) for one, other in pairwise(rows))


# Scheduling


def _ending(
    starts: list[Any], durations: list[Any], ends: list[Any], present: list[Any] | None = None
) -> list[Any]:
    """`ends` has the list of those, if there is one."""
    sums = [s + d == e for each in ends for s, d, e in zip(starts, durations, each, strict=True)]
    return sums if present is None else [*map(_implies, present, sums)]


def _implies(premise: Any, conclusion: Any) -> Condition:
    return logical(premise).implies(conclusion)


def _if_present(
    originals: list[Any], amounts: list[Any], present: list[Any]
) -> tuple[list[Any], list[Condition]]:
    """In CPMpy only a task that is present needs amounts that are not negative."""
    amounts, conditions = [*amounts], []
    for at, original in enumerate(originals):
        if get_bounds(original)[0] < 0:
            conditions.append(_implies(present[at], amounts[at] >= 0))
            amounts[at] = Problem.max([amounts[at], 0])
    return amounts, conditions


def _cumulative(_: Any, starts: list[Any], durations: list[Any], *rest: Any) -> Condition:
    *ends, demands, capacity = rest
    fits = holds("cumulative", starts, durations, demands, capacity)
    return every([fits, *_ending(starts, durations, ends)])


def _cumulative_optional(tasks: Any, starts: list[Any], durations: list[Any], *rest: Any) -> Any:
    *ends, demands, capacity, present = rest
    lengths, are_long = _if_present(tasks.args[1], durations, present)
    heights, are_high = _if_present(tasks.args[-3], demands, present)
    fits = holds("cumulative_opt", starts, lengths, heights, capacity, present)
    return every([fits, *are_long, *are_high, *_ending(starts, durations, ends, present)])


@cache
def _disjunctive() -> str:
    """Whether a task of no duration may lie within another has changed with CPMpy's version."""
    return "disjunctive" if cp.NoOverlap([0, 1], [2, 0]).value() else "disjunctive_strict"


def _no_overlap(_: Any, starts: list[Any], durations: list[Any], *ends: Any) -> Condition:
    return every([holds(_disjunctive(), starts, durations), *_ending(starts, durations, [*ends])])


def _no_overlap_optional(tasks: Any, starts: list[Any], durations: list[Any], *rest: Any) -> Any:
    *ends, present = rest
    lengths, are_long = _if_present(tasks.args[1], durations, present)
    fits = holds(f"{_disjunctive()}_opt", starts, lengths, present)
    return every([fits, *are_long, *_ending(starts, durations, ends, present)])


def _reservoir(events: Any, times: list[Any], changes: list[int], *rest: Any) -> Condition:
    """Each limit is a `cumulative`: a rise uses it from then on, and a fall until then."""
    least, most, present = *rest[:2], rest[2] if rest[2:] else [True] * len(times)
    lows, highs = get_bounds(events.args[0])
    dawn, dusk = int(min(lows)) - 1, int(max(highs)) + 1

    def stays_below(limit: int, changes: list[int]) -> Condition:
        rows = [*zip(times, changes, present, strict=True)]
        starts = [time if change > 0 else dawn for time, change, _ in rows]
        durations = [dusk - time if change > 0 else time - dawn for time, change, _ in rows]
        limit -= sum(change * occurs for _, change, occurs in rows if change < 0)
        return holds("cumulative_opt", starts, durations, map(abs, changes), limit, present)

    return stays_below(most, changes) & stays_below(-least, [-change for change in changes])


def _of_all(name: str, first: int | None = None) -> Callable[..., Condition]:
    """CPMpy's arguments are the members of one array."""
    return lambda _, *xs: holds(name, xs, first=first)


def _alike(name: str, first: int | None = None) -> Callable[..., Condition]:
    return lambda _, *arguments: holds(name, *arguments, first=first)


CONSTRAINTS: dict[str, Callable[..., Condition]] = {
    "alldifferent": _of_all("all_different"),
    "alldifferent_except_n": _alike("all_different_except"),
    "alldifferent_except_0": _alike("all_different_except"),
    "allequal": _of_all("all_equal"),
    "allequal_except_n": _all_equal_except,
    "circuit": _of_all("circuit", first=0),
    "inverse": _alike("inverse", first=0),
    "table": _alike("table"),
    "short_table": _short_table,
    "negative_table": lambda _, xs, rows: ~holds("table", xs, rows),
    "regular": _regular,
    "mdd": _mdd,
    "ite": lambda _, test, then, other: _implies(test, then) & (logical(test) | other),
    **dict.fromkeys(("indomain", "InDomain"), lambda _, x, vs: is_among(x, IntSet.of(vs))),
    "xor": _of_all("xorall"),
    "cumulative": _cumulative,
    "cumulative_optional": _cumulative_optional,
    "no_overlap": _no_overlap,
    "no_overlap_optional": _no_overlap_optional,
    "reservoir": _reservoir,
    "reservoir_optional": _reservoir,
    "precedence": _precedence,
    "gcc": _cardinality,
    "increasing": _of_all("increasing"),
    "decreasing": _of_all("decreasing"),
    "strictly_increasing": _of_all("strictly_increasing"),
    "strictly_decreasing": _of_all("strictly_decreasing"),
    "lex_less": _alike("lex_less"),
    "lex_lesseq": _alike("lex_lesseq"),
    "lex_chain_less": partial(_lex_chain, "lex_less"),
    "lex_chain_lesseq": partial(_lex_chain, "lex_lesseq"),
}
