"""disjunctive_strict(starts, durations): of any two present tasks, one ends by the time that the
other starts. disjunctive exempts tasks of no duration. Durations are not negative.

a literal for each order of two tasks     O(n) for each task that moves     precedences.py
detectable precedences                    O(n log n)                        sequencing.py
overload checking and edge finding        O(n log n)                        sequencing.py
the negation: some pair overlaps          O(n log n)                        some_overlap.py
"""

from __future__ import annotations

from itertools import combinations, pairwise

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.constraints.scheduling.tasks import Tasks
from cython.cimports.fzn_solver.engine.records import Lit, Var
from cython.cimports.fzn_solver.model.terms import DEFAULT_STRENGTH, VALUE_STRENGTH

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.definition import LITS, VARS, Constraint
from fzn_solver.constraints.scheduling.precedences import post_precedences
from fzn_solver.constraints.scheduling.sequencing import DetectablePrecedences, EdgeFinding
from fzn_solver.constraints.scheduling.some_overlap import SomeOverlap
from fzn_solver.constraints.scheduling.tasks import (
    Task,
    all_present,
    gather,
    post_not_negative,
    unless_negative,
)
from fzn_solver.constraints.scheduling.volume_rows import relax_machine
from fzn_solver.engine.pacing import Pace
from fzn_solver.model.structure import Resource

MOST_ORDERED = 120  # tasks; more would need too many precedence literals


def are_apart(starts: list[int], durations: list[int], presences: list[int]) -> bool:
    if min(durations, default=0) < 0:
        return False
    tasks = zip(starts, durations, presences, strict=True)
    spans = sorted([(start, start + duration) for start, duration, present in tasks if present])
    return all(one[1] <= other[0] for one, other in pairwise(spans))


def are_apart_or_empty(starts: list[int], durations: list[int], presences: list[int]) -> bool:
    lasting = [present * duration for present, duration in zip(presences, durations, strict=True)]
    return are_apart(starts, durations, lasting)


def post_strict(p: Poster, starts: list[Var], durations: list[Var], presences: list[Lit]) -> None:
    tasks = _gather(p, starts, durations, presences)
    post_not_negative(p, durations)
    if len(tasks) < 2:
        return
    longest_rest = 32 * len(tasks) if p.strength == DEFAULT_STRENGTH else 0
    uses_sets = len(tasks) > 2 and p.strength != VALUE_STRENGTH
    if len(tasks) > MOST_ORDERED:
        p.add(DetectablePrecedences(Tasks(tasks), Pace(0)))  # it alone enforces the constraint
    else:
        post_precedences(p, tasks)
        if uses_sets:
            p.add(DetectablePrecedences(Tasks(tasks), Pace(longest_rest)))
    if uses_sets:
        p.add(EdgeFinding(Tasks(tasks), Pace(longest_rest)))


def post_overlap(p: Poster, starts: list[Var], durations: list[Var], presences: list[Lit]) -> None:
    _gather(p, starts, durations, presences)
    q: Poster = unless_negative(p, durations)
    q.post(_OVERLAPPING, starts, durations, presences)


def some_pair_overlaps(starts: list[int], durations: list[int], presences: list[int]) -> bool:
    tasks = zip(starts, durations, presences, strict=True)
    spans = [(start, start + duration) for start, duration, present in tasks if present]
    return any(a[1] > b[0] and b[1] > a[0] for a, b in paced(combinations(spans, 2)))


def _post_overlapping(p: Poster, *arguments: list[int]) -> None:
    p.add(SomeOverlap(Tasks(_gather(p, *arguments))))


def _gather(p: Poster, starts: list[Var], durations: list[Var], presences: list[Lit]) -> list[Task]:
    return gather(p, starts, durations, [p.constant(1)] * len(starts), presences)


def _lasting(p: Poster, starts: list[Var], durations: list[Var], presences: list[Lit]) -> list[Lit]:
    """A task of no duration is as good as absent."""
    _gather(p, starts, durations, presences)
    return [p.all_of([lit, p.ge(x, 1)]) for lit, x in zip(presences, durations, strict=True)]


def _post_lax(p: Poster, starts: list[Var], durations: list[Var], presences: list[Lit]) -> None:
    p.post(STRICT, starts, durations, _lasting(p, starts, durations, presences))


def _negate_lax(p: Poster, starts: list[Var], durations: list[Var], presences: list[Lit]) -> None:
    p.post_negation(STRICT, starts, durations, _lasting(p, starts, durations, presences))


_OPTIONAL = (VARS, VARS, LITS)
_OVERLAPPING = Constraint("overlap", _OPTIONAL, some_pair_overlaps, _post_overlapping)
STRICT = Constraint(
    "pysolver_disjunctive_strict_opt",
    _OPTIONAL,
    are_apart,
    post_strict,
    post_overlap,
    structure=lambda xs, durations, lits: [Resource(xs, durations, presences=lits, is_strict=True)],
    relax=relax_machine,
    interchangeable=(0, 1, 2),
)
DISJUNCTIVE = Constraint(
    "pysolver_disjunctive_opt",
    _OPTIONAL,
    are_apart_or_empty,
    _post_lax,
    _negate_lax,
    structure=lambda xs, durations, lits: [Resource(xs, durations, presences=lits)],
    relax=relax_machine,
    interchangeable=(0, 1, 2),
)

CONSTRAINTS = [
    STRICT,
    DISJUNCTIVE,
    all_present("fzn_disjunctive_strict", STRICT),
    all_present("fzn_disjunctive", DISJUNCTIVE),
]
