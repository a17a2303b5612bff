"""Shares the time among tactics by what has paid off."""

from __future__ import annotations

from fzn_solver.search.tactic import Tactic
from fzn_solver.standard import Mapping

# The work with which a tactic is credited before it has achieved anything.
_TRUST = 3_000_000


class _Account:
    def __init__(self, tactic: Tactic) -> None:
        self.tactic = tactic
        self.spent = 0
        self.fruitful = 0  # the work that it had spent at its last success
        self.due = 0.0

    def weight(self) -> float:
        credit = (self.fruitful + _TRUST) / (self.spent + _TRUST)
        return max(self.tactic.least_share, self.tactic.share * credit * credit)


class Schedule:
    """Stride scheduling: a turn puts a tactic's next one off by its work over its weight.

    The weight is full after a success, and falls to a quarter once the tactic has spent as much
    again without one. That rule has no time scale, so it suits short runs and long ones.
    """

    def __init__(self, emphasis: Mapping[str, float]) -> None:
        self._emphasis = emphasis
        self._accounts: list[_Account] = []
        self._current: _Account
        self._now = 0.0

    def add(self, tactic: Tactic) -> None:
        self._accounts.append(_Account(tactic))

    def next(self) -> Tactic:
        wanted = [each for each in self._accounts if self._emphasis.get(each.tactic.name, 1)]
        ready = [each for each in wanted if each.tactic.is_ready()]
        ready = ready or [each for each in self._accounts if each.tactic.is_ready()]
        self._current = min(ready, key=lambda account: account.due)
        self._now = self._current.due = max(self._now, self._current.due)
        return self._current.tactic

    def charge(self, work: int, has_succeeded: bool) -> None:
        account = self._current
        account.spent += work
        if has_succeeded:
            account.fruitful = account.spent
        account.due += work / (account.weight() * (self._emphasis.get(account.tactic.name) or 1))
