"""sum(a[i] * x[i]) <= limit, bounds consistent.

The slack is what the lower bounds leave of the limit. Reasons are lazy, and spend whatever the
needed bound leaves over on dropping and weakening premises.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.builtins.sums import Sum
from cython.cimports.fzn_solver.constraints.builtins.terms import Summand
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    CHEAP,
    LINEAR,
    NONE,
    Link,
    Priority,
    Reason,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, Wide, narrow, vector, wide

_WORTH_SKIPPING = cython.declare(Index, 4)  # fixed terms


def post_inequality(p: Poster, total: Sum) -> None:
    d = p.d
    slack = total.limit - total.least(d)
    excess = total.most(d) - total.limit
    if excess <= 0:
        return
    if slack < 0:
        p.fail()
    elif total.terms.size() == 1:
        p.clause([p.le(total.terms[0].var, total.limit)])
    elif _any_step_down_suffices(total, excess):
        p.clause([d.le_lit(term.var, d.ub(term.var) - 1) for term in total.terms])
    elif total.terms.size() == 2 and d.size(total.terms[1].var) == 2:
        _post_two_cases(p, total.terms[0], total.terms[1], total.limit)
    elif total.magnitude < 2.0**61:
        p.add(CountedInequality(total))
    else:
        p.add(Inequality(total))


@cython.cfunc
def _any_step_down_suffices(total: Sum, excess: Wide) -> cython.bint:
    for term in total.terms:
        if term.coefficient < excess:
            return False
    return True


@cython.cfunc
def _post_two_cases(p: Poster, other: Summand, switch: Summand, limit: Wide) -> None:
    coefficient: int = other.coefficient
    for value in (p.lb(switch.var), p.ub(switch.var)):
        room: int = limit - wide(switch.coefficient) * cython.cast(Value, value)
        p.clause([p.ge(switch.var, value) ^ 1, p.le(other.var, room // coefficient)])


@cython.cclass
class Inequality(Propagator):
    """The general case, which adds up the slack in 128 bits each time."""

    terms: vector[Summand]
    limit: Wide

    def __init__(self, total: Sum) -> None:
        self.terms = total.terms
        self.limit = total.limit

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for term in self.terms:
            d.watch_lb(term.var)
        return LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        slack = self._slack(d)
        if slack < 0:
            return d.fail(d.lazy(NONE))
        for at in range(self.terms.size()):
            term = self.terms[at]
            d.set_ub(term.var, narrow(d.lb(term.var) + slack // term.coefficient), d.lazy(at))
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        return d.lazy(NONE) if self._slack(d) < 0 else NONE

    @cython.final
    @cython.cfunc
    def _slack(self, d: Domains) -> Wide:
        slack = self.limit
        for term in self.terms:
            slack -= wide(term.coefficient) * d.past_lb(term.var)
        return slack

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        # One pass finds the slack and lists the terms that have risen, by place for now.
        start: Index = d.premises.size()
        spare = -1 - self.limit
        for at in range(self.terms.size() - 1, -1, -1):
            term = cython.address(self.terms[at])
            lb = 1 - bound if at == payload else d.past_lb(term.var)  # just beyond the new bound
            spare += wide(term.coefficient) * lb
            if at != payload and lb > d.root_lb(term.var):
                d.push_premise(at, lb)
        # Small terms come first, so that as many as possible are dropped.
        premises = d.premises.data()
        kept = start
        weakest: Index = NONE
        weight: Value = 0
        for place in range(start, d.premises.size()):
            term = cython.address(self.terms[premises[place].var])
            lb = premises[place].value
            if term.coefficient <= spare:
                rise = term.coefficient * (wide(lb) - d.root_lb(term.var))
                if rise <= spare:
                    spare -= rise
                    continue
                weakest = kept
                weight = term.coefficient
            premises[kept].var = term.var
            premises[kept].value = lb
            kept += 1
        d.premises.resize(kept)
        if weakest != NONE and spare >= weight:
            premises[weakest].value -= narrow(spare) // weight

    @cython.cfunc
    def link(self, d: Domains, payload: Index) -> Link:
        source: Index = NONE
        latest: Index = NONE
        for at in range(self.terms.size() if payload != NONE else 0):
            event = d.event_of(self.terms[at].var, d.past_lb(self.terms[at].var))
            if at != payload and event > latest:
                source = at
                latest = event
        if source == NONE:
            return Link(NONE, 1, 1, 0)
        offset = -self.limit
        for at in range(self.terms.size()):
            if at != payload and at != source:
                offset += wide(self.terms[at].coefficient) * d.past_lb(self.terms[at].var)
                d.because_lb(self.terms[at].var)
        gain = self.terms[source].coefficient
        return Link(self.terms[source].var, self.terms[payload].coefficient, gain, offset)


@cython.final
@cython.cclass
class CountedInequality(Inequality):
    """Sums that fit 64 bits. The engine keeps the slack, and wakes the filter only when some
    term may be able to use up more than is left."""

    settled: Value  # trailed: the terms before this one are fixed

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.slot().slack = narrow(self._slack(d))
        d.slot().threshold = self.terms[0].span
        for term in self.terms:
            d.watch_weighted(term.var, term.coefficient)
        return CHEAP if self.terms.size() <= 3 else LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        slot = d.slot()
        slack: Value = slot.slack
        if slack < 0:
            return d.fail(d.lazy(NONE))
        widest: Value = 0
        settled: Index = self.settled
        for at in range(settled, self.terms.size()):
            term = cython.address(self.terms[at])
            if term.span <= slack:
                widest = max(widest, term.span)
                break
            lb = d.lb(term.var)
            room = d.ub(term.var) - lb
            if term.coefficient * room > slack:
                room = slack if term.coefficient == 1 else slack // term.coefficient
                d.set_ub(term.var, lb + room, d.lazy(at))
            widest = max(widest, term.coefficient * room)
            if not widest:
                settled = at + 1
        if settled > self.settled + _WORTH_SKIPPING:
            d.store(cython.address(self.settled), settled)
        if widest < slot.threshold:
            d.store(cython.address(slot.threshold), widest)
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        return d.lazy(NONE) if d.slot().slack < 0 else NONE
