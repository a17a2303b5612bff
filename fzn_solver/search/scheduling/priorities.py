"""Priority rules for a first schedule. Each gives a rank to every task; the least goes first."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.budget.steps import paced
from fzn_solver.search.scheduling.instance import FAR, NO_LAG, Instance, Task


def priority_rules(instance: Instance) -> Iterator[list[int]]:
    """Latest start first; then whole jobs by due date, and by Smith's ratio of time to weight."""
    tasks = instance.tasks
    lags = [max(min(map(max, arc.lags)), NO_LAG // 8) for arc in instance.arcs]
    heads = [min(mode.release for mode in task.modes) for task in tasks]
    for (before, after, _), lag in paced(zip(instance.arcs, lags, strict=True)):
        heads[after] = max(heads[after], heads[before] + lag)
    latest = [_target(task) for task in tasks]
    for (before, after, _), lag in paced(list(zip(instance.arcs, lags, strict=True))[::-1]):
        latest[before] = min(latest[before], latest[after] - lag)
    yield latest
    has_successor = {arc.before for arc in instance.arcs}
    is_sink = [bool(task.curves) or at not in has_successor for at, task in enumerate(tasks)]
    due = list(latest)
    for (before, after, _), lag in zip(instance.arcs, lags, strict=True):
        if is_sink[after] and not tasks[after].modes[0].uses:
            is_sink[before] = True
    yield [time if sink else FAR for time, sink in zip(due, is_sink, strict=True)]
    if sum(bool(task.curves) for task in tasks) > 1:
        yield [_ratio(task, head) for task, head in zip(tasks, heads, strict=True)]


def _target(task: Task) -> int:
    """The start after which it costs more, or is late."""
    mode = task.modes[0]
    if not task.curves:
        return max(mode.deadline for mode in task.modes)
    rising = [piece.time - mode.span for piece in task.curves[0][1:] if piece.slope > 0]
    return rising[0] if rising else mode.release


def _ratio(task: Task, head: int) -> int:
    weight = sum(curve[-1].slope for curve in task.curves)
    return min(int(1000 * (head + task.modes[0].span) / weight), FAR) if weight > 0 else FAR
