"""Whether a model gets local search, and from when."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from fzn_solver.search.deferred import Deferred
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic

DELAY = 4_000_000  # in work
_CONSTRAINT_BYTES = 1000


def tactics(driver: Driver) -> Iterator[Tactic]:
    if not driver.space.guards:
        yield Deferred(driver, Name.LOCAL_SEARCH, DELAY, partial(_make, driver))


def _make(driver: Driver) -> Tactic | None:
    size = _CONSTRAINT_BYTES * driver.space.model.read.constraint_count
    if driver.bound is not None or driver.budget.room() < size:
        return None
    from fzn_solver.search.local.feasibility_jump import FeasibilityJump
    from fzn_solver.search.relaxation.reading import Reading

    return FeasibilityJump(driver, Reading(driver.space))
