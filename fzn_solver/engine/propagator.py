"""What the engine asks of a filter."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import (
    CHEAP,
    NONE,
    UNTESTED,
    Bound,
    Link,
    Priority,
    Reason,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING


class Propagator:
    """A propagator knows nothing of its guard. The engine calls `propagate` while the guard is
    true, adding it to every reason, and `refute` while it is open."""

    if TYPE_CHECKING:
        # The tags of the subscriptions that fired since the last run, with repeats.
        changed: vector[Index]
        # `changed` is not to be trusted: this is the first run, or the first under a true guard.
        fresh: bool
        # Set by a filter that its own changes need not wake.
        idempotent: bool

    def attach(self, d: Domains) -> Priority:
        """Subscribe to events, at the root. Nothing may be pruned here."""
        return CHEAP

    def propagate(self, d: Domains) -> cython.bint:
        """Prune; False on a conflict. Once every variable is fixed, a violation must fail."""
        return True

    def refresh(self, d: Domains, tag: Index, wish: Bound) -> cython.void:
        """Do the pruning of one open variable that was put off, without failing. `wish` is that
        variable and the value that it is about to get, or has the variable ZERO."""

    def refute(self, d: Domains) -> Reason:
        """The disentailment test: why the constraint cannot hold, or NONE. It never prunes.

        By default the engine tries the filter, takes back what it pruned, and keeps a failure.
        """
        return UNTESTED

    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """Name the premises of `d.lazy(payload)`, as weak as will do for x >= bound.

        Later events may have happened: use the `past_` and `because_` methods, and notes.
        """

    def link(self, d: Domains, payload: Index) -> Link:
        """For cycle detection: the inference as a linear function of the premise that moved
        last, naming the other premises. A scale or gain of -k stands for the k-th power of its
        side, with the sign of the base. A fork has no source and the scale 0: the target is at
        least one of the variables of its first `gain` premises."""
        return Link(NONE, 1, 1, 0)
