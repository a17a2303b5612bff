"""Keeps branch and bound from creeping over a wide objective."""

from __future__ import annotations

_PATIENCE = 4  # solutions in a row that close little of the gap, before the first leap
_LITTLE = 32  # a gain below this fraction of the gap


class Leaps:
    """After a run of small gains, demand a gain that doubles while solutions keep coming.

    The objective is maximised. A leap is only an assumption: one that is refuted narrows the gap
    from above, and one that takes too long is given up, for longer each time.
    """

    def __init__(self) -> None:
        self.step = 0  # 0 while no leap is being tried
        self.deadline = 0  # in conflicts
        self._best: int | None = None
        self._streak = 0
        self._setbacks = 0
        self._conflicts = 0
        self._budget = 0

    def after_solution(self, value: int, ceiling: int, conflicts: int) -> None:
        gain = 0 if self._best is None else value - self._best
        self._budget = 50 + 2 * (conflicts - self._conflicts)
        self._best, self._conflicts = value, conflicts
        self._streak = self._streak + 1 if gain * _LITTLE < ceiling - value else 0
        if self.step or self._streak > _PATIENCE << self._setbacks:
            self._aim(2 * gain, ceiling, conflicts)

    def after_refutation(self, ceiling: int, conflicts: int) -> None:
        self._aim(self.step // 2, ceiling, conflicts)

    def give_up(self) -> None:
        self.step = self._streak = 0
        self._setbacks = min(self._setbacks + 1, 4)

    def target(self) -> int | None:
        return self._best + self.step if self.step and self._best is not None else None

    def _aim(self, step: int, ceiling: int, conflicts: int) -> None:
        assert self._best is not None
        step = min(step, (ceiling - self._best + 1) // 2)
        self.step = step if step > 1 else 0
        self.deadline = conflicts + self._budget
