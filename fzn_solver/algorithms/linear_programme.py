"""A linear programme that HiGHS solves again and again, from its last basis, as bounds change.

Nothing that comes back is proved: a caller checks points, and derives what it prunes from the
multipliers with arithmetic of its own. HiGHS and NumPy are imported with the first programme.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from fzn_solver.memory.gauge import free_addresses
from fzn_solver.memory.limits import MIB

OPTIMAL, INFEASIBLE, UNBOUNDED, UNFINISHED, FAILED = range(5)

_STATUSES = {
    "kOptimal": OPTIMAL,
    "kInfeasible": INFEASIBLE,
    "kUnbounded": UNBOUNDED,
    "kTimeLimit": UNFINISHED,
    "kIterationLimit": UNFINISHED,
    "kObjectiveBound": UNFINISHED,
}
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "solver": "simplex",
    "presolve": "off",  # it would discard the basis, and hide rays
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
_SECONDS_PER_CALL = 0.25

Range = tuple[float, float]


def can_import() -> bool:
    """NumPy's BLAS ends the process if it cannot map a buffer and a stack for each thread."""
    if "highspy" in sys.modules:
        return True
    asked = os.environ.get("OPENBLAS_NUM_THREADS", "")
    threads = (asked.isdecimal() and int(asked)) or os.cpu_count() or 1
    return free_addresses() > (110 + 42 * threads) * MIB


def _admissible(lo: float, hi: float) -> Range:
    """HiGHS refuses a range that lies wholly beyond 1e20; a wider one is still a relaxation."""
    return min(lo, 1e15), max(hi, -1e15)


class LinearProgramme:
    """Maximises the costs over columns and rows that each lie in a range, at first unbounded.

    A row maps columns to coefficients.
    """

    def __init__(self, column_count: int, rows: list[dict[int, float]]) -> None:
        if not can_import():
            raise MemoryError
        import highspy

        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._columns = [(-inf, inf)] * column_count
        self._rows: list[Range] = []
        self._costs: dict[int, float] = {}
        self._is_loaded = True
        self._is_timed = True
        self._borrows_scheduler = False
        self.iterations = 0  # of the last call
        self._highs.addVars(column_count, [-inf] * column_count, [inf] * column_count)
        self.add_rows(rows, [(-inf, inf)] * len(rows))

    def add_rows(self, rows: Sequence[Mapping[int, float]], ranges: list[Range]) -> None:
        starts, columns, coefficients = [], list[int](), list[float]()
        for row in rows:
            starts.append(len(columns))
            columns += row
            coefficients += row.values()
        ends = [lo for lo, _ in ranges], [hi for _, hi in ranges]
        self._highs.addRows(len(rows), *ends, len(columns), starts, columns, coefficients)
        self._rows += ranges
        self._is_loaded &= self._highs.getNumRow() == len(self._rows)

    def remove_rows(self, places: list[int]) -> None:
        """The places ascend."""
        self._highs.deleteRows(len(places), places)
        gone = set(places)
        self._rows = [ends for at, ends in enumerate(self._rows) if at not in gone]

    def limit_iterations(self, count: int) -> None:
        """From now on a call is bounded by this and not by the clock, so that it is repeatable."""
        self._is_timed = False
        self._highs.setOptionValue("simplex_iteration_limit", count)

    def set_tolerance(self, tolerance: float) -> None:
        self._highs.setOptionValue("primal_feasibility_tolerance", tolerance)
        self._highs.setOptionValue("dual_feasibility_tolerance", tolerance)

    def set_cutoff(self, value: float) -> None:
        """A call may end UNFINISHED once its duals show that the objective stays below this."""
        self._highs.setOptionValue("objective_bound", -value)

    def change_columns(self, places: list[int], lows: list[float], highs: list[float]) -> None:
        """For a caller that tracks the changes itself, instead of `set_columns`."""
        self._highs.changeColsBounds(len(places), places, lows, highs)

    def set_columns(self, ranges: list[Range]) -> None:
        changed = [at for at, old in enumerate(self._columns) if ranges[at] != old]
        if changed:
            ends = zip(*[_admissible(*ranges[at]) for at in changed], strict=True)
            self._highs.changeColsBounds(len(changed), changed, *ends)
        self._columns = list(ranges)

    def set_rows(self, ranges: list[Range]) -> None:
        for at, old in enumerate(self._rows):
            if ranges[at] != old:
                self._highs.changeRowBounds(at, *_admissible(*ranges[at]))
        self._rows = list(ranges)

    def set_costs(self, costs: dict[int, float]) -> None:
        if costs != self._costs:
            for column in self._costs.keys() | costs.keys():
                self._highs.changeColCost(column, -costs.get(column, 0.0))
            self._costs = dict(costs)

    def solve(self) -> int:
        """After UNFINISHED, another call carries on."""
        if not self._is_loaded:
            return FAILED
        status = self._run()
        if status == FAILED:  # a bad basis is the usual cause
            self._highs.clearSolver()
            status = self._run()
        return status

    def _run(self) -> int:
        if self._is_timed:
            self._highs.setOptionValue("time_limit", self._highs.getRunTime() + _SECONDS_PER_CALL)
        self._run_as_guest()
        self.iterations = max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
        return _STATUSES.get(self._highs.getModelStatus().name, FAILED)

    def _run_as_guest(self) -> None:
        """HiGHS keeps a scheduler between calls, and refuses a call that asks for another number
        of threads. The program around us may use HiGHS too, so we take its scheduler if we must,
        and leave none of our own."""
        highs = self._highs
        if highs.run().name == "kError" and not self._borrows_scheduler:
            self._borrows_scheduler = highs.getModelStatus().name == "kNotset"
            if self._borrows_scheduler:
                highs.setOptionValue("threads", 0)
                highs.run()
        if not self._borrows_scheduler:
            highs.resetGlobalScheduler(True)

    def point(self) -> list[float]:
        """After OPTIMAL."""
        return list(self._highs.getSolution().col_value)

    def duals(self) -> list[float]:
        """After OPTIMAL: multipliers of the rows, positive for an upper end, that bound the
        objective."""
        return [-dual for dual in self._highs.getSolution().row_dual]

    def negated_duals_and_point(self) -> tuple[list[float], list[float]]:
        """Both in one call, and as HiGHS has them. After UNFINISHED they are the last iterate."""
        solution = self._highs.getSolution()
        return solution.row_dual, solution.col_value

    def basic_columns(self) -> list[int]:
        """After OPTIMAL: the column at each place of the basis; negative for a row's slack."""
        return list(self._highs.getBasicVariables()[1].tolist())

    def tableau_multipliers(self, place: int) -> dict[int, float]:
        """By row: those that leave only this member of the basis in the sum."""
        multipliers = self._highs.getBasisInverseRow(place)[1]
        rows = (abs(multipliers) > 1e-11).nonzero()[0]
        return dict(zip(rows.tolist(), multipliers[rows].tolist(), strict=True))

    def farkas_ray(self) -> list[float] | None:
        """After INFEASIBLE: such multipliers for an inequality that the columns cannot meet."""
        _, exists, ray = self._highs.getDualRay()
        return [-multiplier for multiplier in ray.tolist()] if exists else None
