"""The variables take at least n + margin distinct values: k-diff (Régin §2.3), domain consistent.

They can take as many as a maximum matching has edges. The variables that some maximum matching
leaves out are *stuck*: they have no values but those matched to them, which is the reason for the
bound on n. While the matching is larger than needed, every value has a support. Once it is just
large enough, the other variables must avoid the values of the stuck ones and be all different.

The matching is kept from run to run, and grown only as far as n asks. Each new edge, and all the
failed searches together, cost O(n²) at most; so does the pruning.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up, is_stopped
from cython.cimports.fzn_solver.constraints.distinct.domain_filter import DomainFilter
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class AtLeastFilter(DomainFilter):
    n: Var
    margin: Value
    stuck: vector[Index]  # places in `xs`
    stuck_note: Index  # where this run noted them, or NONE

    def __init__(self, n: Var, margin: Value, xs: list[Var]) -> None:
        super().__init__(xs)
        self.n = n
        self.margin = margin
        self.idempotent = False

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.n)
        return DomainFilter.attach(self, d)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        count: Value = self.xs.size()
        least = min(d.lb(self.n), count) + self.margin
        if self._grow_matching(d, max(d.ub(self.n) + self.margin, least + 1)):
            return True
        most = self.matching.size - self.margin
        if most < d.ub(self.n):
            # If n is also counted this may take a matched value, so the rest waits for a new run.
            return d.set_ub(self.n, most, self._because_stuck(d, d.root_lb(self.n)))
        return self._reserve_stuck_values(d) and self._reserve_hall_sets(d)

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self._grow_matching(d, d.lb(self.n) + self.margin):
            return NONE
        return self._because_stuck(d, self.matching.size - self.margin + 1)

    @cython.cfunc
    def _grow_matching(self, d: Domains, wanted: Value) -> cython.bint:
        """If it cannot reach that size, it is left maximum, with the stuck variables listed."""
        self._make_room()
        for at in range(self.xs.size()):
            if not self._is_matched(d, at):
                self.matching.unmatch(at)
        self.is_stuck.assign(self.xs.size(), False)
        self.stuck.clear()
        self.stuck_note = NONE
        for start in range(self.xs.size()):
            if self.matching.size >= wanted:
                break
            if is_stopped(1):
                return True
            if self.matching.mates[start] == NONE and not self._rematch(d, start):
                for at in self.matching.reached:
                    if not self.is_stuck[at]:
                        self.is_stuck[at] = True
                        self.stuck.push_back(at)
        return self.matching.size >= wanted or is_stopped(0)

    @cython.cfunc
    def _reserve_stuck_values(self, d: Domains) -> cython.bint:
        why: Reason = NONE
        for at in range(self.xs.size()):
            x = self.xs[at]
            if self.is_stuck[at] or d.is_fixed(x):
                continue
            if gives_up(self.stuck.size()):
                return True
            for owner in self.stuck:
                if self.matching.mates[owner] != NONE and d.contains(x, self._matched_value(owner)):
                    if why == NONE:
                        why = self._because_confined(d, self.stuck.data(), 0)
                    if not d.remove(x, self._matched_value(owner), why):
                        return False
        return True

    @cython.cfunc
    def _is_dealt_with(self, d: Domains, at: Index) -> cython.bint:
        return self.is_stuck[at] != 0

    # Reasons

    @cython.cfunc
    def _because_stuck(self, d: Domains, n_at_least: Value) -> Reason:
        return self._because(d, n_at_least, self.stuck.data(), 0)

    @cython.cfunc
    def _because_confined(self, d: Domains, places: cython.pointer[Index], count: Index) -> Reason:
        return self._because(d, self.matching.size - self.margin, places, count)

    @cython.cfunc
    def _because(
        self, d: Domains, n_at_least: Value, hall_set: cython.pointer[Index], count: Index
    ) -> Reason:
        """Because of a bound on n, the stuck variables, and a Hall set that may be empty."""
        if self.stuck_note == NONE:
            self.stuck_note = self._note_confined(d, self.stuck.data(), self.stuck.size())
        payload = d.note(n_at_least)
        d.note(self.stuck_note)
        self._note_confined(d, hall_set, count)
        return d.lazy(payload)

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        d.because_ge(self.n, d.noted(payload))
        DomainFilter.explain(self, d, d.noted(payload + 1), x, bound)
        DomainFilter.explain(self, d, payload + 2, x, bound)
