"""Whether a model gets the routing tactic, and from when."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from fzn_solver.search.deferred import Deferred
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic

DELAY = 3_000_000  # in work
_FEW_CONSTRAINTS = 120  # such a tour is plain, and the relaxation may prove it at once


def tactics(driver: Driver) -> Iterator[Tactic]:
    if not driver.space.guards:
        is_small = driver.space.model.read.constraint_count < _FEW_CONSTRAINTS
        yield Deferred(driver, Name.ROUTING, DELAY * (8 if is_small else 1), partial(_make, driver))


def _make(driver: Driver) -> Tactic | None:
    from fzn_solver.search.routing.suspicion import Suspicion

    if not driver.settle() or not (suspicion := Suspicion(driver.space)):
        return None
    from fzn_solver.search.routing.tactic import Routing

    return Routing(driver, suspicion)
