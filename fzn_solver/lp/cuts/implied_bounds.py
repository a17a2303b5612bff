"""Implied bounds: where one value of a binary makes a row bound a wider column, the line between
that bound and the column's own. It takes x <= 30 * y out of x + z <= 100 * y, if x <= 30."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.cuts.inequality import Inequality
from cython.cimports.fzn_solver.lp.cuts.records import is_binary, offset
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import Entry
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index


@cython.final
@cython.cclass
class ImpliedBounds(Separator):
    survey: Survey
    cut: Inequality

    def __init__(self, survey: Survey) -> None:
        self.survey, self.cut = survey, Inequality(survey)

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        survey, uses = self.survey, self.survey.uses
        if not survey.start_turn():
            return
        for switch in survey.fractional:
            if is_binary(cython.address(lp.pool.columns[switch])):
                for at in range(uses.starts[switch], uses.starts[switch + 1]):
                    use = uses.entries[at]
                    if survey.is_usable(use.index) and survey.has_time():
                        self._search(use, switch, 1)
                        if lp.pool.rows[use.index].is_equation:
                            self._search(use, switch, -1)

    @cython.cfunc
    def _search(self, use: Entry, switch: Index, sign: cython.double) -> cython.void:
        pool, row = self.survey.pool, self.survey.pool.rows[use.index]
        room: cython.double = sign * row.limit
        for at in range(row.start, row.end):
            x, a = cython.address(pool.columns[pool.entries[at].index]), pool.entries[at].value
            room -= sign * a * (x.root_lo if sign * a > 0 else x.root_hi)
        self.survey.lp.effort += 1 + ((row.end - row.start) >> 1)
        closed = offset(cython.address(pool.columns[switch]), sign * use.value < 0)
        for at in range(row.start, row.end):
            entry = pool.entries[at]
            x = cython.address(pool.columns[entry.index])
            span: cython.double = abs(entry.value) * (x.root_hi - x.root_lo)
            drop: cython.double = span - (room - abs(use.value))
            if not is_binary(x) and span < room and drop > 0:
                rise: cython.double = abs(entry.value) * offset(x, sign * entry.value < 0)
                if rise + drop * closed > span * (1 + 1e-4):
                    self._derive(use.index, sign, switch, entry.index)

    @cython.cfunc
    def _derive(
        self, number: Index, sign: cython.double, switch: Index, wider: Index
    ) -> cython.void:
        cut = self.cut
        cut.start_from(number, sign)
        if cut.is_sound():
            for column in cut.support:
                if column != switch and column != wider:
                    cut.relax(column, cut.weights[column])
            cut.saturate()
            cut.offer(2)
