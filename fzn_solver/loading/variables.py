"""Maps the normalised model's variables to the engine's.

Only a representative has one of its own. A Boolean is a literal that is made as late as possible,
so that a test or a reified constraint can supply it.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.arguments import Converter
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import FALSE, NONE, TRUE, Lit, Var
from cython.cimports.fzn_solver.model.forms import (
    AFFINE,
    ALWAYS,
    ELIMINATED,
    EQUALS,
    ITSELF,
    Literal,
    is_negative,
    positive,
    variable_of,
)
from cython.cimports.fzn_solver.model.model import Model, Solution
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import BOOL, FLOAT, INT, SET, Kind, bits_of, float_of
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector

from fzn_solver.constraints.definition import ArgumentError
from fzn_solver.presolve.postsolve import postsolve
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.floats.variables import Floats
    from fzn_solver.constraints.sets.variable import SetVar
    from fzn_solver.model.intset import IntSet
    from fzn_solver.model.structure import Operand


class Variables:
    if TYPE_CHECKING:
        model: NormalModel
        handles: vector[Index]  # of representatives: a Boolean's literal, or else a variable

    def __init__(self, model: NormalModel, p: Poster) -> None:
        self.model = model
        self.p = p
        self.sets: dict[int, SetVar] = {}
        self.floats: Floats | None = None
        self.handles.assign(model.variables.size(), NONE)

    def make_numbers_and_sets(self) -> cython.void:
        model = self.model
        for index in range(model.variables.size()):
            declared = model.variables[index]
            if declared.kind == INT and model.views[index].kind == ITSELF:
                spend(10)
                self.handles[index] = self.p.d.new_var(declared.lo, declared.hi)
                if declared.ranges:
                    self.p.restrict(self.handles[index], model.domain(index))
        for index in range(model.variables.size()):
            if model.variables[index].kind == FLOAT:
                spend(100)
                self.handles[index] = self._new_float(index)
            elif model.variables[index].kind == SET:
                self.sets[index] = _set_class().declare(self.p, model.universes[index])

    def _new_float(self, index: Index) -> Var:
        floats = self.float_family()
        domain = self.model.float_domain(index)
        if not domain.ranges:
            self.p.fail()
            return floats.constant(0.0)
        x = floats.declare(domain.ranges[0][0], domain.ranges[-1][1])
        if len(domain.ranges) > 1:
            floats.restrict(x, domain)
        return x

    def float_family(self) -> Floats:
        if self.floats is None:
            from fzn_solver.constraints.floats.variables import Floats

            self.floats = Floats.of(self.p)
        return self.floats

    def make_booleans(self) -> cython.void:
        """The literals that nothing has asked for."""
        for index in range(self.handles.size()):
            kind = self.model.views[index].kind
            if self.model.variables[index].kind == BOOL and kind != AFFINE and kind != ELIMINATED:
                self._truth(index)

    def bind(self, literal: Literal, lit: Lit) -> cython.void:
        literal = self.model.find_literal(literal)
        index = variable_of(literal)
        if literal >= 0 and self.handles[index] == NONE and self.model.views[index].kind == ITSELF:
            self.handles[index] = lit ^ is_negative(literal)
        else:
            self.p.same(self.lit(literal), lit)

    def lit(self, literal: Literal) -> Lit:
        literal = self.model.find_literal(literal)
        if literal < 0:
            return TRUE if literal == ALWAYS else FALSE
        return self._truth(variable_of(literal)) ^ is_negative(literal)

    def _truth(self, index: Index) -> Lit:
        """Of a representative with the values 0 and 1."""
        declared = cython.address(self.model.variables[index])
        if declared.kind == INT:
            return self.p.d.ge_lit(self.handles[index], 1)
        if self.handles[index] == NONE:
            spend(10)
            view = self.model.views[index]
            lit: Lit = TRUE if declared.lo else FALSE
            if view.kind != ITSELF:
                x = self.handles[view.source]
                lit = (
                    self.p.eq(x, view.offset) if view.kind == EQUALS else self.p.ge(x, view.offset)
                )
                lit ^= view.scale < 0
            elif declared.lo < declared.hi:
                lit = self.p.d.new_lit()
            self.handles[index] = lit
        return self.handles[index]

    def var(self, index: Index) -> Var:
        """Of a variable that the engine holds."""
        view = self.model.find(index)
        if self.model.variables[view.source].kind != BOOL:
            return self.handles[view.source] ^ (view.scale < 0)
        if view.offset:
            return self.p.as_var(self._truth(view.source) ^ 1)
        return self.p.as_var(self._truth(view.source)) ^ (view.scale < 0)

    def value_by(self, value: Callable[[Var], int], index: Index) -> int:
        """Of a variable that the engine holds, given the values of the engine's. Unlike `var`, it
        makes no variable, which an earlier solution would not know."""
        view = self.model.find(index)
        if self.model.variables[view.source].kind != BOOL:
            return value(self.var(index))
        atom = self.p.d.atoms[self._truth(view.source)]
        return view.scale * (value(atom.var) >= atom.value) + view.offset

    def var_of(self, operand: Operand) -> Var:
        """Of a constant or a direct view."""
        scale, index, offset = operand
        if not scale:
            return self.p.constant(offset)
        return self.p.as_var(self._truth(index) ^ 1) if offset else self.var(index) ^ (scale < 0)

    def discrete(self, index: Index) -> list[Var]:
        """The engine's variables that fix one of the model's; none for a float."""
        kind = self.model.variables[index].kind
        if kind == SET:
            return [self.p.as_var(lit) for lit in self.sets[index].members.values()]
        return [self.var(index)] if kind != FLOAT and self.model.is_held(index) else []

    def decisions(self) -> list[Var]:
        """The discrete variables that the modeller wrote, and no constraint defines."""
        found = []
        for index in range(self.handles.size()):
            declared = self.model.variables[index]
            if not declared.introduced and not declared.defined:
                spend(10)
                root = self.model.find(index).source
                if self.model.variables[root].kind == BOOL:
                    found.append(self.p.d.atoms[self._truth(root)].var)
                else:
                    found += self.discrete(root)
        return found

    def outputs(self) -> list[Var]:
        """The engine's unsigned variables that fix the outputs, `loose_floats` aside."""
        found = []
        for index in self.model.shown():
            found += self.discrete(index)
            if self.floats is not None and self.model.variables[index].kind == FLOAT:
                if (shadow := self.floats.shadows.get(self.var(index))) is not None:
                    found.append(shadow.integer)
        return [x & ~1 for x in found]

    def loose_floats(self) -> list[int]:
        """The float outputs that are neither fixed nor a fraction of an integer."""
        if self.floats is None:
            return []
        shown = [
            x for x in dict.fromkeys(self.model.shown()) if self.model.variables[x].kind == FLOAT
        ]
        tied = self.floats.shadows
        return [x for x in shown if self.var(x) not in tied and not self.p.is_fixed(self.var(x))]

    def solution(self, float_value: Callable[[Var], float] | None = None) -> Solution:
        """Of the model as read, now that the engine's discrete variables are fixed."""
        d = self.p.d
        solution = Solution([])
        solution.values.resize(self.handles.size())
        for index in range(self.handles.size()):
            handle = self.handles[index]
            kind = self.model.variables[index].kind
            if kind == SET:
                solution.sets[index] = self.sets[index].value(self.p)
            elif handle != NONE and kind != FLOAT:
                solution.values[index] = d.is_true(handle) if kind == BOOL else d.lb(handle)
            elif handle != NONE and float_value is not None:
                solution.values[index] = bits_of(float_value(handle))
        postsolve(self.model, solution)
        return solution


class Arguments(Converter):
    """Turns the terms of a model's calls into what posting takes."""

    def __init__(self, model: Model, variables: Variables) -> None:
        super().__init__(model)
        self.variables = variables

    def variable(self, index: Index, kind: Kind) -> Any:
        if kind == SET:
            return self.variables.sets[index]
        return self.variables.lit(positive(index)) if kind == BOOL else self.variables.var(index)

    def constant(self, value: Value, kind: Kind) -> Any:
        if kind == BOOL:
            return TRUE if value else FALSE
        if kind == FLOAT:
            return self.variables.float_family().constant(float_of(value))
        if narrow(value) != value:
            raise ArgumentError(f"{value} cannot stand for a variable: its negation needs 65 bits")
        return self.variables.p.constant(value)

    def constant_set(self, members: IntSet) -> Any:
        return _set_class().constant(members)


def _set_class() -> type[SetVar]:
    from fzn_solver.constraints.sets.variable import SetVar

    return SetVar
