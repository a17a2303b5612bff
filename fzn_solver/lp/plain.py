"""The simplex for callers in Python: a programme that is solved again as its ranges change."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp import records
from cython.cimports.fzn_solver.lp.records import INFINITY, Entry
from cython.cimports.fzn_solver.lp.simplex import Simplex
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.lp.vertex import sharpen
from fzn_solver.standard import Mapping, Sequence

_REACH = cython.declare(cython.double, 1e6)

OPTIMAL: int = records.OPTIMAL
INFEASIBLE: int = records.INFEASIBLE
UNBOUNDED: int = records.UNBOUNDED
UNFINISHED: int = records.UNFINISHED
FAILED: int = records.FAILED

Range = tuple[float, float]


@cython.final
@cython.cclass
class PlainProgramme:
    """Maximises the costs over columns and rows that each lie in a range, at first unbounded.
    A row maps columns to coefficients, and tolerances are absolute."""

    simplex = cython.declare(Simplex, visibility="readonly")
    costs: dict[int, float]

    def __init__(self, column_count: Index, rows: Sequence[Mapping[int, float]]) -> None:
        self.simplex = Simplex(column_count)
        self.simplex.primal_tolerance = 1e-9
        self.costs = {}
        for row in rows:
            for column, a in row.items():
                self.simplex.rows.push(column, a)
            self.simplex.close_row()

    def set_columns(self, ranges: Sequence[tuple[float, float]]) -> None:
        for column, (lo, hi) in enumerate(ranges):
            x = cython.address(self.simplex.variables[column])
            x.lo, x.hi = lo, hi

    def set_rows(self, ranges: Sequence[tuple[float, float]]) -> None:
        for row, (lo, hi) in enumerate(ranges):
            self.simplex.set_range(row, lo, hi)

    def set_costs(self, costs: dict[int, float]) -> None:
        if costs != self.costs:
            self.costs = dict(costs)
            self.simplex.costs.clear()
            for column, cost in costs.items():
                self.simplex.costs.push_back(Entry(-cost, column))
            self.simplex.restore_costs()

    def solve(self, work: Value) -> int:
        """After UNFINISHED, another call carries on."""
        ending: int = self.simplex.solve(work, INFINITY)
        if ending == OPTIMAL:
            sharpen(self.simplex)
        if ending != UNFINISHED:  # the next programme may be of another scale
            self.simplex.reach = _REACH
        return ending

    def point(self) -> list[float]:
        """The last iterate."""
        return [self.simplex.variables[at].value for at in range(self.simplex.column_count)]

    def duals(self) -> list[float]:
        """After OPTIMAL: multipliers of the rows, positive for an upper end, that bound the
        objective."""
        self.simplex.find_multipliers()
        return self.farkas_ray()

    def farkas_ray(self) -> list[float]:
        """After INFEASIBLE: such multipliers for an inequality that the columns cannot meet."""
        return [self.simplex.multipliers[at] for at in range(self.simplex.multipliers.size())]
