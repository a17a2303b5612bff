"""Which learnt clauses to keep: tiers by LBD, then activity, within a count and a byte budget.

LBD is from Audemard and Simon (IJCAI 2009), and the three tiers from Oh (SAT 2015).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.clauses import Clauses
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import (
    CLAUSE,
    HEADER,
    LBD,
    NONE,
    RESUME,
    SIZE,
    Lit,
    Owner,
    Reason,
    Watch,
    atom_of,
    fact,
    kind_of,
    lbd_of,
    place_of,
    reason_at,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.standard import TYPE_CHECKING

_CORE_LBD = cython.declare(Index, 2)
_MIDDLE_LBD = cython.declare(Index, 6)
_DECAY = cython.declare(cython.float, 0.999)
_GROWTH = cython.declare(Value, 500)
_CONDEMNED = cython.declare(Index, -1)  # in a clause's LBD


class Learnts:
    if TYPE_CHECKING:
        places: vector[Index]

    def __init__(self, d: Domains, clauses: Clauses) -> None:
        self.d = d
        self.clauses = clauses
        self.increment = 1.0
        self.capacity = 20_000  # grows slowly, so that every search ends
        self.byte_budget = 128 << 20
        self.bytes = 0
        self.added = 0  # since the last reduction
        self.reductions = 0

    def add(self, lits: cython.pointer[vector[Lit]], lbd: Index, justification: Owner) -> Reason:
        """Store a clause, and return it as the reason for its first literal."""
        self.added += 1
        if self.clauses.log.is_heard:
            self.clauses.log.learn(self.clauses.log.bounds(lits.data(), lits.size()), justification)
        if lits.size() == 1:
            return fact(justification)
        clause = self.clauses.attach(lits, lbd, justification)
        self.places.push_back(clause)
        self.bytes += 4 * (HEADER + lits.size())
        self.increment /= _DECAY
        if self.increment > 1e20:
            self.increment *= 1e-20
            for place in self.places:
                self.clauses.activity(place)[0] *= 1e-20
        self.clauses.activity(clause)[0] = self.increment
        return reason_at(CLAUSE, clause)

    def bump(self, why: Reason) -> cython.void:
        if kind_of(why) == CLAUSE and self.clauses.arena[place_of(why) + LBD]:
            self.clauses.activity(place_of(why))[0] += self.increment

    def is_full(self) -> cython.bint:
        overdue: cython.bint = self.added > self.capacity // 2 + self.clauses.model_clauses // 64
        return overdue or (self.bytes > self.byte_budget and self.added > 100)

    def reduce(self) -> cython.void:
        """Delete the least useful clauses, those that the root satisfies, and unused atoms."""
        self._condemn()
        self._compact()
        self._recycle_atoms()
        self.capacity += min(_GROWTH, 1 + self.capacity // 16)
        self.added = 0
        self.reductions += 1

    def _condemn(self) -> cython.void:
        arena = self.clauses.arena.data()
        # A positive float orders as its bits do, and 1 << 23 in those bits doubles it.
        ranking: vector[Keyed] = vector[Keyed]()
        for place in self.places:
            if _is_satisfied(self, arena + place):  # it goes anyway, and must not take room
                continue
            merit: Value = cython.cast(cython.pointer[Index], self.clauses.activity(place))[0]
            lbd = lbd_of(arena + place)
            merit += (1 << 30) if lbd <= _CORE_LBD else (8 << 23) if lbd <= _MIDDLE_LBD else 0
            ranking.push_back(Keyed(-merit, place))
        sort(ranking.begin(), ranking.end())
        room: Value = self.capacity // 2
        free_bytes = self.byte_budget // 2
        for entry in ranking:
            place = entry.index
            room -= lbd_of(arena + place) > _CORE_LBD
            free_bytes -= 4 * (HEADER + arena[place + SIZE])
            implied = self.d.atoms[arena[place + HEADER]]
            if self.d.is_true(arena[place + HEADER]):
                event = self.d.event_of(implied.var, implied.value)
                if event != NONE and self.d.events[event].why == reason_at(CLAUSE, place):
                    continue
            if room < 0 or free_bytes < 0:
                arena[place + LBD] = _CONDEMNED

    def _is_fact(self, lit: Lit) -> cython.bint:
        return self.d.root_lb(self.d.atoms[lit].var) >= self.d.atoms[lit].value

    def _compact(self) -> cython.void:
        """Copy what stays to a new arena, leaving each new place in the old RESUME."""
        old = self.clauses.arena.data()
        new: vector[Lit] = vector[Lit]()
        self.places.clear()
        self.bytes = 0
        place: Index = 0
        while place < self.clauses.arena.size():
            header = old + place
            place += HEADER + header[SIZE]
            start: Index = new.size()
            wanted: cython.bint = header[LBD] != _CONDEMNED
            header[RESUME] = 2
            for at in range(HEADER + header[SIZE] if wanted else 0):
                if at >= HEADER and self._is_fact(header[at]):
                    wanted = False
                elif at < HEADER + 2 or not self._is_fact(header[at] ^ 1):
                    new.push_back(header[at])
            header[RESUME] = start if wanted else NONE
            if not wanted:
                new.resize(start)
                if self.clauses.log.is_heard:
                    self.clauses.log.delete(self.clauses.log.bounds(header + HEADER, header[SIZE]))
                continue
            new[start + SIZE] = new.size() - start - HEADER
            if header[LBD]:
                self.places.push_back(start)
                self.bytes += 4 * (new.size() - start)
        for event in range(self.d.events.size()):
            why = self.d.events[event].why
            if kind_of(why) == CLAUSE:
                self.d.events[event].why = reason_at(CLAUSE, old[place_of(why) + RESUME])
        self._update_watches()
        self.clauses.arena.swap(new)

    def _update_watches(self) -> cython.void:
        for lit in range(self.clauses.watches.size()):
            watches = cython.address(self.clauses.watches[lit])
            kept: Index = 0
            for watch in watches[0]:
                place = watch.clause
                if place >= 0:
                    place = self.clauses.arena[place + RESUME]
                    if place == NONE:
                        continue
                elif self._is_fact(lit) or self._is_fact(watch.blocker):
                    continue
                watches[0][kept] = Watch(watch.blocker, place)
                kept += 1
            watches.resize(kept)
            if watches.capacity() > 4 * kept + 16:
                watches.shrink_to_fit()

    def _recycle_atoms(self) -> cython.void:
        used: vector[cython.schar] = vector[cython.schar]()
        used.resize(self.d.disposable.size())
        arena = self.clauses.arena.data()
        place: Index = 0
        while place < self.clauses.arena.size():
            for at in range(arena[place + SIZE]):
                used[atom_of(arena[place + HEADER + at])] = True
            place += HEADER + arena[place + SIZE]
        for lit in range(self.clauses.watches.size()):
            for watch in self.clauses.watches[lit]:
                used[atom_of(watch.blocker)] = True
        self.d.recycle_atoms(cython.address(used))


@cython.cfunc
def _is_satisfied(learnts: Learnts, header: cython.pointer[Lit]) -> cython.bint:
    for at in range(HEADER, HEADER + header[SIZE]):
        if learnts.d.is_true(header[at]) and learnts._is_fact(header[at]):
            return True
    return False
