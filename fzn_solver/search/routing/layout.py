"""How a model's variables spell routes."""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced
from fzn_solver.model.structure import Operand
from fzn_solver.search.routing.problem import Tours, Vehicle
from fzn_solver.standard import Callable, Iterable, Iterator

Wishes = list[tuple[int, int]]  # variables and their values
NO_POSITIONS = -1, -1


# A tail, a head, a context, a choice, two positions and a sign. The leg is used if the context and
# the choice hold, but what the context alone fixes is some other leg's doing. The sign is 0 if it
# only shows whose the variables are, and -1 if it takes back what is counted twice.
Leg = tuple[int, int, Wishes, Wishes, tuple[int, int], int]


class Layout:
    is_by_position = False

    def __init__(self, side: int, layers: int = 1) -> None:
        self.side, self.layers = side, layers
        # One layer may leave these to be found from what accumulates.
        self.vehicles: list[Vehicle] = []
        self.customers: list[int] = []

    def legs(self, layer: int) -> Iterator[Leg]:
        raise NotImplementedError

    def skip(self, layer: int, place: int) -> Wishes | None:
        """What says that the layer does not visit the place, if anything can."""
        return None

    def wishes(self, tours: Tours) -> Iterator[tuple[int, int, Wishes]]:
        """Those for each leg in turn, after its ends."""
        raise NotImplementedError

    def tours(self, value_of: Callable[[int], int]) -> Tours:
        """Of a solution."""
        raise NotImplementedError


class Graph(Layout):
    """A layout in which each leg has a choice of its own."""

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        raise NotImplementedError

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        raise NotImplementedError

    def evidence(self, layer: int, tail: int, head: int) -> Wishes:
        """The choice, and what follows from it in ways that partial evaluation cannot see."""
        return self.choice(layer, tail, head)

    def is_used(self, layer: int, tail: int, head: int, value_of: Callable[[int], int]) -> bool:
        return all(value_of(x) == value for x, value in self.choice(layer, tail, head))

    def legs(self, layer: int) -> Iterator[Leg]:
        for tail in range(self.side):
            for head in self.heads(layer, tail):
                yield tail, head, [], self.evidence(layer, tail, head), NO_POSITIONS, 1

    def wishes(self, tours: Tours) -> Iterator[tuple[int, int, Wishes]]:
        for (layer, start, end), tour in zip(self.vehicles, tours, strict=True):
            for tail, head in pairwise([start, *tour, end]):
                if tail != head:
                    yield tail, head, self.choice(layer, tail, head)
                elif self.layers > 1 or not any(tours):
                    yield tail, tail, self.skip(layer, tail) or []
        for place in sorted(set(self.customers).difference(*tours)):
            for layer in range(self.layers):
                yield place, place, self.skip(layer, place) or []

    def tours(self, value_of: Callable[[int], int]) -> Tours:
        left = set(self.customers)
        tours: Tours = []
        for layer, place, _ in self.vehicles:
            tours.append([])
            while (head := self._follow(layer, place, left, value_of)) is not None:
                tours[-1].append(place := head)
                left.remove(place)
        return tours

    def _follow(
        self, layer: int, tail: int, left: set[int], value_of: Callable[[int], int]
    ) -> int | None:
        for head in paced(self.heads(layer, tail)):
            if head in left and self.is_used(layer, tail, head, value_of):
                return head
        return None


class Reversed(Graph):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.side)
        self._graph, self.customers = graph, graph.customers
        self.vehicles = [Vehicle(0, end, start) for _, start, end in graph.vehicles]
        self._tails: list[list[int]] = [[] for _ in range(graph.side)]
        for tail in range(graph.side):
            for head in paced(graph.heads(0, tail)):
                self._tails[head].append(tail)

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        return self._tails[tail]

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        return self._graph.choice(layer, head, tail)

    def evidence(self, layer: int, tail: int, head: int) -> Wishes:
        return self._graph.evidence(layer, head, tail)

    def is_used(self, layer: int, tail: int, head: int, value_of: Callable[[int], int]) -> bool:
        return self._graph.is_used(layer, head, tail, value_of)

    def skip(self, layer: int, place: int) -> Wishes | None:
        return self._graph.skip(layer, place)


def wish(x: Operand, value: int) -> Wishes:
    """The engine holds the operands of a global, so their scale is 1 or -1."""
    scale, variable, offset = x
    return [(variable, (value - offset) * scale)] if scale else []
