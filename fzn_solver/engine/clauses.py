"""Unit propagation with two watched literals, blockers and inline binary clauses."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import (
    CLAUSE,
    DECISION,
    HEADER,
    LBD,
    LITERAL,
    NONE,
    RESUME,
    SIZE,
    Lit,
    Reason,
    Watch,
)
from cython.cimports.fzn_solver.native import Index, prefetch, sort, vector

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

    def attach(self, lits: cython.pointer[vector[Lit]], lbd: Index) -> Index:
        """Store and watch two or more literals; returns their place.

        A binary clause of the model has none (NONE): it lives in its watches, and for good.
        """
        clause: Index = NONE
        if lits.size() > 2 or lbd:
            clause = self.arena.size()
            self.arena.resize(clause + HEADER)
            self.arena[clause + SIZE] = lits.size()
            self.arena[clause + LBD] = lbd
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
            if head < d.assigned.size():
                prefetch(self.watches[d.assigned[head] ^ 1].data())
            if not self.watches[falsified].empty() and not _visit(self, d, falsified):
                return False
        d.assigned.clear()
        return True


@cython.cfunc
@cython.inline
def _visit(clauses: Clauses, d: Domains, falsified: Lit) -> cython.bint:
    truth = d.truth.data()
    arena = clauses.arena.data()
    lists = clauses.watches.data()
    watches = lists[falsified].data()
    count: Index = lists[falsified].size()
    clauses.visits += count
    seen: Index = 0
    kept: Index = 0
    consistent: cython.bint = True
    while seen < count and consistent:
        blocker = watches[seen].blocker
        clause = watches[seen].clause
        watches[kept] = watches[seen]
        seen += 1
        kept += 1
        if truth[blocker] > 0:
            continue
        if clause == NONE:
            prefetch(lists + (blocker ^ 1))
            consistent = d.imply(blocker, LITERAL | cython.cast(Reason, falsified ^ 1) << 3)
            continue
        if seen < count:
            prefetch(arena + watches[seen].clause)
        header = arena + clause
        lits = header + HEADER
        other = lits[0] ^ lits[1] ^ falsified
        watches[kept - 1].blocker = other
        if truth[other] > 0:
            continue
        lits[0] = other
        at = _find_watch(header, truth)
        if at == NONE:
            lits[1] = falsified
            clauses.visits += 2 + (header[SIZE] >> 3)
            prefetch(lists + (other ^ 1))
            consistent = d.imply(other, CLAUSE | cython.cast(Reason, clause) << 3)
            continue
        header[RESUME] = at
        lits[1] = lits[at]
        lits[at] = falsified
        moved = cython.address(lists[lits[1]].emplace_back())
        moved[0] = Watch(other, clause)
        kept -= 1
        clauses.visits += 3
    while seen < count:
        watches[kept] = watches[seen]
        seen += 1
        kept += 1
    lists[falsified].resize(kept)
    return consistent


@cython.cfunc
@cython.inline
def _find_watch(header: cython.pointer[Lit], truth: cython.pointer[cython.schar]) -> Index:
    """The place of an unwatched literal that is not false, or NONE.

    The search is circular, so that a long clause is not rescanned.
    """
    lits = header + HEADER
    at: Index
    for at in range(header[RESUME], header[SIZE]):
        if truth[lits[at]] >= 0:
            return at
    for at in range(2, header[RESUME]):
        if truth[lits[at]] >= 0:
            return at
    return NONE
