"""The times that move with an optional start while it is present.

A task's start may be the least of its optional copies, as `span` has it. The decomposition of that
is too roundabout to match, and easy to probe.
"""

from __future__ import annotations

from itertools import islice

from fzn_solver.model.structure import Operand
from fzn_solver.search.scheduling.reading.probe import Probe
from fzn_solver.search.scheduling.reading.statements import Statement
from fzn_solver.standard import Iterator

_TRIES = 8


def equations_of(probe: Probe, start: int, presence: Operand) -> Iterator[Statement]:
    scale, switch, _ = presence
    is_possible = not scale or probe.assume(switch, scale > 0)
    samples = list(islice(_samples(probe, start), 2)) if is_possible else []
    if scale:
        probe.retract()
    if len(samples) == 2:
        (early, before), (late, after) = samples
        for index, value in before.items():
            if index != start and after.get(index) == value + late - early and late > early + 1:
                absence = (2 * switch + (scale > 0),) if scale else ()
                yield Statement(-1, absence, {index: 1, start: -1}, "=", value - early)


def _samples(probe: Probe, start: int) -> Iterator[tuple[int, dict[int, int]]]:
    lo, hi = probe.bounds(start)
    for step in range(1, _TRIES):
        time = lo + (hi - lo) * step // _TRIES
        values = probe.fixed() if probe.assume(start, time) else None
        probe.retract()
        if values is not None:
            yield time, values
