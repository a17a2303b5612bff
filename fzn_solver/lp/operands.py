"""A constraint's operands as its separator sees them, and the cut that it writes over them."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

_EXACT = cython.declare(cython.double, 2.0**52)
_FREE_TERMS = cython.declare(Value, 50_000)
_WORK_PER_TERM = cython.declare(Value, 5000)


class Operands:
    """They are known by their places in the list. A cut is `sum <= 0`: `add` its terms, in which
    a column may recur, and `offer` it.

    Weights are integers held in doubles. The cut is dropped unless all the magnitudes that went
    into it add up to less than 2^52, so no step can have rounded."""

    if TYPE_CHECKING:
        scales: vector[float]
        columns: vector[Index]
        offsets: vector[float]
        touched: vector[Index]  # the columns of the cut, whose coefficients are in `lp.dense`

    def __init__(self, lp: Programme, operands: list[Operand]) -> None:
        self.lp = lp
        self.terms = 0  # in all its cuts
        self.constant = self.magnitude = 0.0
        for scale, column, offset in operands:
            self.scales.push_back(scale)
            self.columns.push_back(column if scale else 0)
            self.offsets.push_back(offset)

    def value(self, at: Index) -> cython.double:
        """At the programme's point."""
        return self.scales[at] * self.lp.pool.columns[self.columns[at]].value + self.offsets[at]

    def least(self, at: Index) -> cython.double:
        """At the root."""
        column, scale = cython.address(self.lp.pool.columns[self.columns[at]]), self.scales[at]
        end = column.root_lo if scale > 0 else column.root_hi
        return scale * end + self.offsets[at] if scale else self.offsets[at]

    def most(self, at: Index) -> cython.double:
        column, scale = cython.address(self.lp.pool.columns[self.columns[at]]), self.scales[at]
        end = column.root_hi if scale > 0 else column.root_lo
        return scale * end + self.offsets[at] if scale else self.offsets[at]

    def reduced_cost(self, at: Index) -> cython.double:
        """What the goal loses, in some unit, as the operand rises by one."""
        column = self.columns[at]
        unit = self.scales[at] * self.lp.pool.columns[column].scale
        return self.lp.simplex.variables[column].reduced / unit if unit else 0

    def is_sated(self) -> cython.bint:
        """Whether it has had its share of the programme. Dense cuts that each gain a little would
        otherwise never end."""
        return self.terms > _FREE_TERMS + self.lp.work() // _WORK_PER_TERM

    def add(self, weight: cython.double, at: Index) -> cython.void:
        column, a = self.columns[at], weight * self.scales[at]
        self.add_constant(weight * self.offsets[at])
        self.lp.effort += 1
        if not a:
            return
        self.magnitude += abs(a)
        lo = self.lp.pool.columns[column].root_lo
        if lo == self.lp.pool.columns[column].root_hi and column != self.lp.goal:
            self.add_constant(a * lo)
        else:
            self.touched.push_back(column)
            self.lp.dense[column] += a

    def add_constant(self, amount: cython.double) -> cython.void:
        self.constant += amount
        self.magnitude += abs(amount)

    def offer(self) -> cython.bint:
        """True if the pool keeps it. Either way the next cut starts empty."""
        lp, limit = self.lp, -self.constant
        is_exact: cython.bint = self.magnitude < _EXACT
        for column in self.touched:
            if is_exact and lp.dense[column]:
                lp.pool.push(column, lp.dense[column])
            lp.dense[column] = 0
        self.terms += self.touched.size()
        self.touched.clear()
        self.constant = self.magnitude = 0
        return is_exact and lp.pool.offer(limit)
