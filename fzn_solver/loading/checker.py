"""Checks solutions against the model as it was read, by the meaning of each constraint."""

from __future__ import annotations

from math import isfinite
from typing import Any

import cython
from cython.cimports.fzn_solver.loading.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.model import Model, Solution
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    FLOAT,
    SET,
    VARIABLE,
    Call,
    Kind,
    Variable,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints import registry
from fzn_solver.model.intset import IntSet

_POSTED = cython.declare(Index, registry.POSTED)
_IMPLIED = cython.declare(Index, registry.IMPLIED)


@cython.final
@cython.cclass
class Checker(Converter):
    """Only the constraints on variables that changed since the last good solution are reread."""

    signatures: list[Signature]
    values: vector[Value]
    sets: dict[int, IntSet]
    changed: vector[cython.char]
    is_primed: cython.bint

    def __init__(self, model: Model, signatures: list[Signature]) -> None:
        super().__init__(model)
        self.signatures = signatures
        self.values.resize(model.variables.size())
        self.changed.resize(model.variables.size())
        self.sets = {}
        self.is_primed = False

    def fault(self, solution: Solution) -> str | None:
        """What the solution violates, if anything."""
        model = self.model
        was_primed = self.is_primed
        self.is_primed = False
        for index in range(self.values.size()):
            value = solution.values[index]
            self.changed[index] = not was_primed or value != self.values[index]
            self.values[index] = value
            if model.variables[index].kind == SET:
                self.changed[index] |= solution.sets[index] != self.sets.get(index)
                self.sets[index] = solution.sets[index]
            if self.changed[index] and not self._is_allowed(index):
                place = model.source.place(model.variables[index].offset)
                shown = solution.value(model, index)
                return f"{place}: the value {shown} is outside the variable's domain"
        for at in range(model.calls.size()):
            call = model.calls[at]
            signature: Signature = self.signatures[at]
            if was_primed and not self._is_affected(call, signature):
                continue
            if not self._holds(call, signature):
                name = model.predicates[call.name]
                return f"{model.source.place(call.offset)}: `{name}` is violated"
        self.is_primed = True
        return None

    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        if kind == SET:
            return self.sets[index]
        if kind == FLOAT:
            return float_of(self.values[index])
        return self.values[index]

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_allowed(self, index: Index) -> cython.bint:
        declared = self.model.variables[index]
        if declared.kind == SET:
            return all(map(self.model.domain(index).__contains__, self.sets[index]))
        if declared.kind == FLOAT:
            number = float_of(self.values[index])
            for lo, hi in self.model.float_domain(index).ranges:
                if lo <= number <= hi:
                    return isfinite(number)
            return False
        return self._is_declared(declared, self.values[index])

    @cython.cfunc
    def _is_declared(self, declared: Variable, value: Value) -> cython.bint:
        lo: Index = declared.first_range
        hi: Index = lo + declared.ranges
        while lo < hi:
            middle = (lo + hi) >> 1
            if self.model.ranges[middle].hi < value:
                lo = middle + 1
            elif self.model.ranges[middle].lo > value:
                hi = middle
            else:
                return True
        return not declared.ranges and (declared.lo <= value <= declared.hi)

    @cython.cfunc
    def _is_affected(self, call: Call, signature: Signature) -> cython.bint:
        terms = self.model.terms.data()
        for at in range(call.arity):
            term = terms[call.first + at]
            if term.kind == VARIABLE and self.changed[term.value]:
                return True
            if term.kind == ARRAY and signature.variables[at]:
                for place in range(term.value, term.value + term.size):
                    if terms[place].kind == VARIABLE and self.changed[terms[place].value]:
                        return True
        return False

    @cython.cfunc
    @cython.exceptval(-1)
    def _holds(self, call: Call, signature: Signature) -> cython.bint:
        if signature.context == _POSTED:
            holds = signature.constraint.meaning(*self.convert(call, signature, call.arity))
            return holds is None or bool(holds)
        truth = self.argument(call, signature, call.arity - 1)
        if signature.context == _IMPLIED and not truth:
            return True
        holds = signature.constraint.meaning(*self.convert(call, signature, call.arity - 1))
        return holds is None or bool(holds) == bool(truth)
