"""The routes of all vehicles, with what they cost and by how much they break the rules.

Rules are soft. What passes a ceiling is a time warp (Nagata, Bräysy and Dullaert, 2010), so that
the earliest and latest values at two stops price any leg between them in constant time.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.routing.network import Network
from cython.cimports.fzn_solver.search.routing.records import (
    APART,
    BEFORE,
    NOWHERE,
    TOGETHER,
    Mark,
    arrival,
    deadline,
    excess,
)

from fzn_solver.search.routing.problem import ENDLESS, Tours
from fzn_solver.standard import TYPE_CHECKING

_ENDLESS = cython.declare(cython.double, ENDLESS)


class Routes:
    """The rules are numbered: each quantity, closed legs, pairs, and then each sum.

    After changes, `refresh` brings a route up to date, and `assess` the whole."""

    if TYPE_CHECKING:
        stops: vector[vector[Index]]  # by route, its depots included
        earliest: vector[vector[float]]  # by route, then quantity * stops + rank
        latest: vector[vector[float]]
        route_of: vector[Index]  # by customer
        rank_of: vector[Index]
        totals: vector[float]  # by sum
        levels: vector[float]  # by term
        breaches: vector[float]  # by route * rules + rule, up to closed legs
        excesses: vector[float]  # by rule
        penalties: vector[float]  # for a unit of excess
        changed: vector[Index]  # the routes, since the last commit
        is_changed: vector[int]
        former: vector[vector[Index]]
        former_closed: vector[float]  # the number of such legs
        former_totals: vector[float]

    def __init__(self, network: Network) -> None:
        self.network = network
        count: Index = network.layers.size()
        self.cost = self.length = self.former_cost = self.former_length = 0.0
        self.relief = 0.0  # the penalty on sums, which is the most that they can repay
        self.work = 0
        self.rules = network.most_quantities + 1
        self.stops.resize(count)
        self.former.resize(count)
        self.former_closed.resize(count)
        self.earliest.resize(count)
        self.latest.resize(count)
        self.is_changed.resize(count)
        self.route_of.assign(network.side, NOWHERE)
        self.rank_of.resize(network.side)
        self.totals.resize(network.least.size())
        self.levels = network.term_floors
        self.breaches.resize(count * self.rules)
        self.excesses.resize(self.rules + 1 + self.totals.size())
        self.penalties.assign(self.excesses.size(), 1.0)
        self.load([[]] * count)

    def tours(self) -> Tours:
        return [
            [self.stops[route][rank] for rank in range(1, self.stops[route].size() - 1)]
            for route in range(self.stops.size())
        ]

    def load(self, tours: Tours) -> None:
        stops: vector[Index] = vector[Index]()
        route: Index
        for route, tour in enumerate(tours):
            stops.assign(1, self.network.starts[route])
            for place in tour:
                stops.push_back(place)
            stops.push_back(self.network.ends[route])
            self.assign(route, cython.address(stops))
        self.route_of.assign(self.network.side, NOWHERE)
        for route in range(self.stops.size()):
            self._locate(route)
            self.refresh(route)
        self.assess()
        self.commit()

    # Changes

    def insert(self, route: Index, rank: Index, place: Index) -> cython.void:
        """Behind the stop of that rank."""
        self._note(route)
        stops = cython.address(self.stops[route])
        self._count_leg(route, stops[0][rank], stops[0][rank + 1], -1)
        self._count_leg(route, stops[0][rank], place, 1)
        self._count_leg(route, place, stops[0][rank + 1], 1)
        self._count_visit(route, place, 1)
        stops.insert(stops.begin() + (rank + 1), place)
        self._locate(route)

    def remove(self, place: Index) -> cython.void:
        route: Index = self.route_of[place]
        rank: Index = self.rank_of[place]
        self._note(route)
        stops = cython.address(self.stops[route])
        self._count_leg(route, stops[0][rank - 1], place, -1)
        self._count_leg(route, place, stops[0][rank + 1], -1)
        self._count_leg(route, stops[0][rank - 1], stops[0][rank + 1], 1)
        self._count_visit(route, place, -1)
        stops.erase(stops.begin() + rank)
        self.route_of[place] = NOWHERE
        self._locate(route)

    def assign(self, route: Index, stops: cython.pointer[vector[Index]]) -> cython.void:
        self._note(route)
        self._count_route(route, -1)
        self.stops[route] = stops[0]
        self.breaches[(route + 1) * self.rules - 1] = 0  # legs may have been closed or opened
        self._count_route(route, 1)
        self._locate(route)

    def commit(self) -> cython.void:
        for route in self.changed:
            self.is_changed[route] = False
        self.changed.clear()
        self.former_cost, self.former_length = self.cost, self.length
        self.former_totals = self.totals

    def roll_back(self) -> cython.void:
        """To the last commit. It leaves the assessment to the next change."""
        for route in self.changed:
            for place in self.stops[route]:
                self.route_of[place] = NOWHERE
        for route in self.changed:
            self.stops[route].swap(self.former[route])
            self.breaches[(route + 1) * self.rules - 1] = self.former_closed[route]
            self._locate(route)
            self.refresh(route)
        self.cost, self.length = self.former_cost, self.former_length
        self.totals = self.former_totals
        self.commit()

    def _note(self, route: Index) -> cython.void:
        if not self.is_changed[route]:
            self.is_changed[route] = True
            self.changed.push_back(route)
            self.former[route] = self.stops[route]
            self.former_closed[route] = self.breaches[(route + 1) * self.rules - 1]

    def _count_leg(self, route: Index, tail: Index, head: Index, sign: float) -> cython.void:
        network = self.network
        layer: Index = network.layers[route]
        leg: Index = tail * network.side + head
        self.cost += sign * network.costs[layer][leg]
        self.length += sign * network.lengths[leg]
        self.breaches[(route + 1) * self.rules - 1] += sign * (not network.is_open[layer][leg])
        for at in range(network.leg_sums[layer].size()):
            self.totals[network.leg_sums[layer][at]] += sign * network.leg_weights[layer][at][leg]
        self.work += 1

    def _count_visit(self, route: Index, place: Index, sign: float) -> cython.void:
        for entry in self.network.visit_weights[self.network.layers[route]][place]:
            self.totals[entry.index] += sign * entry.value

    def _count_route(self, route: Index, sign: float) -> cython.void:
        stops = self.stops[route].data()
        for rank in range(1, self.stops[route].size()):
            self._count_leg(route, stops[rank - 1], stops[rank], sign)
            if rank > 1:
                self._count_visit(route, stops[rank - 1], sign)

    def _locate(self, route: Index) -> cython.void:
        stops = self.stops[route].data()
        route_of, rank_of = self.route_of.data(), self.rank_of.data()
        count: Index = self.stops[route].size()
        for rank in range(1, count - 1):
            route_of[stops[rank]] = route
            rank_of[stops[rank]] = rank
        self.work += count // 10

    # Consequences

    def refresh(self, route: Index) -> cython.void:
        network = self.network
        layer: Index = network.layers[route]
        stops = self.stops[route].data()
        count: Index = self.stops[route].size()
        quantities: Index = network.steps[layer].size()
        self.earliest[route].resize(quantities * count)
        self.latest[route].resize(quantities * count)
        for quantity in range(quantities):
            steps = network.steps[layer][quantity]
            earliest = cython.address(self.earliest[route][quantity * count])
            latest = cython.address(self.latest[route][quantity * count])
            earliest[0], latest[count - 1] = -_ENDLESS, _ENDLESS
            breach: float = 0
            for rank in range(count - 1):
                step = cython.address(steps[stops[rank] * network.side + stops[rank + 1]])
                breach += excess(earliest[rank], step.ceiling)
                earliest[rank + 1] = arrival(step, earliest[rank])
            for rank in range(count - 1, 0, -1):
                step = cython.address(steps[stops[rank - 1] * network.side + stops[rank]])
                latest[rank - 1] = deadline(step, latest[rank])
            self.breaches[route * self.rules + quantity] = breach
        self.work += 1 + quantities * count // 2
        if network.span_sums[route] != NOWHERE:
            self.totals[network.span_sums[route]] = self.span(route, NOWHERE, NOWHERE)
        self._raise_levels(route)

    def span(self, route: Index, rank: Index, place: Index) -> float:
        """Its duration if it starts as late as it may, with a customer put behind that rank."""
        network = self.network
        steps = network.steps[network.layers[route]][network.span_quantities[route]]
        stops = self.stops[route].data()
        tail: Index = stops[0]
        busy: float = 0
        value: float = -_ENDLESS
        start: float = _ENDLESS
        for at in range(1, self.stops[route].size() + (rank != NOWHERE)):
            head: Index = place
            if rank == NOWHERE or at != rank + 1:
                head = stops[at - (rank != NOWHERE and at > rank)]
            step = cython.address(steps[tail * network.side + head])
            start = min(step.ceiling - busy, start)
            busy += step.transit
            value, tail = arrival(step, value), head
        self.work += self.stops[route].size() // 2
        return max(busy, value - start)

    def _raise_levels(self, route: Index) -> cython.void:
        network = self.network
        layer: Index = network.layers[route]
        if network.marks[layer].empty():
            return
        count: Index = self.stops[route].size()
        for quantity in range(network.steps[layer].size()):
            marks = cython.address(network.marks[layer][quantity * network.side])
            for rank in range(1, count):
                value: float = self.earliest[route][quantity * count + rank]
                self._reach(cython.address(marks[self.stops[route][rank]]), value)
            self.work += count // 3

    def _reach(self, marks: cython.pointer[vector[Mark]], value: float) -> cython.void:
        for mark in marks[0]:
            if mark.scale * value + mark.offset > self.levels[mark.term]:
                self.levels[mark.term] = mark.scale * value + mark.offset

    def assess(self) -> cython.void:
        network = self.network
        self.levels = network.term_floors
        for rule in range(self.rules + 1):
            self.excesses[rule] = 0
        for route in range(self.stops.size()):
            self._raise_levels(route)
            for rule in range(self.rules):
                self.excesses[rule] += self.breaches[route * self.rules + rule]
        if network.has_partners:
            for place in network.customers:
                for partner in network.partners[place]:
                    if partner.place > place:
                        self.excesses[self.rules] += self.breaks(
                            partner.bond, self.route_of[place], self.rank_of[place], partner.place
                        )
                self.work += network.partners[place].size() // 2
        self.relief = 0
        for at in range(self.totals.size()):
            total: float = self.totals[at]
            breach = excess(total, network.most[at]) + excess(network.least[at], total)
            self.excesses[self.rules + 1 + at] = breach
            self.relief += breach * self.penalties[self.rules + 1 + at]
            self._reach(cython.address(network.sum_marks[at]), total)
        self.work += (self.stops.size() + self.totals.size() + self.levels.size()) // 2

    def breaks(self, bond: Index, route: Index, rank: Index, other: Index) -> cython.bint:
        """Whether a customer at that rank, or just behind it, is at odds with a partner."""
        if self.route_of[other] != route or route == NOWHERE:
            return bond == TOGETHER and self.route_of[other] != route
        if bond == TOGETHER or bond == APART:
            return bond == APART
        return (rank < self.rank_of[other]) != (bond == BEFORE)

    def penalty(self) -> float:
        total: float = self.relief
        for rule in range(self.rules + 1):
            total += self.penalties[rule] * self.excesses[rule]
        return total

    def is_feasible(self) -> cython.bint:
        return self.penalty() == 0

    def guided_cost(self) -> float:
        total: float = self.cost
        for term in range(self.levels.size()):
            total += self.network.term_weights[term] * self.levels[term]
        return total

    def objective(self) -> float:
        """But for its offset."""
        return self.guided_cost() - self.network.guidance * self.length
