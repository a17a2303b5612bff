"""A linear programme with a basis, and the primal and dual values that go with it.

Each row has a logical variable, numbered after the columns, that brings its sum to zero. A variable
outside the basis stands at the bound that suits its reduced cost, so every basis is dual feasible.
Where that bound is missing or far off, an artificial one at `reach` takes its place (Koberstein,
"The dual simplex method, techniques for a fast and stable implementation", 2005).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.lp.factor import Factor
from cython.cimports.fzn_solver.lp.records import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    FREE,
    INFINITY,
    Variable,
)
from cython.cimports.fzn_solver.lp.sparse import Accumulator, Lines
from cython.cimports.fzn_solver.native import Index, vector

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

_NOISE = cython.declare(cython.double, 1e-14)
_DRIFT = cython.declare(cython.double, 30)  # tolerances, by which a reduced cost may have strayed


class Basis:
    if TYPE_CHECKING:
        variables: vector[Variable]
        heads: vector[Index]  # the basic variables
        scratch: vector[float]
        multipliers: vector[float]  # by row; positive where its upper end is meant
        near_lo: Callable[[cython.pointer[Variable]], float]
        near_hi: Callable[[cython.pointer[Variable]], float]

    def __init__(self, column_count: Index) -> None:
        self.column_count = column_count
        self.rows, self.columns = Lines(), Lines()
        self.factor = Factor()
        self.priced = Accumulator()
        self.is_factored = self.has_duals = False
        self.reach = 1e6
        self.dual_tolerance = 1e-9
        self.steps = 0
        self.variables.resize(column_count)
        for column in range(column_count):
            x = cython.address(self.variables[column])
            x.lo, x.hi, x.standing = -INFINITY, INFINITY, AT_LOWER

    # Changes

    def close_row(self) -> cython.void:
        """Adds the row whose entries were pushed on `rows`, at first without a range."""
        self.rows.close()
        self.heads.push_back(self.variables.size())
        x = cython.address(self.variables.emplace_back())
        x.lo, x.hi, x.weight, x.standing = -INFINITY, INFINITY, 1, BASIC
        self.columns.clear()
        self.is_factored = False

    def set_range(self, row: Index, lo: cython.double, hi: cython.double) -> cython.void:
        x = cython.address(self.variables[self.column_count + row])
        x.lo, x.hi = -hi, -lo

    def keep_rows(self, is_kept: cython.pointer[vector[cython.char]]) -> cython.void:
        """Those that go must have their logical variables in the basis."""
        rows, first = self.rows, self.column_count
        kept: Index = 0
        end: Index = 0
        for row in range(rows.count()):
            if is_kept[0][row]:
                for at in range(rows.starts[row], rows.starts[row + 1]):
                    rows.entries[end] = rows.entries[at]
                    end += 1
                self.variables[first + kept] = self.variables[first + row]
                kept += 1
                rows.starts[kept] = end
        rows.starts.resize(kept + 1)
        rows.entries.resize(end)
        self.variables.resize(first + kept)
        self.heads.clear()
        for variable in range(self.variables.size()):
            if self.variables[variable].standing == BASIC:
                self.heads.push_back(variable)
        self.columns.clear()
        self.is_factored = False

    def exchange(self, row: Index, variable: Index) -> cython.void:
        """Puts a variable into the basis at that place, without regard to the factors."""
        self.variables[self.heads[row]].standing = AT_LOWER
        self.heads[row] = variable
        self.variables[variable].standing = BASIC
        self.variables[variable].weight = 1
        self.is_factored = self.has_duals = False

    # The inverse

    def add_column_to(
        self, variable: Index, times: cython.double, x: cython.pointer[cython.double]
    ) -> cython.void:
        if variable >= self.column_count:
            x[variable - self.column_count] += times
            return
        columns = self.columns
        for at in range(columns.starts[variable], columns.starts[variable + 1]):
            x[columns.entries[at].index] += times * columns.entries[at].value
        self.steps += 4 + columns.starts[variable + 1] - columns.starts[variable]

    def refactor(self) -> cython.void:
        """If that is needed."""
        if self.is_factored:
            return
        columns, elimination = self.columns, self.factor.elimination
        if columns.count() < self.column_count:
            columns.transpose(self.rows, self.column_count)
            self.steps += 8 * columns.entries.size()
        matrix = elimination.columns
        while not self.is_factored:
            matrix.clear()
            for head in self.heads:
                if head < self.column_count:
                    for at in range(columns.starts[head], columns.starts[head + 1]):
                        matrix.entries.push_back(columns.entries[at])
                else:
                    matrix.push(head - self.column_count, 1)
                matrix.close()
            elimination.run()
            self.is_factored = not self._mend()
        former: vector[Index] = self.heads
        for place in range(former.size()):
            self.heads[elimination.row_of[place]] = former[place]
        self.factor.adopt()

    def _mend(self) -> cython.bint:
        """Gives the place of each column without a pivot to the logical of a row without one."""
        elimination = self.factor.elimination
        row: Index = 0
        for place in range(self.heads.size()):
            if elimination.row_of[place] == NONE:
                self.variables[self.heads[place]].standing = AT_LOWER
        for place in range(self.heads.size()):
            if elimination.row_of[place] == NONE:
                while elimination.row_counts[row] == NONE:
                    row += 1
                self.heads[place] = self.column_count + row
                self.exchange(place, self.column_count + row)
                row += 1
        return row > 0

    def invert_row(self, row: Index) -> cython.void:
        """Leaves that row of the inverse in `multipliers`."""
        self.multipliers.assign(self.heads.size(), 0)
        self.multipliers[row] = 1
        self.factor.solve_transposed(self.multipliers.data())

    def price(self) -> cython.void:
        """Adds the rows up by the `multipliers`, into `priced`."""
        rows, priced = self.rows, self.priced
        priced.reset(self.variables.size())
        entries = rows.entries.data()
        for row in range(self.heads.size()):
            y = self.multipliers[row]
            if abs(y) > _NOISE:
                priced.add(self.column_count + row, y)
                for at in range(rows.starts[row], rows.starts[row + 1]):
                    priced.add(entries[at].index, y * entries[at].value)
                self.steps += 8 + 3 * (rows.starts[row + 1] - rows.starts[row])
        self.steps += self.heads.size() + 10 * priced.support.size()

    # Values

    def find_multipliers(self) -> cython.void:
        """Those that bound the cost."""
        self.multipliers.resize(self.heads.size())
        for row in range(self.heads.size()):
            self.multipliers[row] = -self.variables[self.heads[row]].cost
        self.factor.solve_transposed(self.multipliers.data())

    def find_duals(self) -> cython.void:
        self.find_multipliers()
        self.price()
        for variable in range(self.variables.size()):
            x = cython.address(self.variables[variable])
            x.reduced = 0 if x.standing == BASIC else x.cost + self.priced.values[variable]
        self.has_duals = True

    def find_values(self) -> cython.void:
        self.scratch.assign(self.heads.size(), 0)
        for variable in range(self.variables.size()):
            x = cython.address(self.variables[variable])
            if x.standing != BASIC:
                self._place(x)
                if x.value:
                    self.add_column_to(variable, -x.value, self.scratch.data())
        self.factor.solve(self.scratch.data())
        for row in range(self.heads.size()):
            self.variables[self.heads[row]].value = self.scratch[row]
        self.steps += 6 * self.variables.size()

    def _place(self, x: cython.pointer[Variable]) -> cython.void:
        if x.lo == x.hi:
            x.value = x.lo
            return
        lo, hi = self.near_lo(x), self.near_hi(x)
        is_boxed: cython.bint = lo == x.lo and hi == x.hi
        if abs(x.reduced) > self.dual_tolerance * (1 if is_boxed else _DRIFT):
            x.standing = AT_LOWER if x.reduced > 0 else AT_UPPER
        elif not is_boxed or x.standing == FREE:
            x.standing = AT_LOWER if lo == x.lo else AT_UPPER if hi == x.hi else FREE
            if x.standing == FREE or x.standing * x.reduced < 0:
                x.reduced = 0
        x.value = lo if x.standing == AT_LOWER else hi if x.standing == AT_UPPER else 0.0
