"""Spatial branching: once the integers are fixed, split the float that is most to blame for the
terms that the relaxation's point violates (Belotti, Lee, Liberti, Margot and Wächter, "Branching
and bounds tightening techniques for non-convex MINLP", 2009)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.engine.records import NONE, Bound
from cython.cimports.fzn_solver.lp.propagator import LpPropagator
from cython.cimports.fzn_solver.lp.records import Column, floor, frexp, ldexp
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher
from cython.cimports.fzn_solver.search.relaxation.nonlinear.envelopes import Envelopes

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.search.floats.points import Point

_THIN = cython.declare(cython.double, 1e-8)  # of a column's numbers: left to the completion
_PULL = cython.declare(cython.double, 0.4)  # from the point towards the middle


@cython.final
@cython.cclass
class SpatialBranching(Brancher):
    """It comes before the completion of the floats, whose guide it is. It gives way to that when
    it has nothing to split, and whenever the engine's work has reached `due`."""

    propagator: LpPropagator
    envelopes: Envelopes
    scores: vector[cython.double]
    due: Value

    def __init__(self, propagator: LpPropagator, envelopes: Envelopes) -> None:
        self.propagator, self.envelopes = propagator, envelopes

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        return Bound(NONE, 0) if self.propagator.engine.work() >= self.due else self._split(d)

    @cython.cfunc
    def _has_point(self) -> cython.bint:
        return self.propagator.is_current and self.propagator.lp.has_point

    @cython.cfunc
    def _split(self, d: Domains) -> Bound:
        lp = self.propagator.lp
        if not self._has_point():
            return Bound(NONE, 0)
        self.scores.assign(lp.pool.columns.size(), 0)
        self.envelopes.blame(lp, self.scores.data())
        chosen: Index = NONE
        best: cython.double = 0
        for at in range(self.scores.size()):
            if self.scores[at]:
                score = self.scores[at] * _openness(cython.address(lp.pool.columns[at]))
                if score > best:
                    chosen, best = at, score
        if chosen == NONE:
            return Bound(NONE, 0)
        column = cython.address(lp.pool.columns[chosen])
        place = _place(column)
        if not d.lb(column.var) <= ordinal(place) < d.ub(column.var):
            return Bound(NONE, 0)
        self.propagator.due = 0  # among floats nothing else prunes as cheaply
        if column.value > place:
            return Bound(column.var, ordinal(place) + 1)
        return Bound(column.var ^ 1, -ordinal(place))

    # For the completion

    def branch(self) -> tuple[int, int] | None:
        choice = self._split(self.propagator.engine.d)
        return None if choice.var == NONE else (choice.var, choice.value)

    def rest(self, work: Value) -> None:
        """The completion wants no turn for so long."""
        self.due = self.propagator.engine.work() + work

    def point(self) -> Point:
        """The floats of the relaxation's point, if it has one."""
        point: Point = {}
        columns = cython.address(self.propagator.lp.pool.columns)
        for at in range(columns[0].size() if self._has_point() else 0):
            if columns[0][at].is_float:
                point[columns[0][at].var] = columns[0][at].value
        return point

    def anchor(self, point: Point) -> None:
        """It is a local optimum."""
        values = []
        for column in self.propagator.lp.pool.columns:
            values.append(point.get(column.var, column.value))
        self.envelopes.set_anchor(values)


@cython.cfunc
def _openness(column: cython.pointer[Column]) -> cython.double:
    """The part of its range that is left; 0 if it is not to be split here."""
    width: cython.double = column.hi - column.lo
    size = max(-column.lo, column.hi)
    if not column.is_float or not _THIN * max(size, column.scale) < width < 1e100:
        return 0
    whole: cython.double = min(column.root_hi - column.root_lo, 1e6 * width)
    return width / whole


@cython.cfunc
def _place(column: cython.pointer[Column]) -> cython.double:
    """On a grid of powers of two, so that the nogoods of one descent serve the next."""
    value = max(column.lo, min(column.value, column.hi))
    value += _PULL * (column.lo / 2 + column.hi / 2 - value)
    exponent: cython.int = 0
    frexp(column.hi - column.lo, cython.address(exponent))
    step = ldexp(1, exponent - 3)
    return floor(value / step + 0.5) * step
