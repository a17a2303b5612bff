"""Energy reasoning for diffn: the boxes cannot put more volume into a window than it has.

A box's share of a window is the volume that it covers there wherever it lies. If the shares leave
too little for a box to lie at one end of its range on some axis, it is pushed from that end. The
windows are the hull of all the boxes and the range of each box that moved, at O(n k) each. A
reason names only the boxes with a share, and only bounds that keep that share.

This is the energetic reasoning of Erschler and Lopez for scheduling, on k axes.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import gives_up
from cython.cimports.fzn_solver.constraints.packing.boxes import BoxFilter
from cython.cimports.fzn_solver.constraints.reasons import step_out
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.pacing import Pace
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Lit, Priority, Reason, Var
from cython.cimports.fzn_solver.model.terms import Range
from cython.cimports.fzn_solver.native import Index, Keyed, Value, narrow, vector, wide

_FEW_BOXES = cython.declare(Index, 200)  # for which the usual cost of a run will do
_MOST_VOLUME = cython.declare(Value, 1 << 62)


@cython.final
@cython.cclass
class Energy(BoxFilter):
    window: vector[Range]  # by axis; `hi` lies just outside
    shares: vector[Keyed]  # of the boxes that have one
    spare: Value  # the volume that the shares leave
    pace: Pace

    def __init__(
        self,
        d: Domains,
        axes: Index,
        origins: list[Var],
        sizes: list[Var],
        zeros: list[Lit],
        pace: Pace,
    ) -> None:
        BoxFilter.__init__(self, d, axes, origins, sizes, zeros)
        self.pace = pace
        self.window.resize(axes)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        self.watch_boxes(d)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return not self.pace.admits(d) or self.pace.judge(d, self._filter(d))

    @cython.cfunc
    def _filter(self, d: Domains) -> cython.bint:
        self.list_moved()
        for seed in range(self.moved.size() + 1):
            if gives_up(self.count):
                return True
            d.charge(self.count if self.count > _FEW_BOXES else 0)
            if not self._measure(d, seed):
                continue
            if self.spare < 0:
                return d.fail(self._overload(d))
            for share in self.shares:
                for axis in range(self.axes):
                    if not self._confine(d, share, axis):
                        return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        self.list_moved()
        for seed in range(self.moved.size() + 1):
            if gives_up(self.count):
                return NONE
            if self._measure(d, seed) and self.spare < 0:
                return self._overload(d)
        return NONE

    @cython.cfunc
    def _measure(self, d: Domains, seed: Index) -> cython.bint:
        """Find the shares of the range of a moved box or, past the last, of the hull. False if
        there is nothing to be learnt from it."""
        if seed == self.moved.size():
            self._enclose(d, 0, self.count)
        elif self._is_placed(d, self.moved[seed]):
            return False
        else:
            self._enclose(d, self.moved[seed], self.moved[seed] + 1)
        self.spare = 1
        for side in self.window:
            self.spare = narrow(wide(self.spare) * max(0, side.hi - side.lo))
        if not 0 < self.spare <= _MOST_VOLUME:
            return False
        self.shares.clear()
        for box in range(self.count):
            volume: Value = 1
            for axis in range(self.axes):
                volume *= self._least_cover(d, box, axis)
                if not volume:
                    break
            if volume:
                self.shares.push_back(Keyed(volume, box))
                self.spare -= volume
                if self.spare < 0:
                    break
        return True

    @cython.cfunc
    def _is_placed(self, d: Domains, box: Index) -> cython.bint:
        for axis in range(self.axes):
            if not d.is_fixed(self.origins[box * self.axes + axis]):
                return False
        return True

    @cython.cfunc
    def _enclose(self, d: Domains, first: Index, end: Index) -> cython.void:
        for axis in range(self.axes):
            side = Range(_MOST_VOLUME, -_MOST_VOLUME)
            for box in range(first, end):
                at = box * self.axes + axis
                side.lo = min(side.lo, d.lb(self.origins[at]))
                side.hi = max(side.hi, d.ub(self.origins[at]) + d.lb(self.sizes[at]))
            self.window[axis] = side

    @cython.cfunc
    @cython.inline
    def _least_cover(self, d: Domains, box: Index, axis: Index) -> Value:
        side: Range = self.window[axis]
        origin = self.origins[box * self.axes + axis]
        size = d.lb(self.sizes[box * self.axes + axis])
        from_below = min(d.lb(origin) + size, side.hi) - side.lo
        return max(0, min(size, from_below, side.hi - d.ub(origin)))

    @cython.cfunc
    def _confine(self, d: Domains, share: Keyed, axis: Index) -> cython.bint:
        """Keep a box from covering more of one side of the window than there is volume for."""
        side: Range = self.window[axis]
        origin = self.origins[share.index * self.axes + axis]
        size = self.sizes[share.index * self.axes + axis]
        length = d.lb(size)
        cover = self._least_cover(d, share.index, axis)
        if self.spare >= wide(share.key) * (min(length, side.hi - side.lo) - cover):
            return True
        section = self._section(d, share.index, axis)
        most = (self.spare + share.key) // section
        if most >= min(length, side.hi - side.lo):
            return True
        # The origins at which it would cover more.
        lo = side.lo + most + 1 - length
        hi = side.hi - most - 1
        if not (lo <= d.lb(origin) <= hi or lo <= d.ub(origin) <= hi):
            return True
        if gives_up(self.shares.size()):
            return True
        for other in self.shares:
            self._because_share(d, other.index, axis if other.index == share.index else NONE)
        d.because_lb(size)
        return step_out(d, origin, lo, hi)

    @cython.cfunc
    def _section(self, d: Domains, box: Index, across: Index) -> Value:
        section: Value = 1
        for axis in range(self.axes):
            if axis != across:
                section *= self._least_cover(d, box, axis)
        return section

    @cython.cfunc
    def _overload(self, d: Domains) -> Reason:
        for share in self.shares:
            if self.spare + share.key < 0:
                self.spare += share.key
            else:
                self._because_share(d, share.index, NONE)
        return d.reason()

    @cython.cfunc
    def _because_share(self, d: Domains, box: Index, left_out: Index) -> cython.void:
        for axis in range(self.axes):
            if axis != left_out:
                at = box * self.axes + axis
                cover = self._least_cover(d, box, axis)
                d.because_lb(self.sizes[at])
                d.because_ge(self.origins[at], self.window[axis].lo + cover - d.lb(self.sizes[at]))
                d.because_le(self.origins[at], self.window[axis].hi - cover)
