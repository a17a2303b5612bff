"""Calendars that repeat, such as shifts written with `mod` or `div`.

A constant that divides a time is a likely period. The probe shows which starts within it fail.
"""

from __future__ import annotations

from functools import cache
from itertools import pairwise
from math import lcm

from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Quotient, Remainder
from fzn_solver.search.scheduling.instance import Mode
from fzn_solver.search.scheduling.reading.probe import Probe
from fzn_solver.search.structures import structures_of
from fzn_solver.standard import Callable

_LONGEST = 1 << 20
_SAMPLES = 48  # of one period; a pause that falls between two of them is missed


def periods_of(model: NormalModel, task_of: dict[int, int]) -> dict[int, int]:
    """By task."""
    periods: dict[int, int] = {}
    divisions: list[Quotient | Remainder] = [*structures_of(model, Quotient)]
    for _, (scale, index, _), (is_variable, _, divisor) in divisions + structures_of(
        model, Remainder
    ):
        if scale and index in task_of and divisor and not is_variable:
            periods[task_of[index]] = lcm(periods.get(task_of[index], 1), divisor)
    return {task: period for task, period in periods.items() if period <= _LONGEST}


def add_shifts(probe: Probe, mode: Mode, period: int) -> None:
    """The mode's choices are assumed. A start must fail in two periods, lest that be chance."""
    root = mode.root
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
