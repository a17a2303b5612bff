"""Chooses among alternatives by the gains that each has brought for its work."""

from __future__ import annotations

from random import Random

from fzn_solver.standard import Generic, TypeVar

T = TypeVar("T")

_MEMORY = 0.9  # of what has been spent and gained, at each gain


class Bandit(Generic[T]):
    def __init__(self, choices: list[T], random: Random) -> None:
        self.choices = choices
        self._random = random
        self._calls = [0.0] * len(choices)
        self._work = [0.0] * len(choices)
        self._gains = [0.0] * len(choices)
        self._last = 0

    def draw(self) -> T:
        """Each gets work by its rate of gains, counting half a gain in the average work."""
        usual = sum(self._work) / len(self._work) + 1
        odds = [
            (gains + 0.5) / (work + usual) * (calls + 1) / (work + usual / 8)
            for calls, work, gains in zip(self._calls, self._work, self._gains, strict=True)
        ]
        (self._last,) = self._random.choices(range(len(odds)), odds)
        return self.choices[self._last]

    def charge(self, work: int) -> None:
        self._calls[self._last] += 1
        self._work[self._last] += work

    def reward(self, gain: float) -> None:
        """For the last choice; a usual gain is 1."""
        for record in (self._calls, self._work, self._gains):
            record[:] = [_MEMORY * figure for figure in record]
        self._gains[self._last] += gain
