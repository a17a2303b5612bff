"""The tasks of a resource, and the snapshot of their bounds that the filters work on.

A filter sees each task at its least duration, which only relaxes the constraint. It prunes
latest starts by reading the tasks in reversed time, and pruning earliest starts again.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import TRUE, UNTAGGED, Lit, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.definition import LITS, Constraint, require
from fzn_solver.model.structure import constant
from fzn_solver.standard import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Callable

LARGEST = 2**61  # so that an end, and the distance between two times, fit in 64 bits


class Task(NamedTuple):
    start: int
    duration: int
    demand: int
    presence: int


def all_present(name: str, optional: Constraint) -> Constraint:
    """The form of a constraint that lacks its array of presences."""
    place = optional.signature.index(LITS)
    relax: Any = optional.relax
    structure: Any = optional.structure

    def filled(arguments: tuple[Any, ...], present: object) -> tuple[Any, ...]:
        return (*arguments[:place], [present] * len(arguments[0]), *arguments[place:])

    return Constraint(
        name,
        optional.signature[:place] + optional.signature[place + 1 :],
        lambda *arguments: optional.meaning(*filled(arguments, 1)),
        lambda p, *arguments: p.post(optional, *filled(arguments, TRUE)),
        lambda p, *arguments: p.post_negation(optional, *filled(arguments, TRUE)),
        structure=lambda *arguments: structure(*filled(arguments, constant(1))),
        relax=lambda rows, *arguments: relax(rows, *filled(arguments, constant(1))),
        interchangeable=optional.interchangeable[:-1],
    )


def gather(
    p: Poster, starts: list[Var], durations: list[Var], demands: list[Var], presences: list[Lit]
) -> list[Task]:
    """The tasks that are not known to be absent."""
    require(
        len(starts) == len(durations) == len(demands) == len(presences),
        "the arrays that describe the tasks differ in length",
    )
    require_in_range(p, starts + durations + demands)
    tasks = map(Task, starts, durations, demands, presences)
    return [task for task in tasks if not p.is_false(task.presence)]


def require_in_range(p: Poster, xs: list[Var]) -> None:
    for x in xs:
        require(max(-p.lb(x), p.ub(x)) <= LARGEST, "times and amounts must lie within +-2^61")


def post_not_negative(p: Poster, xs: list[Var]) -> None:
    for x in xs:
        if p.lb(x) < 0:
            p.clause([p.ge(x, 0)])


def unless_negative(p: Poster, xs: list[Var]) -> Poster:
    """For a negation, which a negative duration or amount already satisfies."""
    return p.under(p.all_of([p.ge(x, 0) for x in xs]))


class Tasks:
    """`est` and `lst` are the earliest and latest start, `ect` and `lct` the earliest and latest
    completion; `length` and `height` are the least duration and demand. Time runs backwards if
    `sign` is 1, and then every statement about a start also rests on `because_length`."""

    if TYPE_CHECKING:
        starts: vector[Var]
        durations: vector[Var]
        demands: vector[Var]
        presences: vector[Lit]
        est: vector[Value]
        lst: vector[Value]
        length: vector[Value]
        height: vector[Value]
        ect: Callable[[Index], Value]
        lct: Callable[[Index], Value]
        read_task: Callable[[Domains, Index], None]

    def __init__(self, tasks: list[Task]) -> None:
        self.count = len(tasks)
        self.sign = 0
        for start, duration, demand, presence in tasks:
            self.starts.push_back(start)
            self.durations.push_back(duration)
            self.demands.push_back(demand)
            self.presences.push_back(presence)
        self.est.resize(self.count)
        self.lst.resize(self.count)
        self.length.resize(self.count)
        self.height.resize(self.count)

    def watch(self, d: Domains, tagged: cython.bint) -> cython.void:
        for at in range(self.count):
            tag: Index = at if tagged else UNTAGGED
            d.watch_bounds(self.starts[at], tag)
            d.watch_lb(self.durations[at], tag)
            d.watch_lb(self.demands[at], tag)
            d.watch_lit(self.presences[at], tag)

    def read(self, d: Domains, sign: Index) -> cython.void:
        self.sign = sign
        for at in range(self.count):
            self.read_task(d, at)

    def because_length(self, d: Domains, at: Index) -> cython.void:
        if self.length[at] > 0:
            d.because_ge(self.durations[at], self.length[at])

    def because_starts_from(self, d: Domains, at: Index, time: Value) -> cython.void:
        d.because_ge(self.starts[at] ^ self.sign, time + self.sign * self.length[at])

    def because_starts_by(self, d: Domains, at: Index, time: Value) -> cython.void:
        d.because_le(self.starts[at] ^ self.sign, time + self.sign * self.length[at])

    def delay(self, d: Domains, at: Index, time: Value, why: Reason) -> cython.bint:
        return d.set_lb(self.starts[at] ^ self.sign, time + self.sign * self.length[at], why)
