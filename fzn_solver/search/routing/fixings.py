"""The values that legs give to variables, and so what a linear expression weighs on each leg.

A variable has its *default* while none of its legs is used. Legs are numbered through all layers.
"""

from __future__ import annotations

from array import array

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.routing.evaluator import Evaluator
from cython.cimports.fzn_solver.search.routing.records import NOWHERE, Fixing

from fzn_solver.search.routing.problem import Table


@cython.final
@cython.cclass
class Fixings:
    """A *star* is the legs from a place, numbered like it, or to it, numbered from `side`."""

    evaluator: Evaluator
    side: Index
    area: Index
    defaults: vector[cython.double]  # these four by variable
    is_determined: vector[cython.char]
    fixings: vector[vector[Fixing]]
    pending: vector[vector[Fixing]]  # of the layer at hand
    ties: vector[vector[Fixing]]  # to visits, numbered `vehicle * side + customer`
    recent: vector[Index]  # the variables that have those
    is_open: vector[cython.char]
    degrees: vector[Index]  # by layer, then star
    is_customer: vector[cython.char]
    counts: vector[Index]  # by star
    weights: vector[cython.double]  # by leg
    weighed: vector[Index]
    # The customers whose visits alone determine a variable.
    visited = cython.declare(dict, visibility="readonly")
    # By vehicle and customer, the part of the last weighing that is tied to visits.
    own_weights = cython.declare(dict, visibility="readonly")
    work = cython.declare(Value, visibility="readonly")

    def __init__(self, evaluator: Evaluator, side: Index, layers: Index) -> None:
        self.evaluator, self.side, self.area = evaluator, side, side * side
        count: Index = evaluator.uses.size()
        announce(81.0 * count + 9.0 * layers * self.area)
        self.defaults.resize(count)
        self.is_determined.resize(count)
        self.fixings.resize(count)
        self.pending.resize(count)
        self.ties.resize(count)
        self.is_open.resize(layers * self.area)
        self.weights.resize(layers * self.area)
        self.degrees.resize(2 * layers * side)
        self.is_customer.resize(side)
        self.visited = {}

    def set_defaults(self, values: dict[int, float]) -> None:
        for variable, value in values.items():
            self.defaults[variable] = value

    def default(self, variable: Index) -> float:
        return self.defaults[variable]

    def determines(self, variable: Index) -> bool:
        return bool(self.is_determined[variable])

    def record(self, layer: Index, tail: Index, head: Index, sign: Index) -> None:
        """What the evaluator has just found, but for what the context alone fixes."""
        evaluator = self.evaluator
        leg: Index = layer * self.area + tail * self.side + head
        for depth in range(evaluator.given, evaluator.fixed.size()):
            variable: Index = evaluator.fixed[depth]
            value: float = evaluator.least[2 * variable]
            self.is_determined[variable] = True
            if sign and not (evaluator.is_switch[variable] and value == self.defaults[variable]):
                if self.pending[variable].empty():
                    self.recent.push_back(variable)
                value = value if sign > 0 else 2 * self.defaults[variable] - value
                self.pending[variable].push_back(Fixing(value, leg, depth))
        if sign > 0:
            self.is_open[leg] = True
            self.degrees[2 * layer * self.side + tail] += 1
            self.degrees[(2 * layer + 1) * self.side + head] += 1

    def tie_to_legs(self, variable: Index, legs: list[int], value: float) -> None:
        """In place of what has been recorded."""
        self.is_determined[variable] = True
        self.fixings[variable].clear()
        self.visited.pop(variable, None)
        for leg in legs:
            self.fixings[variable].push_back(Fixing(value, leg, 0))

    def tie_to_visits(self, variable: Index, visits: list[tuple[int, int, float]]) -> None:
        """Each is a vehicle of a `Fleet`, a customer and a value."""
        self.tie_to_legs(variable, [], 0)
        for vehicle, place, value in visits:
            self.ties[variable].push_back(Fixing(value, vehicle * self.side + place, 0))
            self.visited[variable] = {place}

    def open_legs(self, layer: Index) -> bytes:
        return bytes([self.is_open[layer * self.area + leg] for leg in range(self.area)])

    def close_layer(self, layer: Index, customers: list[int], is_by_position: bool) -> None:
        for place in customers:
            self.is_customer[place] = True
        for variable in self.recent:
            pending = cython.address(self.pending[variable])
            spend(pending.size())
            self.work += 5 + 2 * pending.size()
            star: Index = NOWHERE
            if not is_by_position and pending.size() > 1:
                star = self._own_star(layer, variable)
            for fixing in pending[0]:
                if star == NOWHERE or star == self._star(fixing.leg, star >= self.side):
                    self.fixings[variable].push_back(fixing)
            pending.clear()
            pending.shrink_to_fit()
        self.recent.clear()

    def _own_star(self, layer: Index, variable: Index) -> Index:
        """Of the stars whose legs all fix it, the one that does so most directly. The others only
        repeat that."""
        pending = cython.address(self.pending[variable])
        degrees = cython.address(self.degrees[2 * layer * self.side])
        self.counts.assign(2 * self.side, 0)
        own: Index = NOWHERE
        depth: Index = 1 << 30
        is_uniform: cython.bint = True
        customers = set()
        for fixing in pending[0]:
            is_uniform &= fixing.value == pending[0][0].value
            for is_inward in range(2):
                star = self._star(fixing.leg, is_inward)
                self.counts[star] += 1
                if self.counts[star] == degrees[star] > 1:
                    if self.is_customer[star % self.side]:
                        customers.add(star % self.side)
                    if fixing.depth < depth:
                        own, depth = star, fixing.depth
        if len(customers) > max(self.side // 4, 4):  # as whether a vehicle is used
            return self._depot_star(pending)
        if is_uniform and customers and pending[0][0].value != self.defaults[variable]:
            self.visited[variable] = customers
        # Prizes all go on the legs that leave, so that they cannot pass for distances.
        outward: Index = own - self.side
        return outward if outward >= 0 and self.counts[outward] == degrees[outward] > 1 else own

    @cython.cfunc
    def _depot_star(self, pending: cython.pointer[vector[Fixing]]) -> Index:
        for fixing in pending[0]:
            if not self.is_customer[self._star(fixing.leg, False)]:
                return self._star(fixing.leg, False)
        return NOWHERE

    @cython.cfunc
    def _star(self, leg: Index, is_inward: Index) -> Index:
        return self.side + leg % self.side if is_inward else leg % self.area // self.side

    def weigh(self, terms: dict[int, int], test: int | None = None) -> None:
        """Adds up the terms on each leg; with a `test`, whether each variable has that value."""
        for leg in self.weighed:
            self.weights[leg] = 0
        self.weighed.clear()
        self.own_weights = {}
        variable: Index
        weight: float
        is_test: cython.bint = test is not None
        wanted: float = test or 0
        for variable, weight in terms.items():
            spend(5 + self.fixings[variable].size())
            self.work += 5 + self.fixings[variable].size()
            for fixing in self.fixings[variable]:
                change: float = fixing.value - self.defaults[variable]
                if is_test:
                    change = fixing.value == wanted
                if not self.weights[fixing.leg]:
                    self.weighed.push_back(fixing.leg)
                self.weights[fixing.leg] += weight * change
            self.work += self.ties[variable].size()
            for fixing in self.ties[variable]:
                change = fixing.value - self.defaults[variable]
                if is_test:
                    change = fixing.value == wanted
                if change:
                    visit = fixing.leg // self.side, fixing.leg % self.side
                    self.own_weights[visit] = self.own_weights.get(visit, 0.0) + weight * change

    def take_visits(self) -> dict[tuple[int, int], float]:
        """By layer and customer, the weights that are the same on a whole star. They leave it."""
        visits: dict[tuple[int, int], float] = {}
        is_seen: vector[cython.char] = vector[cython.char]()
        is_seen.resize(self.degrees.size())
        for is_inward in range(2):
            for leg in self.weighed:
                layer: Index = leg // self.area
                star = self._star(leg, is_inward)
                weight: float = self.weights[leg]
                place: Index = star % self.side
                if weight and self.is_customer[place] and not is_seen[2 * layer * self.side + star]:
                    is_seen[2 * layer * self.side + star] = True
                    if self._take_star(layer, place, is_inward, weight):
                        visits[layer, place] = visits.get((layer, place), 0.0) + weight
        return {key: weight for key, weight in visits.items() if weight}

    @cython.cfunc
    def _take_star(
        self, layer: Index, place: Index, is_inward: Index, weight: float
    ) -> cython.bint:
        first: Index = layer * self.area + (place if is_inward else place * self.side)
        stride: Index = self.side if is_inward else 1
        for other in range(self.side):
            if (
                self.is_open[first + other * stride]
                and self.weights[first + other * stride] != weight
            ):
                return False
        for other in range(self.side):
            self.weights[first + other * stride] = 0
        return True

    def weighed_layers(self) -> set[int]:
        return {leg // self.area for leg in self.weighed if self.weights[leg]}

    def table(self, layer: Index) -> Table:
        table = array("d", [0.0]) * self.area
        address: cython.size_t = table.buffer_info()[0]
        cells = cython.cast(cython.pointer[cython.double], address)
        for leg in range(self.area):
            cells[leg] = self.weights[layer * self.area + leg]
        self.work += self.area
        return table
