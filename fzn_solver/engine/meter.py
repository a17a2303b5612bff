"""Tells a ledger for whom one engine is working.

The engine reports the start of each stretch of work. Posting a constraint and running a propagator
have one owner. Settling has many: clauses are visited, value literals channelled and propagators
woken. A lap that ends there is shared out by the work that a sample of its events has caused.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.clauses import Clauses
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.ledger import Ledger
from cython.cimports.fzn_solver.engine.log import Listener, Log
from cython.cimports.fzn_solver.engine.records import (
    CLAUSE,
    LITERAL,
    LOWEST_OWNER,
    NONE,
    ZERO,
    Lit,
    Owner,
    Subscription,
    Var,
    Watch,
    binary_watch,
    clause_owner,
    is_negated,
    kind_of,
    number_of,
    place_of,
)
from cython.cimports.fzn_solver.native import Bits, Index, Value, vector

from fzn_solver.engine.ledger import Account
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

    is_metered: Callable[[Log], bool]
    meter_of: Callable[[Log], Meter]

_NOGOODS = cython.declare(Index, Account.nogoods)
_RELAXATION = cython.declare(Index, Account.relaxation)
_SEARCH = cython.declare(Index, Account.search)
# Payers that are no account
_CALLER = cython.declare(Index, -1)  # whatever the ledger's activity is
_SETTLING = cython.declare(Index, -2)  # those whom the new events concern

_SAMPLED_EVENTS = cython.declare(Index, 24)
# Work, against that of a binary clause. A longer one is fetched from the arena, and the dearest
# visits have moved its watch out of sight.
_EVENT_WORK = cython.declare(cython.double, 3)
_LONG_CLAUSE_WORK = cython.declare(cython.double, 4)
_WAKING_WORK = cython.declare(cython.double, 1.5)
_NOGOOD_BYTES_PER_WORD = cython.declare(Value, 5)  # of the arena, with the watches


class Meter(Listener):
    """It comes first among the listeners. The engine calls it at C speed, and outlives those calls,
    so what it borrows stays valid without a cycle of references."""

    reads_clauses = False

    if TYPE_CHECKING:
        ledger: Ledger
        d: Domains
        clauses: cython.p_void
        owners: cython.pointer[vector[Owner]]  # by propagator
        accounts: vector[Index]  # by owner, from the lowest
        homes: vector[Index]  # by unsigned variable: the account of the call that defines it
        grown: vector[Value]  # by account: the bytes by which posting has grown the process
        payers: vector[Index]  # of the lap being shared out
        weights: vector[float]
        read_resident: Callable[[], int]

    def __init__(self, ledger: Ledger, clauses: Clauses) -> None:
        self.ledger = ledger
        self.d = clauses.d
        self.clauses = cython.cast(cython.p_void, clauses)
        self.payer = _CALLER
        self.poster = self.last_run = _SEARCH
        self.first_event = 0
        self.has_run_failed = self.is_weighing = False
        self.loaded_arena = NONE
        self.resident = 0
        self.random: Bits = 1  # its own, so that the search's draws stay the same

    # Stretches

    def _turn_to(self, payer: Index) -> cython.void:
        if self.ledger.is_due():
            self._charge()
        self.payer = payer

    def leave(self) -> cython.void:
        """The engine returns to its caller."""
        self._turn_to(_CALLER)

    def post(self, owner: Owner, is_weighed: cython.bint) -> cython.void:
        """The tables of a global's filter can only be seen in the size of the process."""
        account = self.account_of(owner)
        if (is_weighed or self.is_weighing) and (account != self.poster or not self.is_weighing):
            resident: Value = self.read_resident()
            if self.is_weighing:
                self.grown[self.poster] += resident - self.resident
            self.resident, self.is_weighing = resident, is_weighed
        self.poster = account
        self._turn_to(self.poster if owner >= 0 else _CALLER)

    def begin_settling(self, first_event: Index) -> cython.void:
        self._turn_to(_SETTLING)
        self.first_event = first_event
        self.last_run, self.has_run_failed = _SEARCH, False

    def begin_run(self, propagator: Index, is_relaxation: cython.bint) -> cython.void:
        self._turn_to(_RELAXATION if is_relaxation else self.account_of(self.owners[0][propagator]))

    def end_run(self, first_event: Index, consistent: cython.bint) -> cython.void:
        payer = self.payer
        self.ledger.propagations[payer] += 1
        self._turn_to(_SETTLING)
        self.first_event = first_event
        self.last_run, self.has_run_failed = payer, not consistent

    def end_settling(self, is_conflict: cython.bint) -> cython.void:
        if is_conflict:
            self.ledger.conflicts[self._culprit()] += 1
        self._turn_to(_NOGOODS if is_conflict and self.d.level else _CALLER)

    def begin_undoing(self, level: Index) -> cython.void:
        """The variable of a random event pays for all."""
        first: Index = self.d.levels[level].events
        count: Index = self.d.events.size() - first
        x: Var = self.d.events[first + self._draw(count)].var if count else ZERO
        self._turn_to(self.home_of(x))

    # Who pays

    def account_of(self, owner: Owner) -> Index:
        at: Index = owner - LOWEST_OWNER
        return self.accounts[at] if at < self.accounts.size() else _SEARCH

    def home_of(self, x: Var) -> Index:
        """A value literal that the search has made goes with its variable."""
        at = number_of(x)
        if at < self.homes.size() and self.homes[at] != NONE:
            return self.homes[at]
        if self.d.definers[at] < 0 and self.d.equalities[at].var != ZERO:
            return self.home_of(self.d.equalities[at].var)
        return self.account_of(self.d.definers[at])

    def watcher_of(self, watch: Watch) -> Index:
        if watch.clause < 0:
            return self.account_of(binary_watch(watch.clause))
        arena = cython.cast(Clauses, self.clauses).arena.data()
        return self.account_of(clause_owner(arena + watch.clause))

    def _culprit(self) -> Index:
        """The clause that has failed, or else the propagator whose changes were being settled."""
        d, why = self.d, self.d.failed_reason
        if not self.has_run_failed and kind_of(why) == CLAUSE:
            return self.watcher_of(Watch(NONE, place_of(why)))
        watches = cython.address(cython.cast(Clauses, self.clauses).watches)
        if not self.has_run_failed and kind_of(why) == LITERAL and place_of(why) < watches.size():
            for watch in watches[0][place_of(why) ^ 1]:
                if watch.clause < 0 and d.atoms[watch.blocker].var == d.failed_bound.var:
                    return self.watcher_of(watch)
        if self.last_run == _SEARCH and not self.has_run_failed:
            return self.home_of(d.failed_bound.var)
        return self.last_run

    # Laps

    def _charge(self) -> cython.void:
        ledger = self.ledger
        self.payers.clear()
        self.weights.clear()
        count: Index = self.d.events.size() - self.first_event
        if self.payer != _SETTLING:
            self._weigh(ledger.activity if self.payer == _CALLER else self.payer, 1)
        elif count <= 0:  # so the time went on the queues
            self._weigh(self.last_run, 1)
        else:
            for at in range(min(count, _SAMPLED_EVENTS)):
                is_whole: cython.bint = count <= _SAMPLED_EVENTS
                self._weigh_event(self.first_event + (at if is_whole else self._draw(count)))
        total: cython.double = 0
        for weight in self.weights:
            total += weight
        seconds = ledger.lap()
        for at in range(self.payers.size()):
            ledger.seconds[self.payers[at]] += seconds * self.weights[at] / total
        if self.loaded_arena != NONE:
            words: Value = cython.cast(Clauses, self.clauses).arena.size() - self.loaded_arena
            ledger.memory[_NOGOODS] = max(ledger.memory[_NOGOODS], words * _NOGOOD_BYTES_PER_WORD)
        if ledger.on_lap is not None:
            ledger.on_lap()

    def _weigh_event(self, event: Index) -> cython.void:
        """One random member stands for each list that the event has had visited."""
        d = self.d
        x: Var = d.events[event].var
        self._weigh(self.home_of(x), _EVENT_WORK)
        _weigh_waking(self, cython.address(d.on_lb[x]))
        if d.is_boolean(x):
            _weigh_visit(self, d.states[x].link ^ 1)
            source: Var = d.equalities[number_of(x)].var
            if source != ZERO and is_negated(x):
                _weigh_waking(self, cython.address(d.info(source).on_hole))
            return
        if d.is_fixed(x):
            _weigh_waking(self, cython.address(d.info(x).on_fix))
        passed: Index = 0
        lit: Lit = d.nearest_lit(x, d.events[event].old + 1)
        while lit != NONE and d.is_true(lit) and passed < _SAMPLED_EVENTS:
            _weigh_visit(self, lit ^ 1)
            lit = d.nearest_lit(x, d.atoms[lit].value + 1)
            passed += 1

    def _weigh(self, payer: Index, weight: cython.double) -> cython.void:
        self.payers.push_back(payer)
        self.weights.push_back(weight)

    def _draw(self, count: Index) -> Index:
        """By Knuth's linear congruential generator for MMIX."""
        multiplier: Bits = 6364136223846793005
        increment: Bits = 1442695040888963407
        self.random = self.random * multiplier + increment
        return ((self.random >> 32) * count) >> 32


@cython.cfunc
def _weigh_waking(meter: Meter, woken: cython.pointer[vector[Subscription]]) -> cython.void:
    if not woken.empty():
        owner: Owner = meter.owners[0][woken[0][meter._draw(woken.size())].propagator]
        meter._weigh(meter.account_of(owner), _WAKING_WORK * woken.size())


@cython.cfunc
def _weigh_visit(meter: Meter, falsified: Lit) -> cython.void:
    watches = cython.address(cython.cast(Clauses, meter.clauses).watches)
    count: Index = watches[0][falsified].size() if falsified < watches.size() else 0
    if count:
        watch: Watch = watches[0][falsified][meter._draw(count)]
        meter._weigh(
            meter.watcher_of(watch), count * (1 if watch.clause < 0 else _LONG_CLAUSE_WORK)
        )
