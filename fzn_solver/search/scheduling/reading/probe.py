"""Partial evaluation of the model: assume some values, and see what propagation then fixes.

That reads elements, tables, implications and 0/1 sums alike.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import DECISION, NONE, Lit, Var, number_of
from cython.cimports.fzn_solver.loading.variables import Variables
from cython.cimports.fzn_solver.model.forms import AT_LEAST, EQUALS, ITSELF, positive
from cython.cimports.fzn_solver.model.terms import BOOL, INT
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.search.scheduling.reading.allowance import Allowance
from fzn_solver.standard import Iterable

# The cost of a propagator that is still run. Resources cost more, and define nothing of one task.
_DEAREST = cython.declare(Index, 24)
_MOST_RUNS = cython.declare(Index, 3000)


@cython.final
@cython.cclass
class Probe:
    """It starts from a settled root, and must be retracted to there."""

    engine: Engine
    variables: Variables
    allowance: Allowance
    first_readers: vector[Index]  # by the engine's unsigned variable: one of the model's
    next_readers: vector[Index]

    def __init__(self, engine: Engine, variables: Variables, allowance: Allowance) -> None:
        """It reports the integers and the tests."""
        self.engine = engine
        self.allowance = allowance
        self.variables = variables
        model = variables.model
        self.first_readers.assign(engine.d.equalities.size(), NONE)
        self.next_readers.resize(model.variables.size())
        for index in range(model.variables.size()):
            spend(2)
            kind, view = model.variables[index].kind, model.views[index].kind
            if kind == INT and view == ITSELF:
                self._report(index, variables.var(index))
            elif kind == BOOL and EQUALS <= view <= AT_LEAST:
                self._report(index, engine.d.atoms[variables.lit(positive(index))].var)

    def report_too(self, indices: Iterable[int]) -> None:
        index: Index
        for index in indices:
            model = self.variables.model
            if model.variables[index].kind == BOOL and model.views[index].kind == ITSELF:
                self._report(index, self.engine.d.atoms[self.variables.lit(positive(index))].var)

    @cython.cfunc
    def _report(self, index: Index, x: Var) -> cython.void:
        self.next_readers[index] = self.first_readers[number_of(x)]
        self.first_readers[number_of(x)] = index

    @cython.ccall
    def bounds(self, index: Index) -> tuple[int, int]:
        d = self.engine.d
        if self.variables.model.variables[index].kind == BOOL:
            lit: Lit = self.variables.lit(positive(index))
            return int(d.is_true(lit)), int(not d.is_false(lit))
        x: Var = self.variables.var(index)
        return d.lb(x), d.ub(x)

    def options(self, index: Index, most: Index) -> list[int]:
        """The least values that are left; of a Boolean, truth first."""
        d = self.engine.d
        lo, hi = self.bounds(index)
        if lo == hi or self.variables.model.is_binary(index):
            return [hi] if lo == hi else [1, 0]
        x: Var = self.variables.var(index)
        values = [lo]
        while values[-1] < hi and len(values) < most:
            values.append(d.next_value(x, values[-1]))
        return values

    def assume(self, index: Index, value: Value) -> bool:
        """False if that fails. Either way it is to be retracted."""
        before = self.engine.work()
        self.engine.d.open_level()
        is_allowed: cython.bint = self._fix(index, value) and self.engine.propagate_cheaply(
            _DEAREST, _MOST_RUNS
        )
        self.allowance.take(1 + (self.engine.work() - before) // 100)
        return bool(is_allowed)

    @cython.cfunc
    @cython.exceptval(-1)
    def _fix(self, index: Index, value: Value) -> cython.bint:
        d = self.engine.d
        if self.variables.model.variables[index].kind == BOOL:
            lit: Lit = self.variables.lit(positive(index)) ^ (value == 0)
            return d.set_lit(lit, DECISION)
        x: Var = self.variables.var(index)
        return d.contains(x, value) and d.fix(x, value, DECISION)

    def retract(self) -> None:
        self.engine.backtrack(self.engine.d.level - 1)

    def allows(self, index: Index, value: Value) -> bool:
        is_allowed = self.assume(index, value)
        self.retract()
        return is_allowed

    def fixed(self) -> dict[int, int]:
        """The values that the assumptions have fixed."""
        d, values = self.engine.d, {}
        for event in range(d.events.size()):
            number = number_of(d.events[event].var)
            index = self.first_readers[number] if number < self.first_readers.size() else NONE
            while index != NONE:
                lo, hi = self.bounds(index)
                if lo == hi:
                    values[index] = lo
                index = self.next_readers[index]
        self.allowance.take(5 + len(values) // 4 + d.events.size() // 20)
        return values
