"""tree(root), dtree(root): the chosen edges make a tree on the chosen nodes, which hold the root.
In a directed one the arcs lead away from it.

An undirected tree is given directions by fresh literals, because directed cuts bound it far better
than undirected ones (Chopra and Rao 1994). So one arc enters each chosen node but the root.
"""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Equation, Lit
from fzn_solver.constraints.graph.choice import Choice, Kind, Weight
from fzn_solver.constraints.graph.parts import ARBORESCENCE, FOREST, WEIGHT
from fzn_solver.constraints.graph.reachable import (
    dreachable_faults,
    post_any_root,
    reachable_faults,
)
from fzn_solver.constraints.graph.subgraph import post_subgraph
from fzn_solver.standard import Iterator


def post_dtree(p: Builder, graph: Choice, roots: list[Lit], weight: Weight | None = None) -> None:
    _post_forest(p, graph)
    _post_arborescence(p, graph, roots, weight, [])


def post_tree(p: Builder, graph: Choice, roots: list[Lit], weight: Weight | None = None) -> None:
    post_tree_from(p, graph, post_any_root(p, graph, roots), weight)


def post_tree_from(p: Builder, graph: Choice, roots: list[Lit], weight: Weight | None) -> Choice:
    """Returns the graph with directions that lead away from the root."""
    _post_forest(p, graph)
    arcs = []
    for edge in graph.edges:
        arcs += [p.new_lit(), p.new_lit()]
        Equation.of_literals(p, [(1, arcs[-2]), (1, arcs[-1]), (-1, edge)], 0).post(p)
    if weight is not None:
        weight = weight._replace(weights=[w for w in weight.weights for _ in range(2)])
    directed = graph.both_ways()._replace(edges=arcs)
    _post_arborescence(p, directed, roots, weight, graph.edges)
    return directed


def _post_forest(p: Builder, graph: Choice) -> None:
    post_subgraph(p, graph)
    p.post(FOREST, *graph.both_ways())


def _post_arborescence(
    p: Builder, graph: Choice, roots: list[Lit], weight: Weight | None, edges: list[Lit]
) -> None:
    for equation in in_degrees(p, graph, roots):
        equation.post(p)
    rooted = graph.rooted(roots)
    p.post(ARBORESCENCE, *rooted)
    if weight is not None:
        weights = weight.weights + [0] * (len(rooted.edges) - len(graph.edges))
        p.post(WEIGHT, *rooted, weights, edges, weight.total)


def in_degrees(p: Builder, graph: Choice, roots: list[Lit]) -> Iterator[Equation]:
    for node, root, arcs in zip(graph.nodes, roots, graph.entering(), strict=True):
        yield Equation.of_literals(p, [(-1, node), *[(1, lit) for lit in (root, *arcs)]], 0)


def wrong_size(p: Builder, graph: Choice) -> Lit:
    terms = [(1, node) for node in graph.nodes] + [(-1, edge) for edge in graph.edges]
    return Equation.of_literals(p, terms, 1).fault(p)


TREE = Kind(
    1,
    lambda chosen, _: chosen.is_subgraph() and chosen.is_tree(),
    post_tree,
    lambda p, graph, roots: [wrong_size(p, graph), *reachable_faults(p, graph, roots)],
)
DTREE = Kind(
    1,
    lambda chosen, root: chosen.is_subgraph() and chosen.is_tree_from(root),
    post_dtree,
    lambda p, graph, roots: [wrong_size(p, graph), *dreachable_faults(p, graph, roots)],
)

CONSTRAINTS = [TREE.named("pysolver_tree"), DTREE.named("pysolver_dtree")]
