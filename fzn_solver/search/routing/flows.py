"""Loads that are spelt as a flow: each arc has a variable, which is 0 unless the arc is used, and
each customer a row that takes its demand out of the flow."""

from __future__ import annotations

from array import array
from collections import Counter

from fzn_solver.budget.steps import paced
from fzn_solver.search.routing.by_arcs import Arcs
from fzn_solver.search.routing.problem import ENDLESS
from fzn_solver.search.routing.quantities import Quantity
from fzn_solver.search.routing.reading import Reading


def find_flows(reading: Reading, arcs: Arcs, layer: int) -> list[Quantity]:
    """At most one. Its value at a place is what flows in, with the sign that makes it grow."""
    if not reading.balances:
        return []
    legs = _flow_variables(reading, arcs, layer)
    changes: dict[int, int] = {}  # what flows out, less what flows in
    flows: dict[int, tuple[int, int]] = {}
    for row in map(reading.model.row, reading.balances):
        assert row is not None
        own = {x: legs[x] for x in paced(row.terms) if x in legs}
        if 2 * len(own) > len(row.terms):
            place = Counter(end for leg in own.values() for end in leg).most_common(1)[0][0]
            x, (tail, _) = next(iter(own.items()))
            if place not in changes:
                changes[place] = row.limit * row.terms[x] * (1 if tail == place else -1)
                flows |= own
    if not any(changes.values()):
        return []
    sign = 1 if Counter(change > 0 for change in changes.values()).most_common(1)[0][0] else -1
    steps = array("d", [-ENDLESS, -ENDLESS, ENDLESS]) * arcs.side**2
    transits = set()
    for x, (tail, head) in paced(flows.items()):
        reading.evaluator.assume([], arcs.choice(layer, tail, head))
        at, signed = 3 * (tail * arcs.side + head), 2 * x + (sign < 0)
        steps[at + 1] = reading.evaluator.lowest(signed)
        if (transit := sign * changes.get(tail, -sign)) >= 0:  # a depot has no row, or the opposite
            steps[at], steps[at + 2] = transit, -reading.evaluator.lowest(signed ^ 1) - transit
            transits.add(transit)
    reading.evaluator.retract()
    return [Quantity({}, steps, (min(transits), max(transits)), [], False)] if transits else []


def _flow_variables(reading: Reading, arcs: Arcs, layer: int) -> dict[int, tuple[int, int]]:
    evaluator = reading.evaluator
    legs: dict[int, tuple[int, int]] = {}
    for tail, head, _, choice, _, _ in paced(arcs.legs(layer)):
        if choice and evaluator.assume([], [(x, 1 - value) for x, value in choice]):
            legs |= {x: (tail, head) for x in evaluator.values() if x != choice[0][0]}
    evaluator.retract()
    return legs
