"""mdd, mdd_nondet and cost_mdd: `xs` spells a path from node 1 to node 0 of a decision diagram.

The diagram is already a layered graph. Labels are cut into the classes of values that no edge of
the level tells apart, so their width does not matter.

paths.py posts the graph. Having a path is domain consistent, in memory linear in the arcs.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import INTS, SETS, VAR, VARS, Span, require
from fzn_solver.constraints.extensional.graph import Arc, Graph, Spelling, symbols_of, unfold
from fzn_solver.constraints.extensional.paths import path_constraint, weight_constraint
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING, Any, bisect_left

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def has_path(
    word: list[int], levels: list[int], tails: list[int], labels: list[IntSet], heads: list[int]
) -> bool:
    return has_path_costing(word, levels, tails, labels, heads, [0] * len(tails), 0)


def has_path_costing(
    word: list[int],
    levels: list[int],
    tails: list[int],
    labels: list[IntSet],
    heads: list[int],
    weights: list[int],
    cost: int,
) -> bool:
    totals = {1: 0}
    for edge in sorted(range(len(tails)), key=lambda edge: levels[tails[edge] - 1]):
        tail = tails[edge]
        if tail in totals and word[levels[tail - 1] - 1] in labels[edge]:
            totals[heads[edge]] = totals[tail] + weights[edge]
    return totals.get(0) == cost


def diagram_graph(
    p: Poster | Spelling,
    xs: list[int],
    levels: list[int],
    tails: list[int],
    labels: list[IntSet],
    heads: list[int],
    weights: list[int] | None = None,
) -> Graph | None:
    is_weighted = weights is not None
    weights = [0] * len(tails) if weights is None else weights
    require(
        len(tails) == len(labels) == len(heads) == len(weights), "the edge arrays differ in length"
    )
    transitions: list[list[Arc]] = [[] for _ in range(len(levels) + 1)]
    symbols = []
    for x, edges in zip(xs, edges_by_level(len(xs), levels, tails, heads), strict=True):
        classes, parts = _cut_labels([labels[edge] for edge in edges])
        symbols.append(symbols_of(p, x, classes))
        for edge in edges:
            arcs = [(symbol, heads[edge], weights[edge]) for symbol in paced(parts[labels[edge]])]
            transitions[tails[edge]] += arcs
    for node, arcs in enumerate(transitions if is_weighted else ()):
        is_deterministic = len({symbol for symbol, _, _ in paced(arcs)}) == len(arcs)
        require(is_deterministic, f"two edges that leave node {node} share a value")
    return unfold(p, symbols, [transitions] * len(xs), 1, {0})


def edges_by_level(
    depth: int, levels: list[int], tails: list[int], heads: list[int]
) -> list[list[int]]:
    require(levels[:1] == [1], "the root, node 1, must be at level 1")
    level_of = [depth + 1, *levels]
    edges: list[list[int]] = [[] for _ in range(depth)]
    for edge, (tail, head) in enumerate(zip(paced(tails), heads, strict=True)):
        are_known = 1 <= tail <= len(levels) and 0 <= head <= len(levels)
        require(are_known, f"edge {edge + 1} names a node that does not exist")
        descends = 1 <= level_of[tail] == level_of[head] - 1 <= depth
        require(descends, f"edge {edge + 1} does not lead from a variable's level to the next")
        edges[level_of[tail] - 1].append(edge)
    return edges


def _cut_labels(labels: list[IntSet]) -> tuple[list[IntSet], dict[IntSet, list[int]]]:
    """Disjoint classes of values, and the places of those that make up each label."""
    distinct = list(dict.fromkeys(paced(labels)))
    cuts = sorted({end for label in distinct for lo, hi in label.ranges for end in (lo, hi + 1)})
    owners: list[list[int]] = [[] for _ in cuts[1:]]
    for number, label in enumerate(distinct):
        for lo, hi in label.ranges:
            for piece in paced(range(bisect_left(cuts, lo), bisect_left(cuts, hi + 1))):
                owners[piece].append(number)
    classes: dict[tuple[int, ...], list[tuple[int, int]]] = {}
    for numbers, (lo, beyond) in zip(owners, pairwise(cuts), strict=True):
        if numbers:
            classes.setdefault(tuple(numbers), []).append((lo, beyond - 1))
    parts: dict[IntSet, list[int]] = {label: [] for label in distinct}
    for symbol, key in enumerate(classes):
        for number in paced(key):
            parts[distinct[number]].append(symbol)
    return [IntSet(ranges) for ranges in classes.values()], parts


def label_bounds(
    xs: list[Span], levels: list[int], tails: list[int], labels: list[IntSet], *rest: Any
) -> None:
    ends = [end for label in labels if label for end in (label.ranges[0][0], label.ranges[-1][1])]
    hull = Span.written(min(ends, default=0), max(ends, default=0))
    for x in xs:
        x.supply(hull.lo, hull.hi)
    if len(rest) > 1:
        _, weights, cost = rest
        cost.supply(sum(min(a, 0) for a in weights), sum(max(a, 0) for a in weights))


_DIAGRAM = (VARS, INTS, INTS, SETS, INTS)

CONSTRAINTS = [
    constraint._replace(bounds=label_bounds)
    for constraint in (
        path_constraint("pysolver_mdd", _DIAGRAM, has_path, diagram_graph),
        weight_constraint(
            "pysolver_cost_mdd", (*_DIAGRAM, INTS, VAR), has_path_costing, diagram_graph
        ),
    )
]
