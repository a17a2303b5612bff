"""Checks solutions against the model as it was read, by the meaning of each constraint.

The commonest meanings are also spelt here in C, straight on the model's terms, because listing
solutions would otherwise spend its time building lists. They share no code with any filter.
"""

from __future__ import annotations

from math import isfinite

import cython
from cython.cimports.fzn_solver.budget.steps import announce, owe, spend
from cython.cimports.fzn_solver.constraints.arguments import Converter, Signature
from cython.cimports.fzn_solver.model.model import Model, Solution
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    FLOAT,
    SET,
    VARIABLE,
    Call,
    Kind,
    Term,
    Variable,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, Wide, sort, vector, wide

from fzn_solver.constraints import registry
from fzn_solver.model.intset import IntSet
from fzn_solver.standard import Any, Iterable

_POSTED = cython.declare(Index, registry.POSTED)
_IMPLIED = cython.declare(Index, registry.IMPLIED)

# How a meaning is read in C: a shape, plus the signs of left - right that it accepts.
_UNKNOWN = cython.declare(Index, -1)  # also a verdict: the meaning itself must be asked
_BELOW = cython.declare(Index, 1)
_EQUAL = cython.declare(Index, 2)
_ABOVE = cython.declare(Index, 4)
_PAIR = cython.declare(Index, 8)
_SUM = cython.declare(Index, 16)
_CLAUSE = cython.declare(Index, 32)
_DISTINCT = cython.declare(Index, 64)
_READINGS = {
    "int_eq": _PAIR | _EQUAL,
    "int_ne": _PAIR | _BELOW | _ABOVE,
    "int_le": _PAIR | _BELOW | _EQUAL,
    "int_lt": _PAIR | _BELOW,
    "bool_eq": _PAIR | _EQUAL,
    "bool2int": _PAIR | _EQUAL,
    "int_lin_eq": _SUM | _EQUAL,
    "int_lin_ne": _SUM | _BELOW | _ABOVE,
    "int_lin_le": _SUM | _BELOW | _EQUAL,
    "bool_clause": _CLAUSE,
    "fzn_all_different_int": _DISTINCT,
}
_LARGEST_COEFFICIENT = cython.declare(Value, 0x7FFFFFFF)  # so that no sum passes 128 bits


@cython.final
@cython.cclass
class Checker(Converter):
    """Only the constraints on variables that changed since the last good solution are reread.

    The model and the list of signatures may grow. A call whose signature is None is taken back.
    """

    signatures: list[Signature | None]
    values: vector[Value]
    sets: dict[int, IntSet]
    changed: vector[cython.char]
    primed: Index  # the calls that `values` are known to satisfy
    known: Index  # those that `readings` covers
    readings: vector[Index]  # by predicate
    scratch: vector[Value]

    def __init__(self, model: Model, signatures: list[Any]) -> None:
        super().__init__(model)
        self.signatures = signatures
        self.sets = {}
        self.primed = self.known = 0
        self._catch_up()

    @cython.cfunc
    def _catch_up(self) -> None:
        model = self.model
        announce((model.variables.size() - self.values.size()) * cython.sizeof(Value))
        self.values.reserve(model.variables.size())
        self.changed.resize(model.variables.size())
        self.readings.resize(len(model.predicates), _UNKNOWN)
        for at in range(self.known, model.calls.size()):
            spend(1)
            signature: Signature | None = self.signatures[at]
            if signature is not None and self.readings[model.calls[at].name] == _UNKNOWN:
                self.readings[model.calls[at].name] = _READINGS.get(signature.constraint.name, 0)
        self.known = model.calls.size()

    def fault(self, solution: Solution) -> str | None:
        """What the solution violates, if anything."""
        model, primed = self.model, self.primed
        self.primed = 0
        stray = self._read(solution)
        if stray != _UNKNOWN:
            place = model.source.place(model.variables[stray].offset)
            shown = solution.value(model, stray)
            return f"{place}: the value {shown} is outside the variable's domain"
        for at in range(model.calls.size()):
            if self._is_violated(at, at < primed):
                call = model.calls[at]
                name = model.predicates[call.name]
                return f"{model.source.place(call.offset)}: `{name}` is violated"
        self.primed = model.calls.size()
        return None

    def violated(self, solution: Solution, places: Iterable[int]) -> list[int] | None:
        """Those among these calls; None if a value is outside its domain."""
        self.primed = 0
        if self._read(solution) != _UNKNOWN:
            return None
        return [at for at in places if self._is_violated(at, False)]

    @cython.cfunc
    @cython.exceptval(-2)
    def _read(self, solution: Solution) -> Index:
        """Takes the values in, up to the first variable whose domain lacks its own."""
        self._catch_up()
        model = self.model
        for index in range(model.variables.size()):
            if not ~index & 255:
                spend(256)
            value = solution.values[index]
            is_new: cython.bint = index == self.values.size()
            self.changed[index] = is_new or value != self.values[index]
            if model.variables[index].kind == SET:
                self.changed[index] |= solution.sets[index] != self.sets.get(index)
            if self.changed[index]:
                if not self._is_allowed(index, solution):
                    return index
                if is_new:
                    self.values.push_back(0)
                self.values[index] = value
                if model.variables[index].kind == SET:
                    self.sets[index] = solution.sets[index]
        return _UNKNOWN

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def _is_violated(self, at: Index, has_held: cython.bint) -> cython.bint:
        signature: Signature | None = self.signatures[at]
        spend(1)
        if signature is None:
            return False
        call = self.model.calls[at]
        verdict = self._verdict(call, signature.context)
        if verdict == _UNKNOWN:
            is_settled = has_held and not self._is_affected(call, signature)
            return not is_settled and not self._holds(call, signature)
        return not verdict

    @cython.cfunc
    def variable(self, index: Index, kind: Kind) -> Any:
        if kind == SET:
            return self.sets[index]
        if kind == FLOAT:
            return float_of(self.values[index])
        return self.values[index]

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_allowed(self, index: Index, solution: Solution) -> cython.bint:
        declared = self.model.variables[index]
        if declared.kind == SET:
            universe = self.model.domain(index)
            return bool(declared.unbounded) or all(map(universe.__contains__, solution.sets[index]))
        if declared.kind == FLOAT:
            number = float_of(solution.values[index])
            for lo, hi in self.model.float_domain(index).ranges:
                if lo <= number <= hi:
                    return isfinite(number)
            return False
        return self._is_declared(declared, solution.values[index])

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
                owe(term.size)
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

    @cython.cfunc
    def _verdict(self, call: Call, context: Index) -> Index:
        """As `_holds`, for a call that can be read in C."""
        reading = self.readings[call.name]
        terms = self.model.terms.data() + call.first
        arity: Index = call.arity if context == _POSTED else call.arity - 1
        holds: Index = _UNKNOWN
        if reading & _PAIR and arity == 2:
            holds = _accepts(reading, wide(self._number(terms[0])) - self._number(terms[1]))
        elif reading & _SUM and arity == 3 and terms[0].kind == terms[1].kind == ARRAY:
            holds = self._compare_sum(reading, terms)
        elif reading & _CLAUSE and arity == 2 and terms[0].kind == terms[1].kind == ARRAY:
            holds = self._has(terms[0], 1) | self._has(terms[1], 0)
        elif reading & _DISTINCT and arity == 1 and terms[0].kind == ARRAY:
            holds = self._are_distinct(terms[0])
        if holds == _UNKNOWN or context == _POSTED:
            return holds
        truth = self._number(terms[arity])
        if truth == holds or (context == _IMPLIED and not truth):
            return 1
        return 0

    @cython.cfunc
    @cython.inline
    def _number(self, term: Term) -> Value:
        """Loading has checked the types."""
        return self.values[term.value] if term.kind == VARIABLE else term.value

    @cython.cfunc
    def _compare_sum(self, reading: Index, terms: cython.pointer[Term]) -> Index:
        if terms[0].size != terms[1].size:
            return _UNKNOWN
        owe(terms[0].size)
        coefficients = self.model.terms.data() + terms[0].value
        members = self.model.terms.data() + terms[1].value
        excess: Wide = -wide(terms[2].value)
        for at in range(terms[0].size):
            if not -_LARGEST_COEFFICIENT <= coefficients[at].value <= _LARGEST_COEFFICIENT:
                return _UNKNOWN
            excess += wide(coefficients[at].value) * self._number(members[at])
        return _accepts(reading, excess)

    @cython.cfunc
    def _has(self, array: Term, value: Value) -> Index:
        owe(array.size)
        for place in range(array.value, array.value + array.size):
            if self._number(self.model.terms[place]) == value:
                return 1
        return 0

    @cython.cfunc
    def _are_distinct(self, array: Term) -> Index:
        owe(4 * array.size)
        self.scratch.clear()
        for place in range(array.value, array.value + array.size):
            self.scratch.push_back(self._number(self.model.terms[place]))
        sort(self.scratch.begin(), self.scratch.end())
        for at in range(1, array.size):
            if self.scratch[at - 1] == self.scratch[at]:
                return 0
        return 1


@cython.cfunc
@cython.inline
def _accepts(reading: Index, difference: Wide) -> Index:
    sign = _BELOW if difference < 0 else _ABOVE if difference > 0 else _EQUAL
    return 1 if reading & sign else 0
