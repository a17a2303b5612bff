"""Jumps to the end of a cycle of inferences such as x < y < x, rather than stepping through it.

The latest inference is traced back, through the premise that moved last, until a step repeats.
Composing the steps between gives x >= f(x), which is solved for x. Cycles through powers and
maxima are solved in `curved_laps.py` and `forked_laps.py`.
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
_RESTLESS = cython.declare(Index, 8)  # so many events on a level put a fork under suspicion
_MOST_FORKED = 40  # variables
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
    is_forked: cython.bint = event >= floor and _link(d, event).scale == 0
    d.discard_premises()
    lap = _find_lap(d, cython.address(chain))
    if lap.key != NONE:
        return _solve_lap(d, cython.address(chain), lap)
    if is_forked and _is_restless(d, event, floor):
        return _solve_forked(d, d.events[event].var, floor)
    return True


@cython.cfunc
def _solve_lap(d: Domains, chain: cython.pointer[vector[Index]], lap: Keyed) -> cython.bint:
    steps = []
    for place in range(lap.index - 1, lap.key - 1, -1):
        link = _link(d, chain[0][place])
        steps.append((link.scale, link.gain, link.offset))
    roots = [at for at, step in enumerate(steps) if step[0] < 0]
    if len(roots) == 1:
        end: Index = roots[0] + 1
        return _solve_curved(d, d.events[chain[0][lap.index - end]].var, steps[end:] + steps[:end])
    if roots or min([step[1] for step in steps]) < 0:
        d.discard_premises()
        return True
    return _solve(d, d.events[chain[0][lap.key]].var, steps)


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


@cython.cfunc
def _solve_curved(d: Domains, x: Var, steps: list[tuple[int, int, int]]) -> cython.bint:
    from fzn_solver.engine.curved_laps import skip_ahead

    d.because_lb(x)
    return d.set_lb(x, _clamp(skip_ahead(steps, d.lb(x))), d.reason())


@cython.cfunc
def _is_restless(d: Domains, event: Index, floor: Index) -> cython.bint:
    for _ in range(_RESTLESS):
        event = d.events[event].previous
        if event < floor:
            return False
    return True


@cython.cfunc
def _solve_forked(d: Domains, x: Var, floor: Index) -> cython.bint:
    from fzn_solver.engine.forked_laps import least_value

    choices: dict[int, list[tuple[int, int]]] = {}
    given: dict[int, int] = {}
    pending = [x]
    while pending:
        y: Var = pending.pop()
        if y in choices or y in given:
            continue
        event = d.states[y].event
        if event >= floor and len(choices) < _MOST_FORKED and (sources := _sources(d, event)):
            choices[y] = sources
            pending += [source for source, _ in sources]
        else:
            given[y] = d.lb(y)
            d.because_lb(y)
    least = least_value(x, choices, given, _WIDEST)
    if least is None:
        d.discard_premises()
        return True
    return d.set_lb(x, _clamp(least), d.reason())


@cython.cfunc
def _sources(d: Domains, event: Index) -> list[tuple[int, int]]:
    """The event's variable is at least one of these plus its offset, if there are any."""
    start: Index = d.premises.size()
    link = _link(d, event)
    if link.scale == 0:
        return [(d.premises[start + at].var, 0) for at in range(link.gain)]
    if link.source != NONE and link.scale == link.gain:
        offset: int = link.offset
        return [(link.source, -(-offset // link.scale))]
    return []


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
