"""Lets a loop that was handed no budget, such as the reader's, ask that of its thread."""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.standard import ContextVar

# Once spent it must stay so. The command sets none, because its watchdog ends the process instead.
current_budget: ContextVar[Budget | None] = ContextVar("current_budget", default=None)


class Abandoned(BaseException):
    """Not an error, so no handler of errors should take it for one."""


def must_stop() -> bool:
    """Being Python, it also lets signal handlers and other threads run amid compiled code."""
    budget = current_budget.get()
    return budget is not None and budget.is_spent()


def checkpoint() -> None:
    if must_stop():
        raise Abandoned


def fits(size: int) -> bool:
    budget = current_budget.get()
    return budget is None or budget.fits(size)
