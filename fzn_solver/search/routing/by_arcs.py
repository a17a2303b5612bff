"""Routes spelt by a 0/1 variable for each arc, or for each arc and vehicle.

A node is a row that balances its arcs in and out, or a pair of rows that each allow it one arc.
An arc that lacks a node at one end has the depot there.
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.budget.steps import paced
from fzn_solver.model.normal import NormalModel
from fzn_solver.search.routing.evaluator import Evaluator
from fzn_solver.search.routing.layout import Graph, Wishes
from fzn_solver.standard import Iterable, NamedTuple, defaultdict

Arc = tuple[int, int]  # a variable, and its value if the arc is used
Star = list[Arc]

_FEWEST_NODES = 5
_SAMPLE = 6  # arcs of a star, which are asked whose it is


class Node(NamedTuple):
    leaving: Star
    entering: Star


class Arcs(Graph):
    """The last place is the depot that has no rows."""

    def __init__(self, layers: list[list[Node]], is_balanced: bool) -> None:
        super().__init__(len(layers[0]) + 1, len(layers))
        self.is_balanced = is_balanced
        self._arcs = [_arcs_by_ends(nodes) for nodes in layers]

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        return [head for head in self._arcs[layer][tail] if head != tail]

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        arc = self._arcs[layer][tail].get(head)
        return [] if arc is None else [arc]

    def skip(self, layer: int, place: int) -> Wishes | None:
        arcs = self._arcs[layer][place]
        if place in arcs:
            return self.choice(layer, place, place)
        if self.is_balanced or place == self.side - 1:
            return [(arc[0], 1 - arc[1]) for arc in arcs.values() if arc is not None]
        return None

    def has_loops_ruled_out(self) -> bool:
        """As an assignment would not."""
        return not any(place in arcs for place, arcs in enumerate(self._arcs[0]))


def _arcs_by_ends(nodes: list[Node]) -> list[dict[int, Arc | None]]:
    """A node that lacks a star has lost it to presolve, with only the depot left on that side."""
    depot = len(nodes)
    heads = {arc: at for at, node in enumerate(nodes) for arc in paced(node.entering)}
    arcs: list[dict[int, Arc | None]] = [
        {heads.pop(arc, depot): arc for arc in paced(node.leaving)} or {depot: None}
        for node in nodes
    ]
    arcs.append({at: None for at, node in enumerate(nodes) if not node.entering})
    arcs[depot] |= {head: arc for arc, head in heads.items()}
    return arcs


class Stars:
    """Sorts the equations with unit weights. This is cheap, and says whether to go on."""

    def __init__(self, model: NormalModel, places: list[int]) -> None:
        balances: list[Node] = []
        degrees: list[Star] = []
        self.size = 0
        for place in places:
            row = model.row(place)
            assert row is not None
            self.size += len(row.terms)
            plus = [x for x, weight in paced(row.terms.items()) if weight > 0]
            minus = [x for x, weight in row.terms.items() if weight < 0]
            for more, less, limit in ((plus, minus, row.limit), (minus, plus, -row.limit)):
                if limit + len(less) == 1:
                    degrees.append([*((x, 1) for x in more), *((x, 0) for x in less)])
                    break
            else:
                if row.limit == 0 and plus and minus:
                    balances.append(Node([(x, 1) for x in plus], [(x, 1) for x in minus]))
        self._balanced = _balanced_layers(balances)
        self._halves = [] if self._balanced else _degree_layers(degrees)

    def __bool__(self) -> bool:
        return bool(self._balanced or self._halves)

    def layout(self, evaluator: Evaluator) -> Arcs | None:
        layers = self._balanced or [_paired(evaluator, *halves) for halves in self._halves]
        if len({len(nodes) for nodes in layers}) > 1:
            return None
        # Either direction will do, as long as all vehicles have the same.
        layers = [
            nodes if _is_row_major(nodes) else [Node(b, a) for a, b in nodes] for nodes in layers
        ]
        return Arcs(layers, bool(self._balanced))


def _is_row_major(nodes: list[Node]) -> bool:
    def span(star: Star) -> int:
        arcs = [x for x, value in star if value]
        return max(arcs, default=0) - min(arcs, default=0)

    return sum(span(node.leaving) - span(node.entering) for node in nodes) <= 0


def _two_colourings(rows: list[dict[Arc, bool]]) -> list[dict[int, bool]]:
    """Of each connected set of rows: whether to flip a row, so that an arc has opposite sides in
    its two. A row is left out if it shares more with earlier ones than a node can."""
    holders: dict[Arc, list[int]] = defaultdict(list)
    for at, row in enumerate(rows):
        shared = Counter(other for arc in paced(row) for other in holders[arc])
        if max(shared.values(), default=0) <= 2 and all(len(holders[arc]) < 2 for arc in row):
            for arc in row:
                holders[arc].append(at)
    left = dict.fromkeys(sorted({at for both in holders.values() for at in both}))
    found = []
    while left:
        queue = [next(iter(left))]
        flips, is_consistent = {queue[0]: False}, True
        for at in queue:
            del left[at]
            for arc, side in paced(rows[at].items()):
                for other in holders[arc]:
                    flip = (side ^ flips[at]) == rows[other][arc]
                    if other not in flips:
                        flips[other] = flip
                        queue.append(other)
                    is_consistent &= other == at or flips[other] == flip
        if is_consistent and len(flips) >= _FEWEST_NODES:
            found.append(dict(sorted(flips.items())))
    return found


def _balanced_layers(nodes: list[Node]) -> list[list[Node]]:
    rows = [dict.fromkeys(a, True) | dict.fromkeys(b, False) for a, b in nodes]
    return [
        [Node(*nodes[at][::-1]) if flip else nodes[at] for at, flip in flips.items()]
        for flips in _two_colourings(rows)
    ]


def _degree_layers(stars: list[Star]) -> list[tuple[list[Star], list[Star]]]:
    found = []
    for flips in _two_colourings([dict.fromkeys(star, True) for star in stars]):
        leaving = [stars[at] for at, flip in flips.items() if not flip]
        entering = [stars[at] for at, flip in flips.items() if flip]
        if abs(len(leaving) - len(entering)) * _FEWEST_NODES < len(flips):
            found.append((leaving, entering))
    return found


def _paired(evaluator: Evaluator, leaving: list[Star], entering: list[Star]) -> list[Node]:
    """Two stars are one node's if they have a variable in common; the rest go by their order."""
    marked = {x: at for at, star in enumerate(entering) for x in _marks(evaluator, star)}
    free = dict(enumerate(entering))
    partners: list[Star | None] = []
    for star in leaving:
        votes = Counter(marked[x] for x in _marks(evaluator, star) if x in marked)
        partners.append(free.pop(votes.most_common(1)[0][0], None) if votes else None)
    rest = iter(free.values())
    nodes = [Node(a, b or next(rest, [])) for a, b in zip(leaving, partners, strict=True)]
    return nodes + [Node([], star) for star in rest]


def _marks(evaluator: Evaluator, star: Star) -> list[int]:
    """Variables of the star's own node: that for not visiting it, or those on several arcs."""
    counts: Counter[int] = Counter()
    for arc in star[:: len(star) // _SAMPLE + 1]:
        if evaluator.assume([], [arc]):
            counts.update({x >> 1 for tail, head, _ in evaluator.found() for x in (tail, head)})
    evaluator.retract()
    return [x for x, count in counts.items() if count > 1] or [x for x, on in star if not on]
