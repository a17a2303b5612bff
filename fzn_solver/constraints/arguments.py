"""Finds the constraint behind each call, and turns its terms into Python arguments."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    FLOAT,
    INT,
    OTHER,
    SET,
    VARIABLE,
    Call,
    Kind,
    Term,
    bits_of,
    float_of,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.registry import Form, Lookup, forms_named
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import FloatSet
from fzn_solver.standard import TYPE_CHECKING, Any

_LONG = cython.declare(Index, 16)
_KINDS = {"int": INT, "bool": BOOL, "float": FLOAT, "set of int": SET, "set of float": OTHER}


class Signature:
    """A form of a constraint, laid out to be read quickly."""

    if TYPE_CHECKING:
        kinds: vector[Kind]
        variables: vector[bool]
        arrays: vector[bool]

    def __init__(self, form: Form) -> None:
        self.form = form
        self.constraint = form.constraint
        self.context = form.context
        name = form.constraint.name
        self.is_global = name.startswith(("fzn_", "pysolver_")) and "_element" not in name
        for kind in form.signature:
            self.kinds.push_back(_KINDS[kind.element])
            self.variables.push_back(kind.is_variable)
            self.arrays.push_back(kind.is_array)


def resolve(model: Model, lookup: Lookup = forms_named, first: Index = 0) -> list[Signature]:
    """The signature of each call from the `first` on."""
    known: list[dict[int, Signature]] = [{} for _ in model.predicates]
    signatures = []
    for at in range(first, model.calls.size()):
        call = model.calls[at]
        spend(3)
        signature = known[call.name].get(call.arity)
        if signature is None:
            signature = known[call.name][call.arity] = Signature(_form(model, call, lookup))
        signatures.append(signature)
    return signatures


@cython.cfunc
def _form(model: Model, call: Call, lookup: Lookup) -> Form:
    name = model.predicates[call.name]
    forms = lookup(name)
    if not forms:
        hint = "If it is written in Python, load it with --plugin."
        raise model.error(call.offset, f"unknown constraint `{name}`\n{hint}")
    if call.arity not in forms:
        counts = " or ".join(map(str, sorted(forms)))
        raise model.error(call.offset, f"`{name}` takes {counts} arguments, not {call.arity}")
    return forms[call.arity]


class Converter:
    """Checks the types as it goes. A subclass says what stands for a variable."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.long_arrays: dict[tuple[int, int, int], list[Any]] = {}

    def variable(self, index: Index, kind: Kind) -> Any:
        raise NotImplementedError

    def constant(self, value: Value, kind: Kind) -> Any:
        """What stands for a constant in the place of a variable. A float is given as its bits."""
        return float_of(value) if kind == FLOAT else value

    def constant_set(self, members: IntSet) -> Any:
        return members

    def convert(self, call: Call, signature: Signature, count: Index) -> tuple[Any, ...]:
        return tuple([self.argument(call, signature, at) for at in range(count)])

    def argument(self, call: Call, signature: Signature, at: Index) -> Any:
        term = self.model.terms[call.first + at]
        kind = signature.kinds[at]
        is_variable = signature.variables[at]
        try:
            if not signature.arrays[at]:
                return self._scalar(term, kind, is_variable)
            if term.kind != ARRAY:
                raise TypeError
            key = None
            if term.size >= _LONG and not is_variable:
                key = (term.value, term.size, kind)
                if key in self.long_arrays:
                    spend(term.size)  # for whoever goes through it
                    return self.long_arrays[key]
            members = [
                self._scalar(self.model.terms[place], kind, is_variable)
                for place in range(term.value, term.value + term.size)
            ]
            if key is not None:
                self.long_arrays[key] = members
            return members
        except TypeError:
            name = self.model.predicates[call.name]
            complaint = f"argument {at + 1} of `{name}` must be `{signature.form.signature[at]}`"
            raise self.model.error(call.offset, complaint) from None

    def _scalar(self, term: Term, kind: Kind, is_variable: cython.bint) -> Any:
        spend(4)
        if term.kind == VARIABLE and is_variable:
            if self.model.variables[term.value].kind != kind:
                raise TypeError
            return self.variable(term.value, kind)
        if kind == OTHER:
            return self._float_set(term)
        if kind == FLOAT and term.kind == INT:
            term = Term(FLOAT, 0, bits_of(term.value))
        if term.kind != kind:
            raise TypeError
        if kind == SET:
            members = self.model.int_set(term.value, term.size)
            return self.constant_set(members) if is_variable else members
        if is_variable:
            return self.constant(term.value, kind)
        if kind == FLOAT:
            return float_of(term.value)
        return term.value

    def _float_set(self, term: Term) -> FloatSet:
        members = self.model.decode(term)
        if isinstance(members, IntSet) and not members:  # `{}` has no type of its own
            return FloatSet(())
        if isinstance(members, IntSet) and members.size() >= 2**64 - 1:  # -infinity..infinity
            return FloatSet(((float("-inf"), float("inf")),))
        if not isinstance(members, FloatSet):
            raise TypeError
        return members
