"""A limit on the work of reading one model."""

from __future__ import annotations

from fzn_solver.budget.steps import spend

_BASE = 100_000
_PER_TASK = 1000
_PER_DISJUNCTION = 30


class TooIntricateError(Exception):
    """Modes multiply when tasks choose much besides a machine. Such a model is no plain shop."""


class Allowance:
    """In steps of about a microsecond."""

    def __init__(self, tasks: int) -> None:
        self._left = _BASE + _PER_TASK * tasks

    def allow_disjunctions(self, count: int) -> None:
        self._left += _PER_DISJUNCTION * count

    def take(self, steps: int) -> None:
        spend(20 * steps)
        self._left -= steps
        if self._left < 0:
            raise TooIntricateError
