"""Turns each call into an item, as the `linear` or `clause` part of its constraint says, or
into several if that is composite.

Any other call stays a call, and so a global. So does one whose numbers are too large, or whose
types are wrong: the loader is the one to complain.
"""

from __future__ import annotations

from math import isfinite

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.model.forms import (
    ALWAYS,
    CLAUSE,
    CONJUNCTION,
    FLOAT_ROW,
    GLOBAL,
    NEVER,
    ROW,
    Item,
    Literal,
    Summand,
    View,
    largest,
    positive,
)
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    FLOAT,
    VARIABLE,
    Call,
    Kind,
    Term,
    Variable,
    bits_of,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, Wide, vector, wide

from fzn_solver.constraints import registry

_POSTED = cython.declare(Index, registry.POSTED)
_REIFIED = cython.declare(Index, registry.REIFIED)
_RELATIONS = ("<=", "=", "!=", "<")


def normalise(read: Model, signatures: list[Signature]) -> NormalModel:
    announce(read.variables.size() * (cython.sizeof(Variable) + cython.sizeof(View)))
    announce(read.calls.size() * cython.sizeof(Item))
    normaliser = _Normaliser(read, signatures)
    model = normaliser.model
    model.items.reserve(read.calls.size())
    patterns: dict[Signature, _Pattern] = {}
    for at in range(read.calls.size()):
        signature: Signature = signatures[at]
        pattern: _Pattern | None = patterns.get(signature)
        if pattern is None:
            pattern = patterns[signature] = _Pattern(signature)
        if not normaliser.add_items(at, signature, pattern):
            normaliser.add_global(at, signature)
    return model


@cython.final
@cython.cclass
class _Pattern:
    """The item that all calls of one form make. `weights` are by argument; a row without them has
    its weights, its terms and its limit for arguments."""

    is_composite: cython.bint
    form: cython.char
    relation: cython.char
    operands: Index
    weights: vector[Value]
    limit: Value

    def __init__(self, signature: Signature) -> None:
        constraint = signature.constraint
        self.form, self.is_composite = GLOBAL, constraint.is_composite
        self.operands = len(constraint.signature)
        if constraint.clause is not None:
            self.form = CONJUNCTION if constraint.clause.is_conjunction else CLAUSE
            for sign in constraint.clause.signs:
                self.weights.push_back(sign)
        elif constraint.linear is not None:
            self.form = FLOAT_ROW if signature.kinds[0] == FLOAT else ROW
            if signature.arrays[0]:
                linear = constraint.linear([], [], 0)
            else:
                linear = constraint.linear(*range(self.operands))
                self.weights.resize(self.operands)
                for weight, position in zip(linear.coefficients, linear.terms, strict=True):
                    self.weights[position] = int(weight)
                self.limit = int(linear.limit)
            self.relation = _RELATIONS.index(linear.relation)


@cython.final
@cython.cclass
class _Normaliser:
    read: Model
    model: NormalModel
    # Of the row being read
    limit: Wide
    weight: Wide
    constants: Index

    def __init__(self, read: Model, signatures: list[Signature]) -> None:
        self.read = read
        self.model = NormalModel(read, signatures)

    @cython.cfunc
    @cython.exceptval(-1)
    def add_items(self, at: Index, signature: Signature, pattern: _Pattern) -> cython.bint:
        model = self.model
        call: Call = self.read.calls[at]
        if pattern.is_composite and self._is_well_typed(call, signature):
            from fzn_solver.presolve.expander import expand  # few models need it

            return expand(model, at, signature)
        if pattern.form == GLOBAL or not self._is_well_typed(call, signature):
            return False
        is_reified: cython.bint = signature.context == _REIFIED
        item = Item(0, 0, 0, ALWAYS, at, pattern.form, pattern.relation, is_reified, call.strength)
        if signature.context != _POSTED:
            item.guard = _literal(self.read.terms[call.first + pattern.operands])
        if pattern.form == CLAUSE or pattern.form == CONJUNCTION:
            item.first = model.literals.size()
            self._read_literals(call, pattern)
            item.count = model.literals.size() - item.first
        else:
            item.first = model.summands.size()
            if not self._read_row(call, pattern):
                model.summands.resize(item.first)
                return False
            item.count = model.summands.size() - item.first
            item.limit = cython.cast(Value, self.limit)
        model.items.push_back(item)
        spend(4 + item.count)
        return True

    @cython.cfunc
    def _is_well_typed(self, call: Call, signature: Signature) -> cython.bint:
        terms = self.read.terms.data()
        for position in range(call.arity):
            argument = terms[call.first + position]
            is_array: cython.bint = argument.kind == ARRAY
            if is_array != signature.arrays[position]:
                return False
            first: Index = argument.value if is_array else call.first + position
            for place in range(first, first + (argument.size if is_array else 1)):
                kind: Kind = terms[place].kind
                if kind == VARIABLE and signature.variables[position]:
                    kind = self.read.variables[terms[place].value].kind
                if kind != signature.kinds[position]:
                    return False
        return True

    @cython.cfunc
    def _read_literals(self, call: Call, pattern: _Pattern) -> cython.void:
        terms = self.read.terms.data()
        for position in range(pattern.operands):
            argument = terms[call.first + position]
            first: Index = argument.value if argument.kind == ARRAY else call.first + position
            for place in range(first, first + (argument.size if argument.kind == ARRAY else 1)):
                self.model.literals.push_back(
                    _literal(terms[place]) ^ (pattern.weights[position] < 0)
                )

    @cython.cfunc
    @cython.exceptval(-1)
    def _read_row(self, call: Call, pattern: _Pattern) -> cython.bint:
        terms = self.read.terms.data()
        arguments = terms + call.first
        is_float: cython.bint = pattern.form == FLOAT_ROW
        self.limit, self.weight, self.constants = pattern.limit, 0, 0
        if not pattern.weights.empty():
            for position in range(pattern.operands):
                weight = pattern.weights[position]
                if not self._add(
                    bits_of(weight) if is_float else weight, arguments[position], is_float
                ):
                    return False
            return True
        if arguments[0].size != arguments[1].size:
            return False
        for at in range(arguments[0].size):
            if not self._add(
                terms[arguments[0].value + at].value, terms[arguments[1].value + at], is_float
            ):
                return False
        return self._add(bits_of(-1.0) if is_float else -1, arguments[2], is_float)

    @cython.cfunc
    @cython.exceptval(-1)
    def _add(self, weight: Value, term: Term, is_float: cython.bint) -> cython.bint:
        if term.kind == VARIABLE:
            self.model.summands.push_back(Summand(weight, term.value))
        if is_float:  # its one constant moves to the limit, and only if that is exact
            if term.kind == VARIABLE:
                return isfinite(float_of(weight))
            self.constants += 1
            self.limit = bits_of(0.0 - float_of(weight) * float_of(term.value))
            is_exact: cython.bint = self.constants == 1 and abs(float_of(weight)) == 1
            return is_exact and isfinite(float_of(term.value))
        self.weight += -wide(weight) if weight < 0 else weight
        if term.kind != VARIABLE:
            self.limit -= wide(weight) * term.value
        return self.weight <= largest() and -largest() <= self.limit <= largest()

    @cython.cfunc
    def add_global(self, at: Index, signature: Signature) -> None:
        is_reified: cython.bint = signature.context == _REIFIED
        strength = self.read.calls[at].strength
        self.model.items.push_back(Item(0, at, 0, ALWAYS, at, GLOBAL, 0, is_reified, strength))
        spend(4)


@cython.cfunc
@cython.inline
def _literal(term: Term) -> Literal:
    if term.kind == VARIABLE:
        return positive(term.value)
    return ALWAYS if term.value else NEVER
