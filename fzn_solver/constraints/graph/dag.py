"""dag: the chosen arcs have no cycle, and their heads are chosen.

The tails need not be. MiniZinc's documentation speaks of a subgraph, but this is what its
decomposition means. The filter is in acyclic_filters.py, and the cuts are in dag_cuts.py.
"""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Lit
from fzn_solver.constraints.graph.choice import Choice, Kind
from fzn_solver.constraints.graph.chosen import Chosen
from fzn_solver.constraints.graph.parts import ACYCLIC
from fzn_solver.constraints.graph.subgraph import post_subgraph, stray_edges


def is_dag(chosen: Chosen) -> bool:
    return all(head in chosen.nodes for _, head in chosen.arcs) and chosen.is_acyclic()


def post_dag(p: Builder, graph: Choice) -> None:
    post_subgraph(p, graph._replace(tails=graph.heads))
    p.post(ACYCLIC, *graph)


def dag_faults(p: Builder, graph: Choice) -> list[Lit]:
    """There is a cycle if each node of some set is entered from that set."""
    members = [p.new_lit() for _ in graph.nodes]
    supports = []
    for tail, _, arc in graph.each_edge():
        supports.append(p.new_lit())
        p.clause([supports[-1] ^ 1, arc])
        p.clause([supports[-1] ^ 1, members[tail]])
    for member, lits in zip(members, graph._replace(edges=supports).entering(), strict=True):
        p.clause([member ^ 1, *lits])
    return [*stray_edges(p, graph._replace(tails=graph.heads)), *members]


CONSTRAINTS = [Kind(0, is_dag, post_dag, dag_faults).named("pysolver_dag")]
