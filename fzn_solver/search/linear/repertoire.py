"""Which of the linear tactics suit a model."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.loading.objective import Cost
from fzn_solver.model.incidence import Incidence
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactics.tactic import Tactic


def linear_tactics(driver: Driver, incidence: Incidence, cost: Cost) -> Iterator[Tactic]:
    yield from ()
