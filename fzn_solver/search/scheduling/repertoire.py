"""Whether a model gets the scheduling tactic, and from when."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Tactic


def tactics(driver: Driver) -> Iterator[Tactic]:
    yield from ()
