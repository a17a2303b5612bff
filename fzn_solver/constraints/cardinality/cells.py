"""global_cardinality as its filters see it: the values cut into cells, each with a quota."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import ZERO, Var
from cython.cimports.fzn_solver.native import Index, Value, vector, wide

if TYPE_CHECKING:
    from collections.abc import Callable


class Cells:
    """A cell is a value of the cover or a whole gap in it, so no work follows a domain's width.

    From `least[cell]` to `most[cell]` of the variables lie in it. Those two are constants, or both
    the count. A gap admits nobody if the constraint is closed, and otherwise everybody.
    """

    if TYPE_CHECKING:
        xs: vector[Var]
        starts: vector[Value]  # ascending, with one more for the end of the last cell
        least: vector[Var]
        most: vector[Var]
        first: Callable[[Index], Value]
        last: Callable[[Index], Value]

    def __init__(
        self, p: Poster, xs: list[Var], quotas: dict[int, tuple[int, int]], closed: bool
    ) -> None:
        """There is at least one variable, and the values of `quotas` ascend."""
        start = p.d.lb(xs[0])
        top = start
        for x in xs:
            self.xs.push_back(x)
            start = min(start, p.d.lb(x))
            top = max(top, p.d.ub(x))
        gap_quota = p.constant(0 if closed else len(xs) + 1)
        self.count = 0
        value: Value
        for value, (least, most) in quotas.items():
            if start < value:
                self._append(start, ZERO, gap_quota)
            self._append(value, least, most)
            start = value + 1
        if start <= top:
            self._append(start, ZERO, gap_quota)
        self.starts.push_back(max(start, top + 1))

    def _append(self, start: Value, least: Var, most: Var) -> cython.void:
        self.starts.push_back(start)
        self.least.push_back(least)
        self.most.push_back(most)
        self.count += 1

    def find(self, value: Value) -> Index:
        """The cell of a value; in constant time if the cover is an interval."""
        guess = wide(value) - self.starts[1] + 1
        if 0 <= guess < self.count and self.starts[cython.cast(Index, guess)] == value:
            return cython.cast(Index, guess)
        lo: Index = 0
        hi: Index = self.count - 1
        while lo < hi:
            middle = (lo + hi + 1) >> 1
            if self.starts[middle] <= value:
                lo = middle
            else:
                hi = middle - 1
        return lo

    def demand(self, d: Domains, cell: Index) -> Index:
        """Like `capacity`, this serves in an explanation too."""
        beyond: Value = self.xs.size() + 1
        return max(0, min(d.past_lb(self.least[cell]), beyond))

    def capacity(self, d: Domains, cell: Index) -> Index:
        beyond: Value = self.xs.size() + 1
        return max(0, min(d.past_ub(self.most[cell]), beyond))

    def meets(self, d: Domains, x: Var, cell: Index) -> cython.bint:
        if self.first(cell) == self.last(cell):
            return d.contains(x, self.first(cell))
        return d.next_value(x, self.first(cell) - 1) <= min(self.last(cell), d.ub(x))

    def next_met(self, d: Domains, x: Var, cell: Index) -> Index:
        """The first cell after `cell`, which may be NONE, where `x` has a value; else `count`."""
        value = d.next_value(x, self.last(cell))
        if value > d.ub(x):
            return self.count
        return cell + 1 if value <= self.last(cell + 1) else self.find(value)

    def watch_quotas(self, d: Domains) -> cython.void:
        for cell in range(self.count):
            d.watch_lb(self.least[cell])
            d.watch_ub(self.most[cell])
