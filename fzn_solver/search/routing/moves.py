"""Ways to change routes: ruin and recreate, 2-opt and 2-opt*.

The ruin is that of SISR (Christiaens and Vanden Berghe, 2020): strings of customers that lie near
each other. Relocations and exchanges are its smallest cases.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.branching.brancher import Experience
from cython.cimports.fzn_solver.search.routing.insertion import Inserter
from cython.cimports.fzn_solver.search.routing.records import NOWHERE, TOGETHER
from cython.cimports.fzn_solver.search.routing.routes import Routes

from fzn_solver.standard import TYPE_CHECKING

_LONGEST_STRING = cython.declare(Index, 10)
_LONG_ROUTE = cython.declare(Index, 24)  # stops; it may lose several strings
_CLOSE = cython.declare(Index, 8)  # neighbours, to which 2-opt may make a leg
_ORDERS = cython.declare(Index, 10)


class Moves:
    if TYPE_CHECKING:
        waiting: vector[Index]  # customers that are to be inserted
        queue: vector[Keyed]
        group: vector[Index]
        ruined: vector[Index]  # routes
        first: vector[Index]
        second: vector[Index]

    def __init__(self, routes: Routes, experience: Experience) -> None:
        self.routes, self.network, self.experience = routes, routes.network, experience
        self.inserter = Inserter(routes, experience)

    def below(self, count: Index) -> Index:
        return self.experience.random_below(count)

    def ruin(self, seed: Index, size: Index) -> cython.void:
        """Removes about so many customers. Those nearby that were not visited wait with them."""
        routes = self.routes
        absent: Index = 0
        self.ruined.clear()
        for place in self.network.neighbours[seed]:
            route: Index = routes.route_of[place]
            if route == NOWHERE and self.network.is_optional[place] and absent < 2 * size:
                self.waiting.push_back(place)
                absent += 1
            if route == NOWHERE or self.waiting.size() - absent >= size:
                continue
            is_spared: cython.bint = False
            for other in self.ruined:
                is_spared |= other == route and routes.stops[route].size() < _LONG_ROUTE
            if not is_spared:
                self.ruined.push_back(route)
                longest: Index = min(routes.stops[route].size() - 2, _LONGEST_STRING, size)
                self._remove_string(place, 1 + self.below(longest))
        for route in routes.changed:
            routes.refresh(route)
        routes.assess()

    def _remove_string(self, place: Index, length: Index) -> cython.void:
        """Half of the strings are split by a part that stays."""
        routes = self.routes
        stops = cython.address(routes.stops[routes.route_of[place]])
        rank: Index = routes.rank_of[place]
        room: Index = stops.size() - 2 - length
        kept: Index = 0
        if length > 1 and room and self.below(2):
            kept = 1 + self.below(min(room, _LONGEST_STRING))
        lowest: Index = max(1, rank - length - kept + 1)
        start: Index = lowest + self.below(min(rank, room - kept + 1) - lowest + 1)
        split: Index = 1 + self.below(length - 1) if kept else length
        self.first.clear()
        for at in range(length):
            self.first.push_back(stops[0][start + at + (kept if at >= split else 0)])
        for member in self.first:
            self._gather(member)
            for each in self.group:
                if routes.route_of[each] != NOWHERE:
                    routes.remove(each)
                    self.waiting.push_back(each)

    def _gather(self, place: Index) -> cython.void:
        """The customer, and those that must share its vehicle."""
        self.group.assign(1, place)
        for partner in self.network.partners[place]:
            if partner.bond == TOGETHER:
                self.group.push_back(partner.place)

    def recreate(self) -> cython.void:
        order: Index = self.below(_ORDERS)
        self.queue.clear()
        for place in self.waiting:
            urgency = min(max(self._urgency(place, order), -1e15), 1e15)
            self.queue.push_back(
                Keyed(cython.cast(Value, -1024 * urgency) + self.below(1024), place)
            )
        self.waiting.clear()
        sort(self.queue.begin(), self.queue.end())
        # A customer that does not pay alone may open a cluster that does.
        forced: Index = 1 if self.below(4) == 0 else 0
        for entry in self.queue:
            if self.routes.route_of[entry.index] != NOWHERE:
                continue
            must: cython.bint = not self.network.is_optional[entry.index] or forced > 0
            forced -= self.network.is_optional[entry.index]
            self.insert(entry.index, must)
        self.routes.work += 8 * self.queue.size()
        self.routes.assess()

    def insert(self, place: Index, must: cython.bint) -> cython.void:
        self._gather(place)
        if self.group.size() == 1:
            self.inserter.insert(place, must)
        else:
            self.inserter.insert_group(cython.address(self.group), must)

    def _urgency(self, place: Index, order: Index) -> float:
        """The far or the near come first, the bulky, the dear, or those with an early deadline."""
        network = self.network
        layer: Index = network.layers[0]
        there: Index = network.starts[0] * network.side + place
        back: Index = place * network.side + network.ends[0]
        if order < 3:
            return network.lengths[there] if order else -network.lengths[there]
        if order == 3 and network.is_optional[place]:
            return -network.costs[layer][there] - network.costs[layer][back]
        if order == 4 and not network.visit_weights[layer][place].empty():
            return network.visit_weights[layer][place][0].value
        if 5 <= order < 5 + min(network.steps[layer].size(), 2):
            steps = network.steps[layer][order - 5]
            return steps[there].floor - steps[back].ceiling
        return 0

    def reconnect(self, place: Index, allowance: float) -> cython.bint:
        """Makes a leg to a neighbour by 2-opt or 2-opt*, if the new legs cost little enough."""
        routes, network = self.routes, self.network
        near = cython.address(network.neighbours[place])
        other: Index = near[0][self.below(min(near.size(), 1 + _CLOSE))]
        route, other_route = routes.route_of[place], routes.route_of[other]
        if other == place or route == NOWHERE or other_route == NOWHERE:
            return False
        # The legs behind these ranks are cut.
        rank, other_rank = routes.rank_of[place], routes.rank_of[other] - 1
        if route == other_route:
            shift: Index = self.below(2)
            rank, other_rank = rank - shift, other_rank + 1 - shift
        side: Index = network.side
        costs = network.costs[network.layers[route]]
        a, b = routes.stops[route][rank], routes.stops[route][rank + 1]
        c, d = routes.stops[other_route][other_rank], routes.stops[other_route][other_rank + 1]
        allowance += costs[a * side + b] + costs[c * side + d]
        routes.work += 3
        if route != other_route:
            if costs[a * side + d] + costs[c * side + b] >= allowance:
                return False
            self._exchange_tails(route, rank, other_route, other_rank)
        elif abs(rank - other_rank) < 2 or costs[a * side + c] + costs[b * side + d] >= allowance:
            return False
        else:
            self._reverse(route, min(rank, other_rank) + 1, max(rank, other_rank))
        return True

    def exchange_vehicles(self, place: Index) -> cython.bint:
        route: Index = self.routes.route_of[place]
        other: Index = self.below(self.routes.stops.size())
        if route == NOWHERE or self.network.layers[route] == self.network.layers[other]:
            return False
        self._exchange_tails(route, 0, other, 0)
        return True

    def _reverse(self, route: Index, first: Index, last: Index) -> cython.void:
        self.first = self.routes.stops[route]
        for rank in range(first, last + 1):
            self.first[rank] = self.routes.stops[route][first + last - rank]
        self.routes.assign(route, cython.address(self.first))
        self.routes.refresh(route)

    def _exchange_tails(
        self, route: Index, rank: Index, other: Index, other_rank: Index
    ) -> cython.void:
        routes = self.routes
        self.first, self.second = routes.stops[route], routes.stops[other]
        self.first.resize(rank + 1)
        self.second.resize(other_rank + 1)
        for at in range(other_rank + 1, routes.stops[other].size() - 1):
            self.first.push_back(routes.stops[other][at])
        for at in range(rank + 1, routes.stops[route].size() - 1):
            self.second.push_back(routes.stops[route][at])
        self.first.push_back(self.network.ends[route])
        self.second.push_back(self.network.ends[other])
        routes.assign(route, cython.address(self.first))
        routes.assign(other, cython.address(self.second))
        routes.refresh(route)
        routes.refresh(other)
