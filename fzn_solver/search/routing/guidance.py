"""How far apart places are, which steers the heuristic where the objective is flat."""

from __future__ import annotations

from array import array
from itertools import compress
from math import frexp

from fzn_solver.budget.steps import paced
from fzn_solver.search.routing.problem import ENDLESS, Problem, Table

_SAMPLE = 24  # customers
_SWAY = 0.125  # what a length weighs, against a unit of what the objective is made of


def guide(problem: Problem) -> tuple[Table, float, list[Table]]:
    """The lengths of the legs, their weight, and each layer's costs with that added."""
    layer = problem.layers[0]
    costs = [each.costs for each in problem.layers]
    choices = [layer.costs, *layer.leg_weights.values(), *(q[::3] for q in layer.quantities)]
    lengths = next((table for table in choices if _spread(problem, table)), None)
    if lengths is None:
        return layer.costs, 0.0, costs
    if lengths is layer.costs:
        return _without_prizes(problem, lengths), 0.0, costs
    longest = max(compress(lengths, layer.is_open))
    lengths = array("d", [abs(x) if x > -ENDLESS / 2 else longest for x in paced(lengths)])
    weight = 2.0 ** frexp(_weight(problem, _spread(problem, lengths)))[1]  # so sums stay exact
    guided = {id(table): table for table in costs}
    for key, table in guided.items():
        guided[key] = array(
            "d", [c + weight * x for c, x in zip(paced(table), lengths, strict=True)]
        )
    return lengths, weight, [guided[id(table)] for table in costs]


def _spread(problem: Problem, table: Table) -> float:
    """The mean range of a row. It is 0 unless the table depends on both ends of a leg."""
    sample = problem.customers[:: len(problem.customers) // _SAMPLE + 1]
    is_open, side = problem.layers[0].is_open, problem.side
    spreads = []
    for across, down in ((1, side), (side, 1)):
        ranges = []
        for line in sample:
            legs = [line * down + other * across for other in problem.customers]
            values = [table[leg] for leg in legs if is_open[leg] and table[leg] > -ENDLESS / 2]
            ranges.append(max(values, default=0) - min(values, default=0))
        spreads.append(sum(ranges) / len(ranges))
    return min(spreads)


def _weight(problem: Problem, spread: float) -> float:
    if problem.terms:
        return _SWAY * min(term.weight for term in problem.terms) / 2
    layer, depot = problem.layers[0], problem.vehicles[0]
    there = [layer.costs[depot.start * problem.side + place] for place in problem.customers]
    back = [layer.costs[place * problem.side + depot.end] for place in problem.customers]
    stake = sum(map(abs, there + back)) / len(there)
    return _SWAY * stake / spread or 1.0


def _without_prizes(problem: Problem, costs: Table) -> Table:
    """A prize is part of the cost of each leg from its customer, or of each leg to it."""
    if not problem.optional:
        return costs
    side, is_open = problem.side, problem.layers[0].is_open
    lengths = costs[:]
    rows = [slice(place * side, (place + 1) * side) for place in range(side)]
    for line in paced([*rows, *(slice(place, None, side) for place in range(side))]):
        least = min(compress(lengths[line], is_open[line]), default=0.0)
        lengths[line] = array("d", [x - least for x in paced(lengths[line])])
    return lengths
