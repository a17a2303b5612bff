"""The temperatures of annealing, when nobody knows how long it may run.

It cools geometrically, in cycles that grow. Each cycle's range comes from what the last one saw: it
starts where the cost was well above the best, and ends where the cost stopped falling.
"""

from __future__ import annotations

from itertools import accumulate

from fzn_solver.standard import NamedTuple

_LEVELS = 32  # of temperature, in a cycle
_QUENCHES = 3  # the last of them, which fall far below the cold end
_GROWTH = 1.7
# How far the mean cost is above the lowest at each end, in parts of its whole span.
_WARM = 0.13
_FROZEN = 0.006
_LIVELY = 0.98  # of the first cycle's climbs were at temperatures that are hot enough for a start
_NARROWEST, _WIDEST = 4, 100  # ratios of the two ends


class _Level(NamedTuple):
    temperature: float
    mean_cost: float
    climbs: int


class Cooling:
    """The first cycle must start hot and end frozen."""

    def __init__(self, hot: float, cold: float, ticks: int) -> None:
        self._hot, self._cold = hot, cold
        self.ticks = ticks // _LEVELS  # of one level
        self._levels: list[_Level] = []  # of this cycle
        self._highest = -float("inf")  # mean cost of any level
        # Where swinging weights stir the cost, only the climbs show what the temperature does.
        self._least_hot = 0.0

    @property
    def temperature(self) -> float:
        level, last = len(self._levels), _LEVELS - _QUENCHES - 1
        if level > last:
            return float(self._cold * 0.6 ** (level - last))
        return float(self._hot * (self._cold / self._hot) ** (level / last))

    def end_level(self, mean_cost: float, climbs: int) -> bool:
        """Whether that ends the cycle."""
        self._levels.append(_Level(self.temperature, mean_cost, climbs))
        self._highest = max(self._highest, mean_cost)
        if len(self._levels) < _LEVELS:
            return False
        self._plan(self._levels)
        self._levels = []
        return True

    def _plan(self, levels: list[_Level]) -> None:
        if not self._least_hot:
            totals = [*accumulate([level.climbs for level in levels])]
            lively = sum([total < _LIVELY * totals[-1] for total in totals])
            self._least_hot = levels[lively].temperature
        lowest = min([cost for _, cost, _ in levels])
        span = self._highest - lowest
        warm = [t for t, cost, _ in levels if cost >= lowest + _WARM * span]
        frozen = max([t for t, cost, _ in levels if cost <= lowest + _FROZEN * span])
        self._hot = max(min(warm, default=self._hot * 1.5), self._least_hot)
        self._cold = max(self._hot / _WIDEST, min(frozen, self._hot / _NARROWEST))
        self.ticks = int(self.ticks * _GROWTH)
