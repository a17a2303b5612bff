"""all_different at value strength: the value of a fixed variable leaves all the others.

It costs O(n) for each variable that becomes fixed, and that variable is the whole reason.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.distinct.exemptions import Exemptions
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, Wide, vector, wide

from fzn_solver.model.intset import IntSet

# The table of literals may have this many cells for each one that is used.
_SPARSEST = cython.declare(Value, 8)


@cython.final
@cython.cclass
class ValueFilter(Propagator):
    xs: vector[Var]
    exempt: Exemptions
    # The literals x = value, in one row for each value from `least` up; empty if some are missing.
    table: vector[Lit]
    least: Value
    is_test: cython.bint  # false if a matching will see whatever `refute` would
    reads_only_holes = True  # so it does not mind if value literals lag behind the bounds
    # A stronger filter that nobody asked for. It keeps no state, so a search may let it sleep.
    reinforcement = cython.declare(object, visibility="public")

    def __init__(self, xs: list[Var], exempt: IntSet, is_test: bool) -> None:
        self.exempt = Exemptions(exempt)
        self.is_test = is_test
        for x in xs:
            self.xs.push_back(x)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            d.watch_fixed(self.xs[at], at)
        self._tabulate(d)
        return CHEAP

    @cython.cfunc
    def _tabulate(self, d: Domains) -> cython.void:
        self.least = d.lb(self.xs[0])
        greatest = self.least
        used: Wide = 0
        for x in self.xs:
            if not d.is_encoded(x):
                return
            self.least = min(self.least, d.lb(x))
            greatest = max(greatest, d.ub(x))
            used += d.size(x)
        if (wide(greatest) - self.least + 1) * self.xs.size() <= _SPARSEST * used:
            for row in range(greatest - self.least + 1):
                for x in self.xs:
                    self.table.push_back(d.find_eq(x, self.least + row))

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._list_newly_fixed(d)
        for at in self.changed:
            if gives_up(self.xs.size()):
                return True
            if not self._reserve_value(d, at):
                return False
        return True

    @cython.cfunc
    def _list_newly_fixed(self, d: Domains) -> cython.void:
        if self.fresh:
            self.changed.clear()
            for at in range(self.xs.size()):
                if d.is_fixed(self.xs[at]):
                    self.changed.push_back(at)

    @cython.cfunc
    def _reserve_value(self, d: Domains, owner: Index) -> cython.bint:
        count: Index = self.xs.size()
        value = d.lb(self.xs[owner])
        if self.exempt.contains(value):
            return True
        d.because_fixed(self.xs[owner])
        why = d.reason()
        if self.table.empty():
            for at in range(count):
                if at != owner and not d.remove(self.xs[at], value, why):
                    return False
        else:
            row = self.table.data() + (value - self.least) * count
            for at in range(count):
                x = self.xs[at]
                # Without `and`, since one branch is hard enough to predict.
                has_it: cython.bint = not d.is_false(row[at])
                has_it &= (at != owner) & (d.lb(x) <= value) & (value <= d.ub(x))
                if has_it and not d.imply(row[at] ^ 1, why):
                    return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        """Two variables are fixed to one value."""
        if not self.is_test:
            return NONE
        self._list_newly_fixed(d)
        for owner in self.changed:
            if gives_up(self.xs.size()):
                return NONE
            value = d.lb(self.xs[owner])
            if self.exempt.contains(value):
                continue
            for at in range(self.xs.size()):
                if d.lb(self.xs[at]) == value and d.is_fixed(self.xs[at]) and at != owner:
                    d.because_fixed(self.xs[owner])
                    d.because_fixed(self.xs[at])
                    return d.reason()
        return NONE
