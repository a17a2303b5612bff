"""Vehicles that differ only in what a visit means to them, such as its weight in their own load.

They share one tour's legs, so the model is evaluated for each visit, not for each leg, of each.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.search.routing.fixings import Fixings
from fzn_solver.search.routing.layout import Graph, Wishes
from fzn_solver.search.routing.problem import Layer, Problem
from fzn_solver.search.routing.reading import Reading
from fzn_solver.standard import Iterator, defaultdict

_SAMPLE = 16  # legs of each vehicle
_WORK_PER_VISIT = 400


class Fleet:
    """`labels` has the variable that names each customer's vehicle, and `values` their names."""

    def __init__(
        self, reading: Reading, graph: Graph, labels: dict[int, int], values: list[int]
    ) -> None:
        self._reading, self._graph, self._labels, self._values = reading, graph, labels, values
        # By variable: how directly a visit fixes it, the vehicle, the customer, and to what.
        self._effects: dict[int, list[tuple[int, int, int, float]]] = defaultdict(list)
        self._barred: list[list[int]] = [[] for _ in values]
        self.shares_legs = len(labels) == len(graph.customers)

    def survey(self, is_open: bytes) -> Iterator[int]:
        evaluator = self._reading.evaluator
        for vehicle, value in enumerate(self._values):
            for place, label in paced(self._labels.items()):
                is_possible = value in self._reading.model.domain(label)
                if not (is_possible and evaluator.assume([], [(label, value)])):
                    self._barred[vehicle].append(place)
                    continue
                # The highest label may be a cost, which the labels carry as a quantity.
                self.shares_legs &= evaluator.narrowed() <= self._reading.cost.weights.keys()
                for depth, (variable, result) in enumerate(evaluator.values().items()):
                    self._effects[variable].append((depth, vehicle, place, result))
            self.shares_legs = self.shares_legs and self._keeps_legs(vehicle, is_open)
            yield _WORK_PER_VISIT * len(self._labels)
        evaluator.retract()

    def _keeps_legs(self, vehicle: int, is_open: bytes) -> bool:
        """Whether a leg and the labels of its ends say no more together than apart."""
        graph, value = self._graph, self._values[vehicle]
        places = sorted(self._labels.keys() - self._barred[vehicle])
        for tail in places[vehicle % 3 :: len(places) // _SAMPLE + 1]:
            for head in [head for head in places if is_open[tail * graph.side + head]][-1:]:
                leg = graph.choice(0, tail, head)
                ends = [(self._labels[place], value) for place in (tail, head)]
                if not self._findings(leg + ends) <= self._findings(leg) | self._findings(ends):
                    return False
        return True

    def _findings(self, wishes: Wishes) -> set[object]:
        evaluator = self._reading.evaluator
        if not evaluator.assume([], wishes):
            return {None}
        return {*evaluator.values().items(), *evaluator.found()}

    def matters(self) -> bool:
        """Whether anything depends on which vehicle makes a visit."""
        reading, labels = self._reading, set(self._labels.values())
        lists = [each.items for each in reading.tallies] + [each.items for each in reading.counts]
        counted = {x for items in lists for _, x, _ in items}
        has_effects = any(self._barred) or not self._effects.keys() <= labels
        return has_effects or not self.shares_legs or not counted.isdisjoint(labels)

    def record(self, fixings: Fixings) -> None:
        for variable, effects in paced(self._effects.items()):
            if self._reading.model.bounds(variable) == (0, 1):
                effects = [each for each in effects if each[3] != fixings.default(variable)]
            places = {place for _, _, place, _ in effects}
            if len(places) > max(len(self._labels) // 4, 4):  # as whether a vehicle is used
                _, vehicle, _, value = min(effects)
                fixings.tie_to_legs(variable, self._first_legs(vehicle), value)
            else:
                own = min(effects)[2] if effects else None
                fixings.tie_to_visits(variable, [each[1:] for each in effects if each[2] == own])
        labels = set(self._labels.values())
        for items, _, (scale, count, offset) in self._reading.counts:
            if (scale, offset) == (1, 0) and labels == {x for scale, x, _ in items if scale}:
                legs = [leg for at in range(len(self._values)) for leg in self._first_legs(at)]
                fixings.tie_to_legs(count, legs, 1)

    def _first_legs(self, vehicle: int) -> list[int]:
        graph = self._graph
        return [graph.vehicles[vehicle].start * graph.side + place for place in graph.customers]

    def divide(self, problem: Problem) -> None:
        """Gives each vehicle a layer, which shares all the tables that it can."""
        (common,), side = problem.layers, problem.side
        problem.layers = []
        for vehicle, barred in enumerate(self._barred):
            layer = Layer(common.is_open[:] if barred else common.is_open, common.costs)
            layer.quantities, layer.marks = common.quantities, common.marks
            layer.leg_weights = common.leg_weights
            for place in paced(barred):
                layer.is_open[place * side : (place + 1) * side] = bytes(side)
                layer.is_open[place::side] = bytes(side)
            for place in paced(problem.customers):
                own = problem.own_weights.get((vehicle, place), {})
                layer.visit_weights[place] = common.visit_weights.get(place, {}) | own
                if cost := problem.own_costs.get((vehicle, place)):
                    layer.costs = layer.costs[:] if layer.costs is common.costs else layer.costs
                    for leg in range(place * side, (place + 1) * side):
                        layer.costs[leg] += cost
            problem.layers.append(layer)
        problem.vehicles = [each._replace(layer=at) for at, each in enumerate(problem.vehicles)]
