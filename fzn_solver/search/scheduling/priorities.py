"""Priority rules for a first schedule. Each gives a rank to every task; the least goes first."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.budget.steps import paced
from fzn_solver.search.scheduling.instance import FAR, NO_LAG, Instance, Mode, Task


def affordable_modes(instance: Instance) -> list[int]:
    """The quickest modes; then, while budgets are exceeded, changes that save much for little."""
    tasks, spent = instance.tasks, [-limit for limit in instance.budgets]
    chosen = [min(task.modes, key=lambda mode: mode.span) for task in tasks]

    def change(task: int, mode: Mode) -> int:
        """Makes it, and gives by how much that lowers the excess."""
        touched = chosen[task].spending.keys() | mode.spending.keys()
        before = sum(max(spent[budget], 0) for budget in touched)
        for budget in touched:
            spent[budget] += mode.spending.get(budget, 0) - chosen[task].spending.get(budget, 0)
        chosen[task] = mode
        return before - sum(max(spent[budget], 0) for budget in touched)

    for mode in chosen:
        for budget, amount in mode.spending.items():
            spent[budget] += amount
    options = [
        ((mode.span - chosen[number].span + 1) / saving, number, mode)
        for number, task in paced(enumerate(tasks))
        for mode in task.modes
        if (saving := _saving(chosen[number], mode, spent)) > 0
    ]
    for _, number, mode in paced(sorted(options, key=lambda option: option[:2])):
        former = chosen[number]
        if change(number, mode) <= 0:
            change(number, former)
    return [task.modes.index(mode) for task, mode in zip(tasks, chosen, strict=True)]


def _saving(former: Mode, mode: Mode, spent: list[int]) -> int:
    exceeded = [budget for budget in former.spending if spent[budget] > 0]
    return sum(former.spending[budget] - mode.spending.get(budget, 0) for budget in exceeded)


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
    for before, after, _ in instance.arcs:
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
