"""The layered graph of an automaton, a diagram or a table (van Hoeve et al. §7.2), as plain data.

A layer stands for one variable. Its symbols are literals of which exactly one is true, usually
one for each class of values that the arcs do not tell apart. A path takes one arc in each layer,
from node 0 of the first to the sink, and needs the symbols of its arcs. `paths.py` posts that
there is one. Only its weight filters take violation arcs: arcs for `ANY` symbol, and insertions.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.builtins.comparison import SET_IN
from fzn_solver.constraints.definition import FALSE
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand, constant
from fzn_solver.standard import (
    TYPE_CHECKING,
    Container,
    NamedTuple,
    Sequence,
    bisect_left,
    bisect_right,
)

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

# A symbol's place in its layer, a node of the next layer, and a weight.
Arc = tuple[int, int, int]
# The arcs that leave each state.
Transitions = Sequence[Sequence[Arc]]

ANY = -1  # in place of a symbol, on an arc that needs none


class Layer(NamedTuple):
    symbols: list[int]
    nodes: list[tuple[Arc, ...]]  # the arcs that leave each; the last layer's all enter node 0
    # Steps of weight 1 between two of these nodes, of which a path may take any number.
    insertions: Sequence[tuple[int, int]] = ()

    def insert(self, distances: dict[int, int]) -> None:
        """Extends the distances of some of its nodes along the insertions."""
        before = None
        while self.insertions and before != distances:
            before = dict(distances)
            for tail, head in self.insertions:
                if tail in distances and distances[tail] < distances.get(head, distances[tail] + 1):
                    distances[head] = distances[tail] + 1


Graph = list[Layer]

_MOST_LITERALS = 1000  # a larger domain gets no literal for each value


class Spelling:
    """Takes the place of a poster, to build a graph for linear rows and leave the engine alone.
    A variable is a place in the word, and a symbol is a place in `truths`."""

    def __init__(self, cases: list[dict[int, Operand]]) -> None:
        self._cases = cases
        # Those of the values of each symbol. The first two stand for FALSE and TRUE.
        self.truths: list[list[Operand]] = [[], [constant(1)]]

    def contains(self, x: int, value: int) -> bool:
        return value in self._cases[x]

    def is_false(self, symbol: int) -> bool:
        return symbol == FALSE

    def symbols(self, x: int, classes: Sequence[IntSet]) -> list[int]:
        unclaimed, domain = dict(self._cases[x]), sorted(self._cases[x])
        groups = [[*map(unclaimed.pop, _common(values, domain))] for values in paced(classes)]
        return [*map(self._symbol, [*groups, [*unclaimed.values()]])]

    def _symbol(self, truths: list[Operand]) -> int:
        if not truths:
            return FALSE
        self.truths.append(truths)
        return len(self.truths) - 1


def symbols_of(p: Poster | Spelling, x: int, classes: Sequence[IntSet]) -> list[int]:
    """A literal for `x` lying in each of these disjoint sets, and a last one for lying in none."""
    if isinstance(p, Spelling):
        return p.symbols(x, classes)
    known = [part for values in paced(classes) for part in values.ranges]
    rest = IntSet(sorted(known)).complement(p.lb(x), p.ub(x))
    if not p.encode(x, _MOST_LITERALS) or p.size(x) > _MOST_LITERALS:
        return [p.reify(SET_IN, x, values) for values in (*classes, rest)]
    domain = p.values(x)
    members = [_common(values, domain) for values in paced((*classes, rest))]
    return [_membership(p, x, values, domain) for values in members]


def _common(values: IntSet, domain: list[int]) -> list[int]:
    return [
        value
        for lo, hi in values.ranges
        for value in domain[bisect_left(domain, lo) : bisect_right(domain, hi)]
    ]


def _membership(p: Poster, x: int, values: list[int], domain: list[int]) -> int:
    if len(values) < 2:
        return p.eq(x, values[0]) if values else FALSE
    if values == domain[: len(values)]:
        return p.le(x, values[-1])
    if values == domain[-len(values) :]:
        return p.ge(x, values[0])
    if len(values) == len(domain) - 1:
        return p.eq(x, sum(domain) - sum(values)) ^ 1
    return p.any_of([p.eq(x, value) for value in values])


def unfold(
    p: Poster | Spelling,
    symbols: Sequence[list[int]],
    transitions: Sequence[Transitions],
    start: int,
    finals: Container[int],
) -> Graph | None:
    """The graph with these symbols and transitions in each layer, or None if it has no path.

    False symbols lose their arcs, states on no path go, and those with the same arcs merge. Layers
    may share their transitions. Weights on final states take a last layer with one true symbol.
    """
    live = [[not p.is_false(lit) for lit in lits] + [True] for lits in symbols]  # the last is ANY
    reached = [{start}]
    for arcs, is_live in zip(transitions, live, strict=True):
        leaving = map(paced, [arcs[state] for state in reached[-1]])
        reached.append({head for row in leaving for symbol, head, _ in row if is_live[symbol]})
    below = {state: 0 for state in reached.pop() if state in finals}
    graph = []
    for at in reversed(range(len(symbols))):
        arcs, is_live = transitions[at], live[at]
        nodes: dict[tuple[Arc, ...], int] = {}
        numbers = {}
        for state in reached[at]:
            kept = {
                (symbol, below[head], weight)
                for symbol, head, weight in paced(arcs[state])
                if head in below and is_live[symbol]
            }
            if kept:
                numbers[state] = nodes.setdefault(tuple(sorted(kept)), len(nodes))
        graph.append(Layer(symbols[at], list(nodes)))
        below = numbers
    return graph[::-1] if below else None


def count_arcs(graph: Graph) -> int:
    return sum(len(arcs) for layer in graph for arcs in paced(layer.nodes))


def heads_by_symbol(arcs: Sequence[Arc]) -> dict[int, set[int]]:
    heads: dict[int, set[int]] = {}
    for symbol, head, _ in paced(arcs):
        heads.setdefault(symbol, set()).add(head)
    return heads


def weight_range(graph: Graph) -> tuple[int, int]:
    """The weights of the lightest and the heaviest path."""
    least, most = [0], [0]
    for layer in reversed(graph):
        spend(10 * sum(map(len, layer.nodes)))
        least = [min(least[head] + weight for _, head, weight in arcs) for arcs in layer.nodes]
        most = [max(most[head] + weight for _, head, weight in arcs) for arcs in layer.nodes]
    return least[0], most[0]
