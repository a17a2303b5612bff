"""Routes spelt by each node's successor. By predecessor they are the same routes, backwards."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.intset import IntSet
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Operand, Tour
from fzn_solver.search.routing.layout import NO_POSITIONS, Graph, Leg, Wishes, wish
from fzn_solver.search.routing.problem import Vehicle
from fzn_solver.standard import Iterable, Iterator


class Successors(Graph):
    """One tour for all vehicles, or a subcircuit for each."""

    def __init__(self, model: NormalModel, tours: list[Tour]) -> None:
        self._tours = tours
        count = len(tours[0].successors)
        # Without a circuit, the ends of routes need no successors.
        domains = [[_places(model, x, first, 2 * count) for x in xs] for xs, first, _ in tours]
        super().__init__(max(count, *(at[-1] + 1 for at in domains[0] if at)), len(tours))
        self._loops = [{at for at, heads in enumerate(each) if at in heads} for each in domains]
        self._heads = [
            [
                [head for head in paced(heads) if head != at and head < self.side]
                for at, heads in enumerate(each)
            ]
            + [[]] * (self.side - count)
            for each in domains
        ]

    def heads(self, layer: int, tail: int) -> Iterable[int]:
        return self._heads[layer][tail]

    def choice(self, layer: int, tail: int, head: int) -> Wishes:
        successors, first, _ = self._tours[layer]
        return wish(successors[tail], first + head)

    def legs(self, layer: int) -> Iterator[Leg]:
        successors, first, _ = self._tours[layer]
        for tail, (scale, x, offset) in enumerate(successors):
            for head in self._heads[layer][tail]:
                choice = [(x, (first + head - offset) * scale)] if scale else []
                yield tail, head, [], choice, NO_POSITIONS, 1

    def skip(self, layer: int, place: int) -> Wishes | None:
        if self._tours[layer].may_skip and place in self._loops[layer]:
            return self.choice(layer, place, place)
        return None


def _places(model: NormalModel, x: Operand, first: int, most: int) -> list[int]:
    scale, variable, offset = x
    domain = model.domain(variable) if scale else IntSet.between(0, 0)
    ends = sorted(sorted(scale * end + offset - first for end in part) for part in domain.ranges)
    return [place for lo, hi in ends for place in range(max(lo, 0), min(hi, most) + 1)]


class Labelled(Graph):
    """One tour whose nodes carry their vehicle's label, as a layer for each vehicle. Every layer
    calls its depots by the places of the first vehicle's, so that equal tables can be shared."""

    def __init__(
        self, tour: Graph, is_open: bytes, labels: dict[int, int], values: list[int]
    ) -> None:
        super().__init__(tour.side, len(values))
        self._tour, self._labels, self._values = tour, labels, values
        _, self._start, self._end = tour.vehicles[0]
        self.customers = tour.customers
        self.vehicles = [Vehicle(layer, self._start, self._end) for layer in range(self.layers)]
        self._are_customers = set(self.customers)
        self._inner = [
            leg
            for leg in paced(tour.legs(0))
            if is_open[leg[0] * self.side + leg[1]] and self._are_customers.issuperset(leg[:2])
        ]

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
        labels = [self._label(layer, place) for place in range(self.side)]
        for tail, head, _, choice, _, _ in self._inner:
            yield tail, head, [], labels[tail] + choice + labels[head], NO_POSITIONS, 1
        _, _, end = self._tour.vehicles[layer]
        ends = [(tail, self._end) for tail in self.customers if end in self._tour.heads(0, tail)]
        for tail, head in [
            *((self._start, head) for head in self.heads(layer, self._start)),
            *ends,
        ]:
            yield tail, head, [], self.choice(layer, tail, head) + labels[head], NO_POSITIONS, 1

    def skip(self, layer: int, place: int) -> Wishes | None:
        return self._tour.skip(0, place) if place in self._are_customers else None

    def _label(self, layer: int, place: int) -> Wishes:
        return [(self._labels[place], self._values[layer])] if place in self._labels else []
