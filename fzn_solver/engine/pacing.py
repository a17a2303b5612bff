"""Back-off for dear work that only strengthens other work, and so may sit out turns."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.native import Value

_STEPS = cython.declare(Value, 256)  # the runs in vain that lead from no rest to the longest


class Pace:
    """Each run in vain adds a step to the rest before the next, up to `longest` turns, and a run
    that pays halves it. With a `longest` of 0 every turn is taken."""

    def __init__(self, longest: Value) -> None:
        self.longest = longest
        self.rest = 0
        self.turns_left = 0
        self.events = 0

    def is_due(self) -> cython.bint:
        """Asked once at each turn."""
        self.turns_left -= 1
        return self.turns_left < 0

    def record(self, has_paid: cython.bint) -> cython.void:
        if has_paid:
            self.rest //= 2
            self.turns_left = 0
        else:
            self.rest = min(self.rest + self.longest, _STEPS * self.longest)
            self.turns_left = self.rest // _STEPS

    def admits(self, d: Domains) -> cython.bint:
        """`is_due` for a propagator, which never rests at the root."""
        self.events = d.events.size()
        return d.level == 0 or self.is_due()

    def judge(self, d: Domains, is_consistent: cython.bint) -> cython.bint:
        """`record` for a propagator, whose result it passes on. A conflict pays, and mere pruning
        leaves the rest as it is."""
        if is_consistent and d.events.size() > self.events:
            self.turns_left = self.rest // _STEPS
        else:
            self.record(not is_consistent)
        return is_consistent
