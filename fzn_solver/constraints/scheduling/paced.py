"""A dear filter that only strengthens others, and so may sit out runs while it finds nothing."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.native import Index, Value


class Paced(Propagator):
    """Each run in vain lengthens the rest before the next, and a conflict ends all resting.
    It never rests at the root, nor if `longest_rest` is 0."""

    def __init__(self, longest_rest: Value) -> None:
        self.longest_rest = longest_rest
        self.rest = 0
        self.resting = 0

    def prune(self, d: Domains) -> cython.bint:
        return True

    def propagate(self, d: Domains) -> cython.bint:
        if self.resting > 0 and d.level > 0:
            self.resting -= 1
            return True
        events: Index = d.events.size()
        if not self.prune(d):
            self.rest = 0
            return False
        if d.events.size() > events:
            self.rest >>= 1
        else:
            self.rest = min(self.rest + 1, self.longest_rest)
        self.resting = self.rest >> 2
        return True
