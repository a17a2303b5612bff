"""A copy of a model that the rules rewrite in place. Variables and calls keep their indices."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.budget.steps import announce, owe, spend
from cython.cimports.fzn_solver.constraints.arguments import Signature
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    ARRAY,
    BOOL,
    DEFAULT_STRENGTH,
    DOMAIN_STRENGTH,
    FLOAT,
    INT,
    OTHER,
    SET,
    VARIABLE,
    Call,
    Range,
    Term,
    Variable,
)
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.presolve.row import Row
from cython.cimports.fzn_solver.presolve.shapes import (
    ALL,
    ANY,
    AT_MOST,
    CLAUSE,
    CONVERSION,
    EQUAL,
    FUNCTION,
    GLOBAL,
    GONE,
    MAXIMUM,
    MINIMUM,
    OPAQUE,
    POSTED,
    REIFIED,
    SAME,
    TEST,
    UNEQUAL,
    Context,
    Definition,
    Role,
    Shape,
    largest,
)

from fzn_solver.model.items import Ref

_SUFFIXES = ("", "_reif", "_imp")
# With the number of arguments, since a connective has a second form that includes its result.
_SHAPES = {
    (name, arity): shape
    for shape, arity, names in (
        (AT_MOST, 2, "int_le int_lt"),
        (AT_MOST, 3, "int_lin_le"),
        (EQUAL, 2, "int_eq"),
        (EQUAL, 3, "int_lin_eq"),
        (UNEQUAL, 2, "int_ne"),
        (UNEQUAL, 3, "int_lin_ne"),
        (CLAUSE, 2, "bool_clause"),
        (ANY, 1, "array_bool_or"),
        (ALL, 1, "array_bool_and"),
        (MAXIMUM, 2, "array_int_maximum"),
        (MAXIMUM, 3, "int_max"),
        (MINIMUM, 2, "array_int_minimum"),
        (MINIMUM, 3, "int_min"),
        (SAME, 2, "bool_eq"),
        (TEST, 2, "set_in bool_xor bool_le bool_lt bool_and bool_or"),
        (CONVERSION, 2, "bool2int"),
        (FUNCTION, 2, "int_abs bool_not set_card"),
        (FUNCTION, 3, "int_times int_div int_mod array_int_element array_bool_element"),
        (FUNCTION, 3, "array_var_int_element array_var_bool_element"),
        (FUNCTION, 4, "pysolver_int_element pysolver_var_int_element"),
        (FUNCTION, 4, "pysolver_bool_element pysolver_var_bool_element"),
        (FUNCTION, 7, "pysolver_int_element2d pysolver_var_int_element2d"),
    )
    for name in names.split()
}


class Draft:
    """The rules keep the solutions as they are on the `pinned` variables. Nothing may be rewritten
    unless the model `is_well_typed`: the loader is the one to complain."""

    if TYPE_CHECKING:
        roles: vector[Role]
        pinned: vector[cython.char]
        parents: vector[Index]  # of aliases
        links: vector[Index]  # the aliases that the loader is to merge
        definitions: vector[Definition]  # each may use the variables of later ones
        scope: vector[Index]

    def __init__(self, original: Model, signatures: list[Signature], pins_outputs: bool) -> None:
        announce(
            original.variables.size() * cython.sizeof(Variable)
            + original.terms.size() * cython.sizeof(Term)
            + original.ranges.size() * cython.sizeof(Range)
            + original.calls.size() * cython.sizeof(Call)
        )
        model = self.model = Model()
        # With no room to spare, the first rewriting would copy them again.
        model.terms.reserve(original.terms.size() + cython.cast(Value, original.terms.size() // 2))
        model.variables, model.terms = original.variables, original.terms
        model.ranges, model.calls = original.ranges, original.calls
        model.predicates = list(original.predicates)
        model.objects, model.outputs = original.objects, original.outputs
        model.goal, model.source = original.goal, original.source
        self.counts: dict[str, int] = {}
        self.row = Row()
        self.pinned.resize(model.variables.size())
        self.is_well_typed = True
        self.is_stale = True  # some term may not be what `find` makes of it
        for index in range(model.variables.size()):
            x = model.variables[index]
            self.parents.push_back(index)
            is_small: cython.bint = -largest() <= x.lo <= x.hi <= largest()
            self.pinned[index] = x.kind > INT or x.unbounded != 0 or not is_small
        known: dict[Signature, Index] = {}
        families: dict[tuple[str, int], int] = {}
        firsts: vector[Role] = vector[Role]()
        for at in range(model.calls.size()):
            spend(5)
            signature: Signature = signatures[at]
            if signature not in known:
                known[signature] = firsts.size()
                key = signature.constraint.name, len(signature.constraint.signature)
                context: Context = cython.cast(Context, signature.context)
                family = families.setdefault(key, len(families))
                shape: Shape = _SHAPES.get(key, GLOBAL)
                firsts.push_back(Role(shape, context, family, key[1], key[0] == "int_lt"))
            self.roles.push_back(firsts[cython.cast(Index, known[signature])])
            self.is_well_typed &= self._admit(at, signature)
        self._pin(model.goal)
        if pins_outputs:
            self._pin([model.term(output.term) for output in model.outputs])

    def _admit(self, at: Index, signature: Signature) -> cython.bint:
        """Check the types, and make the call opaque if it is on what the rules do not handle."""
        role = cython.address(self.roles[at])
        call = self.model.calls[at]
        for position in range(call.arity):
            argument = self.argument(at, position)
            kind = signature.kinds[position]
            is_array: cython.bint = argument.kind == ARRAY
            if is_array != signature.arrays[position]:
                return False
            first: Index = argument.value if is_array else call.first + position
            owe(argument.size if is_array else 0)
            for place in range(first, first + (argument.size if is_array else 1)):
                term = self.model.terms[place]
                if term.kind == VARIABLE:
                    x = cython.address(self.model.variables[term.value])
                    if x.kind != kind or not signature.variables[position]:
                        return False
                    if x.unbounded or (kind != SET and self.pinned[term.value]):
                        role.shape = OPAQUE
                elif kind == FLOAT or kind == OTHER:
                    role.shape = OPAQUE
                elif term.kind != kind:
                    return False
        if call.strength == DOMAIN_STRENGTH and role.shape != OPAQUE:
            role.shape = GLOBAL
        if role.context != POSTED and role.shape >= MAXIMUM and not SAME <= role.shape <= TEST:
            role.shape = OPAQUE
        return True

    def _pin(self, item: object) -> cython.void:
        spend(3)
        if isinstance(item, Ref):
            self.pinned[cython.cast(Index, item.variable)] = True
        elif isinstance(item, (list, tuple)):
            for member in item:
                self._pin(member)

    def note(self, rule: str, count: Index) -> cython.void:
        if count:
            self.counts[rule] = self.counts.get(rule, 0) + count

    # Reading

    def read_row(self, at: Index) -> cython.bint:
        """Into `row`, if the call is one."""
        role = self.roles[at]
        return AT_MOST <= role.shape <= UNEQUAL and self.row.read(
            self.model, self.model.calls[at], role
        )

    def read_scope(self, at: Index) -> cython.void:
        """Into `scope`: the variables of the call, with repeats."""
        terms = self.model.terms.data()
        call = self.model.calls[at]
        self.scope.clear()
        for place in range(call.first, call.first + call.arity):
            if terms[place].kind == VARIABLE:
                self.scope.push_back(terms[place].value)
            elif terms[place].kind == ARRAY:
                for member in range(terms[place].value, terms[place].value + terms[place].size):
                    if terms[member].kind == VARIABLE:
                        self.scope.push_back(terms[member].value)
                owe(terms[place].size)

    def argument(self, at: Index, place: Index) -> Term:
        return self.model.terms[self.model.calls[at].first + place]

    def guard(self, at: Index) -> Term:
        if self.roles[at].context == POSTED:
            return Term(BOOL, 0, 1)
        return self.argument(at, self.roles[at].operands)

    def result(self, at: Index) -> Term:
        """What a function defines; otherwise the guard."""
        role = self.roles[at]
        if MAXIMUM <= role.shape <= MINIMUM:
            return self.argument(at, 0 if role.operands == 2 else 2)
        if CONVERSION <= role.shape <= FUNCTION:
            return self.argument(at, role.operands - 1)
        return self.guard(at)

    def members(self, at: Index) -> Term:
        """The operands of a connective or an extremum, as an array."""
        if self.roles[at].shape < MAXIMUM:
            return self.argument(at, 0)
        if self.roles[at].operands == 2:
            return self.argument(at, 1)
        return Term(ARRAY, 2, self.model.calls[at].first)

    def contains(self, index: Index, value: Value) -> cython.bint:
        x = self.model.variables[index]
        lo: Index = x.first_range
        hi: Index = lo + x.ranges
        while hi - lo > 1:
            middle: Index = (lo + hi) >> 1
            if self.model.ranges[middle].lo <= value:
                lo = middle
            else:
                hi = middle
        return x.lo <= value <= x.hi and (not x.ranges or value <= self.model.ranges[lo].hi)

    # Aliases

    def find(self, term: Term) -> Term:
        """The constant or the variable that stands for the term."""
        if term.kind != VARIABLE:
            return term
        index: Index = term.value
        while self.parents[index] != index:
            self.parents[index] = self.parents[self.parents[index]]
            index = self.parents[index]
        x = cython.address(self.model.variables[index])
        if x.kind <= INT and not x.unbounded and x.lo == x.hi and -largest() <= x.lo <= largest():
            return Term(x.kind, 0, x.lo)
        return Term(VARIABLE, 0, index)

    def equate(self, a: Term, b: Term) -> cython.bint:
        """Make two terms of one type equal. False, with no change, if they cannot be."""
        a, b = self.find(a), self.find(b)
        if a.kind != VARIABLE:
            a, b = b, a
        if a.kind != VARIABLE or (b.kind == VARIABLE and a.value == b.value):
            return a.value == b.value
        self.is_stale = True
        x = cython.address(self.model.variables[a.value])
        if b.kind != VARIABLE:
            if not self.contains(a.value, b.value):
                return False
            x.lo = x.hi = b.value
            x.ranges = 0
            return True
        y = cython.address(self.model.variables[b.value])
        if x.lo > y.hi or y.lo > x.hi:
            return False
        if not self.pinned[a.value] and (self.pinned[b.value] or x.introduced or x.defined):
            a, b, x, y = b, a, y, x
        self.parents[b.value] = a.value
        if self.pinned[b.value] or not self._has_same_holes(x[0], y[0]):
            self.pinned[a.value] = True
            self.links.push_back(b.value)
        else:
            x.lo, x.hi = max(x.lo, y.lo), min(x.hi, y.hi)
            self.define(b.value, 0)
            self.definitions.back().source = a.value
        return True

    def _has_same_holes(self, x: Variable, y: Variable) -> cython.bint:
        if x.ranges != y.ranges:
            return False
        owe(x.ranges)
        ranges = self.model.ranges.data()
        for at in range(x.ranges):
            mine, other = ranges[x.first_range + at], ranges[y.first_range + at]
            if mine.lo != other.lo or mine.hi != other.hi:
                return False
        return True

    def departures(self) -> int:
        """How many variables have left the model."""
        return self.definitions.size() + self.links.size()

    def substitute(self) -> None:
        """Put what stands for each variable in its place."""
        if not self.is_stale:
            return
        self.is_stale = False
        for place in range(self.model.terms.size()):
            if self.model.terms[place].kind == VARIABLE:
                spend(1)
                self.model.terms[place] = self.find(self.model.terms[place])
        for at in range(self.roles.size()):
            guard = self.guard(at)
            if guard.kind == BOOL and guard.value and self.roles[at].shape > OPAQUE:
                self.roles[at].context = POSTED

    # Writing

    def define(self, index: Index, at: Index) -> cython.void:
        """The variable will get its value from this call, as it is now."""
        call = self.model.calls[at]
        self.definitions.push_back(Definition(index, -1, call, self.roles[at]))

    def array(self, members: cython.pointer[vector[Term]]) -> Term:
        first: Index = self.model.terms.size()
        for member in members[0]:
            self.model.terms.push_back(member)
        return Term(ARRAY, members.size(), first)

    def rewrite(
        self, at: Index, name: str, shape: Shape, arguments: cython.pointer[Term], count: Index
    ) -> cython.void:
        """The call keeps its context, its guard and its place in the source."""
        role = cython.address(self.roles[at])
        guard = self.guard(at)
        call = cython.address(self.model.calls[at])
        call.name = self._code(name + _SUFFIXES[role.context])
        call.first, call.arity = self.model.terms.size(), count
        call.strength = DEFAULT_STRENGTH
        for place in range(count):
            self.model.terms.push_back(arguments[place])
        if role.context != POSTED:
            self.model.terms.push_back(guard)
            call.arity += 1
        role.shape, role.operands, role.is_strict = shape, count, False

    def write_row(self, at: Index, shape: Shape) -> cython.void:
        terms = cython.address(self.model.terms)
        count: Index = self.row.terms.size()
        arguments: vector[Term] = vector[Term]()
        arguments.push_back(Term(ARRAY, count, terms.size()))
        for term in self.row.terms:
            terms.push_back(Term(INT, 0, term.key))
        arguments.push_back(Term(ARRAY, count, terms.size()))
        for term in self.row.terms:
            terms.push_back(Term(VARIABLE, 0, term.index))
        arguments.push_back(Term(INT, 0, self.row.limit))
        name = (
            "int_lin_le" if shape == AT_MOST else "int_lin_eq" if shape == EQUAL else "int_lin_ne"
        )
        self.rewrite(at, name, shape, arguments.data(), 3)

    def make_reified(self, at: Index) -> cython.void:
        stem = self.model.constraint_name(at).removesuffix("_imp")
        self.model.calls[at].name = self._code(stem + "_reif")
        self.roles[at].context = REIFIED

    def _code(self, name: str) -> Index:
        if name not in self.model.predicates:
            self.model.predicates.append(name)
        return self.model.predicates.index(name)

    def finish(self) -> Model:
        """The model without the calls that are gone, and with any fixed value for each variable
        that has a definition. This ends the draft."""
        model = self.model
        announce(model.calls.size() * cython.sizeof(Call))
        calls: vector[Call] = vector[Call]()
        for index in self.links:
            x = model.variables[index]
            spend(10)
            code = self._code("bool_eq" if x.kind == BOOL else "int_eq")
            calls.push_back(Call(x.offset, code, model.terms.size(), 2, DEFAULT_STRENGTH))
            model.terms.push_back(self.find(Term(VARIABLE, 0, index)))
            model.terms.push_back(Term(VARIABLE, 0, index))
        for at in range(self.roles.size()):
            if self.roles[at].shape != GONE:
                calls.push_back(model.calls[at])
        model.calls.swap(calls)
        for definition in self.definitions:
            absent = cython.address(model.variables[definition.variable])
            absent.hi, absent.ranges = absent.lo, 0
            absent.introduced = absent.defined = True
        return model
