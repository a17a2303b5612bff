"""cumulative(starts, durations, demands, capacity): the tasks that run at any one instant demand
no more than the capacity. Durations and demands are not negative; nor is the capacity, unless
there are no tasks. A task runs from its start until just before its end, if it is present.

cumulatives puts each task on one of several machines. There a demand may be negative, the limit
may be a lower one, and it applies only while some task runs on the machine.

time-tabling                  O(n²)        timetable.py
with negative demands         O(n²)        least_load.py
the negation: an overload     O(n log n)   least_load.py
"""

from __future__ import annotations

from typing import Any

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.records import TRUE, Lit, Var

from fzn_solver.constraints.definition import LITS, VAR, VARS, Constraint
from fzn_solver.constraints.scheduling.least_load import SignedTimetable, SomeShortfall
from fzn_solver.constraints.scheduling.tasks import (
    gather,
    post_not_negative,
    require_in_range,
    unless_negative,
)
from fzn_solver.constraints.scheduling.timetable import Timetable


def fits(starts: list[int], durations: list[int], demands: list[int], capacity: int) -> bool:
    return fits_if_present(starts, durations, demands, [1] * len(starts), capacity)


def fits_if_present(
    starts: list[int], durations: list[int], demands: list[int], presences: list[int], capacity: int
) -> bool:
    if starts and min(durations + demands + [capacity]) < 0:
        return False
    return fits_while_busy(starts, durations, demands, presences, capacity)


def fits_while_busy(
    starts: list[int], durations: list[int], demands: list[int], presences: list[int], capacity: int
) -> bool:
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
    p.add(Timetable(Tasks(tasks), capacity))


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


def _post_all_present(
    p: Poster, starts: list[Var], durations: list[Var], demands: list[Var], capacity: Var
) -> None:
    post_cumulative(p, starts, durations, demands, [TRUE] * len(starts), capacity)


def _negate_all_present(
    p: Poster, starts: list[Var], durations: list[Var], demands: list[Var], capacity: Var
) -> None:
    post_overload(p, starts, durations, demands, [TRUE] * len(starts), capacity)


CUMULATIVE = Constraint(
    "fzn_cumulative", (VARS, VARS, VARS, VAR), fits, _post_all_present, _negate_all_present
)
OPTIONAL_CUMULATIVE = Constraint(
    "pysolver_cumulative_opt",
    (VARS, VARS, VARS, LITS, VAR),
    fits_if_present,
    post_cumulative,
    post_overload,
)
# One machine of `cumulatives`.
WHILE_BUSY = Constraint(
    "machine", OPTIONAL_CUMULATIVE.signature, fits_while_busy, _post_while_busy, _negate_while_busy
)

CONSTRAINTS = [CUMULATIVE, OPTIONAL_CUMULATIVE]
