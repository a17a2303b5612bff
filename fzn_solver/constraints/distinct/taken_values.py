"""all_different where a literal for each variable and value would be too many.

A value that is taken stays in the other domains. A variable's bounds step over such values when
they move, and when the search is about to decide on it. So a decision costs what it changes.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.algorithms.numbering import Numbering
from cython.cimports.fzn_solver.constraints.distinct.exemptions import Exemptions
from cython.cimports.fzn_solver.constraints.reasons import lazy_pair, noted_pair
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, ZERO, Bound, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.model.intset import IntSet


@cython.final
@cython.cclass
class TakenValues(Propagator):
    """It must have no guard. Tags are places in `xs`."""

    xs: vector[Var]
    exempt: Exemptions
    numbering: Numbering
    # By a value's number: who took it last. That needs no trail, since it is checked when read.
    owners: vector[Index]
    # Trailed, by sign: the last run of taken values that a bound stepped over, and its end.
    starts: vector[Value]
    ends: vector[Value]

    def __init__(self, xs: list[Var], exempt: IntSet) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.exempt = Exemptions(exempt)
        self.numbering = Numbering(2 * len(xs))
        self.starts.resize(2)
        self.ends.resize(2)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            d.watch_bounds(self.xs[at], at)
            d.watch_decisions(self.xs[at], at)
        d.subscriptions = 32  # for the engine's estimate of what a run costs
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if self.fresh:
            self.changed.clear()
            for at in range(self.xs.size()):
                self.changed.push_back(at)
        for at in self.changed:
            self._step_over(d, at)
            if d.is_fixed(self.xs[at]) and not self._take(d, at):
                return False
        return True

    @cython.cfunc
    def refresh(self, d: Domains, tag: Index, wish: Bound) -> cython.void:
        x = self.xs[tag]
        value = wish.value if wish.var == x else -wish.value
        owner: Index = NONE if wish.var == ZERO else self._owner(d, value)
        if owner == NONE:
            self._step_over(d, tag)
        else:
            d.because_fixed(self.xs[owner])
            d.remove(x, value, d.reason())

    @cython.cfunc
    def _owner(self, d: Domains, value: Value) -> Index:
        number = self.numbering.find(value)
        if number == NONE:
            return NONE
        x = self.xs[self.owners[number]]
        return self.owners[number] if d.lb(x) == value and d.ub(x) == value else NONE

    @cython.cfunc
    def _take(self, d: Domains, at: Index) -> cython.bint:
        value = d.lb(self.xs[at])
        owner = self._owner(d, value)
        if owner != NONE and owner != at:
            d.because_fixed(self.xs[owner])
            d.because_fixed(self.xs[at])
            return d.fail(d.reason())
        if not self.exempt.contains(value):
            if self.owners.size() == 2 * self.xs.size():
                self._forget_free_values(d)
            number = self.numbering.number(value)
            self.owners.resize(self.numbering.values.size())
            self.owners[number] = at
        return True

    @cython.cfunc
    def _forget_free_values(self, d: Domains) -> cython.void:
        kept: Index = 0
        for number in range(self.owners.size()):
            if self._owner(d, self.numbering.values[number]) != NONE:
                self.owners[kept] = self.owners[number]
                kept += 1
        self.owners.resize(kept)
        self.numbering.clear()
        for at in self.owners:
            self.numbering.number(d.lb(self.xs[at]))

    @cython.cfunc
    def _step_over(self, d: Domains, at: Index) -> cython.void:
        """Up to the other bound at most, so it cannot fail."""
        for sign in range(2):
            x: Var = self.xs[at] ^ sign
            value = d.lb(x)
            while value < d.ub(x) and self._owner(d, -value if sign else value) != NONE:
                is_known: cython.bint = self.starts[sign] <= value < self.ends[sign]
                value = min(self.ends[sign], d.ub(x)) if is_known else value + 1
            if value > d.lb(x):
                if value - d.lb(x) > (self.ends[sign] - self.starts[sign]) // 2:
                    d.store(cython.address(self.starts[sign]), d.lb(x))
                    d.store(cython.address(self.ends[sign]), value)
                d.set_lb(x, value, lazy_pair(d, sign, value))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        sign, end = noted_pair(d, payload)
        d.because_lb(x)
        for value in range(d.past_lb(x), min(bound, end)):
            d.because_fixed(self.xs[self._owner(d, -value if sign else value)])
