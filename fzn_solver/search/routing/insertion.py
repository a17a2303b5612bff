"""Cheapest insertion, which now and then overlooks a spot (the "blinks" of Christiaens and Vanden
Berghe, 2020). Windows, loads and sums take constant time at each spot."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.routing.records import (
    NOWHERE,
    Mark,
    Spot,
    arrival,
    excess,
    warp,
)
from cython.cimports.fzn_solver.search.routing.routes import Routes

from fzn_solver.standard import TYPE_CHECKING

_DEAREST = cython.declare(cython.double, 1e300)
_SPOTS_PER_BLINK = cython.declare(Index, 50)
_NEAR = cython.declare(Index, 16)  # neighbours, beside which a customer is tried first
_MANY = cython.declare(Index, 80)  # customers; among fewer, every spot is tried
_TRIALS = cython.declare(Index, 3)  # routes, for a group


class Inserter:
    if TYPE_CHECKING:
        best: Spot
        shifts: vector[float]  # by sum
        shifted: vector[Index]
        trials: vector[Spot]

    def __init__(self, routes: Routes, experience: Experience) -> None:
        self.routes, self.network, self.experience = routes, routes.network, experience
        self.is_clean = False  # the best spot adds no penalty
        self.sight = _SPOTS_PER_BLINK
        self.shifts.resize(routes.totals.size())

    def insert(self, place: Index, must: cython.bint) -> cython.void:
        """Unless it `must`, only if that pays."""
        self.best = Spot(_DEAREST if must else 0.0, NOWHERE, 0)
        self.is_clean = False
        if self.network.customers.size() > _MANY:
            self._scan_near(place)
        if not self.is_clean:
            for route in range(self.routes.stops.size()):
                if not self._is_spare(route):
                    self._scan(place, route, 0, self.routes.stops[route].size() - 1)
        if self.best.route != NOWHERE:
            self._settle(place)

    def insert_group(self, group: cython.pointer[vector[Index]], must: cython.bint) -> cython.void:
        """Into one of the routes that suit its first member best."""
        self.trials.clear()
        for route in range(self.routes.stops.size()):
            if not self._is_spare(route):
                self.best = Spot(_DEAREST, route, 0)
                self._scan(group[0][0], route, 0, self.routes.stops[route].size() - 1)
                at: Index = self.trials.size()
                while at and self.trials[at - 1].price > self.best.price:
                    at -= 1
                self.trials.insert(self.trials.begin() + at, self.best)
        cheapest: float = _DEAREST if must else 0.0
        chosen: Index = NOWHERE
        for at in range(min(_TRIALS, self.trials.size()) - 1, -1, -1):
            price = self._fill(self.trials[at].route, group)
            if price < cheapest:
                if not at:
                    return
                cheapest, chosen = price, self.trials[at].route
            self._withdraw(self.trials[at].route, group)
        if chosen != NOWHERE:
            self._fill(chosen, group)

    def _fill(self, route: Index, group: cython.pointer[vector[Index]]) -> float:
        price: float = 0
        for place in group[0]:
            self.best = Spot(_DEAREST, route, 0)
            self._scan(place, route, 0, self.routes.stops[route].size() - 1)
            price += self.best.price
            self._settle(place)
        return price

    def _withdraw(self, route: Index, group: cython.pointer[vector[Index]]) -> cython.void:
        for place in group[0]:
            self.routes.remove(place)
        self.routes.refresh(route)
        if not self.routes.levels.empty():
            self.routes.assess()

    def _settle(self, place: Index) -> cython.void:
        self.routes.insert(self.best.route, self.best.rank, place)
        self.routes.refresh(self.best.route)
        if self.network.has_marked_sums:
            self.routes.assess()

    def _is_spare(self, route: Index) -> cython.bint:
        """Whether it is empty, like the one before it."""
        network = self.network
        return (
            route > 0
            and self.routes.stops[route].size() + self.routes.stops[route - 1].size() == 4
            and network.starts[route] == network.starts[route - 1]
            and network.layers[route] == network.layers[route - 1]
        )

    def _scan_near(self, place: Index) -> cython.void:
        routes = self.routes
        left: Index = _NEAR
        for other in self.network.neighbours[place]:
            if routes.route_of[other] != NOWHERE:
                rank: Index = routes.rank_of[other]
                self._scan(place, routes.route_of[other], rank - 1, rank + 1)
                left -= 1
                if not left:
                    break
        for route in range(routes.stops.size()):
            if not self._is_spare(route):
                last: Index = routes.stops[route].size() - 2
                self._scan(place, route, 0, 1)
                self._scan(place, route, max(last, 1), last + 1)

    def _scan(self, place: Index, route: Index, first: Index, end: Index) -> cython.void:
        routes = self.routes
        side: Index = self.network.side
        costs = self.network.costs[self.network.layers[route]]
        stops = routes.stops[route].data()
        relief: float = routes.relief  # the most that penalties can fall by
        for rule in range(routes.rules):
            relief += routes.penalties[rule] * routes.breaches[route * routes.rules + rule]
        for rank in range(first, end):
            tail, head = stops[rank], stops[rank + 1]
            price = costs[tail * side + place] + costs[place * side + head]
            price -= costs[tail * side + head]
            if price - relief < self.best.price:
                self._consider(place, route, rank, price, relief)
        routes.work += 1 + (end - first) // 3

    def _consider(
        self, place: Index, route: Index, rank: Index, price: float, relief: float
    ) -> cython.void:
        routes, network = self.routes, self.network
        layer: Index = network.layers[route]
        count: Index = routes.stops[route].size()
        there: Index = routes.stops[route][rank] * network.side + place
        onward: Index = place * network.side + routes.stops[route][rank + 1]
        direct: Index = there - place + routes.stops[route][rank + 1]
        is_open = network.is_open[layer]
        closed: Index = 1 - is_open[there] - is_open[onward] + is_open[direct]
        penalty: float = closed * routes.penalties[routes.rules - 1]
        routes.work += 1
        for quantity in range(network.steps[layer].size()):
            if price + penalty - relief >= self.best.price:
                return
            steps = network.steps[layer][quantity]
            earliest: float = routes.earliest[route][quantity * count + rank]
            latest: float = routes.latest[route][quantity * count + rank + 1]
            reached = arrival(cython.address(steps[there]), earliest)
            penalty += routes.penalties[quantity] * (
                excess(earliest, steps[there].ceiling)
                + warp(cython.address(steps[onward]), reached, latest)
                - warp(cython.address(steps[direct]), earliest, latest)
            )
            routes.work += 1
        penalty += self._partners_price(place, route, rank)
        if not routes.totals.empty() and price + penalty - relief < self.best.price:
            penalty += self._sums_price(place, route, rank)
        price += penalty
        if not network.marks[layer].empty():
            for quantity in range(network.steps[layer].size()):
                if price < self.best.price:
                    price += self._delay_price(place, route, rank, quantity)
        if price >= self.best.price:
            return
        self.sight -= 1
        if self.sight < 0 and self.best.price < _DEAREST:
            self.sight = self.experience.random_below(2 * _SPOTS_PER_BLINK)
        else:
            self.best = Spot(price, route, rank)
            self.is_clean = penalty <= 0

    def _partners_price(self, place: Index, route: Index, rank: Index) -> float:
        routes = self.routes
        broken: Index = 0
        for partner in self.network.partners[place]:
            if routes.route_of[partner.place] != NOWHERE:
                broken += routes.breaks(partner.bond, route, rank, partner.place)
        routes.work += self.network.partners[place].size() // 2
        return broken * routes.penalties[routes.rules]

    def _sums_price(self, place: Index, route: Index, rank: Index) -> float:
        routes, network = self.routes, self.network
        layer: Index = network.layers[route]
        side: Index = network.side
        tail, head = routes.stops[route][rank], routes.stops[route][rank + 1]
        for at in range(network.leg_sums[layer].size()):
            weights = network.leg_weights[layer][at]
            detour = weights[tail * side + place] + weights[place * side + head]
            self._shift(network.leg_sums[layer][at], detour - weights[tail * side + head])
        for entry in network.visit_weights[layer][place]:
            self._shift(entry.index, entry.value)
        if (span := network.span_sums[route]) != NOWHERE:
            self._shift(span, routes.span(route, rank, place) - routes.totals[span])
        price: float = 0
        for index in self.shifted:
            old: float = routes.totals[index]
            new: float = old + self.shifts[index]
            least, most = network.least[index], network.most[index]
            growth = excess(new, most) + excess(least, new) - excess(old, most) - excess(least, old)
            price += growth * routes.penalties[routes.rules + 1 + index]
            price += self._rise(cython.address(network.sum_marks[index]), old, new)
            self.shifts[index] = 0
        routes.work += 1 + self.shifted.size()
        self.shifted.clear()
        return price

    def _shift(self, index: Index, amount: float) -> cython.void:
        self.shifted.push_back(index)
        self.shifts[index] += amount

    def _delay_price(self, place: Index, route: Index, rank: Index, quantity: Index) -> float:
        """What the objective's terms gain, up to the first stop whose value stays."""
        routes, network = self.routes, self.network
        side: Index = network.side
        count: Index = routes.stops[route].size()
        steps = network.steps[network.layers[route]][quantity]
        marks = cython.address(network.marks[network.layers[route]][quantity * side])
        stops = routes.stops[route].data()
        earliest = cython.address(routes.earliest[route][quantity * count])
        value = arrival(cython.address(steps[stops[rank] * side + place]), earliest[rank])
        price = self._rise(cython.address(marks[place]), earliest[0], value)
        for at in range(rank + 1, count):
            value = arrival(cython.address(steps[place * side + stops[at]]), value)
            if value == earliest[at]:
                break
            place = stops[at]
            price += self._rise(cython.address(marks[place]), earliest[at], value)
            routes.work += 1
        return price

    def _rise(self, marks: cython.pointer[vector[Mark]], old: float, new: float) -> float:
        network = self.network
        rise: float = 0
        for mark in marks[0]:
            base: float = network.term_floors[mark.term]
            if network.is_peak[mark.term]:
                base = self.routes.levels[mark.term]
            rise += network.term_weights[mark.term] * (
                excess(mark.scale * new + mark.offset, base)
                - excess(mark.scale * old + mark.offset, base)
            )
        return rise
