"""Calendars that repeat, such as shifts written with `mod` or `div`.

A constant in an undescribed constraint on a time is a likely period. The probe shows which starts
within it fail.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from itertools import pairwise
from math import lcm

from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Affine
from fzn_solver.model.normal import NormalModel
from fzn_solver.search.scheduling.instance import Mode
from fzn_solver.search.scheduling.probe import Probe

_LONGEST = 1 << 20
_SAMPLES = 48  # of one period; a pause that falls between two of them is missed


def period_of(model: NormalModel, incidence: Incidence, points: list[int]) -> int:
    period = 1
    for point in points:
        for place in incidence.constraints_on(point):
            constraint = model.constraint_at(place) if place < model.item_count else None
            if constraint is not None and constraint.structure is None:
                if not any(kind.is_array for kind in constraint.signature):
                    for x in model.global_at(place).arguments[1:2]:
                        if isinstance(x, Affine) and not x.scale and x.offset:
                            period = lcm(period, x.offset)
    return period if period <= _LONGEST else 1


def add_shifts(probe: Probe, mode: Mode, period: int) -> None:
    """The mode's choices are assumed. A start must fail in two periods, lest that be chance."""
    root = next(iter(mode.offsets))
    lo, hi = probe.bounds(root)
    first, last = -(-lo // period) * period, ((lo + hi) // 2 // period) * period

    @cache
    def is_closed(time: int) -> bool:
        return not probe.allows(root, first + time) and not probe.allows(root, last + time)

    if first + period <= hi:
        last = max(first, last)
        times = sorted({at * (period - 1) // _SAMPLES for at in range(_SAMPLES + 1)})
        edges = [0] * is_closed(0)
        edges += [
            _edge(is_closed, *ends) for ends in pairwise(times) if len({*map(is_closed, ends)}) > 1
        ]
        edges += [period] * is_closed(period - 1)
        if edges and edges != [0, period]:
            mode.period = period
            mode.closed = [(edges[at], edges[at + 1] - 1) for at in range(0, len(edges), 2)]


def _edge(test: Callable[[int], bool], lo: int, hi: int) -> int:
    """The first time at which the test is as at `hi`."""
    while hi - lo > 1:
        middle = (lo + hi) // 2
        lo, hi = (middle, hi) if test(middle) == test(lo) else (lo, middle)
    return hi
