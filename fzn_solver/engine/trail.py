"""The first layer of the domain store: bounds, their history, and the premises of reasons.

Bounds are the truth. An upper bound is the lower bound of the negated variable, so every change
is an `Event` that raised one lower bound, and every premise is a `Bound`.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import (
    EAGER,
    FOLLOW,
    NONE,
    NOW,
    ZERO,
    Bound,
    Cell,
    Event,
    Level,
    Reason,
    ReasonKind,
    State,
    Var,
    run_reason,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class Trail:
    """To give a reason, name its premises with the `because_` methods and close it with
    `reason()`; it can then serve several inferences. `lazy(payload)` instead leaves the premises
    to the propagator's `explain`. `store` writes a cell that backtracking restores."""

    if TYPE_CHECKING:
        states: vector[State]
        root: vector[Value]
        events: vector[Event]
        levels: vector[Level]
        cells: vector[Cell]
        premises: vector[Bound]
        lb: Callable[[Var], Value]
        ub: Callable[[Var], Value]
        is_fixed: Callable[[Var], bool]
        root_lb: Callable[[Var], Value]
        root_ub: Callable[[Var], Value]
        event_of: Callable[[Var, Value], Index]
        past_lb: Callable[[Var], Value]
        past_ub: Callable[[Var], Value]
        record: Callable[[Var, Value, Reason], None]
        push_premise: Callable[[Var, Value], None]
        because_ge: Callable[[Var, Value], None]
        because_le: Callable[[Var, Value], None]
        because_lb: Callable[[Var], None]
        because_ub: Callable[[Var], None]
        lazy: Callable[[Index], Reason]
        noted: Callable[[Index], Value]
        store: Callable[[cython.pointer[Value], Value], None]

    def __init__(self) -> None:
        self.level = 0
        self.sealed = 0  # premises before this belong to closed reasons
        self.moment = NOW  # `past_` queries ignore the events from here on
        self.guard = Bound(ZERO, 0)  # of the running propagator
        self.lazy_base = 0

    @cython.final
    def reason(self) -> Reason:
        return _seal(self, EAGER)

    def following(self, source: Var, offset: Value) -> Reason:
        """Close a reason for one lower bound that, given the premises, is `source + offset`.

        Analysis asks of `source` only what it needs, and cycles of such reasons are detected.
        """
        _put_first(self, source, offset)
        return _seal(self, FOLLOW)

    def note(self, value: Value) -> Index:
        """Keep a value for `explain` until backtracking; consecutive notes are adjacent."""
        _put_first(self, ZERO, value)
        self.sealed += 1
        return self.sealed - 1

    def discard_premises(self) -> cython.void:
        self.premises.resize(self.sealed)

    def open_level(self) -> cython.void:
        self.levels.push_back(Level(self.events.size(), self.cells.size(), self.sealed))
        self.level += 1

    def commit_root(self) -> cython.void:
        """What holds at the root needs no history."""
        for event in self.events:
            self.states[event.var].event = NONE
            self.root[event.var] = self.states[event.var].lb
        self.events.clear()
        self.cells.clear()
        self.premises.clear()
        self.sealed = 0


@cython.cfunc
@cython.inline
def _seal(trail: Trail, kind: ReasonKind) -> Reason:
    trail.because_ge(trail.guard.var, trail.guard.value)
    start = trail.sealed
    trail.sealed = trail.premises.size()
    return run_reason(kind, start, trail.sealed - start)


@cython.cfunc
@cython.inline
def _put_first(trail: Trail, x: Var, value: Value) -> cython.void:
    """Add an entry before the premises that are not yet sealed."""
    if trail.sealed == trail.premises.size():
        trail.push_premise(x, value)
    else:
        trail.premises.insert(trail.premises.begin() + trail.sealed, Bound(x, value))
