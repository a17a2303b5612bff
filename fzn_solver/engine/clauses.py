"""Unit propagation with two watched literals (Moskewicz et al., Chaff, DAC 2001), blockers and
inline binary clauses."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.log import Log
from cython.cimports.fzn_solver.engine.records import (
    ACTIVITY,
    CLAUSE,
    HEADER,
    LBD,
    LITERAL,
    NONE,
    RESUME,
    SIZE,
    Lit,
    Owner,
    Var,
    Watch,
    binary_watch,
    clause_owner,
    fact,
    lbd_word,
    reason_at,
)
from cython.cimports.fzn_solver.native import Index, Value, prefetch, sort, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class Clauses:
    """The first two literals of a clause are watched; the one that it implied comes first."""

    if TYPE_CHECKING:
        arena: vector[Lit]
        watches: vector[vector[Watch]]
        activity: Callable[[Index], cython.pointer[float]]

    def __init__(self, d: Domains, log: Log) -> None:
        self.d = d
        self.log = log
        self.visits = 0
        self.model_clauses = 0

    def simplify(self, lits: cython.pointer[vector[Lit]]) -> cython.bint:
        """At the root: drop false and repeated literals. False if the clause always holds."""
        sort(lits.begin(), lits.end())
        kept: Index = 0
        for lit in lits[0]:
            last = lits[0][kept - 1] if kept else NONE
            if self.d.is_true(lit) or lit ^ 1 == last:
                return False
            if self.d.is_open(lit) and lit != last:
                lits[0][kept] = lit
                kept += 1
        lits.resize(kept)
        return True

    def add(self, lits: cython.pointer[vector[Lit]]) -> cython.bint:
        """Add a clause for good, at the root. `lits` is used up."""
        if not self.simplify(lits):
            return True
        owner = self.d.owner
        if self.log.is_heard:
            self.log.learn(self.log.bounds(lits.data(), lits.size()), owner)
        if lits.empty():
            return self.d.fail(fact(owner))
        if lits.size() == 1:
            return self.d.set_lit(lits[0][0], fact(owner))
        self.attach(lits, 0, owner)
        self.model_clauses += 1
        return True

    def attach(self, lits: cython.pointer[vector[Lit]], lbd: Index, owner: Owner) -> Index:
        """Store and watch two or more literals; returns their place.

        A binary clause of the model has none: it lives in its watches, and for good.
        """
        clause: Index = binary_watch(owner)
        if lits.size() > 2 or lbd:
            clause = self.arena.size()
            self.arena.resize(clause + HEADER)
            self.arena[clause + SIZE] = lits.size()
            self.arena[clause + LBD] = lbd_word(lbd, owner) if lbd else 0
            self.arena[clause + ACTIVITY] = 0 if lbd else owner
            self.arena[clause + RESUME] = 2
            for lit in lits[0]:
                self.arena.push_back(lit)
        self.watches.resize(self.d.atoms.size())
        self.watches[lits[0][0]].push_back(Watch(lits[0][1], clause))
        self.watches[lits[0][1]].push_back(Watch(lits[0][0], clause))
        return clause

    def owners(self, x: Var, bound: Value) -> list[Owner]:
        """Of the clauses that watch the literal x >= bound, or the weakest that implies it."""
        lit = self.d.nearest_lit(x, bound)
        found = []
        if 0 <= lit < self.watches.size():
            for watch in self.watches[lit]:
                at: Index = watch.clause
                found.append(binary_watch(at) if at < 0 else clause_owner(self.arena.data() + at))
        return found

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
        if clause < 0:
            prefetch(lists + (blocker ^ 1))
            consistent = d.imply(blocker, reason_at(LITERAL, falsified ^ 1))
            continue
        if seen < count:
            prefetch(arena + max(watches[seen].clause, 0))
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
            consistent = d.imply(other, reason_at(CLAUSE, clause))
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

    The search is circular, so that a long clause is not rescanned (Gent, JAIR 2013).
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
