"""global_cardinality as its filters see it: the values cut into cells, each with a quota."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.atoms import first_step
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import NONE, ZERO, Var
from cython.cimports.fzn_solver.native import Index, Value, vector, wide

from fzn_solver.standard import TYPE_CHECKING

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
        find: Callable[[Value], Index]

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
        # From the second cell on, each of these values starts the next cell.
        self.dense_lo = self.starts[1]
        self.dense_hi = self.dense_lo - 1
        for cell in range(1, self.count):
            if self.starts[cell] == self.dense_hi + 1:
                self.dense_hi += 1

    def _append(self, start: Value, least: Var, most: Var) -> cython.void:
        self.starts.push_back(start)
        self.least.push_back(least)
        self.most.push_back(most)
        self.count += 1

    def _search(self, value: Value) -> Index:
        if value < self.dense_lo:
            return 0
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

    def list_met(self, d: Domains, x: Var, met: cython.pointer[vector[Index]]) -> cython.void:
        """All the cells where `x` has a value, ascending."""
        met.clear()
        lb = d.lb(x)
        lo = self.find(lb)
        width = self.find(d.ub(x)) - lo
        is_plain: cython.bint = width > 1 and width == wide(d.ub(x)) - lb and not x & 1
        if not is_plain or not d.info(x).ranges.empty():
            cell: Index = NONE
            while (cell := self.next_met(d, x, cell)) < self.count:
                met.push_back(cell)
            return
        # Each value has a cell of its own, and is missing only if it has a false literal.
        steps = cython.address(d.info(x).values)
        at = first_step(steps, lb)
        end: Index = steps.size()
        count: Index = 0
        met.resize(width + 1)
        for offset in range(width + 1):
            met[0][count] = lo + offset
            count += 1
            if at < end and steps[0][at].value == lb + offset:
                count -= d.is_false(steps[0][at].lit)
                at += 1
        met.resize(count)

    def watch_quotas(self, d: Domains) -> cython.void:
        for cell in range(self.count):
            d.watch_lb(self.least[cell])
            d.watch_ub(self.most[cell])
