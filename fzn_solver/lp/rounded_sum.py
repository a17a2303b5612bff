"""Adds up rows with floats, and bounds the rounding error of each coefficient, so that what is
inferred holds whatever the multipliers are (Neumaier and Shcherbina, Math. Programming 2004)."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import least_real, ordinal, raises
from cython.cimports.fzn_solver.engine.records import NONE, ZERO, Var
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.reasons import Reasons
from cython.cimports.fzn_solver.lp.records import INFINITY, floor
from cython.cimports.fzn_solver.lp.sparse import Accumulator
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING

_ROUNDOFF = cython.declare(cython.double, 2.0**-53)
_OUTWARD = cython.declare(cython.double, 8 * 2.0**-53)  # covers a few operations
_TINY = cython.declare(cython.double, 1e-270)  # covers underflow
_LOOSE = cython.declare(cython.double, 3)  # the rounding errors that a row's own filter allows
_FAR = cython.declare(cython.double, 1e7)


class RoundedSum:
    """`sum(a * x) <= limit` holds for some coefficients within `errors` of the `slopes`."""

    if TYPE_CHECKING:
        errors: vector[float]

    def __init__(self) -> None:
        self.slopes = Accumulator()
        self.limit = 0.0
        self.size = 0.0  # the magnitudes of all that has gone into the limit
        self.allowance = 0.0  # what the errors cost the last bound on the goal

    def add_up(self, lp: Programme) -> cython.void:
        pool, slopes = lp.pool, self.slopes
        slopes.reset(pool.columns.size())
        self.errors.assign(pool.columns.size(), 0)
        self.limit = self.size = self.allowance = 0
        for y in lp.multipliers:
            row = cython.address(pool.rows[y.index])
            share = _ROUNDOFF * (2 + (0 if row.is_exact else _LOOSE * (row.end - row.start + 4)))
            self.allowance += share * abs(y.value * row.limit) + _TINY * (1 + abs(y.value))
            self.limit += y.value * row.limit
            self.size += abs(self.limit)
            for at in range(row.start, row.end):
                column, part = pool.entries[at].index, y.value * pool.entries[at].value
                slopes.add(column, part)
                self.errors[column] += share * abs(part) + _OUTWARD * abs(slopes.values[column])
                self.errors[column] += _TINY
            lp.effort += 1 + ((row.end - row.start) >> 1)
        self.limit += self.allowance

    def infer(self, d: Domains, lp: Programme, reasons: Reasons) -> cython.void:
        """The goal is kept apart, since its own bound may be missing."""
        goal: Index = lp.goal
        if goal != NONE and not lp.sense * self.slopes.values[goal] > 4 * self.errors[goal]:
            goal = NONE
        room: cython.double = self.limit
        for at in self.slopes.support:
            if at != goal:
                room -= self._take_least(d, lp, at, reasons)
                self.size += abs(room)
        lp.effort += 2 * self.slopes.support.size()
        room += 2 * _ROUNDOFF * self.size
        self.allowance += 2 * _ROUNDOFF * self.size
        if not abs(room) < 1e300:
            return
        slack: cython.double = room
        if goal != NONE:
            self._bound_goal(d, lp, room, reasons)
            least = self._take_least(d, lp, goal, reasons)
            slack += _OUTWARD * (abs(room) + abs(least)) - least
        if slack < 0:
            reasons.conclude(ZERO, -1, 0, -slack, False)
        elif slack < 1e300:
            self._bound_integers(d, lp, slack, reasons)

    def _take_least(self, d: Domains, lp: Programme, at: Index, reasons: Reasons) -> cython.double:
        """The least that a term can be, whose premises are noted."""
        column = cython.address(lp.pool.columns[at])
        slope, error = abs(self.slopes.values[at]), self.errors[at]
        x: Var = column.var ^ (self.slopes.values[at] < 0)
        if slope > 4 * error:
            value = _lower(d.lb(x), column.is_float)
            reasons.rest_on(d, x, slope + error, column.is_float)
            self.allowance += error * abs(value) if at != lp.goal else 0
            return slope * value - error * abs(value) if value > -INFINITY else value
        # Its sign is in doubt, as in the basis, so both of its bounds count.
        reach = _reach(d.root_lb(x), d.root_ub(x), column.is_float)
        if reach > _FAR * column.scale:
            near = _reach(d.lb(x), d.ub(x), column.is_float)
            if 100 * near < reach:
                reasons.insist_on(x, d.lb(x))
                reasons.insist_on(x ^ 1, d.lb(x ^ 1))
                reach = near
        self.allowance += (slope + error) * reach
        return -(slope + error) * reach * (1 + _OUTWARD)

    def _bound_goal(
        self, d: Domains, lp: Programme, room: cython.double, reasons: Reasons
    ) -> cython.void:
        column = cython.address(lp.pool.columns[lp.goal])
        slope, error = abs(self.slopes.values[lp.goal]), self.errors[lp.goal]
        x: Var = column.var ^ (lp.sense < 0)
        most: cython.double = room / (slope - error if room > 0 else slope + error)
        most += _OUTWARD * abs(most)
        self.allowance = (self.allowance + error * abs(most)) / slope
        if column.is_float:
            if raises(d, x ^ 1, -most):
                reasons.conclude(x, ordinal(most), slope - error, 0, True)
        elif abs(most) < 2.0**52 and floor(most) < d.ub(x):
            spare = (slope - error) * (floor(most) + 1 - most)
            reasons.conclude(x, cython.cast(Value, floor(most)), slope - error, spare, False)

    def _bound_integers(
        self, d: Domains, lp: Programme, slack: cython.double, reasons: Reasons
    ) -> cython.void:
        for at in self.slopes.support:
            column = cython.address(lp.pool.columns[at])
            slope, error = abs(self.slopes.values[at]), self.errors[at]
            if column.is_float or at == lp.goal or slope <= 4 * error:
                continue
            x: Var = column.var ^ (self.slopes.values[at] < 0)
            steps: cython.double = slack / (slope - error) * (1 + _OUTWARD)
            if steps < min(column.hi - column.lo, 2.0**52) and abs(column.lo) < 2.0**62:
                spare = (slope - error) * (floor(steps) + 1 - steps)
                bound = d.lb(x) + cython.cast(Value, steps)
                if d.lb(x) <= bound < d.ub(x):
                    reasons.conclude(x, bound, slope - error, spare, False)


@cython.cfunc
@cython.inline
def _lower(bound: Value, is_float: cython.bint) -> cython.double:
    """Converting a large integer errs by less than the terms' errors allow for."""
    return least_real(bound) if is_float else cython.cast(cython.double, bound)


@cython.cfunc
@cython.inline
def _reach(lb: Value, ub: Value, is_float: cython.bint) -> cython.double:
    return max(-_lower(lb, is_float), -_lower(-ub, is_float))
