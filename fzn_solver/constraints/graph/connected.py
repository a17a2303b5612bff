"""connected, dconnected: `reachable` or `dreachable` from some root, so at least one node is
chosen. A directed graph need not be strongly connected."""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Lit
from fzn_solver.constraints.graph.choice import Choice, Kind, any_root, none_chosen, post_one_of
from fzn_solver.constraints.graph.parts import CONNECTED
from fzn_solver.constraints.graph.reachable import (
    closed_set,
    post_dreachable,
    post_reachable,
    reachable_faults,
)
from fzn_solver.constraints.graph.subgraph import stray_edges


def post_dconnected(p: Builder, graph: Choice) -> None:
    roots = [p.new_lit() for _ in graph.nodes]
    post_one_of(p, graph, roots)
    post_dreachable(p, graph, roots)
    p.post(CONNECTED, *graph.both_ways())  # which prunes before the root is known


def connected_faults(p: Builder, graph: Choice) -> list[Lit]:
    roots = any_root(p, graph)
    return [none_chosen(p, graph, roots), *reachable_faults(p, graph, roots)]


def dconnected_faults(p: Builder, graph: Choice) -> list[Lit]:
    """No node reaches all if no chosen arc enters either of two disjoint sets of chosen nodes."""
    split = p.new_lit()
    one, other = closed_set(p, graph.reversed()), closed_set(p, graph.reversed())
    p.clause([split ^ 1, *one])
    p.clause([split ^ 1, *other])
    for node, here, there in zip(graph.nodes, one, other, strict=True):
        p.clause([here ^ 1, there ^ 1])
        for member in (here, there):
            p.clause([member ^ 1, node])
            p.clause([member ^ 1, split])
    return [none_chosen(p, graph, graph.nodes), *stray_edges(p, graph), split]


CONSTRAINTS = [
    Kind(
        0,
        lambda chosen: chosen.is_subgraph() and chosen.is_connected(),
        lambda p, graph: post_reachable(p, graph, []),
        connected_faults,
    ).named("pysolver_connected"),
    Kind(
        0,
        lambda chosen: chosen.is_subgraph() and chosen.has_root(),
        post_dconnected,
        dconnected_faults,
    ).named("pysolver_dconnected"),
]
