"""path(source, sink), dpath(source, sink): the chosen nodes and edges make a simple path between
the two, which is a single node if they are the same. The bounded forms add weights and their total.

A path is a tree from the source, and against its arcs one from the sink.
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.constraints.builder import Builder, Equation, Lit
from fzn_solver.constraints.graph.choice import Choice, Kind, Weight
from fzn_solver.constraints.graph.chosen import Chosen
from fzn_solver.constraints.graph.parts import ARBORESCENCE
from fzn_solver.constraints.graph.reachable import dreachable_faults, reachable_faults
from fzn_solver.constraints.graph.tree import in_degrees, post_dtree, post_tree_from
from fzn_solver.lp.relaxer import has_no_rows
from fzn_solver.standard import Iterator

# As much leaves a set as enters it, so the cuts from the source are those from the sink.
_BACKWARDS = ARBORESCENCE._replace(relax=has_no_rows)


def is_dpath(chosen: Chosen, source: int, sink: int) -> bool:
    is_tree = chosen.is_subgraph() and chosen.is_tree_from(source)
    return is_tree and chosen.out_degrees() == Counter(chosen.nodes - {sink})


def is_path(chosen: Chosen, source: int, sink: int) -> bool:
    degrees = chosen.both_ways().out_degrees() + Counter([source, sink])
    return chosen.is_subgraph() and chosen.is_tree() and {*degrees.values()} == {2}


def post_dpath(
    p: Builder, graph: Choice, sources: list[Lit], sinks: list[Lit], weight: Weight | None = None
) -> None:
    post_dtree(p, graph, sources, weight)
    _post_way_back(p, graph.reversed(), sinks)


def post_path(
    p: Builder, graph: Choice, sources: list[Lit], sinks: list[Lit], weight: Weight | None = None
) -> None:
    """The degrees prune edges whose directions are still open."""
    _post_way_back(p, post_tree_from(p, graph, sources, weight).reversed(), sinks)
    for equation in _degrees(p, graph, sources, sinks):
        equation.post(p)


def _post_way_back(p: Builder, backwards: Choice, sinks: list[Lit]) -> None:
    for equation in in_degrees(p, backwards, sinks):
        equation.post(p)
    p.post(_BACKWARDS, *backwards.rooted(sinks))


def _degrees(p: Builder, graph: Choice, sources: list[Lit], sinks: list[Lit]) -> Iterator[Equation]:
    for node, edges in enumerate(graph.both_ways().entering()):
        terms = [(1, lit) for lit in (sources[node], sinks[node], *edges)]
        yield Equation.of_literals(p, [*terms, (-2, graph.nodes[node])], 0)


def dpath_faults(p: Builder, graph: Choice, sources: list[Lit], sinks: list[Lit]) -> list[Lit]:
    degrees = [*in_degrees(p, graph, sources), *in_degrees(p, graph.reversed(), sinks)]
    return [equation.fault(p) for equation in degrees] + dreachable_faults(p, graph, sources)


def path_faults(p: Builder, graph: Choice, sources: list[Lit], sinks: list[Lit]) -> list[Lit]:
    degrees = _degrees(p, graph, sources, sinks)
    return [equation.fault(p) for equation in degrees] + reachable_faults(p, graph, sources)


_PATH = Kind(2, is_path, post_path, path_faults)
_DPATH = Kind(2, is_dpath, post_dpath, dpath_faults)

CONSTRAINTS = [
    _PATH.named("pysolver_path"),
    _DPATH.named("pysolver_dpath"),
    _PATH.named("pysolver_bounded_path", is_weighted=True),
    _DPATH.named("pysolver_bounded_dpath", is_weighted=True),
]
