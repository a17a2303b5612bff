"""reachable(root), dreachable(root): the chosen edges make a subgraph in which the root reaches
every chosen node. The filter is in reach_filter.py, and the cuts are in reach_cuts.py.

The negation is Horn clauses: a set that holds the root, that no chosen arc leaves, misses a node.
"""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Lit
from fzn_solver.constraints.definition import TRUE
from fzn_solver.constraints.graph.choice import Choice, Kind, any_root, post_one_of
from fzn_solver.constraints.graph.parts import CONNECTED, REACHED
from fzn_solver.constraints.graph.subgraph import post_subgraph, stray_edges
from fzn_solver.standard import Iterator


def post_dreachable(p: Builder, graph: Choice, roots: list[Lit]) -> None:
    post_subgraph(p, graph)
    p.post(REACHED, *graph.rooted(roots))


def post_reachable(p: Builder, graph: Choice, preferred: list[Lit]) -> None:
    post_subgraph(p, graph)
    p.post(REACHED, *graph.both_ways().rooted(post_any_root(p, graph, preferred)))


def post_any_root(p: Builder, graph: Choice, preferred: list[Lit]) -> list[Lit]:
    """For a connected graph. A root that is not known would leave the filter little to prune, so
    another then starts from whichever node is chosen first."""
    roots = any_root(p, graph, preferred)
    post_one_of(p, graph, roots)
    if TRUE not in roots:
        p.post(CONNECTED, *graph.both_ways())
    return roots


def closed_set(p: Builder, graph: Choice) -> list[Lit]:
    """Fresh literals for the nodes of a set that no chosen arc leaves."""
    members = [p.new_lit() for _ in graph.nodes]
    for tail, head, arc in graph.each_edge():
        p.clause([members[tail] ^ 1, arc ^ 1, members[head]])
    return members


def unreached(p: Builder, arcs: Choice, roots: list[Lit]) -> Iterator[Lit]:
    for root, node, member in zip(roots, arcs.nodes, closed_set(p, arcs), strict=True):
        fault = p.new_lit()
        p.clause([root ^ 1, member])
        p.clause([fault ^ 1, node])
        p.clause([fault ^ 1, member ^ 1])
        yield fault


def dreachable_faults(p: Builder, graph: Choice, roots: list[Lit]) -> list[Lit]:
    return [*stray_edges(p, graph), *unreached(p, graph, roots)]


def reachable_faults(p: Builder, graph: Choice, roots: list[Lit]) -> list[Lit]:
    return [*stray_edges(p, graph), *unreached(p, graph.both_ways(), roots)]


CONSTRAINTS = [
    Kind(
        1,
        lambda chosen, _: chosen.is_subgraph() and chosen.is_connected(),
        post_reachable,
        reachable_faults,
    ).named("pysolver_reachable"),
    Kind(
        1,
        lambda chosen, root: chosen.is_subgraph() and chosen.is_reached_from(root),
        post_dreachable,
        dreachable_faults,
    ).named("pysolver_dreachable"),
]
