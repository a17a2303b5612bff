"""Posts what has been added to a model since it was loaded, at the root and without presolve."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import NONE
from cython.cimports.fzn_solver.loading.variables import Variables
from cython.cimports.fzn_solver.model.forms import ITSELF, View, positive
from cython.cimports.fzn_solver.model.model import Model
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.model.terms import BOOL, INT, SET
from cython.cimports.fzn_solver.native import Index

from fzn_solver.constraints.poster import WIDEST


@cython.final
@cython.cclass
class Extension:
    """`variables` are those of the model as read, none a view. The engine must hold all of the
    `loaded` ones, and none may be a float."""

    variables = cython.declare(Variables, visibility="readonly")
    model: Model
    p: Poster

    def __init__(self, model: Model, loaded: Variables, p: Poster) -> None:
        self.model, self.p = model, p
        self.variables = Variables(NormalModel(model, []), p)
        self.variables.sets.update(loaded.sets)
        for index in range(model.variables.size()):
            spend(2)
            if model.variables[index].kind == BOOL:
                self.variables.handles[index] = loaded.lit(positive(index))
            elif model.variables[index].kind == INT:
                self.variables.handles[index] = loaded.var(index)

    def lacks_bounds(self) -> bool:
        for index in range(self.variables.handles.size(), self.model.variables.size()):
            declared = self.model.variables[index]
            if declared.kind == INT and max(-declared.lo, declared.hi) > WIDEST:
                return True
        return False

    def add_variables(self) -> None:
        variables, p = self.variables, self.p
        first: Index = variables.handles.size()
        for index in range(first, self.model.variables.size()):
            spend(10)
            declared = self.model.variables[index]
            variables.model.variables.push_back(declared)
            variables.model.views.push_back(View(1, 0, 0, ITSELF))
            variables.handles.push_back(NONE)
            if declared.kind == SET:
                from fzn_solver.constraints.sets.variable import SetVar

                variables.sets[index] = SetVar.declare(p, self.model.domain(index))
            elif declared.kind == BOOL:
                variables.lit(positive(index))
            else:
                variables.handles[index] = p.d.new_var(declared.lo, declared.hi)
                if declared.ranges:
                    p.restrict(variables.handles[index], self.model.domain(index))
