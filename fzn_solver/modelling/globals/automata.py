"""Tables, automata and decision diagrams, from MiniZinc's arguments to those of the filters."""

from __future__ import annotations

from collections import defaultdict
from itertools import chain, pairwise
from typing import Any

from fzn_solver.constraints.definition import require
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import Condition, logical
from fzn_solver.modelling.globals.forms import call, hull

Matrix = list[list[Any]]


def cells(matrix: Matrix) -> list[Any]:
    return [*chain.from_iterable(matrix)]


def table(kind: str, xs: list[Any], rows: Matrix) -> Condition:
    return call(f"pysolver_table_{kind}", xs, cells(rows)) if xs else logical(bool(rows))


def table_opt(xs: list[Any], rows: Matrix, present: list[Any] | None = None) -> Condition:
    """A cell that is None matches anything."""
    if not xs:
        return logical(bool(rows))
    flat, present = cells(rows), present or [True] * len(xs)
    given = [cell is not None for cell in flat]
    return call("pysolver_table_opt", present, xs, given, [cell or 0 for cell in flat])


def _require_from_one(first: int | None, what: str) -> None:
    require(first in (None, 1), f"{what} count from 1, as in MiniZinc; leave out `first`")


def _require_states(name: str, states: IntSet, lo: int, hi: int) -> None:
    for end in (states.ranges[0][0], states.ranges[-1][1]) if states else ():
        require(lo <= end <= hi, f"`{name}` has the state {end}, which is outside {lo}..{hi}")


def automaton(
    name: str,
    xs: list[Any],
    states: int,
    letters: int | IntSet,
    moves: Matrix,
    start: int,
    finals: IntSet,
    *rest: Any,
) -> Condition:
    """The states count from 1, and 0 rejects. The `rest` is any costs, and then `first`."""
    *costs, first = rest
    _require_from_one(first, "the states")
    if isinstance(letters, int):
        advice = (
            f"the letters are 1..{letters}; for letters from 0, write `range({letters})` as `S`"
        )
        require(first == 1 or hull(xs) != (0, letters - 1), advice)
        letters = IntSet.between(1, letters)
    require(states > 0 and len(letters.ranges) == 1, "there must be states, and a range of letters")
    least, width = letters.ranges[0][0], letters.size()
    require(len(moves[0]) == width, f"`d` has a row of length {len(moves[0])} for {width} letters")
    flat = cells(moves)
    for targets in flat if isinstance(flat[0], IntSet) else ():
        _require_states("d", targets, 1, states)
    if isinstance(flat[0], int):
        _require_states("d", IntSet.between(min(flat), max(flat)), 0, states)
    _require_states("q0", IntSet.of([start]), 1, states)
    _require_states("F", finals, 1, states)
    if name.startswith("soft"):  # whose letters count from 1
        word = xs if least == 1 else [x + (1 - least) for x in xs]
        return call(f"pysolver_{name}", word, states, width, flat, start, finals, *costs)
    weights = [cells(costs[0]), costs[1]] if costs else []
    return call(f"pysolver_{name}", xs, states, least, flat, start, finals, *weights)


def indexed_automaton(
    name: str, xs: list[Any], moves: Matrix, start: int, finals: IntSet, first: int
) -> Condition:
    """The states and the letters are the places in `moves`, where None rejects."""

    def renumbered(name: str, to: Any) -> Any:
        if not isinstance(to, IntSet):
            return 0 if to is None else to - first + 1
        _require_states(name, to, first, first + len(moves) - 1)
        return IntSet([(lo - first + 1, hi - first + 1) for lo, hi in to.ranges])

    rows = [[renumbered("d", to) for to in row] for row in moves]
    letters = IntSet.between(first, first + len(moves[0]) - 1)
    ends = renumbered("q0", start), renumbered("F", finals)
    return automaton(name, xs, len(rows), letters, rows, *ends, None)


def diagram(
    xs: list[Any],
    _nodes: int,
    levels: list[int],
    _edges: int,
    tails: list[int],
    labels: list[IntSet],
    *rest: Any,
) -> Condition:
    """The `rest` is the heads, between the costs and their total if it has those, and `first`."""
    from fzn_solver.constraints.extensional.mdd import edges_by_level

    _require_from_one(rest[-1], "the nodes")
    if len(rest) == 2:
        edges_by_level(len(xs), levels, tails, rest[0])
        return call("pysolver_mdd", xs, levels, tails, labels, rest[0])
    costs, heads, total, _ = rest
    edges_by_level(len(xs), levels, tails, heads)
    leaving: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for tail, label in zip(tails, labels, strict=True):
        leaving[tail] += label.ranges
    for node, ranges in leaving.items():
        are_apart = all(one[1] < other[0] for one, other in pairwise(sorted(ranges)))
        require(are_apart, f"two edges that leave node {node} share a value")
    return call("pysolver_cost_mdd", xs, levels, tails, labels, heads, costs, total)
