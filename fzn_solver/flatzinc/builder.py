"""What items mean: adds their syntax trees to a model, whichever parser wrote them."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.flatzinc.domains import Domain
from cython.cimports.fzn_solver.flatzinc.expressions import Scope
from cython.cimports.fzn_solver.flatzinc.symbols import Symbols
from cython.cimports.fzn_solver.flatzinc.syntax import (
    ANN_TYPE,
    BOOL_TYPE,
    BRACES,
    CALL,
    CONSTRAINT,
    DECLARATION,
    FLOAT_TYPE,
    INT_TYPE,
    INTEGER,
    LIST,
    NAME,
    NOTHING,
    RANGE,
    SET_TYPE,
    SOLVE,
    UNION,
    VAR_TYPE,
    Node,
    Text,
    Word,
    after,
    spells,
    text_of,
)
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    BOUNDS_STRENGTH,
    DEFAULT_STRENGTH,
    DOMAIN_STRENGTH,
    FLOAT,
    INT,
    OTHER,
    SET,
    VALUE_STRENGTH,
    VARIABLE,
    Call,
    Kind,
    Range,
    Strength,
    Term,
    Variable,
    bits_of,
)
from cython.cimports.fzn_solver.native import Index, Value

from fzn_solver.budget.steps import paced
from fzn_solver.flatzinc.faults import Fault
from fzn_solver.model.items import Annotation, Goal, Output
from fzn_solver.standard import TYPE_CHECKING, Any

_LARGEST = cython.declare(Value, 2**63 - 1)
_INFINITY = cython.declare(cython.double, float("inf"))
# A few short lines could otherwise ask for any amount of memory.
_MAX_NEW_VARIABLES = cython.declare(Value, 10_000_000)
_KIND_NAMES = {
    BOOL: "a Boolean",
    INT: "an integer",
    FLOAT: "a float",
    SET: "a set of integers",
    ARRAY: "an array",
    OTHER: "a string, an annotation or a set of floats",
}


@cython.cclass
class Builder:
    """An item that raises `UnknownName` has had no effect, and can be added again later."""

    if TYPE_CHECKING:
        model: Model
        text: Text
        scope: Scope
        predicates: Symbols
        kind: Kind
        is_variable: bool
        has_domain: bool
        domain: Domain

    def __init__(self, model: Model, data: bytes) -> None:
        """The caller keeps `data` alive."""
        self.model = model
        self.text = text_of(data)
        self.scope = Scope(model, data)
        self.predicates = Symbols(data)
        self.domain = Domain(model)

    @cython.cfunc
    @cython.exceptval(check=True)
    def add(self, item: cython.pointer[Node]) -> cython.void:
        if item.tag == CONSTRAINT:
            self.constrain(item + 1)
        elif item.tag == DECLARATION:
            self.declare(item)
        elif item.tag == SOLVE:
            self.solve(item)

    @cython.cfunc
    @cython.exceptval(check=True)
    def constrain(self, call: cython.pointer[Node]) -> cython.void:
        model = self.model
        first = model.terms.size()
        arity: Index = call.value - 1
        # The arguments are consecutive, so the elements of array literals go behind them.
        for _ in range(arity):
            model.terms.push_back(Term(INT, 0, 0))
        argument = call + 2
        for i in range(arity):
            spend(1)
            term = self.scope.term(argument)
            model.terms[first + i] = term
            argument = after(argument)
        name = self.predicates.number(call + 1)
        if name == len(model.predicates):
            model.predicates.append(self.scope.spelling(call + 1))
        model.calls.push_back(Call(call.offset, name, first, arity, self.strength(after(call))))

    @cython.cfunc
    def strength(self, annotations: cython.pointer[Node]) -> Strength:
        """The strongest that is asked for, since annotations have no order."""
        strength: Strength = DEFAULT_STRENGTH
        note = annotations + 1
        for _ in range(annotations.value):
            if self.is_word(note, b"domain") or self.is_word(note, b"domain_propagation"):
                return DOMAIN_STRENGTH
            if (
                self.is_word(note, b"bounds")
                or self.is_word(note, b"bounds_propagation")
                or self.is_word(note, b"boundsZ")
                or self.is_word(note, b"boundsR")
                or self.is_word(note, b"boundsD")
            ):
                strength = BOUNDS_STRENGTH
            elif strength == DEFAULT_STRENGTH and self.is_word(note, b"value_propagation"):
                strength = VALUE_STRENGTH
            note = after(note)
        return strength

    @cython.cfunc
    @cython.exceptval(check=True)
    def solve(self, item: cython.pointer[Node]) -> cython.void:
        method = after(item + 1)
        annotations = []
        note = item + 2
        while note != method:
            spend(10)
            value = self.scope.annotation(note)
            for member in paced(value) if isinstance(value, list) else [value]:
                if isinstance(member, Annotation):
                    annotations.append(member)
                elif not isinstance(member, str):
                    raise Fault(note.offset, "expected an annotation, found a value")
            note = after(note)
        objective: Any = None
        if not self.is_word(method, b"satisfy"):
            term = self.scope.term(method + 1)
            kind = self.kind_of(term)
            if kind not in (BOOL, INT, FLOAT):
                message = f"the objective must be a number, not {_KIND_NAMES[kind]}"
                raise Fault(method[1].offset, message)
            objective = self.model.decode(term)
        spelling: Any = self.scope.spelling(method)
        self.model.goal = Goal(spelling, objective, tuple(annotations), item.offset)

    @cython.cfunc
    @cython.exceptval(check=True)
    def declare(self, item: cython.pointer[Node]) -> cython.void:
        declared = after(item + 1)
        name = after(declared)
        source = after(name + 1)
        length = self.array_length(item + 1)
        self.read_type(declared)
        if source.tag == NOTHING and source.offset == 0:
            value = self.new_variables(name, length)
        else:
            if declared.tag == ANN_TYPE:
                value = self.annotation_value(source)
            else:
                value = self.scope.term(source)
            if length < 0:
                value = self.assign(name, value, source.offset)
            else:
                value = self.assign_array(name, length, value, source)
        self.scope.define(name, value)
        self.add_output(name, value)

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def array_length(self, index_set: cython.pointer[Node]) -> Value:
        """-1 for a scalar."""
        if index_set.tag == NOTHING:
            return -1
        if index_set[1].tag != INTEGER or index_set[2].tag != INTEGER or index_set[1].value != 1:
            raise Fault(index_set.offset, "the index set of an array must be 1..n")
        return max(index_set[2].value, 0)

    @cython.cfunc
    @cython.exceptval(check=True)
    def read_type(self, node: cython.pointer[Node]) -> cython.void:
        offset = node.offset
        self.is_variable = node.tag == VAR_TYPE
        node += self.is_variable
        is_set: cython.bint = node.tag == SET_TYPE
        node += is_set
        self.has_domain = node.tag in (RANGE, BRACES, UNION)
        if self.has_domain:
            announce(node.span * 3 * cython.sizeof(Range))
            self.domain.read(node)
            self.kind = FLOAT if self.domain.floats else INT
        elif node.tag == BOOL_TYPE:
            self.kind = BOOL
        elif node.tag == INT_TYPE:
            self.kind = INT
        else:
            self.kind = FLOAT if node.tag == FLOAT_TYPE else OTHER
        if is_set:
            if self.kind not in (INT, FLOAT):
                raise Fault(offset, "a set can hold only integers or floats")
            self.has_domain = self.has_domain and self.kind == INT
            self.kind = SET if self.kind == INT else OTHER
        if self.is_variable and self.kind == OTHER:
            message = "a variable must be a Boolean, an integer, a float or a set of integers"
            raise Fault(offset, message)

    @cython.cfunc
    @cython.exceptval(check=True)
    def new_variables(self, name: cython.pointer[Node], length: Value) -> Term:
        if not self.is_variable:
            raise Fault(name.offset, f"the parameter `{self.scope.spelling(name)}` has no value")
        count: Value = self.model.variables.size()
        if length > 0 and length > _MAX_NEW_VARIABLES - count:
            message = f"may bring the model to at most {_MAX_NEW_VARIABLES} variables"
            raise Fault(
                name.offset, f"`{self.scope.spelling(name)}` has no values, so it {message}"
            )
        variable = Variable(-_LARGEST, _LARGEST, name.offset, 0, 0, self.kind, True, False, False)
        if self.has_domain:
            self.domain.impose(cython.address(variable))
        elif self.kind == BOOL:
            variable.lo, variable.hi, variable.unbounded = 0, 1, False
        elif self.kind == FLOAT:
            variable.lo, variable.hi = bits_of(-_INFINITY), bits_of(_INFINITY)
        note = name + 2
        for _ in range(name[1].value):
            variable.introduced |= self.is_word(note, b"var_is_introduced")
            variable.defined |= self.is_word(note, b"is_defined_var")
            note = after(note)
        model = self.model
        if length < 0:
            model.variables.push_back(variable)
            return Term(VARIABLE, 0, model.variables.size() - 1)
        announce(length * (cython.sizeof(Term) + cython.sizeof(Variable)))
        if length > count:  # at once, since growing would copy them again and again
            model.variables.reserve(count + 2 * length)
        first = model.terms.size()
        for _ in range(length):
            spend(4)
            model.terms.push_back(Term(VARIABLE, 0, model.variables.size()))
            model.variables.push_back(variable)
        return Term(ARRAY, length, first)

    @cython.cfunc
    @cython.exceptval(check=True)
    def annotation_value(self, node: cython.pointer[Node]) -> Term:
        value = self.scope.annotation(node)
        if not isinstance(value, list):
            return self.scope.other(value)
        first = self.model.terms.size()
        for member in value:
            spend(2)
            self.model.terms.push_back(self.scope.other(member))
        return Term(ARRAY, len(value), first)

    @cython.cfunc
    @cython.exceptval(check=True)
    def assign_array(
        self, name: cython.pointer[Node], length: Value, array: Term, source: cython.pointer[Node]
    ) -> Term:
        if array.kind != ARRAY or array.size != length:
            found = array.size if array.kind == ARRAY else _KIND_NAMES[self.kind_of(array)]
            message = f"`{self.scope.spelling(name)}` needs an array of {length} elements"
            raise Fault(source.offset, f"{message}, found {found}")
        terms = cython.address(self.model.terms)
        is_literal: cython.bint = source.tag == LIST
        if not is_literal and self.kind == FLOAT:
            # Integers are about to become floats, which the other array must not see.
            announce(length * cython.sizeof(Term))
            shared = array.value
            array.value = terms.size()
            for i in range(length):
                terms.push_back(terms[0][shared + i])
        source += is_literal
        for i in range(array.value, array.value + length):
            spend(1)
            terms[0][i] = self.assign(name, terms[0][i], source.offset)
            if is_literal:
                source = after(source)
        return array

    @cython.cfunc
    @cython.exceptval(check=True)
    def assign(self, name: cython.pointer[Node], value: Term, offset: Value) -> Term:
        """Holds a value to the declared type and domain."""
        if value.kind == INT and self.kind == FLOAT:
            value = Term(FLOAT, 0, bits_of(value.value))
        kind = self.kind_of(value)
        # A set of floats may be written `{}`.
        fits: cython.bint = kind == self.kind or (kind == SET and self.kind == OTHER)
        if not fits or (value.kind == VARIABLE and not self.is_variable):
            wanted = "a constant" if fits else _KIND_NAMES[self.kind]
            found = "a variable" if fits else _KIND_NAMES[kind]
            raise Fault(offset, f"`{self.scope.spelling(name)}` needs {wanted} here, found {found}")
        if not self.has_domain:
            return value
        if value.kind == VARIABLE:
            if self.model.ranges.size() + self.domain.ranges.size() > self.model.ranges.capacity():
                announce(self.model.ranges.size() * cython.sizeof(Range))
            spend(self.domain.ranges.size())
            self.domain.restrict(cython.address(self.model.variables[value.value]))
        elif not self.domain.admits(value):
            if not self.is_variable:
                message = f"this value is outside the type of `{self.scope.spelling(name)}`"
                raise Fault(offset, message)
            # A variable without a value makes the model unsatisfiable.
            self.model.variables.push_back(Variable(1, 0, name.offset, 0, 0, INT, 0, 1, 0))
        return value

    @cython.cfunc
    @cython.exceptval(check=True)
    def add_output(self, name: cython.pointer[Node], value: Term) -> cython.void:
        index_sets: Any = None
        note = name + 2
        for _ in range(name[1].value):
            if self.is_word(note, b"output_var"):
                if value.kind == ARRAY:
                    raise Fault(note.offset, "an array needs output_array, not output_var")
                index_sets = ()
            elif self.is_word(note + (note.tag == CALL), b"output_array"):
                if value.kind != ARRAY:
                    raise Fault(note.offset, "a scalar needs output_var, not output_array")
                index_sets = self.index_sets(note, value.size)
            note = after(note)
        if index_sets is not None:
            output = Output(self.scope.spelling(name), self.model.terms.size(), index_sets)
            self.model.outputs.append(output)
            self.model.terms.push_back(value)

    @cython.cfunc
    def index_sets(self, annotation: cython.pointer[Node], length: Index) -> object:
        usage = "output_array takes a list of integer ranges, such as [1..2, 0..3]"
        if annotation.tag != CALL or annotation.value != 2:
            raise Fault(annotation.offset, usage)
        if annotation[2].tag != LIST or annotation[2].value == 0:
            raise Fault(annotation[2].offset, usage)
        index_sets: list[tuple[int, int]] = []
        node = annotation + 3
        while node != after(annotation):
            if node.tag == RANGE and node[1].tag == INTEGER and node[2].tag == INTEGER:
                index_sets.append((node[1].value, node[2].value))
            elif node.tag == BRACES and node.value == 0:
                index_sets.append((1, 0))
            else:
                raise Fault(node.offset, usage)
            node = after(node)
        size: int = 1
        for lo, hi in index_sets:
            size *= max(hi - lo + 1, 0)
        if size != length:
            message = f"the ranges of output_array do not hold exactly {length} elements"
            raise Fault(annotation.offset, message)
        return tuple(index_sets)

    @cython.cfunc
    @cython.inline
    def kind_of(self, term: Term) -> Kind:
        return self.model.variables[term.value].kind if term.kind == VARIABLE else term.kind

    @cython.cfunc
    @cython.inline
    def is_word(self, node: cython.pointer[Node], word: Word) -> cython.bint:
        return node.tag == NAME and spells(self.text + node.offset, node.value, word)
