"""Unit propagation with two watched literals, blockers and inline binary clauses."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import (
    CLAUSE,
    DECISION,
    GLUE,
    HEADER,
    LITERAL,
    NONE,
    RESUME,
    SIZE,
    Lit,
    Reason,
    Watch,
)
from cython.cimports.fzn_solver.native import Index, sort, vector

if TYPE_CHECKING:
    from collections.abc import Callable


class Clauses:
    """The first two literals of a clause are watched; the one that it implied comes first."""

    if TYPE_CHECKING:
        arena: vector[Lit]
        watches: vector[vector[Watch]]
        activity: Callable[[Index], cython.pointer[float]]

    def __init__(self, d: Domains) -> None:
        self.d = d
        self.visits = 0
        self.model_clauses = 0

    def add(self, lits: cython.pointer[vector[Lit]]) -> cython.bint:
        """Add a clause for good, at the root. `lits` is used up."""
        sort(lits.begin(), lits.end())
        kept: Index = 0
        for lit in lits[0]:
            last = lits[0][kept - 1] if kept else NONE
            if self.d.is_true(lit) or lit ^ 1 == last:
                return True
            if self.d.is_open(lit) and lit != last:
                lits[0][kept] = lit
                kept += 1
        lits.resize(kept)
        if kept == 0:
            return self.d.fail(DECISION)
        if kept == 1:
            return self.d.set_lit(lits[0][0], DECISION)
        self.attach(lits, 0)
        self.model_clauses += 1
        return True

    def attach(self, lits: cython.pointer[vector[Lit]], glue: Index) -> Index:
        """Store and watch two or more literals; returns their place, or NONE for just two."""
        clause: Index = NONE
        if lits.size() > 2:
            clause = self.arena.size()
            self.arena.resize(clause + HEADER)
            self.arena[clause + SIZE] = lits.size()
            self.arena[clause + GLUE] = glue
            self.arena[clause + RESUME] = 2
            for lit in lits[0]:
                self.arena.push_back(lit)
        self.watches.resize(self.d.atoms.size())
        self.watches[lits[0][0]].push_back(Watch(lits[0][1], clause))
        self.watches[lits[0][1]].push_back(Watch(lits[0][0], clause))
        return clause

    def propagate(self) -> cython.bint:
        d = self.d
        self.watches.resize(d.atoms.size())
        head: Index = 0
        while head < d.assigned.size():
            falsified = d.assigned[head] ^ 1
            head += 1
            if not self.watches[falsified].empty() and not self._visit(d, falsified):
                return False
        d.assigned.clear()
        return True

    def _visit(self, d: Domains, falsified: Lit) -> cython.bint:
        truth = d.truth.data()
        arena = self.arena.data()
        watches = self.watches[falsified].data()
        count: Index = self.watches[falsified].size()
        self.visits += count
        seen: Index = 0
        kept: Index = 0
        consistent: cython.bint = True
        while seen < count:
            watch = watches[seen]
            seen += 1
            watches[kept] = watch
            kept += 1
            if truth[watch.blocker] > 0:
                continue
            if watch.clause == NONE:
                why = LITERAL | cython.cast(Reason, falsified ^ 1) << 3
                consistent = d.set_lit(watch.blocker, why)
                if not consistent:
                    break
                continue
            header = arena + watch.clause
            lits = header + HEADER
            other = lits[0] ^ lits[1] ^ falsified
            watches[kept - 1].blocker = other
            if truth[other] > 0:
                continue
            lits[0] = other
            # The search for a new watch is circular, so that a long clause is not rescanned.
            size = header[SIZE]
            at = header[RESUME]
            while at < size and truth[lits[at]] < 0:
                at += 1
            if at == size:
                at = 2
                size = header[RESUME]
                while at < size and truth[lits[at]] < 0:
                    at += 1
            if at < size:
                header[RESUME] = at
                lits[1] = lits[at]
                lits[at] = falsified
                self.watches[lits[1]].push_back(Watch(other, watch.clause))
                kept -= 1
                continue
            lits[1] = falsified
            consistent = d.set_lit(other, CLAUSE | cython.cast(Reason, watch.clause) << 3)
            if not consistent:
                break
        while seen < count:
            watches[kept] = watches[seen]
            seen += 1
            kept += 1
        self.watches[falsified].resize(kept)
        return consistent
