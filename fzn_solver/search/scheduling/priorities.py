"""Priority rules for a first schedule. Each gives a rank to every task; the least goes first."""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.search.scheduling.instance import FAR, NO_LAG, Instance, Mode, Task
from fzn_solver.standard import Iterable, Iterator, NamedTuple

_STRETCHES = (1, 1.5, 2.5)  # guesses at how much idle time and set-ups add to a load
_COMPARISONS = 100_000  # by one rule
_LEAST_WEIGHT = 1e-6


class _Outline(NamedTuple):
    """Of a job."""

    tasks: list[int]
    release: int
    latest: int  # the start after which it costs more
    load: float  # its work for each resource
    weight: float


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
    """Latest start first; then whole jobs, by due date and by weighted modified due date."""
    tasks = instance.tasks
    lags = [max(min(map(max, arc.lags)), NO_LAG // 8) for arc in instance.arcs]
    heads = [min(mode.release for mode in task.modes) for task in tasks]
    for (before, after, _), lag in paced(zip(instance.arcs, lags, strict=True)):
        heads[after] = max(heads[after], heads[before] + lag)
    latest = [_target(task) for task in tasks]
    for (before, after, _), lag in paced(list(zip(instance.arcs, lags, strict=True))[::-1]):
        latest[before] = min(latest[before], latest[after] - lag)
    yield latest
    jobs = [part for job in instance.jobs() for part in _parts(job, len(tasks))]
    yield _by_job(len(tasks), sorted(jobs, key=lambda job: latest[job[-1]]))
    if sum(bool(task.curves) for task in tasks) > 1:
        weights, machines = _weights(instance), max(len(instance.resources), 1)
        outlines = [
            _Outline(
                job,
                heads[job[0]],
                latest[job[0]],
                (1 + sum(min(mode.span for mode in tasks[at].modes) for at in job)) / machines,
                max(_LEAST_WEIGHT, *[weights[task] for task in job]),
            )
            for job in paced(jobs)
        ]
        for stretch in _STRETCHES:
            yield _by_job(len(tasks), _by_modified_due_date(outlines, stretch))


def _parts(job: list[int], count: int) -> list[list[int]]:
    """A project is not one job."""
    return [job] if len(job) <= count // 2 else [[task] for task in job]


def _by_modified_due_date(outlines: list[_Outline], stretch: float) -> Iterator[list[int]]:
    """WMDD (Kanet and Li, 2004), as if the whole shop were one fast machine."""
    pending = sorted(outlines, key=lambda job: job.latest)
    now = float(min(job.release for job in pending))
    candidates = 10 + _COMPARISONS // len(pending)
    while pending:
        keys = [
            (stretch * load + max(0, release - now, latest - now)) / weight
            for _, release, latest, load, weight in pending[:candidates]
        ]
        spend(20 * len(keys))
        job = pending.pop(keys.index(min(keys)))
        now += stretch * job.load
        yield job.tasks


def _by_job(count: int, jobs: Iterable[list[int]]) -> list[int]:
    ranks = [FAR] * count
    for rank, job in enumerate(jobs):
        for task in job:
            ranks[task] = rank
    return ranks


def _weights(instance: Instance) -> list[float]:
    """By task, the steepest cost that it can delay."""
    weights = [sum(max(curve[-1].slope, 0) for curve in task.curves) for task in instance.tasks]
    for before, after, _ in paced(instance.arcs[::-1]):
        weights[before] = max(weights[before], weights[after])
    return weights


def _target(task: Task) -> int:
    """The start after which it costs more, or is late."""
    mode = task.modes[0]
    if not task.curves:
        return max(mode.deadline for mode in task.modes)
    rising = [piece.time - mode.span for piece in task.curves[0][1:] if piece.slope > 0]
    return rising[0] if rising else mode.release
