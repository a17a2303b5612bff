"""steiner(weights, total), dsteiner(root, weights, total): a tree whose edges weigh `total`. A
spanning tree is one whose nodes are all chosen. The bound is in dual_ascent.py."""

from __future__ import annotations

from fzn_solver.constraints.graph.choice import Kind
from fzn_solver.constraints.graph.connected import connected_faults
from fzn_solver.constraints.graph.tree import DTREE, post_tree, wrong_size

_ANY_TREE = Kind(
    0,
    lambda chosen: chosen.is_subgraph() and chosen.is_tree(),
    lambda p, graph, weight: post_tree(p, graph, [], weight),
    lambda p, graph: [wrong_size(p, graph), *connected_faults(p, graph)],
)

CONSTRAINTS = [
    _ANY_TREE.named("pysolver_steiner", is_weighted=True),
    DTREE.named("pysolver_dsteiner", is_weighted=True),
]
