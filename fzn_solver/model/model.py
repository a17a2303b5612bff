"""A model as flat arrays of the records in `terms.pxd`, and a solution to it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    SET,
    VARIABLE,
    Call,
    Range,
    Term,
    Variable,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Goal, InputError, Output, Ref
from fzn_solver.model.source import Source


@cython.cclass
class Model:
    """The methods give Python's view of the records; compiled code reads them directly."""

    if TYPE_CHECKING:
        variables: vector[Variable]
        terms: vector[Term]
        ranges: vector[Range]
        calls: vector[Call]
        predicates: list[str]
        objects: list[object]
        outputs: list[Output]
        goal: Goal
        source: Source

    def __init__(self) -> None:
        self.predicates = []
        self.objects = []
        self.outputs = []
        self.goal = Goal("satisfy")
        self.source = Source("<model>")

    def error(self, offset: int, message: str) -> InputError:
        return self.source.error(offset, message)

    @property
    def variable_count(self) -> int:
        return self.variables.size()

    @property
    def constraint_count(self) -> int:
        return self.calls.size()

    def variable_name(self, index: Index) -> str:
        _check_index(index, self.variables.size())
        offset = self.variables[index].offset
        name = self.source.name_at(offset) or f"variable {index + 1}"
        # The elements of an array that was declared without values share its offset.
        first = index
        while first > 0 and self.variables[first - 1].offset == offset:
            first -= 1
        followed = index + 1 < self.variables.size() and self.variables[index + 1].offset == offset
        return f"{name}[{index - first + 1}]" if first < index or followed else name

    def domain(self, index: Index) -> IntSet:
        """Every 64-bit integer if the variable is unbounded; the universe of a set variable."""
        _check_index(index, self.variables.size())
        variable = self.variables[index]
        if variable.ranges:
            return self.int_set(variable.first_range, variable.ranges)
        return IntSet.between(variable.lo, variable.hi)

    def variable(self, index: Index) -> Variable:
        """From Python, a dictionary of the record's fields."""
        _check_index(index, self.variables.size())
        return self.variables[index]

    def call(self, index: Index) -> Call:
        """From Python, a dictionary of the record's fields."""
        _check_index(index, self.calls.size())
        return self.calls[index]

    def constraint(self, index: Index) -> tuple[str, list[object]]:
        """The name and the arguments."""
        _check_index(index, self.calls.size())
        call = self.calls[index]
        arguments = [self.decode(self.terms[call.first + i]) for i in range(call.arity)]
        return self.predicates[call.name], arguments

    def term(self, index: Index) -> object:
        """A bool, int, float, `IntSet`, `Ref`, one of `objects`, or a list of those."""
        _check_index(index, self.terms.size())
        return self.decode(self.terms[index])

    @cython.cfunc
    def decode(self, term: Term) -> object:
        if term.kind == BOOL:
            return bool(term.value)
        if term.kind == INT:
            return term.value
        if term.kind == FLOAT:
            return float_of(term.value)
        if term.kind == SET:
            return self.int_set(term.value, term.size)
        if term.kind == VARIABLE:
            return Ref(term.value)
        if term.kind == ARRAY:
            return [self.decode(self.terms[term.value + i]) for i in range(term.size)]
        return self.objects[term.value]

    @cython.cfunc
    def int_set(self, first: Value, count: Index) -> IntSet:
        ranges = self.ranges.data() + first
        return IntSet([(ranges[i].lo, ranges[i].hi) for i in range(count)])


@cython.cclass
class Solution:
    """A value for each variable of a model."""

    if TYPE_CHECKING:
        values: vector[Value]
        objective: int | None

    def __init__(self, values: list[int], objective: int | None = None) -> None:
        for value in values:
            self.values.push_back(value)
        self.objective = objective

    def __getitem__(self, index: Index) -> int:
        _check_index(index, self.values.size())
        return self.values[index]


@cython.cfunc
def _check_index(index: Index, size: Index) -> None:
    if not 0 <= index < size:
        raise IndexError(index)
