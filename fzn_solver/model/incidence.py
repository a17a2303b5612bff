"""Which variables each constraint of a model is on, and the reverse."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.forms import AT_LEAST, EQUALS
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, vector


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
