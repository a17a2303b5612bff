"""The rows of the graph constraints, each with and without its counts of nodes and edges."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

from fzn_solver.constraints.definition import require
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE
from fzn_solver.modelling.expressions import Condition
from fzn_solver.modelling.globals.forms import ADVICE, Target, call

_COUNTS = "N: nat, E: nat, "
_EDGES = "from: [E] int in N, to: [E] int in N"
_ENDS = {"": [], "root": ["root"], "path": ["source", "sink"]}
_SHAPES = {
    "subgraph connected dconnected dag": ("", False),
    "reachable dreachable tree dtree": ("root", False),
    "path dpath": ("path", False),
    "bounded_path bounded_dpath": ("path", True),
    "steiner": ("", True),
    "dsteiner": ("root", True),
}


def rows() -> Iterator[tuple[str, str, Target]]:
    for names, (shape, is_weighted) in _SHAPES.items():
        ends = _ENDS[shape]
        parameters = [_EDGES, *["w: [E] int"] * is_weighted]
        parameters += [f"{end}: var int in N" for end in ends]
        parameters += ["ns: [N] var bool, es: [E] var bool", *["K: var int"] * is_weighted]
        taken = " ".join(["from to first ns es", *ends, *["w K"] * is_weighted])
        for name in names.split():
            for counts in ("", _COUNTS):
                yield name, counts + ", ".join(parameters), f"pysolver_{name} {taken}"
    for name, root in ("weighted_spanning_tree", ""), ("d_weighted_spanning_tree", "root"):
        rest = f"w: [E] int, {'root: var int in N, ' * bool(root)}es: [E] var bool, K: var int"
        build = partial(_spanning, "pysolver_dsteiner" if root else "pysolver_steiner")
        yield name, f"{_COUNTS}{_EDGES}, {rest}", build
        yield name, f"{_EDGES}, {rest}, first".replace(" in N", ""), partial(_uncounted, build)
    flow = "arc: [E,2] int in N, balance: [N] int"
    yield "network_flow", f"{flow}, flow: [E] var int", _flow
    yield "network_flow_cost", f"{flow}, weight: [E] int, flow: [E] var int, cost: var int", _priced


def _spanning(name: str, nodes: int, _edges: int, *rest: Any) -> Condition:
    tails, heads, weights, *root, chosen, total, first = rest
    require(nodes <= max(len(tails) + 1, LARGEST_UNIVERSE), f"the edges cannot span {nodes} nodes")
    return call(name, tails, heads, first, [True] * nodes, chosen, *root, weights, total)


def _uncounted(build: Any, tails: list[int], heads: list[int], *rest: Any) -> Condition:
    """The last node is the highest that an edge has."""
    *others, first = rest
    ends = tails + heads or [first or 0]
    require(first is not None or min(ends) != 1, f"the nodes seem to count from 1; {ADVICE}")
    first = first or 0
    require(min(ends) >= first, f"the node {min(ends)} is below the first, {first}")
    condition: Condition = build(max(ends) - first + 1, len(tails), tails, heads, *others, first)
    return condition


def _sides(arcs: list[list[int]]) -> list[list[int]]:
    return [[arc[side] for arc in arcs] for side in (0, 1)]


def _flow(arcs: list[list[int]], balances: list[int], flows: list[Any], first: int) -> Condition:
    return call("pysolver_network_flow", *_sides(arcs), first, balances, flows)


def _priced(arcs: list[list[int]], balances: list[int], *rest: Any) -> Condition:
    weights, flows, cost, first = rest
    return call("pysolver_network_flow_cost", *_sides(arcs), first, balances, flows, weights, cost)
