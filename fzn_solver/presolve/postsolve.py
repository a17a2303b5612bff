"""Gives each variable that presolve has removed its value, from the call that defined it."""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.fzn_solver.budget.steps import owe, spend
from cython.cimports.fzn_solver.constraints.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.model import Solution
from cython.cimports.fzn_solver.model.terms import ARRAY, SET, VARIABLE, Call, Kind, Term
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.presolve.draft import Draft
from cython.cimports.fzn_solver.presolve.shapes import (
    CONVERSION,
    EQUAL,
    IMPLIED,
    MAXIMUM,
    POSTED,
    REIFIED,
    Definition,
)

from fzn_solver.constraints.registry import Lookup

_NONE = cython.declare(Index, -1)


@cython.final
@cython.cclass
class Postsolve(Converter):
    """Turns a solution of the presolved model into one of the original."""

    definitions: vector[Definition]
    lookup: Lookup
    signatures: dict[Index, Signature]
    solution: Solution

    def __init__(self, draft: Draft, lookup: Lookup) -> None:
        super().__init__(draft.model)
        self.lookup = lookup
        self.definitions = draft.definitions
        self.signatures = {}

    def __len__(self) -> int:
        return self.definitions.size()

    def restore(self, solution: Solution) -> None:
        self.solution = solution
        for at in range(self.definitions.size() - 1, -1, -1):
            spend(2)
            definition = self.definitions[at]
            solution.values[definition.variable] = self._evaluate(definition)

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def _evaluate(self, definition: Definition) -> Value:
        call, role = definition.call, definition.role
        if definition.source != _NONE:
            return self.solution.values[definition.source]
        if role.context == IMPLIED:
            return 0
        if role.shape == CONVERSION:
            return self._value(self.model.terms[call.first])
        if role.shape == EQUAL and role.context == POSTED:
            return self._solve(call, definition.variable)
        key: Index = call.name * 4 + call.arity - 1
        if key not in self.signatures:
            form = self.lookup(self.model.predicates[call.name])[call.arity]
            self.signatures[key] = Signature(form)
        signature: Signature = self.signatures[key]
        arguments = self.convert(call, signature, role.operands)
        if role.context == REIFIED:
            return bool(signature.constraint.meaning(*arguments))
        operands = arguments[1] if role.operands == 2 else arguments[:2]
        extremum: Value = max(operands) if role.shape == MAXIMUM else min(operands)
        return extremum

    @cython.cfunc
    def _solve(self, call: Call, index: Index) -> Value:
        """The variable's coefficient in the equation is 1 or -1."""
        terms = self.model.terms.data()
        weights, xs = terms[call.first], terms[call.first + 1]
        if weights.kind != ARRAY:
            is_first: cython.bint = weights.kind == VARIABLE and weights.value == index
            return self._value(xs if is_first else weights)
        rest = terms[call.first + 2].value
        sign: Value = 0
        owe(xs.size)
        for at in range(xs.size):
            x = terms[xs.value + at]
            if x.kind == VARIABLE and x.value == index:
                sign += terms[weights.value + at].value
            else:
                rest -= terms[weights.value + at].value * self._value(x)
        return sign * rest

    @cython.cfunc
    def _value(self, term: Term) -> Value:
        return self.solution.values[term.value] if term.kind == VARIABLE else term.value

    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        return self.solution.sets[index] if kind == SET else self.solution.values[index]
