"""Implied bounds: where one value of a binary makes a row bound a wider column, the line between
that bound and the column's own. It takes x <= 30 * y out of x + z <= 100 * y, if x <= 30."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.cuts.inequality import Inequality
from cython.cimports.fzn_solver.lp.cuts.records import distance, is_binary, offset
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import Entry
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index

_INSIDE = cython.declare(cython.double, 1e-4)


@cython.final
@cython.cclass
class ImpliedBounds(Separator):
    survey: Survey
    cut: Inequality
    cursor: Index

    def __init__(self, survey: Survey) -> None:
        self.survey, self.cut = survey, Inequality(survey)
        self.cursor = 0

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        survey = self.survey
        for _ in range(lp.pool.model_rows if survey.start_turn() else 0):
            self.cursor = (self.cursor + 1) % lp.pool.model_rows
            if survey.is_usable(self.cursor):
                self._search(self.cursor, 1)
                if lp.pool.rows[self.cursor].is_equation:
                    self._search(self.cursor, -1)
                if not survey.has_time():
                    return

    @cython.cfunc
    def _search(self, number: Index, sign: cython.double) -> cython.void:
        """For binaries that are heavy enough to leave some wider term less room than it spans."""
        pool, row = self.survey.pool, self.survey.pool.rows[number]
        room: cython.double = sign * row.limit
        widest: cython.double = 0
        for at in range(row.start, row.end):
            x, a = cython.address(pool.columns[pool.entries[at].index]), pool.entries[at].value
            room -= sign * a * (x.root_lo if sign * a > 0 else x.root_hi)
            if not is_binary(x):
                widest = max(widest, abs(a) * (x.root_hi - x.root_lo))
        self.survey.lp.effort += 1 + ((row.end - row.start) >> 1)
        for at in range(row.start, row.end if widest else row.start):
            switch = pool.entries[at]
            y = cython.address(pool.columns[switch.index])
            if is_binary(y) and distance(y) > _INSIDE and room - abs(switch.value) < widest:
                self._search_under(number, sign, switch, room)

    @cython.cfunc
    def _search_under(
        self, number: Index, sign: cython.double, switch: Entry, room: cython.double
    ) -> cython.void:
        pool, row = self.survey.pool, self.survey.pool.rows[number]
        closed = offset(cython.address(pool.columns[switch.index]), sign * switch.value < 0)
        self.survey.lp.effort += 1 + ((row.end - row.start) >> 1)
        for at in range(row.start, row.end):
            entry = pool.entries[at]
            x = cython.address(pool.columns[entry.index])
            span: cython.double = abs(entry.value) * (x.root_hi - x.root_lo)
            drop: cython.double = span - (room - abs(switch.value))
            if not is_binary(x) and span < room and drop > 0 and self.survey.has_time():
                rise: cython.double = abs(entry.value) * offset(x, sign * entry.value < 0)
                if rise + drop * closed > span * (1 + _INSIDE):
                    self._derive(number, sign, switch.index, entry.index)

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
