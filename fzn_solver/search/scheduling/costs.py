"""Shares out the objective among the modes and the ends of the tasks."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from itertools import pairwise

from fzn_solver.budget.steps import paced
from fzn_solver.model.normal import NormalModel
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.scheduling.instance import Instance, Mode, Piece, Task
from fzn_solver.search.scheduling.probe import Probe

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


def add_curves(
    instance: Instance,
    model: NormalModel,
    probe: Probe,
    choices: list[list[int]],
    rest: dict[int, int],
) -> dict[int, int]:
    """Samples the terms that one task's end settles, such as earliness or a fine for being late.
    Gives the others, which count as their least."""
    for task, indices in paced(zip(instance.tasks, choices, strict=True)):
        if rest:
            mode = max(task.modes, key=lambda mode: bool(mode.uses))
            with ExitStack() as stack:
                for index in indices:
                    probe.assume(index, mode.values[index])
                    stack.callback(probe.retract)
                _add_curve(task, mode, probe, rest)
    instance.base_cost += sum(weight * model.bounds(x)[weight < 0] for x, weight in rest.items())
    return rest


def _add_curve(task: Task, mode: Mode, probe: Probe, rest: dict[int, int]) -> None:
    root = next(iter(mode.offsets))

    def settled(start: int) -> dict[int, int] | None:
        values = probe.fixed() if probe.assume(root, start) else None
        probe.retract()
        return values

    lo, hi = probe.bounds(root)
    for _ in range(_RETREATS):
        if (late := settled(hi)) is not None:
            break
        hi -= (hi - lo) // 4
    own = sorted(rest.keys() & (late or {}).keys() & (settled(lo) or {}).keys())
    if own and lo < hi:
        weights = {index: rest.pop(index) for index in own}

        def cost(end: int) -> int | None:
            values = settled(end - mode.span) or {}
            is_settled = all(index in values for index in weights)
            return sum(w * values[index] for index, w in weights.items()) if is_settled else None

        task.curves.append(_fitted(cost, lo + mode.span, hi + mode.span))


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
