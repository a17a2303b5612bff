"""What a guarded propagator does while its guard is open (Fages and Soliman, §2.2).

Only `b -> c` exists here. `b <-> c` is posted as `b -> c` and `not b -> negation(c)`.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reasons import Explainer
from cython.cimports.fzn_solver.engine.records import NONE, UNTESTED, Bound, Lit, Reason
from cython.cimports.fzn_solver.native import Index, vector


def test_guard(explainer: Explainer, propagator: Propagator, guard: Lit) -> cython.void:
    d = explainer.d
    why = propagator.refute(d)
    if why == UNTESTED:
        why = _try_filter(d, explainer, propagator)
    if why != NONE:
        d.set_lit(guard ^ 1, why)


@cython.cfunc
def _try_filter(d: Domains, explainer: Explainer, propagator: Propagator) -> Reason:
    """Run the filter on a level of its own, and word a failure in what held before it."""
    first_event: Index = d.events.size()
    d.open_level()
    propagator.fresh = True
    consistent = propagator.propagate(d)
    earlier: vector[Bound] = vector[Bound]()
    if not consistent:
        explainer.explain_conflict()
        while d.premises.size() > d.sealed:
            premise = d.premises.back()
            d.premises.pop_back()
            event = _event_since(d, premise, first_event)
            if event == NONE:
                earlier.push_back(premise)
            elif not d.events[event].mark:
                d.events[event].mark = True
                d.moment = event + 1
                explainer.explain_event(event, d.past_lb(premise.var))
    # Entailment that rests on what was pruned here goes with it.
    d.retiring &= d.events.size() == first_event
    d.backtrack(d.level - 1)
    if consistent:
        return NONE
    for premise in earlier:
        d.premises.push_back(premise)
    return d.reason()


@cython.cfunc
@cython.inline
def _event_since(d: Domains, premise: Bound, first_event: Index) -> Index:
    """NONE if it held before. `event_of` would walk on through each step of a creeping bound."""
    event: Index = d.states[premise.var].event
    while event >= first_event:
        if d.events[event].old < premise.value:
            return event
        event = d.events[event].previous
    return NONE
