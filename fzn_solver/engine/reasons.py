"""Turns any kind of reason into premises, which it leaves unsealed on `Domains.premises`."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.clauses import Clauses
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    CHANNEL,
    CLAUSE,
    EAGER,
    EDGE,
    FOLLOW,
    HEADER,
    LAZY,
    LITERAL,
    NOW,
    SIZE,
    ZERO,
    Bound,
    Reason,
    Var,
    kind_of,
    needs_guard,
    payload_of,
    place_of,
    propagator_of,
    run_length,
    run_start,
)
from cython.cimports.fzn_solver.native import Index, Value, narrow, wide


class Explainer:
    def __init__(self, d: Domains, clauses: Clauses) -> None:
        self.d = d
        self.clauses = clauses

    def explain_event(self, event: Index, bound: Value) -> cython.void:
        """Why did `event` raise its variable to `bound`, or beyond?"""
        self.d.moment = event
        self.explain(self.d.events[event].why, self.d.events[event].var, bound)
        self.d.moment = NOW

    def explain_conflict(self) -> cython.void:
        """Premises that all hold, and cannot hold together."""
        x = self.d.failed_bound.var
        bound = self.d.failed_bound.value
        kind = kind_of(self.d.failed_reason)
        if kind == LAZY or kind == FOLLOW or kind == CHANNEL:  # these gain from a weaker bound
            bound = self.d.ub(x) + 1
        self.d.discard_premises()
        self.explain(self.d.failed_reason, x, bound)
        self.d.because_le(x, bound - 1)

    def explain(self, why: Reason, x: Var, bound: Value) -> cython.void:
        d = self.d
        kind = kind_of(why)
        if kind == CLAUSE:
            header = self.clauses.arena.data() + place_of(why)
            for at in range(HEADER + 1, HEADER + header[SIZE]):
                d.because(header[at] ^ 1)
        elif kind == LITERAL:
            d.because(place_of(why))
        elif kind == EAGER or kind == FOLLOW:
            start = run_start(why)
            end: Index = start + run_length(why)
            if kind == FOLLOW:
                source: Bound = d.premises[start]
                d.because_ge(source.var, narrow(wide(self._weakest(x, bound)) - source.value))
                start += 1
            for place in range(start, end):
                d.push_premise(d.premises[place].var, d.premises[place].value)
        elif kind == LAZY:
            self._ask_propagator(why, x, self._weakest(x, bound))
        elif kind == CHANNEL:
            d.explain_channel(why, x, bound)
        elif kind == EDGE:
            self.explain(d.noted(place_of(why)), ZERO, 1)
            d.because_ge(x, d.noted(place_of(why) + 1))

    def _ask_propagator(self, why: Reason, x: Var, bound: Value) -> cython.void:
        d = self.d
        slot = d.slots[propagator_of(why)]
        cython.cast(Propagator, slot.propagator).explain(d, payload_of(why), x, bound)
        if needs_guard(why):
            d.because(slot.guard)

    def _weakest(self, x: Var, bound: Value) -> Value:
        """A bound may owe its last stretch to a gap in the declared domain, not to its reason."""
        if self.d.is_boolean(x) or bound > self.d.root_ub(x):
            return bound
        return 1 - self.d.round_up(x ^ 1, 1 - bound)
