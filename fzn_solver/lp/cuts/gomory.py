"""Gomory's mixed-integer cuts: rows of the tableau whose integer is fractional, rounded."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.lp.cuts.knapsack import Knapsack
from cython.cimports.fzn_solver.lp.cuts.mir import offer_rounding
from cython.cimports.fzn_solver.lp.cuts.survey import Survey
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.records import floor
from cython.cimports.fzn_solver.lp.separation import Separator
from cython.cimports.fzn_solver.native import Index, Keyed, sort, vector

_LEAST_FRACTION = cython.declare(cython.double, 0.01)
_MOST_ROWS = cython.declare(Index, 100)  # in one turn
_PATIENCE = cython.declare(Index, 12)  # rows in vain; where some are too dense, most are


@cython.final
@cython.cclass
class Gomory(Separator):
    survey: Survey
    knapsack: Knapsack
    places: vector[Keyed]  # in the basis, the most promising first

    def __init__(self, survey: Survey) -> None:
        self.survey, self.knapsack = survey, Knapsack(survey)
        self.knapsack.most_terms //= 3  # denser ones cost the simplex more than they save

    @cython.cfunc
    def separate(self, lp: Programme) -> cython.void:
        if not self.survey.start_turn():
            return
        self._rank(lp)
        credit = _PATIENCE
        for at in range(min(self.places.size(), _MOST_ROWS)):
            if credit and self.survey.has_time():
                credit += 2 if self._round(lp, self.places[at].index) else -1

    @cython.cfunc
    def _rank(self, lp: Programme) -> cython.void:
        """A short row of the inverse promises a deep and sparse cut."""
        simplex = lp.simplex
        self.places.clear()
        for place in range(simplex.heads.size()):
            column = simplex.heads[place]
            if column < simplex.column_count and not lp.pool.columns[column].is_float:
                value = lp.pool.columns[column].value
                fraction = abs(value - floor(value + 0.5))
                if fraction > _LEAST_FRACTION:
                    merit = fraction * (1 - fraction) / max(simplex.variables[column].weight, 1e-9)
                    self.places.push_back(Keyed(-ordinal(merit), place))
        sort(self.places.begin(), self.places.end())
        lp.effort += simplex.heads.size() + 4 * self.places.size()

    @cython.cfunc
    def _round(self, lp: Programme, place: Index) -> cython.bint:
        knapsack = self.knapsack
        lp.find_tableau_row(place)
        lp.effort += lp.loaded.size()
        if lp.multipliers.size() > 6 * knapsack.most_terms:
            return False
        for y in lp.multipliers:
            if not self.survey.is_usable(y.index):
                return False
        if not knapsack.fill(cython.address(lp.multipliers), 1, False):
            return False
        column = lp.simplex.heads[place]
        return offer_rounding(knapsack, knapsack.unit / lp.pool.columns[column].scale)
