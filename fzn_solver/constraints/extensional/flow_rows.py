"""Linear rows for a layered graph: one unit flows through it (Côté, Gendron and Rousseau,
"Modeling the Regular Constraint with Integer Programming").

The word must decide the truth of each arc, so the graph is first made deterministic, with each
word at its least weight. If that is too large, the rows only say which symbols may be neighbours.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.constraints.extensional.graph import ANY, Graph, Layer, Spelling, count_arcs
from fzn_solver.constraints.extensional.table_rows import relax_supports
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, Sum, added, scaled
from fzn_solver.model.structure import Operand, constant
from fzn_solver.standard import Any, Callable, Sequence

Symbols = dict[int, list[Operand]]  # the truths of the values of each that is possible
_State = tuple[tuple[int, int], ...]  # nodes, each with its distance beyond the nearest

_MOST_UNFOLDED = 300_000  # transitions, over all layers
_MOST_ARCS = 1500  # that get auxiliary columns
_MOST_STEPS = 30_000  # in making a graph deterministic


def relax_path(
    rows: Relaxer,
    build: Callable[..., Graph | None],
    arguments: Sequence[Any],
    cost: Operand | None = None,
    *,
    is_exact: bool = False,
) -> None:
    """The graph has a path. The lightest weighs at most the cost, or exactly that."""
    xs, *rest = arguments
    size = len(xs) * max([len(each) for each in rest if isinstance(each, list)], default=0)
    if size > _MOST_UNFOLDED:
        return
    cases = [truths for x in xs if (truths := rows.cases(x)) is not None]
    if len(cases) < len(xs):
        return
    rows.charge(size // 4 + 20 * len(xs))
    spelling = Spelling(cases)
    if (graph := build(spelling, [*range(len(xs))], *rest)) is None:
        rows.at_most([], -1)
        return
    rows.charge(2 * count_arcs(graph))
    symbols = [
        {at: spelling.truths[lit] for at, lit in enumerate(layer.symbols) if lit} for layer in graph
    ]
    exact = _determinised(rows, graph, symbols)
    if exact is not None and rows.has_room(count_arcs(exact)):
        lightest = heaviest = _relax_flow(rows, exact, symbols)
    elif count_arcs(graph) <= MOST_TERMS and not any(layer.insertions for layer in graph):
        _relax_neighbours(rows, graph, symbols)
        lightest, heaviest = (_weights(graph, symbols, extreme) for extreme in (min, max))
    else:
        return
    if cost is not None and is_exact and lightest == heaviest:
        rows.equal([*lightest, (-1, cost)], 0)
    elif cost is not None:
        rows.at_most([*lightest, (-1, cost)], 0)
        if is_exact:
            rows.at_most([*scaled(heaviest, -1), (1, cost)], 0)


def _relax_flow(rows: Relaxer, graph: Graph, symbols: list[Symbols]) -> Sum:
    """Returns the weight of the path."""
    weights: Sum = []
    entering: dict[int, list[Operand]] = {}
    for layer, letters in zip(graph, symbols, strict=True):
        if len(layer.nodes) == 1:  # every path passes here
            entering = {0: [constant(1)]}
        below: dict[int, list[Operand]] = {}
        uses: Symbols = {symbol: [] for symbol in letters}
        for node, arcs in enumerate(layer.nodes):
            inflow, outflow = entering[node], []
            for symbol, head, weight in arcs:
                if len(layer.nodes) == 1:
                    flow = letters[symbol]
                else:
                    flow = inflow if len(arcs) == 1 else [rows.all_of([inflow, letters[symbol]])]
                outflow += flow
                uses[symbol] += flow
                below.setdefault(head, []).extend(flow)
                weights += added(flow, weight) if weight else []
            rows.equal([*added(outflow), *added(inflow, -1)], 0)
        for symbol, flow in uses.items():
            rows.equal([*added(flow), *added(letters[symbol], -1)], 0)
        entering = below
    return weights


def _determinised(rows: Relaxer, graph: Graph, symbols: list[Symbols]) -> Graph | None:
    """By weighted subsets of nodes (Mohri). None if it grows too large."""
    if not rows.has_room(0):
        return None
    states: dict[_State, int] = {((0, 0),): 0}
    layers = []
    arc_count = steps = 0
    for layer, letters in zip(graph, symbols, strict=True):
        below: dict[_State, int] = {}
        nodes = []
        for state in states:
            work = sum([len(layer.nodes[node]) for node, _ in state]) + len(layer.insertions)
            steps += work
            if steps > _MOST_STEPS or arc_count > _MOST_ARCS:
                return None
            rows.charge(work + len(letters))
            arcs = []
            for symbol, heads in _step(layer, dict(state), letters).items():
                least = min(heads.values())
                following = tuple(sorted([(head, far - least) for head, far in heads.items()]))
                arcs.append((symbol, below.setdefault(following, len(below)), least))
            nodes.append(tuple(arcs))
            arc_count += len(arcs)
        layers.append(Layer(layer.symbols, nodes))
        states = below
    return layers


def _step(layer: Layer, distances: dict[int, int], letters: Symbols) -> dict[int, dict[int, int]]:
    """For each symbol, the nodes that it leads to, with their distances."""
    layer.insert(distances)
    reached: dict[int, dict[int, int]] = {}
    for node, distance in distances.items():
        for label, head, weight in layer.nodes[node]:
            for symbol in letters if label == ANY else [label] * (label in letters):
                heads = reached.setdefault(symbol, {})
                heads[head] = min(heads.get(head, distance + weight), distance + weight)
    return reached


def _relax_neighbours(rows: Relaxer, graph: Graph, symbols: list[Symbols]) -> None:
    if any(symbol == ANY for layer in graph for arcs in layer.nodes for symbol, _, _ in arcs):
        return
    for layer, letters in zip(graph, symbols, strict=True):
        used = {symbol for arcs in layer.nodes for symbol, _, _ in arcs}
        rows.at_most(
            [(1, t) for at, truths in letters.items() if at not in used for t in truths], 0
        )
    for (layer, following), (these, those) in zip(pairwise(graph), pairwise(symbols), strict=True):
        leaving = [{symbol for symbol, _, _ in arcs} for arcs in following.nodes]
        after: dict[int, set[int]] = {symbol: set() for symbol in these}
        for symbol, head in {arc[:2] for arcs in layer.nodes for arc in arcs}:
            after[symbol] |= leaving[head]
        relax_supports(rows, these, {at: frozenset(each) for at, each in after.items()}, those)


def _weights(graph: Graph, symbols: list[Symbols], extreme: Callable[[list[int]], int]) -> Sum:
    """Of a path that takes the lightest, or the heaviest, arc for each of its symbols."""
    total: Sum = []
    for layer, letters in zip(graph, symbols, strict=True):
        weights: dict[int, list[int]] = {ANY: []}
        for arcs in layer.nodes:
            for symbol, _, weight in arcs:
                weights.setdefault(symbol, []).append(weight)
        for symbol, truths in letters.items():
            total += added(truths, extreme([*weights.get(symbol, ()), *weights[ANY]] or [0]))
    return total
