"""Constraints on a layered graph: it has a path, it has none, or its path has a certain weight.

A small graph becomes clauses with a literal for each state, which learning can then use. A large
one, or any under `domain`, goes to path_filter.py. Both are domain consistent, and both refute a
guard as soon as no path is left. Weights are left to cost_filter.py and excess_filter.py.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.builtins.comparison import INT_NE
from fzn_solver.constraints.definition import INT, LITS, VAR, Constraint, Type
from fzn_solver.constraints.extensional.clauses import encode_no_path, encode_path
from fzn_solver.constraints.extensional.cost_filter import CostFilter
from fzn_solver.constraints.extensional.excess_filter import ExcessFilter
from fzn_solver.constraints.extensional.graph import (
    ANY,
    Arc,
    Graph,
    Layer,
    count_arcs,
    unfold,
    weight_range,
)
from fzn_solver.constraints.extensional.path_filter import PathFilter
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.standard import TYPE_CHECKING, Any, Callable

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

Builder = Callable[..., Graph | None]

_MOST_ENCODED_ARCS = 50_000
_SPARE_COMPLEMENT_ARCS = 100_000  # beyond a few for each arc of the graph


def path_constraint(
    name: str, signature: tuple[Type, ...], meaning: Callable[..., bool], build: Builder
) -> Constraint:
    """The constraint that the graph built from the arguments has a path."""

    def post(p: Poster, *arguments: Any) -> None:
        post_path(p, build(p, *arguments))

    def negation(p: Poster, *arguments: Any) -> None:
        post_no_path(p, build(p, *arguments))

    def relax(rows: Relaxer, *arguments: Any) -> None:
        relax_graph(rows, build, arguments)

    return Constraint(name, signature, meaning, post, negation, relax=relax, survives_clamping=True)


def weight_constraint(
    name: str, signature: tuple[Type, ...], meaning: Callable[..., bool], build: Builder
) -> Constraint:
    """The same for a deterministic graph, with a last argument that is the path's weight."""

    def post(p: Poster, *arguments: Any) -> None:
        post_weight(p, build(p, *arguments[:-1]), arguments[-1])

    def negation(p: Poster, *arguments: Any) -> None:
        post_other_weight(p, build(p, *arguments[:-1]), arguments[-1])

    def relax(rows: Relaxer, *arguments: Any) -> None:
        relax_graph(rows, build, arguments[:-1], arguments[-1], is_exact=True)

    return Constraint(name, signature, meaning, post, negation, relax=relax, survives_clamping=True)


def violation_constraint(
    name: str, signature: tuple[Type, ...], meaning: Callable[..., bool], build: Builder
) -> Constraint:
    """The same with violation arcs: the lightest path weighs at most the last argument."""

    def post(p: Poster, *arguments: Any) -> None:
        post_weight_at_most(p, build(p, *arguments[:-1]), arguments[-1])

    def negation(p: Poster, *arguments: Any) -> None:
        graph = build(p, *arguments[:-1])
        if graph is not None:
            p.post(_HEAVY_PATHS, _all_symbols(graph), graph, arguments[-1])

    def relax(rows: Relaxer, *arguments: Any) -> None:
        relax_graph(rows, build, arguments[:-1], arguments[-1])

    return Constraint(name, signature, meaning, post, negation, relax=relax, survives_clamping=True)


def relax_graph(rows: Relaxer, *arguments: Any, is_exact: bool = False) -> None:
    from fzn_solver.constraints.extensional.flow_rows import relax_path  # few solves need it

    relax_path(rows, *arguments, is_exact=is_exact)


def post_path(p: Poster, graph: Graph | None) -> None:
    if graph is None:
        p.fail()
    elif not graph:
        return
    elif p.has_domain_strength() or count_arcs(graph) > _MOST_ENCODED_ARCS:
        p.post(_PATH, _all_symbols(graph), graph)
    else:
        encode_path(p, graph)


def post_no_path(p: Poster, graph: Graph | None) -> None:
    """The complement by subsets of nodes, unless that grows too large."""
    if graph is None:
        return
    budget = _SPARE_COMPLEMENT_ARCS + 4 * count_arcs(graph)
    transitions = []
    subsets = {frozenset([0]): 0}
    for layer in graph:
        live = [symbol for symbol, lit in enumerate(layer.symbols) if not p.is_false(lit)]
        budget -= sum(len(live) + sum(len(layer.nodes[at]) for at in nodes) for nodes in subsets)
        if budget < 0:
            encode_no_path(p, graph)
            return
        below: dict[frozenset[int], int] = {}
        transitions.append([_step(layer, nodes, live, below) for nodes in subsets])
        subsets = below
    stranded = [number for nodes, number in subsets.items() if not nodes]
    post_path(p, unfold(p, [layer.symbols for layer in graph], transitions, 0, stranded))


def _step(
    layer: Layer, nodes: frozenset[int], live: list[int], below: dict[frozenset[int], int]
) -> list[Arc]:
    """The arcs from a subset of nodes, to subsets that are numbered in `below`."""
    spend(30 * len(layer.symbols))
    heads: list[list[int]] = [[] for _ in layer.symbols]
    for node in nodes:
        for symbol, head, _ in paced(layer.nodes[node]):
            heads[symbol].append(head)
    return [(symbol, below.setdefault(frozenset(heads[symbol]), len(below)), 0) for symbol in live]


def post_weight_at_most(p: Poster, graph: Graph | None, cost: int) -> None:
    """Some path weighs at most `cost`. Domain consistent; the graph may be nondeterministic."""
    if graph is None:
        p.fail()
    else:
        p.post(_LIGHT_PATH, _all_symbols(graph), graph, cost, 1)


def post_weight_at_least(p: Poster, graph: Graph | None, cost: int) -> None:
    if graph is None:
        p.fail()
    else:
        p.post(_LIGHT_PATH, _all_symbols(graph), graph, cost ^ 1, -1)


def post_weight(p: Poster, graph: Graph | None, cost: int) -> None:
    """The graph, which is deterministic, has a path, and it weighs `cost`."""
    post_path(p, graph)
    post_weight_at_most(p, graph, cost)
    post_weight_at_least(p, graph, cost)


def post_other_weight(p: Poster, graph: Graph | None, cost: int) -> None:
    """The negation of `post_weight`: there is no path, or a fresh variable has its weight."""
    if graph is None:
        return
    root = p.unguarded()
    accepted = p.new_lit()
    weight = p.new_var(*weight_range(graph))
    post_weight(root.under(accepted), graph, weight)
    post_no_path(root.under(accepted ^ 1), graph)
    p.under(accepted).post(INT_NE, weight, cost)


# The filters enforce constraints of their own, over the symbols, so that reasons can be checked.


def _all_symbols(graph: Graph) -> list[int]:
    return [lit for layer in graph for lit in paced(layer.symbols)]


def _lightest(truths: list[int], graph: Graph, sign: int) -> int | None:
    """The least signed weight of a path, given one true symbol in each layer."""
    distances = {0: 0}
    start = 0
    for layer in graph:
        taken = truths[start : start + len(layer.symbols)]
        start += len(taken)
        if sum(taken) != 1:
            return None
        layer.insert(distances)
        below: dict[int, int] = {}
        for node, distance in distances.items():
            for symbol, head, weight in layer.nodes[node]:
                if symbol == ANY or taken[symbol]:
                    total = distance + sign * weight
                    below[head] = min(below.get(head, total), total)
        distances = below
    return distances.get(0)


def _has_path(truths: list[int], graph: Graph) -> bool:
    return _lightest(truths, graph, 1) is not None


def _has_light_path(truths: list[int], graph: Graph, cost: int, sign: int) -> bool:
    weight = _lightest(truths, graph, sign)
    return weight is not None and weight <= cost


def _has_only_heavy_paths(truths: list[int], graph: Graph, cost: int) -> bool:
    weight = _lightest(truths, graph, 1)
    return weight is not None and weight > cost


def _add_path_filter(p: Poster, _: list[int], graph: Graph) -> None:
    p.add(PathFilter(graph))


def _add_cost_filter(p: Poster, _: list[int], graph: Graph, cost: int, sign: int) -> None:
    p.add(CostFilter(graph, cost, sign))


def _add_excess_filter(p: Poster, _: list[int], graph: Graph, cost: int) -> None:
    p.add(ExcessFilter(graph, cost))


_GRAPH = Type("graph")
_PATH = Constraint("path", (LITS, _GRAPH), _has_path, _add_path_filter)
_LIGHT_PATH = Constraint("light_path", (LITS, _GRAPH, VAR, INT), _has_light_path, _add_cost_filter)
_HEAVY_PATHS = Constraint(
    "heavy_paths", (LITS, _GRAPH, VAR), _has_only_heavy_paths, _add_excess_filter
)
