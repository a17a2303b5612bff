"""A linear call of the model, read into the one form that the rules work on."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.budget.steps import owe
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import (
    VARIABLE,
    Call,
    Term,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.presolve.shapes import (
    Role,
    largest,
)


class Row:
    """A linear constraint over distinct variables, in their order. A term's key is its
    coefficient and its index the variable. The sum lies in `least..most`."""

    if TYPE_CHECKING:
        terms: vector[Keyed]
        limit: Value
        least: Value
        most: Value
        magnitude: float

    def read(self, model: Model, call: Call, role: Role) -> cython.bint:
        """False if the numbers are too large."""
        terms = model.terms.data()
        first, second = terms[call.first], terms[call.first + 1]
        self.terms.clear()
        self.magnitude = 1
        self.limit = -1 if role.is_strict else 0
        if role.operands == 2:
            if not self._add(model, 1, first) or not self._add(model, -1, second):
                return False
        else:
            if first.size != second.size or not self._add(model, -1, terms[call.first + 2]):
                return False
            owe(4 * first.size)
            for at in range(first.size):
                if not self._add(model, terms[first.value + at].value, terms[second.value + at]):
                    return False
        self.collect(model)
        return True

    def _add(self, model: Model, coefficient: Value, term: Term) -> cython.bint:
        reach: cython.double = term.value
        if term.kind == VARIABLE:
            reach = max(model.variables[term.value].hi, -model.variables[term.value].lo)
        self.magnitude += abs(cython.cast(cython.double, coefficient)) * max(abs(reach), 1.0)
        if self.magnitude > largest():
            return False
        if term.kind == VARIABLE:
            self.terms.push_back(Keyed(coefficient, term.value))
        else:
            self.limit -= coefficient * term.value
        return True

    def collect(self, model: Model) -> cython.void:
        """Order the terms, add up those of one variable, and find the bounds of the sum."""
        count: Index = self.terms.size()
        terms = self.terms.data()
        order: vector[Keyed] = vector[Keyed]()
        if count == 2 and terms[0].index > terms[1].index:
            terms[0], terms[1] = terms[1], terms[0]
        elif count > 2:
            order.reserve(2 * count)
            for at in range(count):
                order.push_back(Keyed(terms[at].index, at))
            sort(order.begin(), order.end())
            for at in range(count):
                order[at] = terms[order[at].index]
            self.terms.swap(order)
            terms = self.terms.data()
        kept: Index = 0
        self.least = self.most = 0
        for at in range(count):
            term = terms[at]
            if at + 1 < count and terms[at + 1].index == term.index:
                terms[at + 1].key += term.key
            elif term.key:
                terms[kept] = term
                kept += 1
                x = cython.address(model.variables[term.index])
                self.least += term.key * (x.lo if term.key > 0 else x.hi)
                self.most += term.key * (x.hi if term.key > 0 else x.lo)
        self.terms.resize(kept)

    def negate(self) -> cython.void:
        for at in range(self.terms.size()):
            self.terms[at].key = -self.terms[at].key
        self.limit = -self.limit
        self.least, self.most = -self.most, -self.least
