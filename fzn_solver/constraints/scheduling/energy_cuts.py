"""Energy cuts: what the tasks must spend within a window fits into it.

This is energetic reasoning (Erschler and Lopez 1990) on the root's bounds, with durations, demands,
presences and the capacity left as unknowns. A window may also reach to the horizon, which is a
makespan. Each product gives way to the plane of McCormick (1976) that is best at the point.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.operands import Operands
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import INFINITY
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, sort, vector

from fzn_solver.model.structure import Operand

# A task's operands lie together, in this order.
_DURATION = cython.declare(Index, 1)
_DEMAND = cython.declare(Index, 2)
_PRESENCE = cython.declare(Index, 3)
_FIELDS = cython.declare(Index, 4)

_FARTHEST = cython.declare(cython.double, 2.0**40)
_MOST_TIMES = cython.declare(Index, 24)  # at which the windows of one turn open, and close
_LEAST_OVERLOAD = cython.declare(cython.double, 1e-4)  # as a part of the energy


@cython.final
@cython.cclass
class EnergyCuts(Separator):
    """The operands are each task's start, duration, demand and presence; then the capacity; and
    then perhaps a horizon, by which even the absent tasks end. No size is negative."""

    operands: Operands
    deadlines: vector[cython.double]
    capacity: Index  # these two are places among the operands
    horizon: Index
    has_horizon: cython.bint
    is_rigid: cython.bint  # only the starts and the horizon are open
    is_writing: cython.bint  # the terms that are evaluated also go into the cut
    turns: Index
    openings: vector[cython.double]
    closings: vector[cython.double]

    def __init__(self, deadlines: list[int], lp: Programme, xs: list[Operand]) -> None:
        self.operands = Operands(lp, xs)
        for deadline in deadlines:
            self.deadlines.push_back(deadline)
        self.capacity = _FIELDS * len(deadlines)
        self.horizon = self.capacity + 1
        self.has_horizon = self.horizon < len(xs)
        self.is_rigid = not xs[self.capacity][0]
        for at in range(self.capacity):
            self.is_rigid &= at % _FIELDS == 0 or not xs[at][0]

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        self._choose_times()
        for opening in self.openings:
            worst, worst_closing = _LEAST_OVERLOAD, opening
            for closing in self.closings:
                if closing > opening and (overload := self._overload(opening, closing)) > worst:
                    worst, worst_closing = overload, closing
            if worst_closing > opening:
                self._cut(opening, worst_closing)
            if self.has_horizon and self._overload(opening, INFINITY) > _LEAST_OVERLOAD:
                self._cut(opening, INFINITY)

    @cython.cfunc
    def _choose_times(self) -> cython.void:
        self.openings.clear()
        self.closings.clear()
        for number in range(self.deadlines.size()):
            task = _FIELDS * number
            self.openings.push_back(self.operands.least(task))
            if not self.is_rigid:  # or else the filters see all that a closed window shows
                self.closings.push_back(self._latest_end(task))
        self.turns += 1
        self._thin(cython.address(self.openings))
        self._thin(cython.address(self.closings))
        self.operands.lp.effort += 2 * self.capacity

    @cython.cfunc
    def _thin(self, times: cython.pointer[vector[cython.double]]) -> cython.void:
        """Keeps some distinct ones, and others in the next turn."""
        sort(times[0].begin(), times[0].end())
        count: Index = 0
        for time in times[0]:
            if abs(time) < _FARTHEST and (not count or time > times[0][count - 1]):
                times[0][count] = time
                count += 1
        stride: Index = 1 + (count - 1) // _MOST_TIMES if count else 1
        kept: Index = 0
        for at in range(count):
            if (at + self.turns) % stride == 0:
                times[0][kept] = times[0][at]
                kept += 1
        times[0].resize(kept)

    @cython.cfunc
    def _latest_end(self, task: Index) -> cython.double:
        reach = self.operands.most(task) + self.operands.most(task + _DURATION)
        return min(reach, self.deadlines[task // _FIELDS])

    @cython.cfunc
    def _cut(self, opening: cython.double, closing: cython.double) -> cython.void:
        self.is_writing = True
        self._overload(opening, closing)
        self.is_writing = False
        self.operands.offer()

    # The terms of a cut, each with its value at the point

    @cython.cfunc
    def _overload(self, opening: cython.double, closing: cython.double) -> cython.double:
        """As a part of the energy."""
        energy: cython.double = 0
        for number in range(self.deadlines.size()):
            energy += self._energy_within(_FIELDS * number, opening, closing)
        self.operands.lp.effort += self.capacity >> 1
        if closing < INFINITY:
            return (energy + self._term(opening - closing, self.capacity)) / (abs(energy) + 1)
        return (energy + self._minus_room_after(opening)) / (abs(energy) + 1)

    @cython.cfunc
    def _energy_within(
        self, task: Index, opening: cython.double, closing: cython.double
    ) -> cython.double:
        """Either the least overlap, or the duration less what may lie outside."""
        xs, duration, demand = self.operands, task + _DURATION, task + _DEMAND
        release, shortest = xs.least(task), xs.least(duration)
        if_early, if_late = release + shortest - opening, closing - xs.most(task)
        overlap = max(0.0, min(shortest, closing - opening, if_early, if_late))
        if not xs.least(task + _PRESENCE):
            return self._term(overlap * xs.least(demand), task + _PRESENCE)
        outside = max(0.0, opening - release) + max(0.0, self._latest_end(task) - closing)
        if xs.value(duration) - outside > overlap:
            return self._product(duration, demand) + self._term(-outside, demand)
        return self._term(overlap, demand)

    @cython.cfunc
    def _product(self, x: Index, y: Index) -> cython.double:
        """A plane below it."""
        xs = self.operands
        at_x, at_y = xs.least(x), xs.least(y)
        gap = (xs.value(x) - at_x) * (xs.value(y) - at_y)
        if gap > 0 and (xs.most(x) - xs.value(x)) * (xs.most(y) - xs.value(y)) < gap:
            at_x, at_y = xs.most(x), xs.most(y)
        return self._term(at_y, x) + self._term(at_x, y) + self._constant(-at_x * at_y)

    @cython.cfunc
    def _minus_room_after(self, opening: cython.double) -> cython.double:
        """A plane below capacity * (opening - horizon). Some task starts no sooner than the
        opening, so the horizon is not before it."""
        xs, capacity, horizon = self.operands, self.capacity, self.horizon
        height, end = xs.most(capacity), max(xs.least(horizon), opening)
        gap = (height - xs.value(capacity)) * (xs.value(horizon) - end)
        if (xs.value(capacity) - xs.least(capacity)) * (xs.most(horizon) - xs.value(horizon)) < gap:
            height, end = xs.least(capacity), xs.most(horizon)
        total = self._term(-height, horizon) + self._term(opening - end, capacity)
        return total + self._constant(height * end)

    @cython.cfunc
    def _term(self, weight: cython.double, at: Index) -> cython.double:
        if self.is_writing:
            self.operands.add(weight, at)
        return weight * self.operands.value(at)

    @cython.cfunc
    def _constant(self, amount: cython.double) -> cython.double:
        if self.is_writing:
            self.operands.add_constant(amount)
        return amount
