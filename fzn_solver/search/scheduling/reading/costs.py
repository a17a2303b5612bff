"""Shares out the objective among the modes and the ends of the tasks."""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.scheduling.instance import Instance, Mode, Piece, Task
from fzn_solver.search.scheduling.reading.probe import Probe
from fzn_solver.standard import Callable

_MOST_SAMPLES = 120  # of one curve
_RETREATS = 6


def add_costs(
    instance: Instance, cost: Cost, task_of: dict[int, int], owners: dict[int, int]
) -> dict[int, int]:
    """Gives the weights of the terms that are neither times nor fixed by modes."""
    instance.base_cost = cost.offset
    slopes: dict[int, int] = {}
    rest = {}
    for index, weight in paced(cost.weights.items()):
        if index in owners:
            for mode in instance.tasks[owners[index]].modes:
                mode.cost += weight * mode.values[index]
        elif index in task_of:
            slopes[task_of[index]] = slopes.get(task_of[index], 0) + weight
            for mode in instance.tasks[task_of[index]].modes:
                mode.cost += weight * (mode.offsets.get(index, 0) - mode.span)
        else:
            rest[index] = weight
    for task, slope in slopes.items():
        instance.tasks[task].curves += [[Piece(0, 0, slope)]] * (slope != 0)
    return rest


def add_curve(
    task: Task, mode: Mode, probe: Probe, rest: dict[int, int], neighbours: set[int]
) -> None:
    """Samples the terms that the task's end settles, such as earliness or a fine for being late,
    and takes them out of `rest`. The mode's choices are assumed."""
    root = mode.root

    def settled(start: int) -> set[int]:
        indices = set(probe.fixed()) if probe.assume(root, start) else set()
        probe.retract()
        return indices

    lo, hi = probe.bounds(root)
    hi = max(lo, min(hi, mode.deadline))
    for _ in range(_RETREATS):
        hi -= 0 if probe.allows(root, hi) else (hi - lo) // 4
    lo = _first_allowed(probe, root, lo, hi)
    own = sorted(rest.keys() & (settled(lo) & settled(hi) | neighbours))
    if own and lo < hi:
        weights = {index: rest.pop(index) for index in own}

        def cost(end: int) -> int | None:
            is_allowed = probe.assume(root, end - mode.span)
            least = sum(weight * probe.bounds(x)[weight < 0] for x, weight in weights.items())
            probe.retract()
            return least if is_allowed else None

        if curve := _fitted(cost, lo + mode.span, hi + mode.span):
            task.curves.append(curve)


def _first_allowed(probe: Probe, index: int, lo: int, hi: int) -> int:
    """A lower bound can be far too low, and the bend of a curve must not hide in between."""
    if probe.allows(index, lo):
        return lo
    while hi - lo > 1:
        middle = (lo + hi) // 2
        lo, hi = (lo, middle) if probe.allows(index, middle) else (middle, hi)
    return hi


def _fitted(cost: Callable[[int], int | None], lo: int, hi: int) -> list[Piece]:
    """Halves each stretch on which the function is not straight."""
    samples = {lo: cost(lo), hi: cost(hi)}
    pending = [(lo, hi)]
    for lo, hi in pending:
        if hi - lo > 1 and len(samples) < _MOST_SAMPLES:
            middle = (lo + hi) // 2
            samples.update((t, cost(t)) for t in (lo + 1, middle, hi - 1) if t not in samples)
            if len(_pieces({t: samples[t] for t in (lo, lo + 1, middle, hi - 1, hi)})) > 1:
                pending += [(lo, middle), (middle, hi)]
    return _pieces(samples)


def _pieces(samples: dict[int, int | None]) -> list[Piece]:
    known = sorted((time, value) for time, value in samples.items() if value is not None)
    pieces: list[Piece] = []
    for (time, value), (next_time, next_value) in pairwise(known):
        slope = (next_value - value) / (next_time - time)
        if not pieces or slope != pieces[-1].slope:
            pieces.append(Piece(time, value, slope))
    return pieces
