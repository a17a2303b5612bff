"""Measures what the `impact` choice selects by (Refalo, "Impact-based search strategies for
constraint programming", CP 2004).

The search space is the product of the domains' sizes. A decision's impact is the share of it that
propagation removes, and 1 if it fails. A variable's is the mean over its decisions. The variable's
own domain is left out of the product: its branches together cover that whatever they prune.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import CONFLICT, NONE, PAUSED, Bound, Lit, Var
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience

_PROBING_WORK = cython.declare(Value, 2_000_000)


def variables_of(lits: list[Lit], engine: Engine) -> list[Var]:
    """Those on which deciding these literals is a decision."""
    return [engine.d.atoms[lit].var for lit in lits]


@cython.final
@cython.cclass
class ImpactMeter(Brancher):
    """Passes on the choices of `brancher`, and sees at the next choice what came of each.

    A variable that has not been measured counts as having impact 1, so that it is soon tried.
    """

    brancher: Brancher
    engine: Engine
    experience: Experience
    xs: vector[Var]
    has_probed: cython.bint
    # By unsigned variable.
    trials: vector[Value]
    sizes: vector[Value]  # trailed; 0 for a variable that is not measured
    events_read: Value  # trailed
    # The last choice.
    decided: Var
    level: Index
    conflicts: Value

    def __init__(
        self, brancher: Brancher, xs: list[Var], engine: Engine, experience: Experience
    ) -> None:
        self.brancher = brancher
        self.engine = engine
        self.experience = experience
        count: Index = (max(xs, default=0) >> 1) + 1
        self.trials.resize(count)
        self.sizes.resize(count)
        experience.impacts.resize(max(count, experience.impacts.size()), 1.0)
        for x in xs:
            if not self._is_measured(x):
                self.xs.push_back(x)
                self.sizes[x >> 1] = engine.d.size(x)
        self.events_read = self.decided = NONE

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        impact = self._catch_up(d, self.events_read, self.decided)
        if self.decided != NONE:
            if self.experience.conflicts != self.conflicts:
                self._record(self.decided, 1.0)
            elif d.level == self.level + 1:  # or else the search has restarted
                self._record(self.decided, impact)
        if not self.has_probed:
            self._probe(d)
        choice = self.brancher.choose(d)
        self.decided = choice.var
        if choice.var != NONE and not self._is_measured(choice.var):
            owner = d.equalities[choice.var >> 1].var
            self.decided = owner if self._is_measured(owner) else NONE
        self.level, self.conflicts = d.level, self.experience.conflicts
        return choice

    @cython.cfunc
    def _probe(self, d: Domains) -> cython.void:
        """The first decisions matter most, so each variable is tried at both ends before them."""
        self.has_probed = True
        engine = self.engine
        limit: Value = engine.work() + _PROBING_WORK
        for x in self.xs:
            for side in range(x & ~1, (x | 1) + 1):
                if d.is_fixed(x) or engine.work() > limit:
                    break
                start: Index = d.events.size()
                engine.decide(side, d.ub(side))
                engine.effort += 10
                status = engine.propagate(limit)
                if status != PAUSED:
                    self._record(x, 1.0 if status == CONFLICT else self._catch_up(d, start, x))
                engine.backtrack(d.level - 1)

    @cython.cfunc
    def _catch_up(self, d: Domains, start: Value, decided: Var) -> cython.double:
        """Notes the sizes that have changed since the event `start`, and returns the impact."""
        left: cython.double = 1.0
        if start == NONE:
            for x in self.xs:
                left *= self._resize(d, x, decided)
        else:
            for event in range(start, d.events.size()):
                x = d.events[event].var
                left *= self._resize(d, x, decided)
                left *= self._resize(d, d.equalities[x >> 1].var, decided)
        if d.level:  # events at the root are forgotten, and cannot be read later
            d.store(cython.address(self.events_read), d.events.size())
        return 1.0 - left

    @cython.cfunc
    def _resize(self, d: Domains, x: Var, decided: Var) -> cython.double:
        """The factor by which the search space has shrunk in `x`."""
        if not self._is_measured(x):
            return 1.0
        before = self.sizes[x >> 1]
        size = d.size(x)
        if size != before:
            d.store(cython.address(self.sizes[x >> 1]), size)
        return 1.0 if x >> 1 == decided >> 1 else cython.cast(cython.double, size) / before

    @cython.cfunc
    def _record(self, x: Var, impact: cython.double) -> cython.void:
        self.trials[x >> 1] += 1
        mean = self.experience.impacts[x >> 1]
        self.experience.impacts[x >> 1] = mean + (impact - mean) / self.trials[x >> 1]

    @cython.cfunc
    def _is_measured(self, x: Var) -> cython.bint:
        return x >> 1 < self.sizes.size() and self.sizes[x >> 1] != 0
