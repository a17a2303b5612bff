"""subgraph: both ends of a chosen edge are chosen. Clauses make it domain consistent."""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Lit
from fzn_solver.constraints.graph.choice import Choice, Kind
from fzn_solver.constraints.graph.chosen import Chosen
from fzn_solver.standard import Iterator


def post_subgraph(p: Builder, graph: Choice) -> None:
    for tail, head, edge in graph.each_edge():
        for end in {tail, head}:
            if not p.is_true(graph.nodes[end]):
                p.clause([edge ^ 1, graph.nodes[end]])


def stray_edges(p: Builder, graph: Choice) -> Iterator[Lit]:
    """The faults that a node is left out, and has a chosen edge."""
    for node, edges in zip(graph.nodes, graph.both_ways().entering(), strict=True):
        if edges and not p.is_true(node):
            fault = p.new_lit()
            p.clause([fault ^ 1, node ^ 1])
            p.clause([fault ^ 1, *edges])
            yield fault


CONSTRAINTS = [Kind(0, Chosen.is_subgraph, post_subgraph, stray_edges).named("pysolver_subgraph")]
