"""Adds up rows of integers. The multipliers are rounded to integers first, and whatever they are,
the sum is then exact, and so holds in every solution."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.records import ZERO, Var
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.reasons import Reasons
from cython.cimports.fzn_solver.lp.records import sqrt
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, vector, wide

from fzn_solver.standard import TYPE_CHECKING

# The weights' magnitudes add up to no more than this, so that no sum passes 128 bits.
_TOTAL = cython.declare(cython.double, 2.0**60)


class ExactSum:
    if TYPE_CHECKING:
        weights: vector[Value]  # by column, and zero between uses
        factors: vector[Keyed]  # of the rows
        terms: vector[Keyed]  # positive weights, and signed variables

    def add_up(self, lp: Programme) -> cython.void:
        pool = lp.pool
        total: cython.double = 0
        for y in lp.multipliers:
            row = cython.address(pool.rows[y.index])
            total += abs(y.value) * row.length * sqrt(row.end - row.start)
        self.weights.resize(pool.columns.size())
        self.factors.clear()
        self.limit = 0
        if not 1e-200 < total < 1e200:
            return
        for y in lp.multipliers:
            row = cython.address(pool.rows[y.index])
            factor = cython.cast(Value, y.value * (_TOTAL / total))
            self.factors.push_back(Keyed(factor, y.index))
            self.limit += wide(factor) * cython.cast(Value, row.limit)
            for at in range(row.start, row.end):
                entry = pool.entries[at]
                self.weights[entry.index] += factor * cython.cast(Value, entry.value)
            lp.effort += 1 + ((row.end - row.start) >> 2)

    def infer(self, d: Domains, lp: Programme, reasons: Reasons) -> cython.void:
        """Refutes the node; or bounds the goal, and the others by their reduced costs."""
        slack: Wide = self.limit
        self.terms.clear()
        count: Index = self.weights.size()
        for at in range(count):
            weight = self.weights[at]
            if weight:
                self.weights[at] = 0
                x: Var = lp.pool.columns[at].var ^ (weight < 0)
                weight = max(weight, -weight)
                slack -= wide(weight) * d.lb(x)
                reasons.rest_on(d, x, weight, False)
                if not d.is_fixed(x):
                    term = cython.address(self.terms.emplace_back())
                    term.key, term.index = weight, x
        lp.effort += count >> 1
        if slack < 0:
            reasons.conclude(ZERO, -1, 0, cython.cast(cython.double, -1 - slack), False)
            return
        for each in self.terms:
            weight, x = each.key, each.index
            if weight * (wide(d.ub(x)) - d.lb(x)) > slack:
                spare = cython.cast(cython.double, weight - 1 - slack % weight)
                reasons.conclude(x, narrow(d.lb(x) + slack // weight), weight, spare, False)
