"""A tactic that costs nothing, not even an import, until it is due."""

from __future__ import annotations

from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Tactic
from fzn_solver.standard import Callable, Iterator


class Deferred(Tactic):
    """`make` is called after `delay` work, and may find that the tactic does not suit."""

    def __init__(
        self, driver: Driver, name: str, delay: int, make: Callable[[], Tactic | None]
    ) -> None:
        super().__init__(driver)
        self.name = name
        self._delay = delay
        self._make: Callable[[], Tactic | None] | None = make
        self._tactic: Tactic | None = None

    def describe(self) -> str:
        return super().describe() if self._tactic is None else self._tactic.describe()

    def is_ready(self) -> bool:
        is_due = self.driver.engine.work() >= self._delay * min(self.driver.patience, 1)
        if self._make is not None and is_due:
            self._tactic, self._make = self._make(), None
            self._copy_shares()
        return self._tactic is not None and self._tactic.is_ready()

    def turn(self) -> Iterator[None]:
        tactic = self._tactic
        assert tactic is not None
        yield from tactic.turn()
        self._copy_shares()

    def _copy_shares(self) -> None:
        if (tactic := self._tactic) is not None:
            self.share, self.least_share = tactic.share, tactic.least_share
            self.seeks_bounds = tactic.seeks_bounds
