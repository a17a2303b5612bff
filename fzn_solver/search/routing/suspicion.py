"""The cheap signs of routes. A model without any is not read further."""

from __future__ import annotations

from math import isqrt

from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Cell, Distinct, Element, Operand, Tour
from fzn_solver.search.routing.clues import chains_in, degree_rows
from fzn_solver.search.structures import structures_of
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.search.routing.by_arcs import Stars
    from fzn_solver.search.routing.by_position import Sequences

_FEWEST_NODES = 6
_MOST_PERMUTATIONS = 2  # more are a sign of a square or a timetable
_GUARDS_PER_NODE = 4
_WORK_PER_TERM = 150


class Suspicion:
    def __init__(self, space: Workspace) -> None:
        model = space.model
        self.tours = [t for t in structures_of(model, Tour) if len(t.successors) >= _FEWEST_NODES]
        self.permutations: list[list[Operand]] = []  # that may be successors
        self.chains = chains_in(model)
        self.sequences: Sequences | None = None
        self.stars: Stars | None = None
        if self.tours:
            return
        distinct = [
            d.items for d in structures_of(model, Distinct) if _may_be_nodes(model, d.items)
        ]
        distinct = distinct if len(distinct) <= _MOST_PERMUTATIONS else []
        cells = structures_of(model, Cell)
        lookups = structures_of(model, Element) if distinct else []
        if cells or lookups:
            from fzn_solver.search.routing.by_position import find_sequences

            self.sequences = find_sequences(space, cells, lookups)
        if self.sequences is not None:
            return
        selectors = {e.selector[1] for e in lookups if any(item[0] for item in e.items)}
        self.permutations = [
            items
            for items in distinct
            if 2 * sum(item[1] in selectors for item in items) > len(items)
            or len(model.guarded_places()) > _GUARDS_PER_NODE * len(items)
        ]
        if places := degree_rows(model):
            from fzn_solver.search.routing.by_arcs import Stars

            self.stars = Stars(model, places)
            space.search.charge(_WORK_PER_TERM * self.stars.size)

    def nodes(self) -> int:
        """Roughly."""
        counts = [len(tour.successors) for tour in self.tours] + [*map(len, self.permutations)]
        counts += [len(customers) for _, _, customers in self.chains]
        counts.append(self.sequences.side if self.sequences else 0)
        return max(*counts, isqrt(self.stars.size // 2) if self.stars else 0)

    def __bool__(self) -> bool:
        return bool(self.tours or self.permutations or self.chains or self.sequences or self.stars)


def _may_be_nodes(model: NormalModel, items: list[Operand]) -> bool:
    if len(items) < _FEWEST_NODES or any(
        scale and (scale, offset) != (1, 0) for scale, _, offset in items
    ):
        return False
    ends = [end for scale, x, value in items for end in (model.bounds(x) if scale else [value])]
    return min(ends) >= 0 and max(ends) <= 2 * len(items)
