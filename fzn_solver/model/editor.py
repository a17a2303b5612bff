"""Adds variables and calls to a model that is already there."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    DEFAULT_STRENGTH,
    FLOAT,
    INT,
    OTHER,
    SET,
    VARIABLE,
    Call,
    Kind,
    Range,
    Term,
    Variable,
    bits_of,
)
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Output, Ref
from fzn_solver.standard import Any, Sequence

_LARGEST = 2**63 - 1


@cython.final
@cython.cclass
class Editor:
    """What is added gets the place `offset`, and a variable is auxiliary unless it `is_own`. An
    argument is a bool, int, float, `IntSet`, `Ref` or a list of those."""

    model = cython.declare(Model, visibility="readonly")
    offset = cython.declare(Value, visibility="public")
    codes: dict[str, int]

    def __init__(self, model: Model) -> None:
        self.model = model
        self.offset = model.goal.offset
        self.codes = {name: code for code, name in enumerate(model.predicates)}

    def add_boolean(self, is_own: bool = False) -> Ref:
        return self._add_variable(BOOL, 0, 1, is_own)

    def add_integer(self, lo: Value, hi: Value, is_own: bool = False) -> Ref:
        """The largest 64-bit integers stand for no bound."""
        ref = self._add_variable(INT, lo, hi, is_own)
        self.model.variables.back().unbounded = lo == -_LARGEST and hi == _LARGEST
        return ref

    def add_float(self, lo: float, hi: float, is_own: bool = False) -> Ref:
        return self._add_variable(FLOAT, bits_of(lo), bits_of(hi), is_own)

    def add_over(self, values: IntSet, is_set: bool, is_own: bool = False) -> Ref:
        """An integer with these values, or a set with this universe."""
        lo, hi = (values.ranges[0][0], values.ranges[-1][1]) if values else (1, 0)
        ref = self._add_variable(SET if is_set else INT, lo, hi, is_own)
        if len(values.ranges) > 1:
            members = self._encode(values)
            self.model.variables.back().first_range = members.value
            self.model.variables.back().ranges = members.size
        return ref

    def add_copy(self, other: Model, index: Index) -> Ref:
        """Of another model's variable."""
        declared = other.variables[index]
        first = declared.first_range
        declared.first_range = self.model.ranges.size()
        for at in range(first, first + declared.ranges):
            self.model.ranges.push_back(other.ranges[at])
        self.model.variables.push_back(declared)
        return Ref(self.model.variables.size() - 1)

    def add_call(self, name: str, arguments: Sequence[Any]) -> None:
        code = self.codes.get(name)
        if code is None:
            code = self.codes[name] = len(self.model.predicates)
            self.model.predicates.append(name)
        array = self._encode_all(arguments)
        first: Index = array.value
        self.model.calls.push_back(Call(self.offset, code, first, array.size, DEFAULT_STRENGTH))

    def add_output(self, name: str, shown: Any, index_sets: tuple[tuple[int, int], ...]) -> None:
        term = self._encode(shown)
        self.model.terms.push_back(term)
        self.model.outputs.append(Output(name, self.model.terms.size() - 1, index_sets))

    def set_argument(self, place: Index, position: Index, argument: Any) -> Any:
        """It becomes the call's last. Gives the one that was there, if any."""
        model, call = self.model, self.model.calls[place]
        former = model.decode(model.terms[call.first + position]) if position < call.arity else None
        last = self._encode(argument)
        model.calls[place].first, model.calls[place].arity = model.terms.size(), position + 1
        for at in range(call.first, call.first + position):
            term = model.terms[at]
            model.terms.push_back(term)
        model.terms.push_back(last)
        return former

    def drop_calls_from(self, place: Index) -> None:
        self.model.calls.resize(place)

    @cython.cfunc
    def _add_variable(self, kind: Kind, lo: Value, hi: Value, is_own: cython.bint) -> Ref:
        is_auxiliary: cython.char = not is_own
        declared = Variable(lo, hi, self.offset, 0, 0, kind, False, is_auxiliary, is_auxiliary)
        self.model.variables.push_back(declared)
        return Ref(self.model.variables.size() - 1)

    @cython.cfunc
    def _encode_all(self, members: Any) -> Term:
        first: Index = self.model.terms.size()
        place = first
        self.model.terms.resize(first + len(members))
        for member in members:
            term = self._encode(member)  # which may move the terms
            self.model.terms[place] = term
            place += 1
        return Term(ARRAY, place - first, first)

    @cython.cfunc
    def _encode(self, argument: Any) -> Term:
        kind = type(argument)
        if kind is Ref:
            return Term(VARIABLE, 0, argument[0])
        if kind is int or kind is bool:
            if not -_LARGEST <= argument <= _LARGEST:
                raise OverflowError(f"{argument} does not fit in 64 bits")
            return Term(INT if kind is int else BOOL, 0, argument)
        if kind is list:
            return self._encode_all(argument)
        if kind is float:
            return Term(FLOAT, 0, bits_of(argument))
        if kind is not IntSet:
            self.model.objects.append(argument)
            return Term(OTHER, 0, len(self.model.objects) - 1)
        for lo, hi in argument.ranges:
            self.model.ranges.push_back(Range(lo, hi))
        return Term(SET, len(argument.ranges), self.model.ranges.size() - len(argument.ranges))
