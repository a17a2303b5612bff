"""A linear programme that HiGHS solves again and again, from its last basis, as bounds change.

Nothing that comes back is proved: a caller checks points, and derives what it prunes from the
multipliers with arithmetic of its own. Once HiGHS refuses a change, it holds another programme
than the caller's, and every call is FAILED. HiGHS and NumPy are imported with the first programme.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

from fzn_solver.budget.gauge import free_addresses
from fzn_solver.budget.limits import MIB

OPTIMAL, INFEASIBLE, UNBOUNDED, UNFINISHED, FAILED = range(5)

# Any other, such as kUnknown, kSolveError or kUnboundedOrInfeasible, tells nothing: FAILED.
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


def _is_error(status: Any) -> bool:
    return int(status) < 0


def _admissible(lo: float, hi: float) -> Range:
    """HiGHS refuses a range that lies wholly beyond 1e20; a wider one is still a relaxation."""
    return min(lo, 1e19), max(hi, -1e19)


class LinearProgramme:
    """Maximises the costs over columns and rows that each lie in a range, at first unbounded.

    A row maps columns to coefficients.
    """

    def __init__(self, column_count: int, rows: list[dict[int, float]]) -> None:
        if not can_import():
            raise MemoryError
        import highspy

        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._is_loaded = True
        for name, value in _OPTIONS.items():
            self._set(name, value)
        self._columns = [(-inf, inf)] * column_count
        self._rows: list[Range] = []
        self._costs: dict[int, float] = {}
        self._is_timed = True
        self._borrows_scheduler = False
        self.iterations = 0  # of the last call
        self._check(self._highs.addVars(column_count, [-inf] * column_count, [inf] * column_count))
        self.add_rows(rows, [(-inf, inf)] * len(rows))
        self._set("simplex_iteration_limit", min(1000 + 100 * (column_count + len(rows)), 2**30))

    def _check(self, status: Any) -> None:
        """A warning, as for a dropped tiny coefficient, only makes the suggestions worse."""
        self._is_loaded &= not _is_error(status)

    def _set(self, option: str, value: Any) -> None:
        self._check(self._highs.setOptionValue(option, value))

    def add_rows(self, rows: Sequence[Mapping[int, float]], ranges: list[Range]) -> None:
        starts, columns, coefficients = [], list[int](), list[float]()
        for row in rows:
            starts.append(len(columns))
            columns += row
            coefficients += row.values()
        ends = [lo for lo, _ in ranges], [hi for _, hi in ranges]
        self._check(
            self._highs.addRows(len(rows), *ends, len(columns), starts, columns, coefficients)
        )
        self._rows += ranges

    def remove_rows(self, places: list[int]) -> None:
        """The places ascend."""
        self._check(self._highs.deleteRows(len(places), places))
        gone = set(places)
        self._rows = [ends for at, ends in enumerate(self._rows) if at not in gone]

    def limit_iterations(self, count: int) -> None:
        """From now on a call is bounded by this and not by the clock, so that it is repeatable."""
        self._is_timed = False
        self._set("simplex_iteration_limit", count)

    def set_tolerance(self, tolerance: float) -> None:
        self._set("primal_feasibility_tolerance", tolerance)
        self._set("dual_feasibility_tolerance", tolerance)

    def set_cutoff(self, value: float) -> None:
        """A call may end UNFINISHED once its duals show that the objective stays below this."""
        self._set("objective_bound", -value)

    def change_columns(self, places: list[int], lows: list[float], highs: list[float]) -> None:
        """For a caller that tracks the changes itself, instead of `set_columns`."""
        self._check(self._highs.changeColsBounds(len(places), places, lows, highs))

    def set_columns(self, ranges: list[Range]) -> None:
        changed = [at for at, old in enumerate(self._columns) if ranges[at] != old]
        if changed:
            ends = zip(*[_admissible(*ranges[at]) for at in changed], strict=True)
            self._check(self._highs.changeColsBounds(len(changed), changed, *ends))
        self._columns = list(ranges)

    def set_rows(self, ranges: list[Range]) -> None:
        for at, old in enumerate(self._rows):
            if ranges[at] != old:
                self._check(self._highs.changeRowBounds(at, *_admissible(*ranges[at])))
        self._rows = list(ranges)

    def set_costs(self, costs: dict[int, float]) -> None:
        if costs != self._costs:
            for column in self._costs.keys() | costs.keys():
                self._check(self._highs.changeColCost(column, -costs.get(column, 0.0)))
            self._costs = dict(costs)

    def solve(self) -> int:
        """After UNFINISHED, another call carries on."""
        if not self._is_loaded:
            return FAILED
        status = self._run()
        if status == FAILED:  # a bad basis is the usual cause
            self._check(self._highs.clearSolver())
            status = self._run()
        return status

    def _run(self) -> int:
        if self._is_timed:
            self._set("time_limit", self._highs.getRunTime() + _SECONDS_PER_CALL)
        has_run = self._run_as_guest()
        status, count = self._highs.getInfoValue("simplex_iteration_count")
        self.iterations = 0 if _is_error(status) else max(0, count)
        outcome = self._highs.getModelStatus().name
        if outcome == "kMemoryLimit":
            raise MemoryError
        if outcome == "kIterationLimit" and self._is_timed:  # it is going round in circles
            return FAILED
        return _STATUSES.get(outcome, FAILED) if has_run else FAILED

    def _run_as_guest(self) -> bool:
        """HiGHS keeps a scheduler between calls, and refuses a call that asks for another number
        of threads. The program around us may use HiGHS too, so we take its scheduler if we must,
        and leave none of our own."""
        highs = self._highs
        status = highs.run()
        if _is_error(status) and not self._borrows_scheduler:
            self._borrows_scheduler = highs.getModelStatus().name == "kNotset"
            if self._borrows_scheduler:
                self._set("threads", 0)
                status = highs.run()
        if not self._borrows_scheduler:
            highs.resetGlobalScheduler(True)
        return not _is_error(status)

    def point(self) -> list[float]:
        """The last iterate, or zeros if there is none."""
        solution = self._highs.getSolution()
        return list(solution.col_value) if solution.value_valid else [0.0] * len(self._columns)

    def activities(self) -> list[float]:
        """After OPTIMAL: the sums of the rows."""
        return list(self._highs.getSolution().row_value)

    def duals(self) -> list[float]:
        """After OPTIMAL: multipliers of the rows, positive for an upper end, that bound the
        objective."""
        solution = self._highs.getSolution()
        return [-dual for dual in solution.row_dual] if solution.dual_valid else []

    def negated_duals_and_point(self) -> tuple[list[float], list[float]]:
        """Both in one call, and as HiGHS has them. After UNFINISHED they are the last iterate."""
        solution = self._highs.getSolution()
        return solution.row_dual, solution.col_value

    def basic_columns(self) -> list[int]:
        """After OPTIMAL: the column at each place of the basis; negative for a row's slack."""
        status, columns = self._highs.getBasicVariables()
        return [] if _is_error(status) else list(columns.tolist())

    def tableau_multipliers(self, place: int) -> dict[int, float]:
        """By row: those that leave only this member of the basis in the sum."""
        status, multipliers = self._highs.getBasisInverseRow(place)
        if _is_error(status):
            return {}
        rows = (abs(multipliers) > 1e-11).nonzero()[0]
        return dict(zip(rows.tolist(), multipliers[rows].tolist(), strict=True))

    def farkas_ray(self) -> list[float] | None:
        """After INFEASIBLE: such multipliers for an inequality that the columns cannot meet."""
        status, exists, ray = self._highs.getDualRay()
        return [-y for y in ray.tolist()] if exists and not _is_error(status) else None
