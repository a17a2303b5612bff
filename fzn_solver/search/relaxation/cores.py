"""Chooses the few arcs that get columns, in a tour that has too many for all to.

Whatever leaves a node by another arc costs at least the cheapest of those, and may go anywhere. So
the rows stay a relaxation, and need no pricing.
"""

from __future__ import annotations

from heapq import nsmallest

from fzn_solver.lp.relaxer import MOST_TERMS
from fzn_solver.model.structure import Element, Tour
from fzn_solver.search.relaxation.columns import Columns
from fzn_solver.search.relaxation.facts import Fact
from fzn_solver.standard import Iterator

MOST_ARCS = MOST_TERMS  # of a tour that keeps them all
CORE_SIZE = 12  # arcs from each node
_CORE_ARCS = 30_000  # in all, if that leaves each node a few
_FEW = 3


def choose_cores(facts: list[Fact], columns: Columns) -> Iterator[int]:
    """Fills `columns.cores`, and yields the number of arcs that each step has looked at."""
    tours = [fact for fact in facts if isinstance(fact, Tour)]
    tours = [tour for tour in tours if sum(map(columns.size, tour.successors)) > MOST_ARCS]
    lookups: dict[int, list[Element]] = {}
    for fact in facts if tours else ():
        if isinstance(fact, Element) and not any(item[0] for item in fact.items):
            lookups.setdefault(fact.selector[1], []).append(fact)
    for tour in tours:
        size = min(CORE_SIZE, max(_FEW, _CORE_ARCS // len(tour.successors)))
        for a, column, b in tour.successors:
            if a and columns.size((a, column, b)) > size:
                values = columns.values((1, column, 0))
                costs = _costs(values, lookups.get(column, []))
                columns.cores[column] = sorted(nsmallest(size, values, key=costs.__getitem__))
                yield len(values)


def _costs(values: list[int], lookups: list[Element]) -> dict[int, int]:
    """Whatever is looked up by the successor is taken for a cost."""
    costs = dict.fromkeys(values, 0)
    for _, (a, _, b), first, items in lookups:
        for value in values:
            at = a * value + b - first
            costs[value] += items[at][2] if 0 <= at < len(items) else 0
    return costs
