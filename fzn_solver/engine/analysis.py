"""Conflict analysis: the first unique implication point (1UIP; Zhang et al., ICCAD 2001), then
capped recursive minimisation (Sörensson and Biere, SAT 2009), and shrinking of each lower level to
a UIP of its own (Fleury and Biere, SAT 2021).

The nogood holds one bound per signed variable, the strongest that any reason needed. Atoms are
made only for the bounds that survive.

A search can be confined above a `floor`. Whatever holds at the levels up to there is then taken
as given, and one bound, `confinement`, stands for all of it in each nogood, which is LOCAL.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.learnts import Learnts
from cython.cimports.fzn_solver.engine.records import (
    CLAUSE,
    GIVEN,
    HEADER,
    LEARNT,
    LOCAL,
    NONE,
    NOW,
    SIZE,
    Bound,
    Lit,
    Var,
    kind_of,
    place_of,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.standard import TYPE_CHECKING

# What `Event.mark` says.
_UNSEEN = cython.declare(Index, 0)
_NEEDED = cython.declare(Index, 1)
_GATHERED = cython.declare(Index, 2)
_IMPLIED = cython.declare(Index, 4)
_NOT_IMPLIED = cython.declare(Index, 8)

# Caps on minimising and shrinking: a proof's depth, and the premises read per nogood and literal.
_DEEPEST = cython.declare(Index, 30)
_ALLOWANCE = cython.declare(Index, 500)
_ALLOWANCE_PER_LITERAL = cython.declare(Index, 30)

_EXPORT_LBD = cython.declare(Index, 5)  # a nogood over so few levels is shared even if it is long


class Analyser:
    if TYPE_CHECKING:
        needs: vector[Keyed]  # by variable: the bound in the nogood, and the event that gave it
        involved: vector[Bound]  # every bound that took part in the last conflict
        nogood: vector[Var]
        clause: vector[Lit]
        visited: vector[Index]
        proved: vector[Value]  # by event: the bound that its _IMPLIED mark covers
        earliest: vector[Index]  # by level: the nogood's first event there, or NOW
        ranking: vector[Keyed]  # the nogood's events, with their variables
        block: vector[Keyed]  # the bounds that stand for one level, by ascending event
        exports: vector[Bound]  # short nogoods for other workers, each followed by a NONE

    def __init__(self, engine: Engine, learnts: Learnts) -> None:
        self.engine = engine
        self.learnts = learnts
        self.level = 0
        self.pending = 0  # bounds of the nogood at the conflict's level
        self.allowance = 0
        self.uip = NONE
        self.floor = 0
        self.confinement = Bound(NONE, 0)
        self.export_size = 0
        self.learnt_clauses = 0
        self.learnt_literals = 0
        self.learnt_levels = 0
        self.lbd = 0  # of the last nogood

    def learn(self) -> cython.bint:
        """Learn from the conflict, backjump and assert; False if the root or floor has failed.

        An engine that halts meanwhile only goes back to the floor.
        """
        d = self.engine.d
        self.involved.clear()
        if d.level:
            self.engine.explainer.explain_conflict()
        self.level = self._conflict_level(d) if d.level else 0
        # Under a floor, a reason leaves out what is given, so it says nothing of the root.
        if self.level == 0 and not self.floor:
            self.engine.backtrack(0)
            self.engine.follow_up(False)
        if self.level <= self.floor:
            return False
        self.needs.resize(d.states.size(), Keyed(0, NONE))
        self.nogood.clear()
        self.pending = 0
        self.learnts.bump(d.failed_reason)
        self._take_premises(d)
        self._resolve(d)
        if self.engine.is_halted:
            for x in self.nogood:
                self.needs[x].index = NONE
            self.engine.backtrack(self.floor)
            return True
        self._gather(d)
        self._minimise(d)
        self._shrink(d)
        self._assert_nogood(d)
        return True

    def _conflict_level(self, d: Domains) -> Index:
        """Weak reasons can place a conflict below the present level."""
        latest: Index = NONE
        for place in range(d.sealed, d.premises.size()):
            latest = max(latest, d.event_of(d.premises[place].var, d.premises[place].value))
        return 0 if latest == NONE else d.events[latest].level

    def _take_premises(self, d: Domains) -> cython.void:
        self.engine.effort += d.premises.size() - d.sealed
        for place in range(d.sealed, d.premises.size()):
            premise = d.premises[place]
            need = cython.address(self.needs[premise.var])
            if need.index != NONE and need.key >= premise.value:
                continue
            event = d.event_of(premise.var, premise.value)
            if event == NONE or d.events[event].level <= self.floor:
                continue
            if need.index == NONE:
                self.nogood.push_back(premise.var)
            else:
                d.events[need.index].mark = _UNSEEN
                self.pending -= d.events[need.index].level == self.level
            need.key = premise.value
            need.index = event
            d.events[event].mark = _NEEDED
            self.pending += d.events[event].level == self.level
        d.premises.resize(d.sealed)

    def _resolve(self, d: Domains) -> cython.void:
        """Replace the latest bound by its reason until one is left at the conflict's level."""
        event: Index = d.events.size()
        while True:
            event -= 1
            while d.events[event].mark != _NEEDED:
                event -= 1
            x = d.events[event].var
            if self.pending == 1:
                self.uip = x
                return
            bound = self.needs[x].key
            _append(cython.address(self.involved), x, bound)
            self.needs[x].index = NONE
            d.events[event].mark = _UNSEEN
            self.pending -= 1
            if kind_of(d.events[event].why) == CLAUSE:
                self.learnts.bump(d.events[event].why)
            self.engine.explainer.explain_event(event, bound)
            count: Index = d.premises.size() - d.sealed
            self._take_premises(d)
            if gives_up(count):
                self.engine.is_halted = True
                return

    def _gather(self, d: Domains) -> cython.void:
        """Keep in `nogood`, once each, the variables that were not resolved away."""
        kept: Index = 0
        self.visited.clear()
        self.earliest.resize(d.level + 1, NOW)
        for x in self.nogood:
            event = self.needs[x].index
            if event != NONE and d.events[event].mark == _NEEDED:
                d.events[event].mark = _GATHERED
                level = d.events[event].level
                self.earliest[level] = min(self.earliest[level], event)
                self.visited.push_back(event)
                _append(cython.address(self.involved), x, self.needs[x].key)
                self.nogood[kept] = x
                kept += 1
        self.nogood.resize(kept)

    def _minimise(self, d: Domains) -> cython.void:
        if self.proved.size() < d.events.size():
            self.proved.resize(d.events.size())
        self.allowance = _ALLOWANCE + _ALLOWANCE_PER_LITERAL * self.nogood.size()
        self.engine.effort += self.allowance
        kept: Index = 0
        for x in self.nogood:
            if not self._is_implied(d, self.needs[x].index, self.needs[x].key, 0):
                self.nogood[kept] = x
                kept += 1
        self.nogood.resize(kept)
        self.engine.effort -= self.allowance

    def _is_implied(self, d: Domains, event: Index, bound: Value, depth: Index) -> cython.bint:
        """Does the rest of the nogood imply what `event` gave?"""
        mark = d.events[event].mark
        why = d.events[event].why
        if mark & _IMPLIED and self.proved[event] >= bound:
            return True
        # An event depends on an earlier one of its level, so the nogood must have one there.
        if mark & _NOT_IMPLIED or event <= self.earliest[d.events[event].level]:
            return False
        if kind_of(why) == GIVEN or depth > _DEEPEST or self.allowance <= 0:
            return False
        implied: cython.bint = True
        if kind_of(why) == CLAUSE:  # read in place, since an early literal often settles it
            header = self.engine.clauses.arena.data() + place_of(why)
            at: Index = 1
            while implied and at < header[SIZE]:
                atom = cython.address(d.atoms[header[HEADER + at] ^ 1])
                implied = self._is_covered(d, atom.var, atom.value, event, depth)
                at += 1
            self.allowance -= at
        else:
            start: Index = d.premises.size()
            self.engine.explainer.explain_event(event, bound)
            end: Index = d.premises.size()
            self.allowance -= 1 + end - start
            at = start
            while implied and at < end:
                premise = cython.address(d.premises[at])
                implied = self._is_covered(d, premise.var, premise.value, event, depth)
                at += 1
            d.premises.resize(start)
        d.events[event].mark |= _IMPLIED if implied else _NOT_IMPLIED
        if implied:
            self.proved[event] = bound
        self.visited.push_back(event)
        return implied

    def _is_covered(
        self, d: Domains, x: Var, bound: Value, event: Index, depth: Index
    ) -> cython.bint:
        """Does the nogood imply x >= bound, a premise of `event`?"""
        need = cython.address(self.needs[x])
        # A later bound may itself be dropped on the strength of this event.
        if need.index != NONE and need.key >= bound and (need.index < event or x == self.uip):
            return True
        cause = d.event_of(x, bound)
        if cause == NONE or d.events[cause].level <= self.floor:
            return True
        return self._is_implied(d, cause, bound, depth + 1)

    def _shrink(self, d: Domains) -> cython.void:
        ranking = cython.address(self.ranking)
        ranking.clear()
        for x in self.nogood:
            ranking.push_back(Keyed(self.needs[x].index, x))
        sort(ranking.begin(), ranking.end())
        self.allowance = _ALLOWANCE + _ALLOWANCE_PER_LITERAL * ranking.size()
        self.engine.effort += self.allowance
        self.nogood.clear()
        for at in range(ranking.size()):
            x = ranking[0][at].index
            self.nogood.push_back(x)
            self.block.push_back(self.needs[x])
            level = d.events[ranking[0][at].key].level
            if at + 1 == ranking.size() or d.events[ranking[0][at + 1].key].level != level:
                others: Index = self.nogood.size() - self.block.size()
                if self.block.size() > 1 and self._resolve_block(d, level) and self._adopt(d):
                    self.nogood.resize(others)
                    self.nogood.push_back(d.events[self.block[0].index].var)
                self.block.clear()
        self.engine.effort -= self.allowance

    def _resolve_block(self, d: Domains, level: Index) -> cython.bint:
        """Down to one bound. False if that takes a bound of a lower level that is not implied."""
        start: Index = d.premises.size()
        is_closed: cython.bint = True
        while is_closed and self.block.size() > 1:
            latest = self.block.back()
            self.block.pop_back()
            if kind_of(d.events[latest.index].why) == GIVEN or self.allowance <= 0:
                return False
            self.engine.explainer.explain_event(latest.index, latest.key)
            self.allowance -= 1 + d.premises.size() - start
            for place in range(start, d.premises.size()):
                premise = d.premises[place]
                cause = d.event_of(premise.var, premise.value)
                if cause != NONE and d.events[cause].level == level:
                    _include(cython.address(self.block), premise.value, cause)
                elif not self._is_covered(d, premise.var, premise.value, latest.index, 0):
                    is_closed = False
                    break
            d.premises.resize(start)
        return is_closed

    def _adopt(self, d: Domains) -> cython.bint:
        """The block's one bound; False if another event on its variable is needed."""
        bound = self.block[0]
        need = cython.address(self.needs[d.events[bound.index].var])
        if need.index == NONE:
            need[0] = bound
            self.visited.push_back(bound.index)
        elif need.index == bound.index:
            need.key = max(need.key, bound.key)
        is_adopted: cython.bint = need.index == bound.index
        return is_adopted

    def _export(self, d: Domains) -> cython.void:
        for x in self.nogood:
            self.exports.push_back(Bound(x, self.needs[x].key))
        self.exports.push_back(Bound(NONE, 0))

    def _assert_nogood(self, d: Domains) -> cython.void:
        target = self.floor
        lbd: Index = 0
        self.clause.clear()
        self.clause.push_back(d.disposable_lit(self.uip, self.needs[self.uip].key) ^ 1)
        if self.floor:
            lit = d.disposable_lit(self.confinement.var, self.confinement.value)
            self.clause.push_back(lit ^ 1)
        for x in self.nogood:
            level = d.events[self.needs[x].index].level
            lbd += self.earliest[level] != NOW  # minimisation leaves no level empty
            self.earliest[level] = NOW
            if x != self.uip:
                lit = d.disposable_lit(x, self.needs[x].key) ^ 1
                self.clause.push_back(lit)
                if level > target:
                    target = level
                    self.clause[self.clause.size() - 1] = self.clause[1]
                    self.clause[1] = lit
        longest = self.export_size * (5 if lbd <= _EXPORT_LBD else 1)
        if self.nogood.size() <= longest and not self.floor:
            self._export(d)
        for event in self.visited:
            d.events[event].mark = _UNSEEN
            self.needs[d.events[event].var].index = NONE
        self.engine.effort += 4 * self.involved.size()  # the branchers read these too
        self.learnt_clauses += 1
        self.learnt_literals += self.clause.size()
        self.learnt_levels += lbd
        self.lbd = lbd
        self.engine.backtrack(target)
        why = self.learnts.add(cython.address(self.clause), lbd, LOCAL if self.floor else LEARNT)
        d.set_lit(self.clause[0], why)


@cython.cfunc
@cython.inline
def _append(bounds: cython.pointer[vector[Bound]], x: Var, value: Value) -> cython.void:
    bound = cython.address(bounds.emplace_back())
    bound.var = x
    bound.value = value


@cython.cfunc
@cython.inline
def _include(block: cython.pointer[vector[Keyed]], bound: Value, event: Index) -> cython.void:
    at: Index = block.size()
    while at and block[0][at - 1].index > event:
        at -= 1
    if at and block[0][at - 1].index == event:
        block[0][at - 1].key = max(block[0][at - 1].key, bound)
    else:
        block.insert(block.begin() + at, Keyed(bound, event))
