"""The disentailment test of all_different, asleep until a variable loses its matched value."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped
from cython.cimports.fzn_solver.constraints.distinct.domain_filter import MatchingTest
from cython.cimports.fzn_solver.constraints.distinct.watches import move_watch
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.model.intset import IntSet


@cython.final
@cython.cclass
class WatchedMatching(MatchingTest):
    """The watches stay on the last complete matching, which backtracking makes valid again."""

    watches: vector[Index]  # by place in `xs`
    watched_values: vector[Value]

    def __init__(self, xs: list[Var], exempt: IntSet) -> None:
        super().__init__(xs, exempt)
        self.watches.assign(len(xs), NONE)
        self.watched_values.resize(len(xs))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.subscriptions = self.xs.size()  # for the engine's estimate of what a run costs
        return EXPENSIVE

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        why = MatchingTest.refute(self, d)
        if why == NONE and not is_stopped(0):
            for at in range(self.xs.size()):
                value = self._matched_value(at)
                if value != self.watched_values[at] or self.watches[at] == NONE:
                    self.watches[at] = move_watch(d, self.watches[at], self.xs[at], value, at)
                    self.watched_values[at] = value
        return why
