"""Whether a model gets the routing tactic, and from when."""

from __future__ import annotations

from fzn_solver.search.deferred import Deferred
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import TYPE_CHECKING, Iterator, partial

if TYPE_CHECKING:
    from fzn_solver.search.routing.suspicion import Suspicion

DELAY = 8_000_000  # in work
_FEW_NODES = 40
_DOUBT = 15  # it waits so many times longer on a small tour, which the engine may well prove


def tactics(driver: Driver) -> Iterator[Tactic]:
    yield Deferred(driver, Name.ROUTING, DELAY, partial(_appraise, driver))


def _appraise(driver: Driver) -> Tactic | None:
    from fzn_solver.search.routing.suspicion import Suspicion

    if not driver.settle() or not (suspicion := Suspicion(driver.space)):
        return None
    is_small = suspicion.nodes() < _FEW_NODES and driver.bound is not None
    delay = _DOUBT * DELAY if is_small else 0
    return Deferred(driver, Name.ROUTING, delay, partial(_make, driver, suspicion))


def _make(driver: Driver, suspicion: Suspicion) -> Tactic:
    from fzn_solver.search.routing.tactic import Routing

    return Routing(driver, suspicion)
