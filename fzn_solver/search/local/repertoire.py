"""Whether a model gets local search, and from when."""

from __future__ import annotations

from fzn_solver.search.deferred import Deferred
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator, partial

DELAY = 30_000_000  # in work
_DOUBT = 6  # it waits so many times longer if there is a solution, and little hope of bettering it
_CONSTRAINT_BYTES = 2500


def tactics(driver: Driver) -> Iterator[Tactic]:
    yield Deferred(driver, Name.LOCAL_SEARCH, DELAY, partial(_appraise, driver))


def _appraise(driver: Driver) -> Tactic | None:
    from fzn_solver.search.local.promise import is_promising

    has_promise = is_promising(driver.space.model)
    if has_promise or driver.bound is None:
        return _make(driver, has_promise)
    return Deferred(driver, Name.LOCAL_SEARCH, _DOUBT * DELAY, partial(_make, driver, False))


def _make(driver: Driver, has_promise: bool) -> Tactic | None:
    size = _CONSTRAINT_BYTES * driver.space.model.constraint_count
    has_nothing_to_do = driver.bound is not None and driver.space.has_float_objective
    if has_nothing_to_do or driver.budget.room() < size:
        return None
    from fzn_solver.search.local.local_search import LocalSearch

    return LocalSearch(driver, has_promise)
