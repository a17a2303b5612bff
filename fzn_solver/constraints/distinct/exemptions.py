"""The values that any number of variables may share, as the all_different filters see them."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.atoms import first_range
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import Var
from cython.cimports.fzn_solver.model.terms import Range
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable


class Exemptions:
    """A method with a `sign` speaks of the variable x ^ sign and of values with that sign."""

    if TYPE_CHECKING:
        ranges: vector[vector[Range]]  # by sign
        contains: Callable[[Value], bool]

    def __init__(self, exempt: IntSet | None) -> None:
        self.ranges.resize(2)
        for lo, hi in exempt.ranges if exempt else ():
            if lo <= WIDEST and hi >= -WIDEST:
                self.ranges[0].push_back(Range(max(lo, -WIDEST), min(hi, WIDEST)))
        for at in range(self.ranges[0].size() - 1, -1, -1):
            self.ranges[1].push_back(Range(-self.ranges[0][at].hi, -self.ranges[0][at].lo))

    def overlaps(self, sign: Index, lo: Value, hi: Value) -> cython.bint:
        ranges = cython.address(self.ranges[sign])
        at = first_range(ranges, lo)
        return at < ranges.size() and ranges[0][at].lo <= hi

    def value_at_most(self, d: Domains, x: Var, sign: Index, ceiling: Value) -> Value:
        """The greatest value up to `ceiling` that is not exempt; failing that, one below `lb`."""
        x ^= sign
        ranges = cython.address(self.ranges[sign])
        while ceiling >= d.lb(x):
            if not d.contains(x, ceiling):
                ceiling = -d.next_value(x ^ 1, -ceiling)
            elif self.overlaps(sign, ceiling, ceiling):
                ceiling = ranges[0][first_range(ranges, ceiling)].lo - 1
            else:
                break
        return ceiling

    def because_outside(self, d: Domains, x: Var, sign: Index, lo: Value, hi: Value) -> cython.void:
        """Because the variable has no value in lo..hi but exempt ones."""
        ranges = cython.address(self.ranges[sign])
        at = first_range(ranges, lo)
        while at < ranges.size() and ranges[0][at].lo <= hi:
            d.because_outside(x ^ sign, lo, ranges[0][at].lo - 1)
            lo = ranges[0][at].hi + 1
            at += 1
        d.because_outside(x ^ sign, lo, hi)
