"""The temperatures of annealing, when nobody knows how long it may run.

It cools geometrically, in cycles that grow. Each cycle's range comes from the costs that the last
one saw: it starts where the cost is well above the best, and ends where it stopped falling.
"""

from __future__ import annotations

_LEVELS = 32  # of temperature, in a cycle
_QUENCHES = 3  # the last of them, which fall far below the cold end
_GROWTH = 1.7
# How far the mean cost is above the lowest at each end, in parts of its whole span.
_WARM = 0.15
_FROZEN = 0.008


class Cooling:
    def __init__(self, hot: float, cold: float, ticks: int) -> None:
        self._hot, self._cold = hot, cold
        self.ticks = ticks // _LEVELS  # of one level
        self._costs: list[tuple[float, float]] = []  # each level's temperature and mean cost
        self._hottest = -float("inf")  # the highest mean cost of any level

    @property
    def temperature(self) -> float:
        level, last = len(self._costs), _LEVELS - _QUENCHES - 1
        if level > last:
            return float(self._cold * 0.6 ** (level - last))
        return float(self._hot * (self._cold / self._hot) ** (level / last))

    def end_level(self, mean_cost: float) -> bool:
        """Whether that ends the cycle."""
        self._costs.append((self.temperature, mean_cost))
        self._hottest = max(self._hottest, mean_cost)
        return len(self._costs) == _LEVELS

    def end_cycle(self) -> None:
        costs, self._costs = self._costs, []
        lowest = min([cost for _, cost in costs])
        span = self._hottest - lowest
        warm = [t for t, cost in costs if cost >= lowest + _WARM * span]
        frozen = [t for t, cost in costs if cost <= lowest + _FROZEN * span]
        self._hot = min(warm, default=self._hot * 1.5)
        self._cold = min(max(frozen), self._hot / 2)
        self.ticks = int(self.ticks * _GROWTH)
