"""Complemented mixed-integer rounding of a knapsack (Marchand and Wolsey, 2001). Doubles choose the
divisor and the complements, and integers make the cut."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.cuts.knapsack import Knapsack
from cython.cimports.fzn_solver.lp.cuts.records import SLACK, quotient, roughly, truncated
from cython.cimports.fzn_solver.lp.records import floor, sqrt
from cython.cimports.fzn_solver.native import Index, Wide

_INSIDE = cython.declare(cython.double, 1e-5)  # an item with a larger value is off its bound
_LEAST_EFFICACY = cython.declare(cython.double, 1e-5)
_TRIALS = cython.declare(Index, 8)  # of divisors, and again of complements


def offer_best_rounding(knapsack: Knapsack) -> cython.bint:
    best: cython.double = _LEAST_EFFICACY
    divisor: cython.double = 0
    last: cython.double = 0
    trials: Index = 0
    for at in range(knapsack.items.size()):
        size = abs(knapsack.items[at].size)
        is_new: cython.bint = size != last and size != divisor and size > 1e-9 * knapsack.unit
        if knapsack.items[at].value > _INSIDE and is_new and trials < _TRIALS:
            last, trials = size, trials + 1
            efficacy = _efficacy(knapsack, size)
            if efficacy > best:
                best, divisor = efficacy, size
    if not divisor:
        return False
    size = divisor
    for _ in range(3):
        size /= 2
        efficacy = _efficacy(knapsack, size)
        if efficacy > 1.001 * best:
            best, divisor = efficacy, size
    _choose_complements(knapsack, divisor, best)
    return offer_rounding(knapsack, divisor)


@cython.cfunc
def _choose_complements(
    knapsack: Knapsack, divisor: cython.double, best: cython.double
) -> cython.void:
    trials: Index = 0
    for at in range(knapsack.items.size()):
        item = cython.address(knapsack.items[at])
        if item.origin != SLACK and item.value > _INSIDE and trials < _TRIALS:
            trials += 1
            knapsack.complement(item)
            efficacy = _efficacy(knapsack, divisor)
            if efficacy > 1.001 * best:
                best = efficacy
            else:
                knapsack.complement(item)


@cython.cfunc
def _efficacy(knapsack: Knapsack, divisor: cython.double) -> cython.double:
    """The distance from the point to the cut, in the space of the items."""
    inverse: cython.double = 1 / divisor
    capacity: cython.double = roughly(knapsack.capacity) * inverse
    fraction: cython.double = capacity - floor(capacity)
    if not 0.005 < fraction < 0.9999 or abs(capacity) > 1e9:
        return 0
    excess: cython.double = -(1 - fraction) * floor(capacity) - knapsack.overflow * inverse
    norm: cython.double = knapsack.overflow_norm * inverse * inverse
    for at in range(knapsack.items.size()):
        weight: cython.double = knapsack.items[at].size * inverse
        whole = floor(weight)
        gain: cython.double = (1 - fraction) * whole + max(0.0, weight - whole - fraction)
        excess += gain * knapsack.items[at].value
        norm += gain * gain
    knapsack.survey.lp.effort += 2 + (knapsack.items.size() >> 1)
    return excess / sqrt(norm) if norm > 0 else 0.0


def offer_rounding(knapsack: Knapsack, size: cython.double) -> cython.bint:
    """With a divisor of about that size."""
    if not 1 <= size < 2.0**112 or _efficacy(knapsack, size) < _LEAST_EFFICACY:
        return False
    divisor = truncated(size)
    times = quotient(knapsack.capacity, divisor)
    rest: Wide = knapsack.capacity - times * divisor
    for at in range(knapsack.items.size()):
        item = cython.address(knapsack.items[at])
        whole = quotient(item.weight, divisor)
        item.gain = (divisor - rest) * whole + max(item.weight - whole * divisor - rest, 0)
    knapsack.survey.lp.effort += 3 * knapsack.items.size()
    return knapsack.offer((divisor - rest) * times, divisor)
