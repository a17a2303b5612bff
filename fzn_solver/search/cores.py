"""Traces a refuted assumption back to the assumptions that refute it."""

from __future__ import annotations

from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.records import GIVEN, NONE, kind_of
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.search import Search


def failed_assumptions(search: Search) -> list[int]:
    """After `Outcome.refuted`: the places, ascending, of assumptions that cannot all hold."""
    d = search.engine.d
    refuted = search.assumptions[d.level]
    core = [d.level]
    needed: vector[Value] = vector[Value]()  # by marked event: the strongest bound asked of it
    needed.resize(d.events.size())
    d.discard_premises()
    d.because_le(refuted.var, refuted.value - 1)
    event: Index = d.events.size()
    while True:
        spend(1 + d.premises.size() - d.sealed)
        for place in range(d.sealed, d.premises.size()):
            premise = d.premises[place]
            cause = d.event_of(premise.var, premise.value)
            if cause != NONE and (not d.events[cause].mark or needed[cause] < premise.value):
                d.events[cause].mark = True
                needed[cause] = premise.value
        d.discard_premises()
        event -= 1
        while event >= 0 and not d.events[event].mark:
            event -= 1
        if event < 0:
            return core[::-1]
        d.events[event].mark = False
        if kind_of(d.events[event].why) != GIVEN:
            search.engine.explainer.explain_event(event, needed[event])
        elif d.events[event].level:
            core.append(d.events[event].level - 1)
