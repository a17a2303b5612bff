"""A dear filter that only strengthens others, and so may sit out runs while it finds nothing."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.native import Index, Value

_UNIT = cython.declare(Value, 32)  # the rest that is worth one run
_MOST_STEPS = cython.declare(Value, 256)


class Paced(Propagator):
    """Each run in vain adds `step` to the rest before the next, and a conflict halves it.
    It never rests at the root, nor if `step` is 0."""

    def __init__(self, step: Value) -> None:
        self.step = step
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
            self.rest >>= 1
            return False
        if d.events.size() == events:
            self.rest = min(self.rest + self.step, _MOST_STEPS * self.step)
        self.resting = self.rest // _UNIT
        return True
