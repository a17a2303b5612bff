"""What goes with the bounds filter: counts follow the variables, and saturated values go.

A count lies between the variables that are fixed to its value and those whose bounds hold it.
A run is linear, plus a pass over the open variables for each value that has become saturated.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.cardinality.cells import Cells
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import COSTLY, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

# In a reason, instead of the place of a variable that lost the value.
_RAISED_COUNT = cython.declare(Index, -1)
_LOWERED_COUNT = cython.declare(Index, -2)


@cython.final
@cython.cclass
class TallyFilter(Propagator):
    cells: Cells
    removes_saturated: cython.bint
    is_removed: vector[Value]  # by cell, trailed
    fixed: vector[Index]  # by cell
    arrivals: vector[Index]  # by cell: the ranges that hold it, less those that hold the one before
    open_places: vector[Index]

    def __init__(self, cells: Cells, removes_saturated: bool) -> None:
        self.cells = cells
        self.removes_saturated = removes_saturated
        self.is_removed.resize(cells.count)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.cells.xs:
            d.watch_bounds(x)
        self.cells.watch_quotas(d)
        return COSTLY  # any sooner, it would make holes that the bounds are about to pass

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        """Left to `IntervalFilter`, which sees more."""
        return NONE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._tally(d)
        possible: Index = 0
        for cell in range(self.cells.count):
            possible += self.arrivals[cell]
            if self.cells.first(cell) < self.cells.last(cell):
                continue
            if not self._bound_count(d, cell, possible):
                return False
            if self.removes_saturated and self.fixed[cell] >= d.ub(self.cells.most[cell]):
                if gives_up(self.open_places.size()):
                    return True
                if not self.is_removed[cell] and not self._remove_saturated(d, cell):
                    return False
        return True

    @cython.cfunc
    def _tally(self, d: Domains) -> cython.void:
        cells = self.cells
        self.fixed.assign(cells.count, 0)
        self.arrivals.assign(cells.count + 1, 0)
        self.open_places.clear()
        for at in range(cells.xs.size()):
            x = cells.xs[at]
            lo = cells.find(d.lb(x))
            self.arrivals[lo] += 1
            self.arrivals[cells.find(d.ub(x)) + 1] -= 1
            if d.is_fixed(x):
                self.fixed[lo] += 1
            else:
                self.open_places.push_back(at)

    @cython.cfunc
    def _bound_count(self, d: Domains, cell: Index, possible: Index) -> cython.bint:
        least = self.cells.least[cell]
        most = self.cells.most[cell]
        if self.fixed[cell] > d.lb(most):
            if not d.set_lb(most, self.fixed[cell], lazy_pair(d, cell, _RAISED_COUNT)):
                return False
        if possible < d.ub(least):
            return d.set_ub(least, possible, lazy_pair(d, cell, _LOWERED_COUNT))
        return True

    @cython.cfunc
    def _remove_saturated(self, d: Domains, cell: Index) -> cython.bint:
        d.store(cython.address(self.is_removed[cell]), True)
        value = self.cells.first(cell)
        for at in self.open_places:
            x = self.cells.xs[at]
            if d.contains(x, value) and not d.remove(x, value, lazy_pair(d, cell, at)):
                return False
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        cell, target = noted_pair(d, payload)
        value = self.cells.first(cell)
        if target == _LOWERED_COUNT:
            self._because_elsewhere(d, value, -bound)
        elif target == _RAISED_COUNT:
            self._because_taken(d, value, bound, NONE)
        else:
            d.because_ub(self.cells.most[cell])
            self._because_taken(d, value, d.past_ub(self.cells.most[cell]), target)

    @cython.cfunc
    def _because_taken(self, d: Domains, value: Value, times: Value, but: Index) -> cython.void:
        for at in range(self.cells.xs.size()):
            x = self.cells.xs[at]
            if times > 0 and at != but and d.past_lb(x) == value and d.past_ub(x) == value:
                d.because_fixed(x)
                times -= 1

    @cython.cfunc
    def _because_elsewhere(self, d: Domains, value: Value, most: Value) -> cython.void:
        """Because no more than `most` variables can take the value."""
        left: Value = self.cells.xs.size()
        for x in self.cells.xs:
            if left > most and not d.past_contains(x, value):
                d.because_absent(x, value)
                left -= 1
