"""HiGHS's branch and cut, as a source of good points.

Nothing that comes back is proved or trusted. HiGHS and NumPy are imported with the first programme.
"""

from __future__ import annotations

import os
import sys
from itertools import accumulate
from math import inf

from fzn_solver.budget.gauge import free_addresses
from fzn_solver.budget.limits import MIB
from fzn_solver.standard import Any, Callable, Mapping, NamedTuple, Sequence

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "parallel": "off",
    "mip_rel_gap": 1e-6,
    # These solve programmes of their own, for seconds, and never ask whether to stop. A version of
    # HiGHS that lacks an option passes over it.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
_FARTHEST = 1e19  # HiGHS refuses a range that lies wholly beyond 1e20

Range = tuple[float, float]
Row = tuple[Mapping[int, float], float, bool]  # sum <= limit, or = if the last is true


def can_import() -> bool:
    """NumPy's BLAS ends the process if it cannot map a buffer and a stack for each thread."""
    if "highspy" in sys.modules:
        return True
    asked = os.environ.get("OPENBLAS_NUM_THREADS", "")
    threads = (asked.isdecimal() and int(asked)) or os.cpu_count() or 1
    return free_addresses() > (110 + 42 * threads) * MIB


class Attempt(NamedTuple):
    point: list[float]  # the best that was found; empty if none
    is_finished: bool  # HiGHS sees nothing better


class MixedProgramme:
    """Maximises the costs over rows and columns, of which some are integers."""

    def __init__(
        self, is_integer: Sequence[bool], rows: Sequence[Row], costs: Mapping[int, float]
    ) -> None:
        if not can_import():
            raise MemoryError
        import highspy

        highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._highs, count = highs, len(is_integer)
        self._columns = list(range(len(is_integer)))
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        *starts, size = accumulate([len(terms) for terms, _, _ in rows], initial=0)
        statuses = [
            highs.addVars(count, [-inf] * count, [inf] * count),
            highs.changeColsIntegrality(count, self._columns, [*map(int, is_integer)]),
            highs.addRows(
                len(rows),
                [limit if is_equation else -inf for _, limit, is_equation in rows],
                [limit for _, limit, _ in rows],
                size,
                starts,
                [column for terms, _, _ in rows for column in terms],
                [a for terms, _, _ in rows for a in terms.values()],
            ),
            *[highs.changeColCost(column, -cost) for column, cost in costs.items()],
        ]
        self.is_refused = any(map(_is_error, statuses))  # as for a huge coefficient

    def solve(
        self,
        ranges: Sequence[Range],
        needed: float,
        seed: int,
        seconds: float,
        should_stop: Callable[[int], bool],
    ) -> Attempt:
        """Looks for a point that is worth more than is `needed`. `should_stop` is told the
        nodes so far, at places that the clock has no say in. It is not asked within presolve, one
        linear programme or one round of cuts, where only the `seconds` hold."""
        highs, count = self._highs, len(ranges)
        lows = [min(lo, _FARTHEST) for lo, _ in ranges]
        highs.clearSolver()
        highs.changeColsBounds(count, self._columns, lows, [max(r[1], -_FARTHEST) for r in ranges])
        options = {"objective_bound": -needed, "random_seed": seed, "time_limit": max(seconds, 0.0)}
        for name, value in options.items():
            highs.setOptionValue(name, value)
        self._run_watched(should_stop)
        status, solution = highs.getModelStatus().name, highs.getSolution()
        if status == "kMemoryLimit":
            raise MemoryError
        return Attempt(
            list(solution.col_value) if solution.value_valid else [],
            status in ("kOptimal", "kInfeasible", "kObjectiveBound"),
        )

    def _run_watched(self, should_stop: Callable[[int], bool]) -> None:
        """No exception may pass through HiGHS."""
        raised: list[BaseException] = []

        def look(event: Any) -> None:
            try:
                is_over = bool(raised) or should_stop(event.data_out.mip_node_count)
            except BaseException as error:
                raised.append(error)
                is_over = True
            event.data_in.user_interrupt = is_over

        self._highs.cbMipInterrupt.subscribe(look)
        try:
            self._run_as_guest()
        finally:
            self._highs.cbMipInterrupt.unsubscribe(look)
        if raised:
            raise raised[0]

    def _run_as_guest(self) -> None:
        """HiGHS keeps a scheduler between calls, and refuses a call that asks for another number
        of threads. The program around us may use HiGHS too, so we take its scheduler if we must,
        and leave none of our own."""
        highs = self._highs
        highs.setOptionValue("threads", 1)
        if _is_error(highs.run()) and highs.getModelStatus().name == "kNotset":
            highs.setOptionValue("threads", 0)
            highs.run()
        else:
            highs.resetGlobalScheduler(True)


def _is_error(status: Any) -> bool:
    return int(status) < 0
