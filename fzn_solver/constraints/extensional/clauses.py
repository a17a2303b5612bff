"""A layered graph as clauses.

The root's literal is the guard. Every other fresh literal may be false while the guard is, so most
clauses go unguarded, and a graph that has lost its last path makes the guard false.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import FALSE
from fzn_solver.constraints.extensional.graph import Graph, Layer, heads_by_symbol
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_MOST_EXITS = 32  # symbols without an arc; a node with more is seldom left without a way out


def encode_path(p: Poster, graph: Graph) -> None:
    """A literal for each node, and for each link, which is all the arcs between two nodes.

    A link needs both its ends and one of its symbols. A node needs a link in and a link out, and a
    symbol needs a link. Unit propagation is then domain consistent.
    """
    tails = [p.guard]
    for layer in graph:
        tails = _encode_layer(p, layer, tails)


def _encode_layer(p: Poster, layer: Layer, tails: list[int]) -> list[int]:
    """Returns the literals of the next layer's nodes."""
    root = p.unguarded()
    symbols = layer.symbols
    live = {symbol for symbol, lit in enumerate(symbols) if not p.is_false(lit)}
    entering: dict[int, list[int]] = {}
    supports: list[list[int]] = [[] for _ in symbols]
    for tail, arcs in zip(tails, layer.nodes, strict=True):
        leaving: dict[int, set[int]] = {}
        for symbol, head, _ in paced(arcs):
            leaving.setdefault(head, set()).add(symbol)
        links = [tail] if len(leaving) == 1 else _split(root, tail, leaving, symbols)
        for link, (head, labels) in zip(links, leaving.items(), strict=True):
            entering.setdefault(head, []).append(link)
            for symbol in labels:
                supports[symbol].append(link)
            if not labels >= live:
                root.clause([link ^ 1, *[symbols[symbol] for symbol in labels]])
    for lit, links in zip(symbols, supports, strict=True):
        p.clause([lit ^ 1, *links])
    if len(entering) == 1:  # every path passes here
        return [p.guard]
    return [root.any_of(entering[head]) for head in range(len(entering))]


def _split(root: Poster, tail: int, leaving: dict[int, set[int]], symbols: list[int]) -> list[int]:
    """Literals for the links out of a node."""
    is_deterministic = sum(map(len, leaving.values())) == len(set().union(*leaving.values()))
    if is_deterministic and root.is_true(tail):
        return [root.any_of([symbols[at] for at in labels]) for labels in leaving.values()]
    links = [root.new_lit() for _ in leaving]
    root.clause([tail ^ 1, *links])
    for link, labels in zip(links, leaving.values(), strict=True):
        root.clause([link ^ 1, tail])
        if is_deterministic and len(labels) == 1:
            root.clause([tail ^ 1, symbols[min(labels)] ^ 1, link])
    return links


def encode_no_path(p: Poster, graph: Graph) -> None:
    """A literal for each node says that no path leads on from it. The size is linear in the arcs.

    It passes down the arcs of true symbols. Going up, a node needs a symbol whose arcs all enter
    such nodes, so the guard fails, or a symbol goes, while many variables are still open.
    """
    root = p.unguarded()
    below = [FALSE]
    for layer in reversed(graph):
        symbols = layer.symbols
        live = {symbol for symbol, lit in enumerate(symbols) if not p.is_false(lit)}
        stuck = [p.new_lit() for _ in layer.nodes]
        for node, arcs in zip(stuck, layer.nodes, strict=True):
            for symbol, head, _ in arcs:
                root.clause([node ^ 1, symbols[symbol] ^ 1, below[head]])
            heads = heads_by_symbol(arcs)
            if len(live) - len(heads) <= _MOST_EXITS:
                ways = [
                    root.all_of([symbols[symbol], *[below[head] for head in heads.get(symbol, ())]])
                    for symbol in live
                ]
                root.clause([node ^ 1, *ways])
        below = stuck
    p.clause(below)
