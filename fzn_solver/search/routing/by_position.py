"""Routes spelt as sequences, whose neighbours `x[p]` and `x[p + 1]` are looked up in a matrix.

One pair of positions in the middle stands for all. A value that may repeat is the depot: it either
pads a sequence, or separates the routes in it.
"""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Cell, Element
from fzn_solver.search.routing.layout import NO_POSITIONS, Layout, Leg, Wishes
from fzn_solver.search.routing.problem import Tours, Vehicle
from fzn_solver.search.routing.reading import Reading
from fzn_solver.search.routing.trials import can_hold
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Callable, Iterator

_FEWEST_VALUES, _MOST_VALUES = 6, 2000
_SHORTEST = 3
_OPENINGS = 24  # second customers that are tried after each first
_SCOUTS = 4  # legs that are tried at each other position


class Sequences(Layout):
    """A place is a value less the lowest. Without a `pad`, the last place is the depot."""

    is_by_position = True

    def __init__(
        self, chains: list[list[int]], values: list[int], pad: int | None, anchor: Wishes
    ) -> None:
        super().__init__(values[-1] - values[0] + 2, len(chains))
        self.chains, self.pad, self._anchor, self._lowest = chains, pad, anchor, values[0]
        self._depot = self.side - 1 if pad is None else pad - values[0]
        self.customers = [value - values[0] for value in values if value != pad]
        self.vehicles = [Vehicle(layer, self._depot, self._depot) for layer in range(len(chains))]
        self._is_separated = False

    def separate(self) -> None:
        self._is_separated = True
        self.vehicles *= max(len(self.chains[0]) - len(self.customers), 0) + 1

    def legs(self, layer: int) -> Iterator[Leg]:
        chain, depot, at = self.chains[layer], self._depot, self._at
        middle, last = (len(chain) - 1) // 2, len(chain) - 1
        heads = self.customers if self.pad is None else [*self.customers, depot]
        choices = [(head, at(chain[middle + 1], head)) for head in heads]
        for tail in heads if self._is_separated else self.customers:
            context = at(chain[middle], tail)
            for head, choice in choices:
                if head != tail:
                    yield tail, head, context, choice, (middle, middle + 1), 1
        for place in [] if self._is_separated else self.customers:
            yield depot, place, self._anchor, at(chain[0], place), (-1, 0), 1
        for place in self.customers if self.pad is None else []:
            yield place, depot, self._anchor, at(chain[last], place), (last, last + 1), 1
            yield place, depot, [], at(chain[middle + 1], place), NO_POSITIONS, -1
        pairs = list(pairwise(self.customers))
        for position, (x, y) in enumerate(pairwise(chain)):
            for tail, head in pairs[position % _SCOUTS :: len(pairs) // _SCOUTS + 1]:
                yield tail, head, [], at(x, tail) + at(y, head), (position, position + 1), 0
        for tail in self.customers:
            for head in self.customers[:: len(self.customers) // _OPENINGS + 1]:
                if head != tail:
                    yield tail, head, [], at(chain[0], tail) + at(chain[1], head), (0, 1), 0
        for x in (chain[0], chain[last]):
            yield depot, depot, self._anchor, at(x, self.customers[-1]), NO_POSITIONS, 0

    def skip(self, layer: int, place: int) -> Wishes | None:
        return [] if place == self._depot and self.pad is not None else None

    def wishes(self, tours: Tours) -> Iterator[tuple[int, int, Wishes]]:
        if self._is_separated:
            tours = [[place for tour in tours if tour for place in (*tour, self._depot)]]
        yield self._depot, self._depot, self._anchor
        for chain, tour in zip(self.chains, tours, strict=True):
            padding = [] if self.pad is None else [self._depot] * len(chain)
            for x, leg in zip(chain, pairwise([self._depot, *tour, *padding]), strict=False):
                yield *leg, self._at(x, leg[1])

    def tours(self, value_of: Callable[[int], int]) -> Tours:
        tours: Tours = []
        for chain in self.chains:
            values = [value_of(x) for x in chain]
            for x, anchor in self._anchor:
                cycle = [value_of(x), *values]
                values = (
                    (2 * cycle)[cycle.index(anchor) + 1 :][: len(chain)] if anchor in cycle else []
                )
            tours.append([])
            for value in values:
                if value != self.pad:
                    tours[-1].append(self.place_of(value))
                elif self._is_separated and tours[-1]:
                    tours.append([])
        return (tours + [[] for _ in self.vehicles])[: len(self.vehicles)]

    def precedences(self, reading: Reading) -> Iterator[tuple[int, int]]:
        """Between the positions of values, which an inverse of the sequence holds."""
        for xs, x_first, ys, y_first in reading.inverses:
            for sequence, ranks, first in ((xs, ys, y_first), (ys, xs, x_first)):
                order = [x for scale, x, _ in sequence if scale and x in self.chains[0]]
                places = {
                    x: self.place_of(v) for v, (scale, x, _) in enumerate(ranks, first) if scale
                }
                for x in places if order == self.chains[0] else ():
                    for y, gap in reading.later_than(2 * x, places).items():
                        if y % 2 == 0 and y >> 1 in places and gap >= 0:
                            yield places[x], places[y >> 1]

    def place_of(self, value: int) -> int:
        return value - self._lowest

    def _at(self, x: int, place: int) -> Wishes:
        return [(x, self._lowest + place)]


def find_sequences(space: Workspace, cells: list[Cell], lookups: list[Element]) -> Sequences | None:
    model = space.model
    pairs = [(cell.row, cell.column) for cell in cells]
    follows = {x[1]: y[1] for x, y in pairs if x[0] and y[0] and x[1] != y[1]}
    follows = follows or _by_flat_index(model, lookups)
    # The matrix may be indexed by the location of what is at a position.
    keys = {e.result[1]: e.selector[1] for e in lookups if e.result[0] and e.selector[0]}
    follows = {keys.get(x, x): keys.get(y, y) for x, y in follows.items()}

    def is_open(x: int) -> bool:
        return model.is_held(x) and len({*space.engine.root_bounds(space.variables.var(x))}) > 1

    chains, is_cycle = _chains({x: y for x, y in follows.items() if is_open(x) and is_open(y)})
    if not chains:
        return None
    values = _values(space, chains[0])
    if len(values) < _FEWEST_VALUES:
        return None

    def may_repeat(value: int, x: int = chains[0][-2], y: int = chains[0][-1]) -> bool:
        return can_hold(space, [(x, value), (y, value)])

    middle = len(chains[0]) // 2
    if any(may_repeat(value, chains[0][0], chains[0][middle]) for value in values[1:-1:3]):
        return None
    pad = next((value for value in (values[0], values[-1]) if may_repeat(value)), None)
    anchor: Wishes = []
    if is_cycle and pad is None:
        anchor = [(chains[0][0], model.bounds(chains[0][0])[0])]
        chains, values = [chains[0][1:]], [value for value in values if value != anchor[0][1]]
    sequences = Sequences(chains, values, pad, anchor)
    if pad is not None and len(chains) == 1:
        x, y = chains[0][middle - 1 : middle + 1]
        if any(can_hold(space, [(x, pad), (y, value)]) for value in values[1:-1]):
            sequences.separate()
    return sequences


def _values(space: Workspace, chain: list[int]) -> list[int]:
    """Those that some position can take."""
    lo, hi = (end(space.model.bounds(x)[at] for x in chain) for at, end in enumerate((min, max)))
    values = range(lo, hi + 1) if hi - lo < _MOST_VALUES else ()
    return [value for value in values if any(can_hold(space, [(x, value)]) for x in chain)]


def _by_flat_index(model: NormalModel, lookups: list[Element]) -> dict[int, int]:
    """The pairs in indices such as `n * x + y`."""
    follows = {}
    indices = [e.selector[1] for e in lookups if len(e.items) >= _FEWEST_VALUES**2]
    incidence = Incidence(model) if indices else None
    for index in paced(indices):
        assert incidence is not None
        for place in incidence.constraints_on(index):
            row = model.row(place) if place < model.item_count else None
            if row is not None and row.relation == "=" and len(row.terms) == 3:
                y, x = sorted(row.terms.keys() - {index}, key=lambda x: abs(row.terms[x]))[:2]
                if abs(row.terms[x]) >= _FEWEST_VALUES:
                    follows[x] = y
    return follows


def _chains(follows: dict[int, int]) -> tuple[list[list[int]], bool]:
    """Those that are about as long as the longest, and whether they are one cycle."""
    firsts = sorted(follows.keys() - follows.values())
    chains = []
    for x in firsts or sorted(follows)[:1]:
        chains.append([x])
        while x in follows and follows[x] != chains[-1][0]:
            chains[-1].append(x := follows.pop(x))
    longest = max([_SHORTEST, *map(len, chains)])
    return [chain for chain in chains if len(chain) >= max(longest // 2, _SHORTEST)], not firsts
