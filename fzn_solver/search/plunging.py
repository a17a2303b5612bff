"""Fixes many variables between two fixpoints, so that a dive costs few of them.

Such a level has several decisions and cannot be analysed. So nothing is learnt on the way down,
and a search that goes on from there must be confined.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import (
    CONFLICT,
    DECISION,
    FIXPOINT,
    NONE,
    PAUSED,
    Bound,
    Status,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.search import Search


@cython.final
@cython.cclass
class Plunge:
    """A wish is a variable and a value. A batch doubles while it holds and halves when it fails."""

    search: Search
    wishes: vector[Bound]
    end: Value  # the work at which it gives up

    def __init__(self, search: Search, wishes: list[tuple[Var, Value]], work: Value) -> None:
        self.search = search
        for x, value in wishes:
            self.wishes.push_back(Bound(x, value))
        self.end = search.engine.work() + min(work, 1 << 60)

    def exactly(self) -> bool:
        """Whether all the wishes hold together. If not, the engine is left as it was."""
        for wish in self.wishes:
            if not self.search.engine.d.contains(wish.var, wish.value):
                return False
        return self._try(0, self.wishes.size()) == FIXPOINT

    def nearly(self) -> bool:
        """Whether every variable got the nearest value that the earlier ones left it."""
        d = self.search.engine.d
        count: Index = self.wishes.size()
        done: Index = 0
        batch: Index = 1
        is_wary: cython.bint = False  # the next failure is near, so the batch stays as it is
        while done < count:
            x = self.wishes[done].var
            if d.is_fixed(x):
                done += 1
                continue
            batch = min(batch, count - done)
            status = self._try(done, done + batch)
            if status == FIXPOINT:
                done += batch
                batch *= 1 if is_wary else 2
                is_wary = False
            elif status != CONFLICT or (batch == 1 and self._reject(self.wishes[done]) != FIXPOINT):
                return False
            else:
                batch, is_wary = (batch + 1) // 2, True
        return True

    @cython.cfunc
    def _nearest(self, wish: Bound) -> Value:
        d = self.search.engine.d
        value = min(max(wish.value, d.lb(wish.var)), d.ub(wish.var))
        return min(d.next_value(wish.var, value - 1), d.ub(wish.var))

    @cython.cfunc
    def _try(self, start: Index, end: Index) -> Status:
        d = self.search.engine.d
        d.open_level()
        for at in range(start, end):
            x = self.wishes[at].var
            if not d.is_fixed(x):
                value = self._nearest(self.wishes[at])
                d.set_lb(x, value, DECISION)
                d.set_ub(x, value, DECISION)
                self.search.nodes += 1
        self.search.engine.effort += 10 + 4 * (end - start)
        return self._settle()

    @cython.cfunc
    def _reject(self, wish: Bound) -> Status:
        """Goes on beyond the value that has failed, or else below it."""
        engine, d = self.search.engine, self.search.engine.d
        value = self._nearest(wish)
        lit = d.find_eq(wish.var, value)
        if lit != NONE:
            engine.decide(d.atoms[lit ^ 1].var, d.atoms[lit ^ 1].value)
            return self._settle()
        status: Status = CONFLICT
        if value < d.ub(wish.var):
            engine.decide(wish.var, value + 1)
            status = self._settle()
        if status == CONFLICT and value > d.lb(wish.var):
            engine.decide(wish.var ^ 1, 1 - value)
            status = self._settle()
        return status

    @cython.cfunc
    def _settle(self) -> Status:
        """Takes back the last level unless it holds."""
        engine = self.search.engine
        status = engine.propagate(self.end)
        if status == FIXPOINT and engine.work() > self.end:
            status = PAUSED
        if status != FIXPOINT:
            engine.backtrack(engine.d.level - 1)
        return status
