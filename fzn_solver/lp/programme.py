"""The relaxation: the simplex over those rows of the pool that have lately mattered."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import last_ordinal, ordinal, real
from cython.cimports.fzn_solver.engine.records import NONE, Var
from cython.cimports.fzn_solver.lp.pool import Pool
from cython.cimports.fzn_solver.lp.records import (
    BASIC,
    INFEASIBLE,
    INFINITY,
    OPTIMAL,
    UNFINISHED,
    Ending,
    Entry,
    Loaded,
    Row,
)
from cython.cimports.fzn_solver.lp.scaling import row_factor, scale_columns
from cython.cimports.fzn_solver.lp.simplex import Simplex
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector

from fzn_solver.standard import TYPE_CHECKING

_FEW_ROWS = cython.declare(Index, 500)  # up to so many of the model's rows are always loaded
_MOST_CUTS = cython.declare(Index, 300)  # that are loaded at a time
_PARALLEL = cython.declare(cython.double, 0.95)  # the cosine of two cuts of which one is enough
_VIOLATED = cython.declare(cython.double, 1e-7)
_NOISE = cython.declare(cython.double, 1e-12)  # of the largest multiplier


class Programme:
    """Maximises `sense` times the column `goal`, which may be NONE. While it `has_point`, the
    columns' values are optimal for their bounds, and `bound` is what they reach."""

    if TYPE_CHECKING:
        loaded: vector[Loaded]
        multipliers: vector[Entry]  # of rows of the pool
        violated: vector[Keyed]
        dense: vector[float]  # by column, and zero between uses
        marks: vector[int]
        d: Domains

    def __init__(self, pool: Pool, goal: Index, sense: cython.double) -> None:
        self.pool, self.goal, self.sense = pool, goal, sense
        self.simplex = Simplex(pool.columns.size())
        self.ending, self.has_point, self.bound = UNFINISHED, False, INFINITY
        self.solves = self.effort = 0
        self.is_outdated = self.has_freed = False  # more columns are shed; one is fixed no more
        self.dense.resize(pool.columns.size())
        scale_columns(pool, goal)
        for at in range(pool.columns.size()):
            self._tell_column(at)
        if goal != NONE:
            self._aim()
        for number in range(pool.rows.size()):
            row = cython.address(pool.rows[number])
            if row.first_condition == row.last_condition:
                if row.is_equation or pool.model_rows <= _FEW_ROWS:
                    self._load(number)

    def _aim(self) -> None:
        """The goal's bounds would only hide what the rows say. One is kept, loosely, in case they
        say nothing."""
        column = self.pool.columns[self.goal]
        x = cython.address(self.simplex.variables[self.goal])
        most: cython.double = (column.hi if self.sense > 0 else -column.lo) / column.scale
        most += 1 + abs(most)
        x.lo = -INFINITY if self.sense > 0 else -most
        x.hi = most if self.sense > 0 else INFINITY
        self.simplex.costs.push_back(Entry(-self.sense, self.goal))
        self.simplex.restore_costs()

    def work(self) -> Value:
        return self.simplex.work() + self.effort

    def point(self) -> list[float]:
        return [self.pool.columns[at].value for at in range(self.pool.columns.size())]

    @property
    def size(self) -> int:
        """The coefficients in the simplex."""
        return self.simplex.rows.entries.size()

    @property
    def is_infeasible(self) -> bool:
        return self.ending == INFEASIBLE

    @property
    def is_unfinished(self) -> bool:
        return self.ending == UNFINISHED

    # The engine's bounds

    def bind(self, d: Domains, xs: list[Var]) -> None:
        """Gives each column its variable."""
        self.d = d
        for at in range(self.pool.columns.size()):
            self.pool.columns[at].var = xs[at]

    def read_columns(self) -> cython.void:
        for at in range(self.pool.columns.size()):
            self.read_column(at)
        self.effort += self.pool.columns.size() >> 1
        self.read_conditions()

    def read_column(self, at: Index) -> cython.void:
        """The point survives a tighter bound that it meets."""
        d, column = self.d, cython.address(self.pool.columns[at])
        x = column.var
        lo, hi = _least(d.lb(x), column.is_float), -_least(d.lb(x ^ 1), column.is_float)
        if d.level == 0:
            column.root_lo, column.root_hi = lo, hi
        if lo != column.lo or hi != column.hi:
            is_tighter: cython.bint = lo >= column.lo and hi <= column.hi
            column.lo, column.hi = lo, hi
            self.has_freed |= column.is_shed
            if at != self.goal:
                self._tell_column(at)
                miss: cython.double = max(lo - column.value, column.value - hi)
                self.has_point &= is_tighter and miss <= _VIOLATED * column.scale

    def _tell_column(self, at: Index) -> cython.void:
        column = cython.address(self.pool.columns[at])
        x = cython.address(self.simplex.variables[at])
        x.lo = (column.lo - column.offset) / column.scale
        x.hi = (column.hi - column.offset) / column.scale

    def read_conditions(self) -> cython.void:
        if self.pool.conditions.empty():
            return
        for place in range(self.loaded.size()):
            self.has_point &= not self._tell_row(place)
        if self.has_point:
            self.load_violated()

    def applies(self, row: cython.pointer[Row]) -> cython.bint:
        if row.limit == INFINITY:
            return False
        for at in range(row.first_condition, row.last_condition):
            condition = self.pool.conditions[at]
            if self.d is None or self.d.lb(condition.var) < condition.value:
                return False
        return True

    # Solving

    def _cost_at(self, value: cython.double) -> cython.double:
        return INFINITY if self.goal == NONE else -value / self.pool.columns[self.goal].scale

    def solve(self, work: Value, needed: cython.double) -> Ending:
        """It may stop once the bound is below what is `needed`."""
        end = self.work() + work
        self.solves += 1
        if self.is_outdated or self.has_freed:
            self._rewrite()
        while True:
            self.ending = self.simplex.solve(end - self.work(), self._cost_at(needed))
            self.has_point = self.ending == OPTIMAL
            if self.goal != NONE:
                self.bound = -self.simplex.cost() * self.pool.columns[self.goal].scale
            if not self.has_point:
                return self.ending
            self._read_point()
            if not self.load_violated():
                return self.ending
            if self.work() > end:
                self.ending = UNFINISHED
                return self.ending

    def _read_point(self) -> cython.void:
        pool, simplex = self.pool, self.simplex
        for at in range(pool.columns.size()):
            column = cython.address(pool.columns[at])
            column.value = column.offset + column.scale * simplex.variables[at].value
        for place in range(self.loaded.size()):
            row = cython.address(pool.rows[self.loaded[place].row])
            is_slack: cython.bint = (
                simplex.variables[simplex.column_count + place].standing == BASIC
            )
            row.age = row.age + 1 if is_slack else 0
        self.effort += simplex.variables.size() >> 2

    def try_bounds(
        self, at: Index, lo: cython.double, hi: cython.double, pivots: Index, needed: cython.double
    ) -> cython.double:
        """With a point: an estimate of the bound if a fractional column had that range."""
        column = self.pool.columns[at]
        lo, hi = (lo - column.offset) / column.scale, (hi - column.offset) / column.scale
        cost = self.simplex.try_bounds(at, lo, hi, pivots, self._cost_at(needed))
        return -cost * self.pool.columns[self.goal].scale

    def find_multipliers(self) -> cython.bint:
        """Valid ones that refute the programme or bound the goal. True if their rows are exact."""
        if self.ending != INFEASIBLE:
            self.simplex.refactor()
            self.simplex.find_multipliers()
        self._unscale()
        is_exact: cython.bint = True
        kept: Index = 0
        for y in self.multipliers:
            row = cython.address(self.pool.rows[y.index])
            if (y.value > 0 or row.is_equation) and abs(y.value) < 1e200 and self.applies(row):
                self.multipliers[kept] = y
                kept += 1
                is_exact &= row.is_exact
        self.multipliers.resize(kept)
        return is_exact

    def find_tableau_row(self, place: Index) -> cython.void:
        """With a point: the multipliers that leave only `simplex.heads[place]` of the basis."""
        self.simplex.invert_row(place)
        self._unscale()

    def _unscale(self) -> cython.void:
        largest: cython.double = 0
        for y in self.simplex.multipliers:
            largest = max(largest, abs(y))
        self.multipliers.clear()
        for place in range(self.loaded.size()):
            y = self.simplex.multipliers[place]
            if abs(y) > _NOISE * largest:
                entry = Entry(y * self.loaded[place].factor, self.loaded[place].row)
                self.multipliers.push_back(entry)

    # Rows come and go

    def _load(self, number: Index) -> cython.void:
        row = cython.address(self.pool.rows[number])
        row.place, row.age = self.loaded.size(), 0
        self.loaded.push_back(Loaded(row_factor(self.pool, row), 0, number))
        self._write(row.place)
        self.simplex.close_row()
        self._tell_row(row.place)
        self.has_point = False

    def _write(self, place: Index) -> cython.void:
        """Pushes the entries of a loaded row, and works out its limit."""
        pool, loaded = self.pool, cython.address(self.loaded[place])
        row = cython.address(pool.rows[loaded.row])
        limit = row.limit
        for at in range(row.start, row.end):
            entry = pool.entries[at]
            column = cython.address(pool.columns[entry.index])
            limit -= entry.value * (column.lo if column.is_shed else column.offset)
            if not column.is_shed:
                self.simplex.rows.push(entry.index, entry.value * loaded.factor * column.scale)
        loaded.limit = limit * loaded.factor
        self.effort += (row.end - row.start) >> 1

    def _tell_row(self, place: Index) -> cython.bint:
        """A row whose conditions have ceased to hold has no range. True if that changes."""
        row = cython.address(self.pool.rows[self.loaded[place].row])
        limit = self.loaded[place].limit if self.applies(row) else INFINITY
        former = -self.simplex.variables[self.simplex.column_count + place].lo
        is_closed: cython.bint = row.is_equation and limit < INFINITY
        self.simplex.set_range(place, limit if is_closed else -INFINITY, limit)
        return limit != former

    def shed_fixed(self) -> cython.void:
        """Takes the fixed columns out of the simplex's rows until one of them is fixed no more."""
        count: Index = 0
        live: Index = 0
        for at in range(self.pool.columns.size()):
            live += not self.pool.columns[at].is_shed
            count += not self.pool.columns[at].is_shed and self._may_shed(at)
        if 5 * count > live:
            for at in range(self.pool.columns.size()):
                self.pool.columns[at].is_shed = self._may_shed(at)
            self.is_outdated = True
            self.has_point = False

    def _may_shed(self, at: Index) -> cython.bint:
        x = cython.address(self.simplex.variables[at])
        may_shed: cython.bint = x.lo == x.hi and x.standing != BASIC
        return may_shed

    def _rewrite(self) -> cython.void:
        """Once a column is free again, only those that the root fixes stay out."""
        simplex = self.simplex
        for at in range(self.pool.columns.size() if self.has_freed else 0):
            column = cython.address(self.pool.columns[at])
            column.is_shed &= column.root_lo == column.root_hi
        simplex.rows.clear()
        simplex.columns.clear()
        for place in range(self.loaded.size()):
            self._write(place)
            simplex.rows.close()
            self._tell_row(place)
        simplex.is_factored = simplex.has_duals = self.is_outdated = self.has_freed = False

    def load_violated(self) -> Index:
        """Those that the last point violates most. Returns how many."""
        pool = self.pool
        self.violated.clear()
        for number in range(pool.rows.size() if self.loaded.size() < pool.rows.size() else 0):
            row = cython.address(pool.rows[number])
            if row.place == NONE:
                row.age += row.is_cut
                self.effort += 1 + ((row.end - row.start) >> 2)
                excess = abs(pool.excess(row)) if row.is_equation else pool.excess(row)
                least: cython.double = _VIOLATED * row.length
                if 0 < excess <= least and row.is_cut and not row.is_exact:
                    least = 2 * self.simplex.primal_tolerance / row_factor(pool, row)
                if excess > least + 1e-12 * abs(row.limit) and self.applies(row):
                    self.violated.push_back(Keyed(-ordinal(excess / row.length), number))
        sort(self.violated.begin(), self.violated.end())
        first: Index = self.loaded.size()
        room: Index = max(_FEW_ROWS, first)
        cuts: Index = 0
        for each in self.violated:
            row = cython.address(pool.rows[each.index])
            if row.is_cut and (cuts >= _MOST_CUTS or self._is_parallel(row, first)):
                continue
            cuts += row.is_cut
            self._load(each.index)
            if self.loaded.size() - first >= room:
                break
        return self.loaded.size() - first

    def _is_parallel(self, row: cython.pointer[Row], first: Index) -> cython.bint:
        """To a cut that is loaded at `first` or later."""
        pool = self.pool
        for at in range(row.start, row.end):
            self.dense[pool.entries[at].index] = pool.entries[at].value
        is_parallel: cython.bint = False
        for place in range(first, self.loaded.size()):
            other = cython.address(pool.rows[self.loaded[place].row])
            if other.is_cut and not is_parallel:
                product: cython.double = 0
                for at in range(other.start, other.end):
                    product += pool.entries[at].value * self.dense[pool.entries[at].index]
                is_parallel = product > _PARALLEL * row.length * other.length
                self.effort += 1 + ((other.end - other.start) >> 3)
        for at in range(row.start, row.end):
            self.dense[pool.entries[at].index] = 0
        return is_parallel

    def drop_cuts(self) -> None:
        """They lose their limits, and so become slack and age."""
        for number in range(self.pool.model_rows, self.pool.rows.size()):
            self.pool.rows[number].limit = INFINITY
        for place in range(self.loaded.size()):
            self._tell_row(place)
        self.has_point = False

    def unload_slack(self, age: Index) -> cython.void:
        """The rows that have been slack for so many solves, if they are worth new factors."""
        pool, simplex = self.pool, self.simplex
        self.marks.assign(self.loaded.size(), True)
        count: Index = 0
        for place in range(self.loaded.size()):
            row = cython.address(pool.rows[self.loaded[place].row])
            may_go: cython.bint = row.is_cut or (
                pool.model_rows > _FEW_ROWS and not row.is_equation
            )
            if may_go and row.age >= age:
                self.marks[place] = (
                    simplex.variables[simplex.column_count + place].standing != BASIC
                )
                count += not self.marks[place]
        if 10 * count <= self.loaded.size():
            return
        simplex.keep_rows(cython.address(self.marks))
        count = 0
        for place in range(self.marks.size()):
            row = cython.address(pool.rows[self.loaded[place].row])
            row.place = count if self.marks[place] else NONE
            row.age *= self.marks[place]
            self.loaded[count] = self.loaded[place]
            count += self.marks[place]
        self.loaded.resize(count)
        pool.forget_old_cuts()
        for number in range(pool.model_rows, pool.rows.size()):
            if pool.rows[number].place != NONE:
                self.loaded[pool.rows[number].place].row = number
        self.has_point = False


@cython.cfunc
@cython.inline
def _least(bound: Value, is_float: cython.bint) -> cython.double:
    """A lower bound as a double: for a float up to rounding, and for an integer truly."""
    if is_float:
        return -INFINITY if bound == -last_ordinal() else real(bound)
    value: cython.double = bound
    return value if abs(value) < 2.0**53 else value - abs(value) * 2.0**-51
