"""Keeps branch and bound from creeping over a wide objective."""

from __future__ import annotations

_PATIENCE = 4  # solutions in a row that close little of the gap, before the first leap
_LITTLE = 32  # a gain below this fraction of the gap


class Leaps:
    """After a run of small gains, demand a gain that doubles while solutions keep coming.

    A leap is only an assumption: one that is refuted narrows the gap from the other side, and one
    that takes too long is given up, for longer each time.
    """

    def __init__(self) -> None:
        self.step = 0  # 0 while no leap is being tried
        self.deadline = 0  # in conflicts
        self._streak = 0
        self._setbacks = 0
        self._conflicts = 0
        self._budget = 0

    def after_solution(self, gain: int, gap: int, conflicts: int) -> None:
        self._budget = 50 + 2 * (conflicts - self._conflicts)
        self._conflicts = conflicts
        self._streak = self._streak + 1 if gain * _LITTLE < gap else 0
        if self.step or self._streak > _PATIENCE << self._setbacks:
            self._aim(2 * gain, gap, conflicts)

    def after_refutation(self, gap: int, conflicts: int) -> None:
        self._aim(self.step // 2, gap, conflicts)

    def give_up(self) -> None:
        self.step = self._streak = 0
        self._setbacks = min(self._setbacks + 1, 4)

    def _aim(self, step: int, gap: int, conflicts: int) -> None:
        step = min(step, (gap + 1) // 2)
        self.step = step if step > 1 else 0
        self.deadline = conflicts + self._budget
