"""Which variables each constraint of a model is on, and the reverse."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.budget.steps import announce, spend
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.terms import ARRAY, VARIABLE
from cython.cimports.fzn_solver.native import Index, vector


class Incidence:
    """The variables of constraint `at` are `scopes[scope_starts[at]:scope_starts[at + 1]]`, with
    repeats; `uses` has the constraints of each variable likewise."""

    if TYPE_CHECKING:
        scope_starts: vector[Index]
        scopes: vector[Index]
        use_starts: vector[Index]
        uses: vector[Index]

    def __init__(self, model: Model) -> None:
        terms = model.terms.data()
        self.use_starts.resize(model.variables.size() + 1)
        self.scope_starts.push_back(0)
        for call in model.calls:
            for place in range(call.first, call.first + call.arity):
                first: Index = terms[place].value if terms[place].kind == ARRAY else place
                count: Index = terms[place].size if terms[place].kind == ARRAY else 1
                spend(count)
                for at in range(first, first + count):
                    if terms[at].kind == VARIABLE:
                        self.scopes.push_back(terms[at].value)
                        self.use_starts[terms[at].value] += 1
            self.scope_starts.push_back(self.scopes.size())
        for index in range(model.variables.size()):
            self.use_starts[index + 1] += self.use_starts[index]
        announce(self.scopes.size() * cython.sizeof(Index))
        self.uses.resize(self.scopes.size())
        count = model.calls.size()
        for at in range(count - 1, -1, -1):
            spend(self.scope_starts[at + 1] - self.scope_starts[at])
            for place in range(self.scope_starts[at], self.scope_starts[at + 1]):
                self.use_starts[self.scopes[place]] -= 1
                self.uses[self.use_starts[self.scopes[place]]] = at

    def constraints_on(self, index: Index) -> list[int]:
        spend(50 + self.use_starts[index + 1] - self.use_starts[index])
        return [self.uses[at] for at in range(self.use_starts[index], self.use_starts[index + 1])]
