"""Which variables each constraint of a model is on, and the reverse."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import owe, spend
from cython.cimports.fzn_solver.model.forms import AT_LEAST, EQUALS
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import ARRAY, VARIABLE
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.standard import TYPE_CHECKING, Iterable

_LONG = cython.declare(Index, 64)


class Incidence:
    """The representatives in constraint `at` are `scopes[scope_starts[at]:scope_starts[at + 1]]`,
    with repeats; `uses` has the constraints of each likewise. After the items comes a constraint
    for each test, on its Boolean and its integer."""

    if TYPE_CHECKING:
        scope_starts: vector[Index]
        scopes: vector[Index]
        use_starts: vector[Index]
        uses: vector[Index]

    def __init__(self, model: NormalModel) -> None:
        scope: vector[Index] = vector[Index]()
        self.scope_starts.push_back(0)
        for at in range(model.items.size()):
            model.read_scope(at, cython.address(scope))
            spend(1 + scope.size())
            for index in scope:
                self.scopes.push_back(model.find(index).source)
            self.scope_starts.push_back(self.scopes.size())
        for index in range(model.views.size()):
            if EQUALS <= model.views[index].kind <= AT_LEAST:
                self.scopes.push_back(index)
                self.scopes.push_back(model.views[index].source)
                self.scope_starts.push_back(self.scopes.size())
        self.use_starts.resize(model.variables.size() + 1)
        for index in self.scopes:
            self.use_starts[index] += 1
        for index in range(model.variables.size()):
            self.use_starts[index + 1] += self.use_starts[index]
        self.uses.resize(self.scopes.size())
        count: Index = self.scope_starts.size() - 1
        for at in range(count - 1, -1, -1):
            spend(1 + self.scope_starts[at + 1] - self.scope_starts[at])
            for place in range(self.scope_starts[at], self.scope_starts[at + 1]):
                self.use_starts[self.scopes[place]] -= 1
                self.uses[self.use_starts[self.scopes[place]]] = at

    def constraints_on(self, index: Index) -> list[int]:
        spend(50 + self.use_starts[index + 1] - self.use_starts[index])
        return [self.uses[at] for at in range(self.use_starts[index], self.use_starts[index + 1])]


@cython.final
@cython.cclass
class Occurrences:
    """The calls on each variable of a model as read, which may grow."""

    model: Model
    known: Index
    latest: vector[Index]  # by variable, an entry of the next two
    places: vector[Index]
    earlier: vector[Index]
    tables: set[int]  # where long arrays without variables begin; many calls may share one

    def __init__(self, model: Model) -> None:
        self.model, self.tables = model, set()

    def catch_up(self) -> None:
        terms = self.model.terms.data()
        self.latest.resize(self.model.variables.size(), -1)
        while self.known < self.model.calls.size():
            call = self.model.calls[self.known]
            spend(2 * call.arity)
            for at in range(call.first, call.first + call.arity):
                if terms[at].kind != ARRAY:
                    self._note(at, 1)
                elif terms[at].size < _LONG or terms[at].value not in self.tables:
                    owe(terms[at].size)
                    if not self._note(terms[at].value, terms[at].size) and terms[at].size >= _LONG:
                        self.tables.add(terms[at].value)
            self.known += 1

    @cython.cfunc
    def _note(self, first: Index, count: Index) -> cython.bint:
        before = self.places.size()
        for at in range(first, first + count):
            term = self.model.terms[at]
            if term.kind == VARIABLE:
                self.earlier.push_back(self.latest[term.value])
                self.latest[term.value] = self.places.size()
                self.places.push_back(self.known)
        return self.places.size() > before

    def calls_on(self, indices: Iterable[int]) -> set[int]:
        found = set()
        for index in indices:
            entry: Index = self.latest[index]
            while entry >= 0:
                spend(5)
                found.add(self.places[entry])
                entry = self.earlier[entry]
        return found

    def size_of(self, places: Iterable[int]) -> int:
        """The number of their terms."""
        size: Value = 0
        for place in places:
            call = self.model.calls[place]
            for at in range(call.first, call.first + call.arity):
                size += 1 + self.model.terms[at].size
        return size
