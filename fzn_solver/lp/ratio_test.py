"""Chooses the variable that enters the basis: the bound-flipping ratio test with Harris's
tolerance (Maros, EJOR 2003; Koberstein, 2005)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.basis import Basis
from cython.cimports.fzn_solver.lp.records import AT_LOWER, BASIC, FREE, INFINITY, Entry, Variable
from cython.cimports.fzn_solver.native import Index, Keyed, sort, vector

from fzn_solver.standard import TYPE_CHECKING

_LEAST_PIVOT = cython.declare(cython.double, 1e-9)
_GROWTH = cython.declare(cython.double, 4)


class RatioTest:
    """The dual objective rises with a `slope`, which falls at each candidate that the step passes
    and that therefore flips to its other bound."""

    if TYPE_CHECKING:
        candidates: vector[Entry]  # variables, each with the step at which it is met
        order: vector[Keyed]  # the nearest ones, ascending
        groups: vector[Keyed]  # of near ties: where each starts in `order`, and its best pivot
        flips: vector[Index]
        is_confined: bool  # an artificial bound keeps some variable from being a candidate

    def choose(self, basis: Basis, sign: cython.double, slope: cython.double) -> Index:
        """For the row in `basis.priced`, whose basic variable must move that way and that far.
        NONE if all the others together cannot bring it there."""
        self.flips.clear()
        if not self._shortlist(basis, self._collect(basis, sign), slope):
            return NONE
        self._group(basis, slope)
        alphas = basis.priced.values.data()
        largest: cython.double = 0
        for group in self.groups:
            largest = max(largest, abs(alphas[group.index]))
        while abs(alphas[self.groups.back().index]) < 0.1 * min(largest, 1.0):
            self.groups.pop_back()
        for at in range(self.groups.back().key):
            self.flips.push_back(self.order[at].index)
        return self.groups.back().index

    def _collect(self, basis: Basis, sign: cython.double) -> cython.double:
        """Returns the longest step that keeps every reduced cost within the tolerance."""
        self.candidates.clear()
        self.is_confined = False
        step: cython.double = INFINITY
        for variable in basis.priced.support:
            x = cython.address(basis.variables[variable])
            alpha = sign * basis.priced.values[variable]
            if x.standing == BASIC or x.lo == x.hi or abs(alpha) < _LEAST_PIVOT:
                continue
            if x.standing == FREE or alpha * x.standing < 0:
                inverse = 1 / abs(alpha)
                ratio: cython.double = max(-x.reduced if alpha > 0 else x.reduced, 0.0) * inverse
                step = min(step, ratio + basis.dual_tolerance * inverse)
                entry = cython.address(self.candidates.emplace_back())
                entry.value, entry.index = ratio, variable
            elif x.value != (x.lo if x.standing == AT_LOWER else x.hi):
                self.is_confined = True
        return step

    def _shortlist(self, basis: Basis, step: cython.double, slope: cython.double) -> cython.bint:
        """Sorts only as many candidates as it takes to use up the slope. False if none does."""
        self.order.clear()
        while slope > 0 and not self.candidates.empty():
            nearest: cython.double = INFINITY
            kept: Index = 0
            basis.steps += 2 * self.candidates.size()
            for entry in self.candidates:
                if entry.value > step:
                    nearest = min(nearest, entry.value)
                    self.candidates[kept] = entry
                    kept += 1
                else:
                    slope -= _fall(basis, entry.index)
                    self.order.push_back(Keyed(ordinal(entry.value), entry.index))
            self.candidates.resize(kept)
            step = _GROWTH * max(step, nearest)
        sort(self.order.begin(), self.order.end())
        basis.steps += 30 * self.order.size()
        return slope <= 0 and not self.order.empty()

    def _group(self, basis: Basis, slope: cython.double) -> cython.void:
        self.groups.clear()
        at: Index = 0
        while at < self.order.size() and slope > 0:
            group = Keyed(at, NONE)
            step: cython.double = INFINITY
            largest: cython.double = 0
            while at < self.order.size() and self.order[at].key <= ordinal(step):
                variable = self.order[at].index
                size = abs(basis.priced.values[variable])
                reduced = abs(basis.variables[variable].reduced)
                step = min(step, (reduced + basis.dual_tolerance) / size)
                slope -= _fall(basis, variable)
                if size > largest:
                    group.index, largest = variable, size
                at += 1
            self.groups.push_back(group)


@cython.cfunc
@cython.inline
def _fall(basis: Basis, variable: Index) -> cython.double:
    """Of the slope, when the variable flips. It never flips to an artificial bound."""
    x: cython.pointer[Variable] = cython.address(basis.variables[variable])
    width = x.hi - x.lo
    return abs(basis.priced.values[variable]) * width if width <= basis.reach else INFINITY
