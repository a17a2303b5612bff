"""Jumps to the end of a cycle of inferences such as x < y < x, rather than stepping through it.

The latest inference is traced back, through the premise that moved last, until a step repeats.
Composing the steps between gives x >= f(x), which is solved for x.
"""

from __future__ import annotations

from math import gcd, lcm

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    FOLLOW,
    LAZY,
    NONE,
    NOW,
    Bound,
    Link,
    Var,
    kind_of,
    needs_guard,
    payload_of,
    propagator_of,
    run_length,
    run_start,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

_RECENT = cython.declare(Index, 500)  # the events among which a trace may start
_LONGEST_ORBIT = 1000
_WIDEST = 2**63 - 1


def break_cycle(d: Domains) -> cython.bint:
    """False on a conflict."""
    floor: Index = d.levels.back().events if d.level else 0
    chain: vector[Index] = vector[Index]()
    event: Index = d.events.size()
    event -= 1
    oldest: Index = max(floor, event - _RECENT)
    while event > oldest and _link(d, event).source == NONE:
        event -= 1
    while event >= floor:
        source = _link(d, event).source
        if source == NONE:
            break
        chain.push_back(event)
        cause = d.states[source].event
        while cause >= event:
            cause = d.events[cause].previous
        event = cause
    d.discard_premises()
    lap = _find_lap(d, cython.address(chain))
    if lap.key == NONE:
        return True
    steps = []
    for place in range(lap.index - 1, lap.key - 1, -1):
        link = _link(d, chain[place])
        steps.append((link.scale, link.gain, link.offset))
    return _solve(d, d.events[chain[lap.key]].var, steps)


@cython.cfunc
def _link(d: Domains, event: Index) -> Link:
    why = d.events[event].why
    link = Link(NONE, 1, 1, 0)
    if kind_of(why) == FOLLOW:
        start = run_start(why)
        link = Link(d.premises[start].var, 1, 1, d.premises[start].value)
        for place in range(start + 1, start + run_length(why)):
            premise: Bound = d.premises[place]
            d.premises.push_back(premise)
    elif kind_of(why) == LAZY:
        slot = d.slots[propagator_of(why)]
        if needs_guard(why):
            d.moment = event
            link = cython.cast(Propagator, slot.propagator).link(d, payload_of(why))
            d.moment = NOW
            d.because(slot.guard)
    return link


@cython.cfunc
def _find_lap(d: Domains, chain: cython.pointer[vector[Index]]) -> Keyed:
    """The first two places in the chain at which the same step raised the same variable."""
    steps: vector[Keyed] = vector[Keyed]()
    length: Index = chain.size()
    for place in range(length - 1):
        target: Value = d.events[chain[0][place]].var
        steps.push_back(Keyed(target << 32 | d.events[chain[0][place + 1]].var, place))
    sort(steps.begin(), steps.end())
    lap = Keyed(NONE, length)
    for place in range(1, length - 1):
        if steps[place].key == steps[place - 1].key and steps[place].index < lap.index:
            lap = Keyed(steps[place - 1].index, steps[place].index)
    return lap


@cython.cfunc
def _solve(d: Domains, x: Var, steps: list[tuple[int, int, int]]) -> cython.bint:
    """Conclude what follows from x >= f(x). This is rare, and needs exact big integers."""
    scale: int = 1
    gain: int = 1
    offset: int = 0
    period: int = 1  # shifting x by this shifts every step by a whole number
    for step_scale, step_gain, step_offset in steps:
        offset = step_gain * offset + step_offset * scale
        scale *= step_scale
        gain *= step_gain
        period = lcm(period, scale // gcd(scale, gain))
    if scale > gain:
        return d.set_lb(x, _clamp(-(-offset // (scale - gain))), d.reason())
    if scale < gain:
        return d.set_ub(x, _clamp(-offset // (gain - scale)), d.reason())
    if offset > 0 or _rounding_escapes(steps, period):
        return d.fail(d.reason())
    d.discard_premises()
    return True


def _rounding_escapes(steps: list[tuple[int, int, int]], period: int) -> bool:
    """Does rounding up alone carry f through a whole period, so that it has no fixed point?"""
    value: int = 0
    for _ in range(_LONGEST_ORBIT):
        before = value
        for scale, gain, offset in steps:
            value = -(-(gain * value + offset) // scale)
        if value <= before or value >= period:
            break
    return value >= period


def _clamp(value: int) -> int:
    return max(-_WIDEST, min(value, _WIDEST))
