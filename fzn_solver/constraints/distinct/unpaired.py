"""The negation of inverse and of symmetric_all_different: some variable is not named back.

Changing one variable of a pairing always breaks it. So while two variables are open every value has
a support, and they are the witnesses; the last one loses the value that would complete the pairing.
That is domain consistent, and a run takes O(n) only when a witness becomes fixed.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import LINEAR, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class Unpaired(Propagator):
    """A side is an array with its first index. Two sides of one length name each other's
    variables; a single side names its own."""

    xs: vector[Var]
    names: vector[Value]  # by place in `xs`: the index in its own array
    length: Index  # of a side
    # The places of two open variables, or NONE for each one that the latest search lacked.
    witness: Index
    second_witness: Index
    suitor: Index  # the place of the variable that names the last open one, or else of that one

    def __init__(self, sides: list[tuple[list[Var], int]]) -> None:
        for xs, first in sides:
            self.length = len(xs)
            for at, x in enumerate(xs):
                self.xs.push_back(x)
                self.names.push_back(first + at)
        self.witness = self.second_witness = NONE

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_fixed(x)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        why = self.refute(d)
        if why != NONE:
            return d.fail(why)
        if self.witness == NONE or self.second_witness != NONE or not self._could_pair_up(d):
            return True
        return d.remove(self.xs[self.witness], self.names[self.suitor], self._because_fixed(d))

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self._renew_witnesses(d)
        return self._because_fixed(d) if self.witness == NONE and self._could_pair_up(d) else NONE

    @cython.cfunc
    def _renew_witnesses(self, d: Domains) -> cython.void:
        if self.second_witness != NONE and not d.is_fixed(self.xs[self.second_witness]):
            if not d.is_fixed(self.xs[self.witness]):
                return
        self.witness = self.second_witness = NONE
        for at in range(self.xs.size()):
            if not d.is_fixed(self.xs[at]):
                if self.witness != NONE:
                    self.second_witness = at
                    return
                self.witness = at

    @cython.cfunc
    def _could_pair_up(self, d: Domains) -> cython.bint:
        """Whether all the variables but the witness, which are fixed, can be named back."""
        self.suitor = self.witness
        for at in range(self.xs.size()):
            if at == self.witness:
                continue
            start: Index = self.xs.size() - self.length if at < self.length else 0
            value = d.lb(self.xs[at])
            if value < self.names[start] or value > self.names[start + self.length - 1]:
                return False
            partner: Index = start + (value - self.names[start])
            if partner == self.witness and self.suitor == self.witness:
                self.suitor = at
            elif partner == self.witness or d.lb(self.xs[partner]) != self.names[at]:
                return False
        return True

    @cython.cfunc
    def _because_fixed(self, d: Domains) -> Reason:
        for at in range(self.xs.size()):
            if at != self.witness:
                d.because_fixed(self.xs[at])
        return d.reason()
