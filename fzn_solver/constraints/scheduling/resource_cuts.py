"""Which separators a resource gets. The projection of boxes on an axis is one too."""

from __future__ import annotations

from fzn_solver.constraints.scheduling.completion_cuts import CompletionCuts
from fzn_solver.constraints.scheduling.energy_cuts import EnergyCuts
from fzn_solver.lp.relaxer import Relaxer, Sum, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import NamedTuple, partial

_MOST_ENERGY = 2**31  # its square fits 64 bits
_LARGEST_SIZE = 2**40


class Load(NamedTuple):
    start: Operand
    duration: Operand
    demand: Operand
    presence: Operand


def as_operand(line: Sum) -> Operand:
    """For a sum over one column."""
    scale = sum([weight * a for weight, (a, _, _) in line])
    return scale, max([x for _, (_, x, _) in line]), sum([weight * b for weight, (_, _, b) in line])


def separate_resource(rows: Relaxer, tasks: list[Load], capacity: Operand) -> None:
    """For `rows.later`."""
    sizes = [size for task in tasks for size in (task.duration, task.demand)]
    if all(0 <= rows.range(size)[0] <= _LARGEST_SIZE for size in sizes):
        _separate_energy(rows, tasks, capacity)
        _separate_completions(rows, tasks, capacity)


def _separate_energy(rows: Relaxer, tasks: list[Load], capacity: Operand) -> None:
    ends = [added([task.start, task.duration]) for task in tasks]
    horizons = [*map(as_operand, rows.ceilings(ends)[1][:1])]
    if horizons or capacity[0] or any(x[0] for task in tasks for x in task[1:]):
        deadlines = [rows.ceilings([end])[0] for end in ends]
        operands = [x for task in tasks for x in task]
        rows.separate(partial(EnergyCuts, deadlines), [*operands, capacity, *horizons])


def _separate_completions(rows: Relaxer, tasks: list[Load], capacity: Operand) -> None:
    """Of the tasks that are surely there, at their least. The mirror image keeps them from all
    ending late."""
    sizes, starts, mirrored = [], [], []
    for task in tasks:
        duration, demand, presence = (rows.range(x)[0] for x in task[1:])
        if duration and demand and presence:
            a, column, b = task.start
            sizes.append((duration, demand))
            starts.append(task.start)
            mirrored.append((-a, column, -b - duration))
    if len(sizes) > 1 and sum([duration * demand for duration, demand in sizes]) < _MOST_ENERGY:
        for xs in (starts, mirrored):
            rows.separate(partial(CompletionCuts, sizes), [*xs, capacity])
