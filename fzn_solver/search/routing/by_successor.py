"""Routes spelt by each node's successor. By predecessor they are the same routes, backwards."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Operand, Tour
from fzn_solver.search.routing.layout import Graph, Leg, Wishes, wish
from fzn_solver.search.routing.problem import Vehicle


class Successors(Graph):
    """One tour for all vehicles, or a subcircuit for each."""

    def __init__(self, model: NormalModel, tours: list[Tour]) -> None:
        self._tours = tours
        self._domains = [[_values(model, x) for x in tour.successors] for tour in tours]
        # Without a circuit, the ends of routes need no successors.
        last = max(values[-1] for values in self._domains[0]) - tours[0].first
        super().__init__(max(len(tours[0].successors), last + 1), len(tours))

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        first, domains = self._tours[layer].first, self._domains[layer]
        values = domains[tail] if tail < len(domains) else []
        return [v - first for v in values if v - first != tail and 0 <= v - first < self.side]

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        successors, first, _ = self._tours[layer]
        return wish(successors[tail], first + head)

    def skip(self, layer: int, place: int) -> Wishes | None:
        _, first, may_skip = self._tours[layer]
        domains = self._domains[layer]
        if may_skip and place < len(domains) and first + place in domains[place]:
            return self.choice(layer, place, place)
        return None


def _values(model: NormalModel, x: Operand) -> list[int]:
    scale, variable, offset = x
    return sorted(scale * v + offset for v in model.domain(variable)) if scale else [offset]


class Labelled(Graph):
    """One tour whose nodes carry their vehicle's label, as a layer for each vehicle. Every layer
    calls its depots by the places of the first vehicle's, so that equal tables can be shared."""

    def __init__(self, tour: Graph, labels: dict[int, int], values: list[int]) -> None:
        super().__init__(tour.side, len(values))
        self._tour, self._labels, self._values = tour, labels, values
        _, self._start, self._end = tour.vehicles[0]
        self.customers = tour.customers
        self.vehicles = [Vehicle(layer, self._start, self._end) for layer in range(self.layers)]
        self._are_customers = set(self.customers)

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        if tail not in self._are_customers and tail != self._start:
            return []
        _, start, end = self._tour.vehicles[layer]
        heads = self._tour.heads(0, start if tail == self._start else tail)
        return [self._end if j == end else j for j in heads if j == end or j in self._are_customers]

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        _, start, end = self._tour.vehicles[layer]
        arc = start if tail == self._start else tail, end if head == self._end else head
        return self._label(layer, tail) + self._tour.choice(0, *arc)

    def legs(self, layer: int) -> Iterator[Leg]:
        for tail in [self._start, *self.customers]:
            for head in self.heads(layer, tail):
                yield Leg(tail, head, [], self.choice(layer, tail, head) + self._label(layer, head))

    def skip(self, layer: int, place: int) -> Wishes | None:
        return self._tour.skip(0, place) if place in self._are_customers else None

    def _label(self, layer: int, place: int) -> Wishes:
        return [(self._labels[place], self._values[layer])] if place in self._labels else []
