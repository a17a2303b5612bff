"""Whether a model gets the scheduling tactic, and from when."""

from __future__ import annotations

from fzn_solver.search.deferred import Deferred
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator, partial

DELAY = 40_000_000  # the work in which the engine may settle a small model by itself
_SMALL = 100  # tasks


def tactics(driver: Driver) -> Iterator[Tactic]:
    delay = DELAY
    if driver.space.model.variable_count >= _SMALL:
        from fzn_solver.search.scheduling.census import Census

        tasks = Census(driver.space.model).tasks
        if not tasks:
            return
        delay = DELAY if tasks < _SMALL else 0
    yield Deferred(driver, Name.SCHEDULING, delay, partial(_make, driver))


def _make(driver: Driver) -> Tactic | None:
    from fzn_solver.search.scheduling.census import Census

    census = Census(driver.space.model)
    if not census.tasks:
        return None
    from fzn_solver.search.scheduling.tactic import Scheduling

    return Scheduling(driver, census)
