"""A literal for each order in which two tasks may run, for search to decide and learning to use
(Siala, Artigues and Hebrard, "Two Clause Learning Approaches for Disjunctive Scheduling").

One filter serves all the literals of a resource. It visits only the edges of a task that moved.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, Lit, Priority, Var
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector

from fzn_solver.constraints.definition import INTS, LITS, VARS, Constraint
from fzn_solver.constraints.scheduling.tasks import Task


def are_ordered(
    starts: list[int], durations: list[int], firsts: list[int], seconds: list[int], lits: list[int]
) -> bool:
    for first, second, holds in zip(firsts, seconds, lits, strict=True):
        if holds and starts[first] + durations[first] > starts[second]:
            return False
    return True


def post_precedences(p: Poster, tasks: list[Task]) -> None:
    """Of two tasks that are present, one comes first."""
    starts = [task.start for task in tasks]
    durations = [task.duration for task in tasks]
    firsts: list[int] = []
    seconds: list[int] = []
    lits: list[Lit] = []
    for i in range(len(tasks)):
        spend(10 * i)
        for j in range(i):
            if _may_end_after(p.d, starts[i], durations[i], starts[j]) and _may_end_after(
                p.d, starts[j], durations[j], starts[i]
            ):
                firsts += [i, j]
                seconds += [j, i]
                lits += _choose_order(p, tasks[i].presence, tasks[j].presence)
    p.unguarded().post(_ORDERED, starts, durations, firsts, seconds, lits)


@cython.cfunc
def _may_end_after(d: Domains, start: Var, duration: Var, time: Var) -> cython.bint:
    return d.ub(start) + d.ub(duration) > d.lb(time)


@cython.cfunc
def _choose_order(p: Poster, one: Lit, other: Lit) -> list[Lit]:
    """Two literals: exactly one is true if the guard and both presences are, and otherwise none."""
    before = p.d.new_lit()
    if p.d.is_true(one) and p.d.is_true(other) and p.d.is_true(p.guard):
        return [before, before ^ 1]
    after = p.d.new_lit()
    root = p.unguarded()
    for condition in (one, other, p.guard):
        root.clause([before ^ 1, condition])
        root.clause([after ^ 1, condition])
    root.clause([before ^ 1, after ^ 1])
    p.clause([one ^ 1, other ^ 1, before, after])
    return [before, after]


def _post_ordered(p: Poster, *arguments: list[int]) -> None:
    p.add(Precedences(*arguments))


@cython.final
@cython.cclass
class Precedences(Propagator):
    """The tags are the sides of the tasks, then the edges. Side 2i faces what follows task i, and
    side 2i + 1 is its mirror image."""

    starts: vector[Var]
    durations: vector[Var]
    firsts: vector[Index]  # these three by edge
    seconds: vector[Index]
    lits: vector[Lit]
    neighbours: vector[vector[Keyed]]  # by side: the literal and far end of its edges
    visits: vector[Value]  # by side: the run that last saw it
    runs: Value

    def __init__(
        self,
        starts: list[Var],
        durations: list[Var],
        firsts: list[Index],
        seconds: list[Index],
        lits: list[Lit],
    ) -> None:
        for at in range(len(starts)):
            self.starts.push_back(starts[at])
            self.durations.push_back(durations[at])
        self.neighbours.resize(2 * len(starts))
        self.visits.resize(2 * len(starts))
        for edge in range(len(lits)):
            self.firsts.push_back(firsts[edge])
            self.seconds.push_back(seconds[edge])
            self.lits.push_back(lits[edge])
            self.neighbours[2 * firsts[edge]].push_back(Keyed(lits[edge], seconds[edge]))
            self.neighbours[2 * seconds[edge] + 1].push_back(Keyed(lits[edge], firsts[edge]))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        count: Index = self.starts.size()
        for at in range(count):
            d.watch_lb(self.starts[at], 2 * at)
            d.watch_lb(self.durations[at], 2 * at)
            d.watch_ub(self.starts[at], 2 * at + 1)
        for edge in range(self.lits.size()):
            d.watch_lit(self.lits[edge], 2 * count + edge)
        d.subscriptions = 8 * count  # a run costs by the tasks, not by the edges
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        sides: Index = self.neighbours.size()
        self.runs += 1
        if self.fresh:
            for tag in range(0, sides, 2):
                self.changed.push_back(tag)
        for tag in self.changed:
            if tag >= sides:
                edge = tag - sides
                if not self._enforce(d, self.firsts[edge], self.seconds[edge], self.lits[edge]):
                    return False
            elif self.visits[tag] != self.runs:
                self.visits[tag] = self.runs
                if not self._visit(d, tag):
                    return False
        return True

    @cython.cfunc
    def _visit(self, d: Domains, side: Index) -> cython.bint:
        at, sign = side >> 1, side & 1
        reach = self._reach(d, at, sign)
        for edge in self.neighbours[side]:
            lit: Lit = edge.key
            first: Index = edge.index if sign else at
            second: Index = at if sign else edge.index
            if d.is_true(lit):
                if not self._enforce(d, first, second, lit):
                    return False
            elif d.is_open(lit):
                opposite = self._reach(d, edge.index, sign ^ 1)
                if reach > -opposite:
                    self._rule_out(d, first, second, lit, opposite - 1 if sign else -opposite)
        return True

    @cython.cfunc
    @cython.inline
    def _reach(self, d: Domains, at: Index, sign: Index) -> Value:
        """The earliest completion; in mirrored time that is the latest start, negated."""
        return d.lb(self.starts[at] ^ sign) + (0 if sign else d.lb(self.durations[at]))

    @cython.cfunc
    def _rule_out(
        self, d: Domains, first: Index, second: Index, lit: Lit, time: Value
    ) -> cython.void:
        """The second task starts by `time`, when the first is unfinished."""
        length = d.lb(self.durations[first])
        d.because_ge(self.durations[first], length)
        d.because_ge(self.starts[first], time + 1 - length)
        d.because_le(self.starts[second], time)
        d.set_lit(lit ^ 1, d.reason())

    @cython.cfunc
    @cython.inline
    def _enforce(self, d: Domains, first: Index, second: Index, lit: Lit) -> cython.bint:
        start = self.starts[first]
        duration = self.durations[first]
        later = self.starts[second]
        return (
            _add_up(d, later, start, duration, lit)
            and _add_up(d, start ^ 1, later ^ 1, duration, lit)
            and _add_up(d, duration ^ 1, later ^ 1, start, lit)
        )


@cython.cfunc
@cython.inline
def _add_up(d: Domains, x: Var, source: Var, offset: Var, lit: Lit) -> cython.bint:
    """x >= source + offset, because of `lit`."""
    bound = d.lb(source) + d.lb(offset)
    if bound <= d.lb(x):
        return True
    d.because(lit)
    d.because_ge(offset, d.lb(offset))
    return d.set_lb(x, bound, d.following(source, d.lb(offset)))


_ORDERED = Constraint("precedences", (VARS, VARS, INTS, INTS, LITS), are_ordered, _post_ordered)
