"""The domain store as propagators see it: the three layers below, and subscriptions."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import (
    NONE,
    UNTAGGED,
    WEIGHT_TAG,
    Lit,
    Slot,
    Subscription,
    Var,
)
from cython.cimports.fzn_solver.engine.values import Values
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class Domains(Values):
    """The `watch_` methods are for `Propagator.attach`. A tag, if given, is reported in
    `Propagator.changed`. `retire()` puts the running propagator, whose constraint is entailed,
    to sleep until backtracking. `charge(work)` counts what a run takes beyond its usual cost."""

    if TYPE_CHECKING:
        slots: vector[Slot]
        slot: Callable[[], cython.pointer[Slot]]
        retire: Callable[[], None]
        charge: Callable[[Value], None]

    def __init__(self) -> None:
        super().__init__()
        self.running = NONE
        self.subscriptions = 0
        self.retiring = False
        self.surcharge = 0

    def _subscribe(self, x: Var, subscription: Subscription) -> cython.void:
        if not self.is_fixed(x):
            self.on_lb[x].push_back(subscription)
            self.subscriptions += 1

    def watch_lb(self, x: Var, tag: Index = UNTAGGED) -> cython.void:
        self._subscribe(x, Subscription(0, self.running, tag))

    def watch_ub(self, x: Var, tag: Index = UNTAGGED) -> cython.void:
        self.watch_lb(x ^ 1, tag)

    def watch_bounds(self, x: Var, tag: Index = UNTAGGED) -> cython.void:
        self.watch_lb(x, tag)
        self.watch_ub(x, tag)

    def watch_fixed(self, x: Var, tag: Index = UNTAGGED) -> cython.void:
        if self.is_boolean(x):
            self.watch_bounds(x, tag)
        elif not self.is_fixed(x):
            self.info(x).on_fix.push_back(Subscription(0, self.running, tag))

    def watch_domain(self, x: Var, tag: Index = UNTAGGED) -> cython.void:
        self.watch_bounds(x, tag)
        if not self.is_boolean(x) and not self.is_fixed(x):
            self.info(x).on_hole.push_back(Subscription(0, self.running, tag))

    def watch_decisions(self, x: Var, tag: Index) -> cython.void:
        """Ask for a `Propagator.refresh` before the search decides on `x`."""
        if not self.is_boolean(x) and not self.is_fixed(x):
            self.info(x).on_decision.push_back(Subscription(0, self.running, tag))

    def watch_lit(self, lit: Lit, tag: Index = UNTAGGED) -> cython.void:
        """Wake when `lit` becomes true, and possibly at other times."""
        if self.is_open(lit):
            self.watch_lb(self.atoms[lit].var, tag)

    def watch_weighted(self, x: Var, weight: Value) -> cython.void:
        """Take `weight` from the slot's slack for each unit that the lower bound rises."""
        self._subscribe(x, Subscription(weight, self.running, WEIGHT_TAG))

    def degree(self, x: Var) -> Index:
        """About the number of propagators on `x`."""
        count: Index = max(self.on_lb[x].size(), self.on_lb[x ^ 1].size())
        if not self.is_boolean(x):
            count += self.info(x).on_fix.size()
        return count
