"""No value is more than one above the record, the greatest of `base` and the earlier values.

A higher record only helps. So for each place it is enough to know the highest record that the
variables before it can reach, and the lowest that those from it on need. That is domain
consistent. Both tables are trailed, and a change is passed along only while it alters them.
See Gange and Stuckey, "Sequential Precede Chain for Value Symmetry Elimination".
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class Precede(Propagator):
    xs: vector[Var]
    count: Index
    base: Value
    reach: vector[Value]
    need: vector[Value]

    def __init__(self, base: Value, xs: list[Var]) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.count = len(xs)
        self.base = base
        self.need.assign(self.count + 1, base)
        for at in range(self.count + 1):
            self.reach.push_back(base + at)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.count):
            d.watch_domain(self.xs[at], at)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._list_changes()
        for at in self.changed:
            if gives_up(self.xs.size()):
                return True
            if not self._prune(d, at, self._lower_reach(d, at)):
                return False
        for rank in range(self.changed.size() - 1, -1, -1):
            at = self.changed[rank]
            if gives_up(self.xs.size()):
                return True
            if not self._prune(d, self._raise_need(d, at), at):
                return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._list_changes()
        for start in self.changed:
            if gives_up(self.xs.size()):
                return NONE
            for at in range(start, self._lower_reach(d, start) + 1):
                if d.lb(self.xs[at]) > self.reach[at] + 1:
                    d.because_lb(self.xs[at])
                    self._because_unreached(d, at, d.lb(self.xs[at]) - 1)
                    return d.reason()
        return NONE

    @cython.cfunc
    def _list_changes(self) -> cython.void:
        if self.fresh:
            self.changed.clear()
            for at in range(self.count):
                self.changed.push_back(at)

    @cython.cfunc
    def _lower_reach(self, d: Domains, at: Index) -> Index:
        """Follow up a change at this place, and return the last that it affects."""
        while at + 1 < self.count:
            record = self.reach[at]
            if d.contains(self.xs[at], record + 1):
                record += 1
            if record >= self.reach[at + 1]:
                break
            at += 1
            d.store(cython.address(self.reach[at]), record)
        return at

    @cython.cfunc
    def _raise_need(self, d: Domains, at: Index) -> Index:
        """Follow up a change at this place, and return the first that it affects."""
        while at > 0:
            record = self.need[at + 1]
            if d.contains(self.xs[at], record):
                record -= 1
            record = max(record, d.lb(self.xs[at]) - 1)
            if record <= self.need[at]:
                break
            d.store(cython.address(self.need[at]), record)
            at -= 1
        return at

    @cython.cfunc
    def _prune(self, d: Domains, first: Index, last: Index) -> cython.bint:
        for at in range(first, last + 1):
            x = self.xs[at]
            record = self.reach[at] + 1
            if d.ub(x) > record and not d.set_ub(x, record, lazy_pair(d, at, record)):
                return False
            if self.need[at + 1] >= record > d.lb(x):
                if not d.set_lb(x, record, lazy_pair(d, at, record)):
                    return False
        return True

    # Reasons

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        at, record = noted_pair(d, payload)
        if x == self.xs[at]:
            self._because_unreached(d, at, record)
            self._because_needed(d, at + 1, record)
        else:
            self._because_unreached(d, at, max(record, -bound))

    @cython.cfunc
    def _because_unreached(self, d: Domains, at: Index, record: Value) -> cython.void:
        """Because the variables before this place cannot bring the record that high."""
        while at > 0 and record <= self.base + at:
            at -= 1
            if d.past_contains(self.xs[at], record):
                record -= 1
            else:
                d.because_absent(self.xs[at], record)

    @cython.cfunc
    def _because_needed(self, d: Domains, start: Index, record: Value) -> cython.void:
        """Because the variables from this place on need a record that high."""
        for at in range(start, self.count):
            x = self.xs[at]
            if d.past_lb(x) > record:
                d.because_ge(x, record + 1)
                return
            if d.past_contains(x, record):
                record += 1
            else:
                d.because_absent(x, record)
