"""The globals that the graph constraints are made of. They have no names in FlatZinc.

Each takes the tails and the heads of the arcs, which count from 0, and the literals of the nodes
and of the arcs. Whoever posts one also posts that a chosen arc has its ends, and for an
arborescence that one arc enters each chosen node.

value     reachability (reach_filter.py) and cycles (acyclic_filters.py)
default   also dominators and the bound on the weight (dual_ascent.py), while they pay
domain    those always
"""

from __future__ import annotations

from collections import Counter
from itertools import compress

from fzn_solver.constraints.builder import Lit, Var
from fzn_solver.constraints.definition import INTS, LITS, VAR, Constraint
from fzn_solver.constraints.graph.acyclic_filters import DagFilter, ForestFilter
from fzn_solver.constraints.graph.chosen import Chosen
from fzn_solver.constraints.graph.digraph import Digraph
from fzn_solver.constraints.graph.dual_ascent import DualAscent, fits
from fzn_solver.constraints.graph.reach_filter import ReachFilter
from fzn_solver.engine.pacing import Pace
from fzn_solver.lp.relaxer import Relaxer, has_no_rows
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING, Callable, partial

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_GRAPH = INTS, INTS, LITS, LITS
_LONGEST_REST = 256
_FOR_EVER = 2**40
Numbers = list[int]


def _of_chosen(holds: Callable[[Chosen, int], bool]) -> Callable[..., bool]:
    """A meaning from a test of the chosen subgraph and the last node."""

    def meaning(tails: Numbers, heads: Numbers, nodes: Numbers, arcs: Numbers) -> bool:
        chosen = Chosen.of(tails, heads, 0, nodes, arcs)
        return chosen.is_subgraph() and holds(chosen, len(nodes) - 1)

    return meaning


_is_arborescence = _of_chosen(Chosen.is_tree_from)


def _weighs(
    tails: Numbers,
    heads: Numbers,
    nodes: Numbers,
    arcs: Numbers,
    weights: Numbers,
    edges: Numbers,
    total: int,
) -> bool:
    return (
        _is_arborescence(tails, heads, nodes, arcs)
        and Counter(compress(tails, arcs))[len(nodes) - 1] == 1
        and all(edge == arcs[2 * at] + arcs[2 * at + 1] for at, edge in enumerate(edges))
        and sum(compress(weights, arcs)) == total
    )


def _pace(p: Poster) -> Pace:
    if p.has_default_strength():
        return Pace(_LONGEST_REST)
    return Pace(_FOR_EVER if p.has_weakest_strength() else 0)


def _post_reach(
    is_rooted: bool,
    is_tree: bool,
    p: Poster,
    tails: Numbers,
    heads: Numbers,
    nodes: list[Lit],
    arcs: list[Lit],
) -> None:
    p.add(ReachFilter(Digraph(tails, heads, nodes, arcs), is_rooted, is_tree, _pace(p)))


def _post_acyclic(
    make: type, p: Poster, tails: Numbers, heads: Numbers, nodes: list[Lit], arcs: list[Lit]
) -> None:
    for tail, head, arc in zip(tails, heads, arcs, strict=True):
        if tail == head:
            p.clause([arc ^ 1])
    p.add(make(Digraph(tails, heads, nodes, arcs)))


def _post_weight(
    p: Poster,
    tails: Numbers,
    heads: Numbers,
    nodes: list[Lit],
    arcs: list[Lit],
    weights: Numbers,
    edges: list[Lit],
    total: Var,
) -> None:
    if fits(len(nodes), weights) and not p.has_weakest_strength():
        graph = Digraph(tails, heads, nodes, arcs)
        p.add(DualAscent(graph, weights, edges, total, _pace(p)))
        p.add(DualAscent(graph, [-weight for weight in weights], edges, total ^ 1, _pace(p)))


def _relax_reach(
    is_tree: bool,
    rows: Relaxer,
    tails: Numbers,
    heads: Numbers,
    nodes: list[Operand],
    arcs: list[Operand],
) -> None:
    if not rows.is_guarded():
        from fzn_solver.constraints.graph.reach_cuts import ReachCuts

        rows.separate(partial(ReachCuts, tails, heads, is_tree), nodes + arcs)


def _relax_dag(
    rows: Relaxer, tails: Numbers, heads: Numbers, nodes: list[Operand], arcs: list[Operand]
) -> None:
    if not rows.is_guarded():
        from fzn_solver.constraints.graph.dag_cuts import DagCuts

        rows.separate(partial(DagCuts, len(nodes), tails, heads), arcs)


_part = partial(Constraint, relax=has_no_rows, is_tight=True)

# The last node reaches the chosen ones.
REACHED = _part(
    "reachability",
    _GRAPH,
    _of_chosen(Chosen.is_reached_from),
    partial(_post_reach, True, False),
    relax=partial(_relax_reach, False),
)
# Likewise, by exactly one path.
ARBORESCENCE = _part(
    "arborescence",
    _GRAPH,
    _is_arborescence,
    partial(_post_reach, True, True),
    relax=partial(_relax_reach, True),
)
# In these two, the arcs are the two directions of each edge in turn.
CONNECTED = _part(
    "connectivity",
    _GRAPH,
    _of_chosen(lambda chosen, _: not chosen.nodes or chosen.is_connected()),
    partial(_post_reach, False, False),
)
FOREST = _part(
    "forest",
    _GRAPH,
    lambda tails, heads, nodes, arcs: Chosen.of(
        tails[::2], heads[::2], 0, nodes, arcs[::2]
    ).is_forest(),
    partial(_post_acyclic, ForestFilter),
)
ACYCLIC = _part(
    "acyclicity",
    _GRAPH,
    lambda tails, heads, nodes, arcs: Chosen.of(tails, heads, 0, nodes, arcs).is_acyclic(),
    partial(_post_acyclic, DagFilter),
    relax=_relax_dag,
)
# Only strengthens an arborescence and the equation of its weight, which must be posted too.
WEIGHT = _part("weight of a tree", (*_GRAPH, INTS, LITS, VAR), _weighs, _post_weight)
