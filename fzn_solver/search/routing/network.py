"""A routing problem in the flat form that the inner loops read."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.routing.records import (
    AFTER,
    APART,
    BEFORE,
    NOWHERE,
    TOGETHER,
    Entry,
    Mark,
    Partner,
    Step,
)

from fzn_solver.search.routing.guidance import guide
from fzn_solver.search.routing.problem import Layer, Problem, Table
from fzn_solver.standard import TYPE_CHECKING

_NEIGHBOURS = cython.declare(Index, 64)


class Network:
    """`costs` are those of the problem and `guidance` times the `lengths`."""

    if TYPE_CHECKING:
        lengths: cython.pointer[float]
        customers: vector[Index]
        is_optional: vector[int]  # these three by place
        neighbours: vector[vector[Index]]  # a customer, and then the nearest others
        partners: vector[vector[Partner]]
        layers: vector[Index]  # these five by vehicle
        starts: vector[Index]
        ends: vector[Index]
        span_quantities: vector[Index]
        span_sums: vector[Index]  # NOWHERE if it has none
        costs: vector[cython.pointer[float]]  # these seven by layer
        is_open: vector[cython.pointer[int]]
        steps: vector[vector[cython.pointer[Step]]]
        marks: vector[vector[vector[Mark]]]  # then by quantity * side + place; empty if none
        leg_sums: vector[vector[Index]]
        leg_weights: vector[vector[cython.pointer[float]]]
        visit_weights: vector[vector[vector[Entry]]]
        least: vector[float]  # these three by sum
        most: vector[float]
        sum_marks: vector[vector[Mark]]
        term_weights: vector[float]
        term_floors: vector[float]
        is_peak: vector[int]

    def __init__(self, problem: Problem) -> None:
        self.problem, self.side = problem, problem.side
        self.tables: list[Table] = []  # which the pointers lead into
        self.most_quantities = max(len(layer.quantities) for layer in problem.layers)
        lengths, self.guidance, costs = guide(problem)
        self.lengths = self._address(lengths)
        for layer, table in zip(problem.layers, costs, strict=True):
            self.costs.push_back(self._address(table))
            self._add_layer(layer)
        for at, vehicle in enumerate(problem.vehicles):
            quantity, index, _ = problem.spans.get(at, (0, NOWHERE, 0))
            self.span_quantities.push_back(quantity)
            self.span_sums.push_back(index)
            self.layers.push_back(vehicle.layer)
            self.starts.push_back(vehicle.start)
            self.ends.push_back(vehicle.end)
        self.is_optional.resize(self.side)
        for place in problem.customers:
            self.customers.push_back(place)
            self.is_optional[place] = place in problem.optional
        self._add_sums_and_terms(problem)
        self._add_partners(problem)
        self._find_neighbours()

    def _address(self, table: Table) -> cython.pointer[float]:
        self.tables.append(table)
        address: cython.size_t = table.buffer_info()[0]
        return cython.cast(cython.pointer[cython.double], address)

    def _add_layer(self, layer: Layer) -> None:
        at: Index = self.steps.size()
        self.is_open.push_back(cython.cast(cython.pointer[cython.char], layer.is_open))
        self.steps.emplace_back()
        for table in layer.quantities:
            self.steps[at].push_back(cython.cast(cython.pointer[Step], self._address(table)))
        self.marks.emplace_back().resize(self.side * len(layer.quantities) if layer.marks else 0)
        for (quantity, place), marks in layer.marks.items():
            for term, scale, offset in marks:
                self.marks[at][quantity * self.side + place].push_back(Mark(scale, offset, term))
        self.leg_sums.emplace_back()
        self.leg_weights.emplace_back()
        for index, table in layer.leg_weights.items():
            self.leg_sums[at].push_back(index)
            self.leg_weights[at].push_back(self._address(table))
        self.visit_weights.emplace_back().resize(self.side)
        for place, weights in layer.visit_weights.items():
            for index, weight in weights.items():
                self.visit_weights[at][place].push_back(Entry(weight, index))

    def _add_sums_and_terms(self, problem: Problem) -> None:
        self.has_marked_sums = bool(problem.spans) or any(each.marks for each in problem.sums)
        for least, most, marks in problem.sums:
            self.least.push_back(least)
            self.most.push_back(most)
            self.sum_marks.emplace_back()
            for term, scale, offset in marks:
                self.sum_marks.back().push_back(Mark(scale, offset, term))
        for weight, floor, is_peak in problem.terms:
            self.term_weights.push_back(weight)
            self.term_floors.push_back(floor)
            self.is_peak.push_back(is_peak)

    def _add_partners(self, problem: Problem) -> None:
        self.has_partners = bool(problem.together or problem.apart or problem.ordered)
        self.partners.resize(self.side)
        for pairs, bond, converse in (
            (problem.together, TOGETHER, TOGETHER),
            (problem.apart, APART, APART),
            (problem.ordered, BEFORE, AFTER),
        ):
            for first, second in sorted(pairs):
                self.partners[first].push_back(Partner(second, bond))
                self.partners[second].push_back(Partner(first, converse))

    def _find_neighbours(self) -> None:
        others: vector[Keyed] = vector[Keyed]()
        self.neighbours.resize(self.side)
        for place in self.customers:
            spend(10 * self.customers.size())
            others.clear()
            for other in self.customers:
                there: float = self.lengths[place * self.side + other]
                back: float = self.lengths[other * self.side + place]
                if other != place:
                    millionths: float = 1e6 * max(min(there, back, 1e12), -1e12)
                    others.push_back(Keyed(cython.cast(Value, millionths), other))
            sort(others.begin(), others.end())
            self.neighbours[place].push_back(place)
            for at in range(min(others.size(), _NEIGHBOURS)):
                self.neighbours[place].push_back(others[at].index)
