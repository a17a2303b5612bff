"""The arcs between tasks, and which of them close cycles."""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.search.scheduling.instance import NO_LAG, Arc, Instance
from fzn_solver.search.scheduling.reading.evaluation import Evaluator
from fzn_solver.search.scheduling.reading.rules import Rule
from fzn_solver.standard import Mapping


def arc_of(
    instance: Instance, evaluator: Evaluator, task_of: Mapping[int, int], rule: Rule
) -> Arc | None:
    """None if the windows alone imply it."""
    (difference,) = rule.differences
    before, after = task_of[difference.earlier], task_of[difference.later]
    rows, columns = instance.tasks[before].modes, instance.tasks[after].modes
    is_plain = (
        not rule.excuses
        and evaluator.attributes[before].issuperset(difference.extras)
        and len({mode.offsets.get(difference.later) for mode in columns}) == 1
    )
    if is_plain:
        pairs, columns = [(mode, columns[0]) for mode in rows], columns[:1]
    else:
        pairs = evaluator.bound_pairs(rule, before, after)
    evaluator.allowance.take(len(rows) * len(columns) // 4)
    earliest = min(mode.release for mode in instance.tasks[after].modes)
    lags = {}
    for one, other in pairs:
        if difference.earlier in one.offsets and difference.later in other.offsets:
            shift = one.offsets[difference.earlier] - other.offsets[difference.later]
            lag = shift + evaluator.lag(difference, one, other)
            if lag >= 0 or one.deadline + lag > earliest:
                lags[one, other] = lag
    if not lags:
        return None
    return Arc(
        before, after, [[lags.get((one, other), NO_LAG) for other in columns] for one in rows]
    )


def add_arcs(instance: Instance, arcs: list[Arc]) -> None:
    """Sorts topologically. At a cycle it frees a task whose remaining lags are the least."""
    incoming: list[dict[int, Arc]] = [{} for _ in instance.tasks]
    outgoing: list[list[Arc]] = [[] for _ in instance.tasks]
    for arc in _merged(arcs):
        incoming[arc.after][arc.before] = arc
        outgoing[arc.before].append(arc)
    is_real = [any(mode.uses for mode in task.modes) for task in instance.tasks]
    waiting = {task for task, arcs in enumerate(incoming) if arcs}
    ready = [task for task, arcs in enumerate(incoming) if not arcs]
    while ready or waiting:
        if not ready:
            ready = [_weakest_on_cycle(incoming, min(waiting))]
        task = ready.pop()
        spend(20 + 10 * len(outgoing[task]))
        waiting.discard(task)
        instance.back_arcs += [arc for arc in incoming[task].values() if is_real[arc.before]]
        incoming[task].clear()
        for arc in outgoing[task]:
            if incoming[arc.after].pop(task, None):
                instance.arcs.append(arc)
                ready += [arc.after] * (not incoming[arc.after])


def _weakest_on_cycle(incoming: list[dict[int, Arc]], task: int) -> int:
    """Walks back along the strongest arcs until it meets itself."""
    walk: dict[int, int] = {}
    while task not in walk:
        spend(10 * len(incoming[task]))
        arc = max(incoming[task].values(), key=_least_lag)
        walk[task], task = _least_lag(arc), arc.before
    cycle = list(walk)
    return min(cycle[cycle.index(task) :], key=walk.__getitem__)


def _least_lag(arc: Arc) -> int:
    return min(lag for row in arc.lags for lag in row if lag != NO_LAG)


def _merged(arcs: list[Arc]) -> list[Arc]:
    """One for each two tasks."""
    merged: dict[tuple[int, int], Arc] = {}
    for arc in paced(arcs):
        if (twin := merged.get(arc[:2])) is not None:
            width = max(len(arc.lags[0]), len(twin.lags[0]))
            lags = [
                [max(one[at % len(one)], other[at % len(other)]) for at in range(width)]
                for one, other in zip(arc.lags, twin.lags, strict=True)
            ]
            arc = arc._replace(lags=lags)
        merged[arc[:2]] = arc
    return list(merged.values())


def relatives(instance: Instance, bits: list[int]) -> list[int]:
    """For each task, its bits and those of the tasks that always come before or after it."""
    ancestors, descendants = list(bits), list(bits)
    firm = [arc for arc in instance.arcs if min(map(min, arc.lags)) >= 0]
    for arc in paced(firm):
        ancestors[arc.after] |= ancestors[arc.before]
    for arc in paced(firm[::-1]):
        descendants[arc.before] |= descendants[arc.after]
    return [one | other for one, other in zip(ancestors, descendants, strict=True)]
