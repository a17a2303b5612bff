"""A model as flat arrays of the records in `terms.pxd`, and a solution to it."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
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
    bits_of,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.budget.steps import paced
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import FloatSet, Goal, InputError, Output, Ref
from fzn_solver.model.source import Source
from fzn_solver.standard import TYPE_CHECKING, Any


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

    def keeping(self, places: list[int]) -> Model:
        """A copy with only these constraints."""
        model = Model()
        model.variables = self.variables
        model.terms = self.terms
        model.ranges = self.ranges
        model.predicates, model.objects = list(self.predicates), list(self.objects)
        model.outputs = list(self.outputs)
        model.goal, model.source = self.goal, self.source
        for at in places:
            model.calls.push_back(self.calls[at])
        return model

    def __reduce__(self) -> tuple[Any, ...]:
        """For a worker of the same build."""
        arrays = (
            _pack(self.variables.data(), self.variables.size() * cython.sizeof(Variable)),
            _pack(self.terms.data(), self.terms.size() * cython.sizeof(Term)),
            _pack(self.ranges.data(), self.ranges.size() * cython.sizeof(Range)),
            _pack(self.calls.data(), self.calls.size() * cython.sizeof(Call)),
        )
        rest = self.predicates, self.objects, self.outputs, self.goal, self.source
        return Model, (), (arrays, rest)

    def __setstate__(self, state: Any) -> None:
        variables, terms, ranges, calls = state[0]
        self.predicates, self.objects, self.outputs, self.goal, self.source = state[1]
        self.variables.resize(len(variables) // cython.sizeof(Variable))
        self.terms.resize(len(terms) // cython.sizeof(Term))
        self.ranges.resize(len(ranges) // cython.sizeof(Range))
        self.calls.resize(len(calls) // cython.sizeof(Call))
        _unpack(variables, self.variables.data())
        _unpack(terms, self.terms.data())
        _unpack(ranges, self.ranges.data())
        _unpack(calls, self.calls.data())

    @property
    def term_count(self) -> int:
        return self.terms.size()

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

    def variable_offset(self, index: Index) -> int:
        _check_index(index, self.variables.size())
        return self.variables[index].offset

    def constraint_offset(self, index: Index) -> int:
        _check_index(index, self.calls.size())
        return self.calls[index].offset

    def constraint_name(self, index: Index) -> str:
        spend(10)
        _check_index(index, self.calls.size())
        return self.predicates[self.calls[index].name]

    def is_defined(self, index: Index) -> bool:
        """Whether MiniZinc marked the variable as a function of others."""
        spend(10)
        _check_index(index, self.variables.size())
        return bool(self.variables[index].defined)

    def free_result(self, at: Index) -> int | None:
        """The call's last argument, if that is an introduced variable with the values 0 and 1."""
        _check_index(at, self.calls.size())
        term = self.terms[self.calls[at].first + self.calls[at].arity - 1]
        if term.kind != VARIABLE:
            return None
        x = self.variables[term.value]
        return term.value if x.introduced and x.kind <= INT and (x.lo, x.hi) == (0, 1) else None

    def is_unbounded(self, index: Index) -> bool:
        """Whether it was declared without a domain."""
        _check_index(index, self.variables.size())
        return bool(self.variables[index].unbounded)

    def has_floats(self, first: Index = 0) -> bool:
        """Among the variables from that one on."""
        count: Index = 0
        for at in range(first, self.variables.size()):
            count += self.variables[at].kind == FLOAT
        return count > 0

    def set_variables(self) -> list[int]:
        return [at for at in range(self.variables.size()) if self.variables[at].kind == SET]

    def calls_of(self, name: str) -> list[int]:
        """The places of the constraints of that name."""
        spend(self.calls.size() // 4)
        code: Index = self.predicates.index(name) if name in self.predicates else -1
        return [at for at in range(self.calls.size()) if self.calls[at].name == code]

    def domain(self, index: Index) -> IntSet:
        """Every 64-bit integer if the variable is unbounded; the universe of a set variable."""
        _check_index(index, self.variables.size())
        variable = self.variables[index]
        if variable.ranges:
            return self.int_set(variable.first_range, variable.ranges)
        return IntSet.between(variable.lo, variable.hi)

    def float_domain(self, index: Index) -> FloatSet:
        _check_index(index, self.variables.size())
        variable = self.variables[index]
        if variable.unbounded:
            return FloatSet(((float("-inf"), float("inf")),))
        bits = self.domain(index).ranges if variable.ranges else [(variable.lo, variable.hi)]
        ranges = [(float_of(lo), float_of(hi)) for lo, hi in paced(bits)]
        return FloatSet(tuple([(lo, hi) for lo, hi in paced(ranges) if lo <= hi]))

    def type_of(self, index: Index) -> str:
        """The type of a variable's values, as FlatZinc spells it."""
        spend(20)
        _check_index(index, self.variables.size())
        kind = self.variables[index].kind
        return {BOOL: "bool", INT: "int", FLOAT: "float", SET: "set of int"}[kind]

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
        spend(5)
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
        pairs = []
        for i in range(count):
            spend(10)
            pairs.append((ranges[i].lo, ranges[i].hi))
        return IntSet(pairs)


@cython.cclass
class Solution:
    """A value for each variable of a model: a float's is its bits, and a set's is in `sets`."""

    if TYPE_CHECKING:
        values: vector[Value]
        sets: dict[int, IntSet]
        objective: float | None

    def __init__(self, values: list[int], objective: float | None = None) -> None:
        self.sets = {}
        for value in values:
            self.values.push_back(value)
        self.objective = objective

    def __getitem__(self, index: Index) -> int:
        _check_index(index, self.values.size())
        return self.values[index]

    def value(self, model: Model, index: Index) -> bool | int | float | IntSet:
        spend(5)
        value = self[index]
        kind = model.variables[index].kind
        if kind == SET:
            return self.sets[index]
        if kind == FLOAT:
            return float_of(value)
        return bool(value) if kind == BOOL else value

    def __len__(self) -> int:
        return self.values.size()

    def __bool__(self) -> bool:
        return True

    def resized(self, count: Index) -> Solution:
        """A copy for the first so many variables. Any new ones are 0."""
        other = Solution([], self.objective)
        other.values = self.values
        other.values.resize(count)
        other.sets = dict(self.sets)
        return other

    def assign(self, index: Index, value: bool | int | float | IntSet) -> None:
        _check_index(index, self.values.size())
        if isinstance(value, IntSet):
            self.sets[index] = value
        else:
            self.values[index] = bits_of(value) if isinstance(value, float) else value


@cython.cfunc
def _check_index(index: Index, size: Index) -> None:
    if not 0 <= index < size:
        raise IndexError(index)


@cython.cfunc
def _pack(records: cython.p_void, size: cython.Py_ssize_t) -> bytes:
    characters: Any = cython.cast(cython.p_char, records)[:size] if size else b""
    return bytes(characters)


@cython.cfunc
def _unpack(packed: bytes, records: cython.p_void) -> cython.void:
    characters = cython.cast(cython.p_char, records)
    for at in range(len(packed)):
        characters[at] = packed[at]
