"""What `-v` writes: a table of the search's progress, and remarks around it."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Protocol

from fzn_solver.solver.gap import relative_gap
from fzn_solver.solver.status import Status

_ROW = "% {:>10}  {:>9}  {:>12}  {:>12}  {:>7}  {:>10}  {:>6}  {}"
_HEADINGS = ("time", "solutions", "best", "bound", "gap", "failures", "worker", "found by")
_BURST = 20  # rows that may follow one another at once
_PAUSE = 0.2  # seconds between rows after that
_SILENCE = 5.0  # seconds after which there is a row even without news
_ENDINGS = {
    Status.ALL_SOLUTIONS: "search complete",
    Status.OPTIMAL_SOLUTION: "search complete",
    Status.UNSATISFIABLE: "no solution exists",
    Status.UNBOUNDED: "the objective is unbounded",
}


class Watched(Protocol):
    status: Status
    found: int
    objective: float | None
    finder: tuple[int, str]

    @property
    def bound(self) -> float | None: ...
    @property
    def is_within_gap(self) -> bool: ...
    def statistics(self) -> dict[str, int | float]: ...


class Progress:
    """News that comes too fast is gathered into the next row, so the latest is never lost."""

    def __init__(self, solver: Watched, started: float, report: Callable[[str], None]) -> None:
        self._solver = solver
        self._started = started
        self._report = report
        self._shown: tuple[int, float | None] | None = None  # the last row's count and bound
        self._due = float("inf")  # until the model is loaded

    def remark(self, message: str) -> None:
        self._report(f"% {time.monotonic() - self._started:8.3f} s  {message}")

    def begin(self) -> None:
        self.remark("loaded the model")
        self._last_row = time.monotonic()
        self._due = self._last_row - _BURST * _PAUSE

    def poll(self) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        found, bound = self._shown or (0, None)
        silence = now - self._last_row
        has_new_bound = silence >= _PAUSE and self._solver.bound != bound
        if self._solver.found > found or has_new_bound or silence >= _SILENCE:
            self._due = max(self._due, now - _BURST * _PAUSE) + _PAUSE
            self._write_row()

    def close(self) -> None:
        solver = self._solver
        if self._shown != (solver.found, solver.bound):
            self._write_row()
        stop = "stopped within the gap" if solver.is_within_gap else "stopped"
        figures = solver.statistics()
        counts = [f"{name}={figures.get(name, 0)}" for name in ("nodes", "failures", "restarts")]
        ending = _ENDINGS.get(solver.status, stop)
        self.remark(f"{ending}: solutions={solver.found} {' '.join(counts)}")

    def _write_row(self) -> None:
        solver = self._solver
        if self._shown is None:
            self._report(_ROW.format(*_HEADINGS))
        best, bound = solver.objective, solver.bound
        is_new = solver.found > (self._shown[0] if self._shown else 0)
        self._shown = solver.found, bound
        self._last_row = time.monotonic()
        row = _ROW.format(
            f"{self._last_row - self._started:.3f} s",
            solver.found,
            _number(best),
            _number(bound),
            "-" if best is None or bound is None else _percentage(relative_gap(best, bound)),
            solver.statistics()["failures"],
            *(solver.finder if is_new else ("", "")),
        )
        self._report(row.rstrip())


def _number(value: float | None) -> str:
    if value is None:
        return "-"
    return f"{value:.7g}" if isinstance(value, float) else str(value)


def _percentage(gap: float) -> str:
    return f"{gap:.2%}" if gap < 9.99 else ">999%"
