"""The negation of a constraint on a permutation, domain consistent.

Two permutations never differ in one place alone. So while two variables are open, every value of
either has a support, and the filter sleeps on those two. The last open variable loses the one
value that would satisfy the constraint.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING


class LastCompletion(Propagator):
    if TYPE_CHECKING:
        xs: vector[Var]
        watched: Index  # these two are open, if so many are; `watched` is the last to be
        spare: Index
        completion: Value

    def __init__(self, xs: list[Var]) -> None:
        for x in xs:
            self.xs.push_back(x)

    def can_complete(self, d: Domains) -> cython.bint:
        """Has the watched variable a value that satisfies the constraint? Set `completion`."""
        return False

    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_fixed(x)
        return CHEAP

    def propagate(self, d: Domains) -> cython.bint:
        if self._has_two_open(d) or not self.can_complete(d):
            return True
        why = self._because_fixed(d, self.watched)
        return d.remove(self.xs[self.watched], self.completion, why)

    def refute(self, d: Domains) -> Reason:
        if self._has_two_open(d) or not d.is_fixed(self.xs[self.watched]):
            return NONE
        return self._because_fixed(d, NONE) if self.can_complete(d) else NONE

    def _has_two_open(self, d: Domains) -> cython.bint:
        if d.is_fixed(self.xs[self.watched]):
            self.watched = self._next_open(d, self.watched)
        if self.spare == self.watched or d.is_fixed(self.xs[self.spare]):
            self.spare = self._next_open(d, self.watched)
        return self.spare != self.watched

    def _next_open(self, d: Domains, start: Index) -> Index:
        """The first open variable after `start`, round the ring; failing that, `start`."""
        at = start
        while True:
            at = at + 1 if at + 1 < self.xs.size() else 0
            if at == start or not d.is_fixed(self.xs[at]):
                return at

    def _because_fixed(self, d: Domains, spared: Index) -> Reason:
        for at in range(self.xs.size()):
            if at != spared:
                d.because_fixed(self.xs[at])
        return d.reason()
