"""cumulative(starts, durations, demands, capacity): the tasks that run at any one instant demand
no more than the capacity. Durations and demands are not negative; nor is the capacity, unless
there are no tasks. A task runs from its start until just before its end, if it is present.

time-tabling                                     O(n²)        timetable.py
overload checking, time-table edge finding       O(n²)        energy.py
the negation (Fages and Soliman §3.2)            O(n log n)   least_load.py

Tasks of which no two fit side by side are also a disjunctive.
"""

from __future__ import annotations

from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.model.terms import DEFAULT_STRENGTH, VALUE_STRENGTH

from fzn_solver.constraints.definition import LITS, VAR, VARS, Constraint
from fzn_solver.constraints.scheduling.disjunctive import DISJUNCTIVE, MOST_ORDERED
from fzn_solver.constraints.scheduling.energy import EnergyFilter
from fzn_solver.constraints.scheduling.least_load import SignedTimetable, SomeShortfall
from fzn_solver.constraints.scheduling.tasks import (
    Task,
    all_present,
    gather,
    post_not_negative,
    require_in_range,
    unless_negative,
)
from fzn_solver.constraints.scheduling.timetable import Timetable
from fzn_solver.constraints.scheduling.volume_rows import relax_energy
from fzn_solver.engine.pacing import Pace
from fzn_solver.model.structure import Resource
from fzn_solver.standard import Any

_MOST_WEIGHED = 500  # tasks; beyond this even a rare quadratic run is felt


def fits_if_present(
    starts: list[int], durations: list[int], demands: list[int], presences: list[int], capacity: int
) -> bool:
    if starts and min(durations + demands + [capacity]) < 0:
        return False
    return fits_while_busy(starts, durations, demands, presences, capacity)


def fits_while_busy(
    starts: list[int], durations: list[int], demands: list[int], presences: list[int], capacity: int
) -> bool:
    spend(10 * len(starts))
    changes: dict[int, list[tuple[int, int]]] = {}
    for start, duration, demand, present in zip(starts, durations, demands, presences, strict=True):
        if present and duration > 0:
            changes.setdefault(start, []).append((1, demand))
            changes.setdefault(start + duration, []).append((-1, -demand))
    running: int = 0
    load: int = 0
    for time in sorted(changes):
        for count, demand in changes[time]:
            running += count
            load += demand
        if running and load > capacity:
            return False
    return True


def post_cumulative(
    p: Poster,
    starts: list[Var],
    durations: list[Var],
    demands: list[Var],
    presences: list[Lit],
    capacity: Var,
) -> None:
    tasks = gather(p, starts, durations, demands, presences)
    require_in_range(p, [capacity])
    if starts:
        post_not_negative(p, [*durations, *demands, capacity])
    tasks = [task for task in tasks if p.ub(task.duration) > 0 and p.ub(task.demand) > 0]
    if sum([p.ub(task.demand) for task in tasks]) <= max(0, p.lb(capacity)):
        return
    exclusive = _exclusive(p, tasks, capacity)
    is_unary = len(exclusive) == len(tasks)
    if is_unary or len(exclusive) > 2:
        _post_disjunctive(p, exclusive if is_unary else exclusive[:MOST_ORDERED])
    if is_unary and max([p.ub(task.demand) for task in tasks]) <= p.lb(capacity):
        return
    p.add(Timetable(Tasks(tasks), capacity))
    if not is_unary and _wants_energy(p, tasks, capacity):
        longest_rest = 8 * len(tasks) if p.strength == DEFAULT_STRENGTH else 0
        p.add(EnergyFilter(Tasks(tasks), capacity, Pace(longest_rest)))


def _post_disjunctive(p: Poster, tasks: list[Task]) -> None:
    starts, durations, _, presences = map(list, zip(*tasks, strict=True))
    p.post(DISJUNCTIVE, starts, durations, presences)


def _exclusive(p: Poster, tasks: list[Task], capacity: Var) -> list[Task]:
    """The most tasks of which no two can run at once, tallest first."""
    tallest = sorted([(p.lb(task.demand), task) for task in tasks], reverse=True)
    count = 1
    while count < len(tasks) and tallest[count - 1][0] + tallest[count][0] > p.ub(capacity):
        count += 1
    return [task for _, task in tallest[:count]]


def _wants_energy(p: Poster, tasks: list[Task], capacity: Var) -> bool:
    if p.strength == VALUE_STRENGTH or (
        p.strength == DEFAULT_STRENGTH and len(tasks) > _MOST_WEIGHED
    ):
        return False
    begin = min([p.lb(task.start) for task in tasks])
    end = max([p.ub(task.start) + p.ub(task.duration) for task in tasks])
    height = abs(p.ub(capacity)) + sum([p.ub(task.demand) for task in tasks])
    return bool(height * (end - begin) < 2**61)  # the filter adds up energies in 64 bits


def post_overload(
    p: Poster,
    starts: list[Var],
    durations: list[Var],
    demands: list[Var],
    presences: list[Lit],
    capacity: Var,
) -> None:
    gather(p, starts, durations, demands, presences)
    require_in_range(p, [capacity])
    if not starts:
        p.fail()
        return
    q: Poster = unless_negative(p, [*durations, *demands, capacity])
    q.post_negation(WHILE_BUSY, starts, durations, demands, presences, capacity)


def _post_while_busy(p: Poster, *arguments: Any) -> None:
    p.add(SignedTimetable(Tasks(gather(p, *arguments[:-1])), arguments[-1]))


def _negate_while_busy(p: Poster, *arguments: Any) -> None:
    tasks = [task._replace(demand=task.demand ^ 1) for task in gather(p, *arguments[:-1])]
    p.add(SomeShortfall(Tasks(tasks), arguments[-1] ^ 1))


OPTIONAL_CUMULATIVE = Constraint(
    "pysolver_cumulative_opt",
    (VARS, VARS, VARS, LITS, VAR),
    fits_if_present,
    post_cumulative,
    post_overload,
    structure=lambda starts, durations, demands, presences, capacity: [
        Resource(starts, durations, demands, capacity, presences)
    ],
    relax=relax_energy,
    interchangeable=(0, 1, 2, 3),
)
CUMULATIVE = all_present("fzn_cumulative", OPTIONAL_CUMULATIVE)
# One machine of `cumulatives`.
WHILE_BUSY = Constraint(
    "machine", OPTIONAL_CUMULATIVE.signature, fits_while_busy, _post_while_busy, _negate_while_busy
)

CONSTRAINTS = [CUMULATIVE, OPTIONAL_CUMULATIVE]
