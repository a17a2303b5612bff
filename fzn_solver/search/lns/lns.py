"""Large-neighbourhood search: keep part of the best solution, and search the rest briefly.

LNS is from Shaw (CP 1998).
"""

from __future__ import annotations

from fzn_solver.search.driver import Driver
from fzn_solver.search.lns.explorer import Explorer
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_CONFLICTS = 50


class LNS(Tactic):
    """The longer it goes without a gain, the more conflicts a neighbourhood gets."""

    name = Name.LNS
    share = 3.0
    least_share = 0.2

    def __init__(self, driver: Driver, explorer: Explorer) -> None:
        super().__init__(driver)
        self._explorer = explorer
        self._failures = 0

    def describe(self) -> str:
        return f"{self.name} ({self._explorer.neighbourhood.name})"

    def is_ready(self) -> bool:
        return self.driver.bound is not None and bool(self._explorer.neighbourhoods)

    def turn(self) -> Iterator[None]:
        bound = self.driver.bound
        yield from self._explorer.explore(_CONFLICTS + self._failures // 10)
        assert bound is not None and self.driver.bound is not None
        if self.driver.bound > bound:
            self._failures //= 2
            self._explorer.reward(self.driver.bound - bound)
        else:
            self._failures += 1
