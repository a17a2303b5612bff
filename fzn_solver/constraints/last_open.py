"""The default negation: wait until one variable is open, then try its values on the meaning.

It is always correct, and slow, because it calls Python.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Value, vector

from fzn_solver.constraints.definition import Constraint
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable

_MOST_VALUES = cython.declare(Value, 1000)


def post_default_negation(p: Poster, constraint: Constraint, arguments: tuple[Any, ...]) -> None:
    scopes: list[list[Var]] = []
    for kind, argument in zip(constraint.signature, arguments, strict=True):
        members = (argument if kind.is_array else [argument]) if kind.is_variable else []
        scopes.append([p.as_var(x) if kind.element == "bool" else x for x in members])

    def is_violated(values: dict[Var, int]) -> bool:
        fixed = list(arguments)
        for at, kind in enumerate(constraint.signature):
            if kind.is_variable:
                members = [values[x] for x in scopes[at]]
                fixed[at] = members if kind.is_array else members[0]
        return not constraint.meaning(*fixed)

    p.add(LastOpen(sorted({x for scope in scopes for x in scope}), is_violated))


@cython.final
@cython.cclass
class LastOpen(Propagator):
    xs: vector[Var]
    accepts: Callable[[dict[Var, int]], bool]

    def __init__(self, xs: list[Var], accepts: Callable[[dict[Var, int]], bool]) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.accepts = accepts

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_fixed(x)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        last: Var = NONE
        for x in self.xs:
            if not d.is_fixed(x):
                if last != NONE and last != x & ~1:
                    return True
                last = x & ~1
        values = {x: d.lb(x) for x in self.xs}
        if last == NONE:
            return self.accepts(values) or d.fail(self._because_others(d, last))
        if d.size(last) > _MOST_VALUES:
            return True
        why = self._because_others(d, last)
        value = d.lb(last)
        while value <= d.ub(last):
            if is_stopped(100 * self.xs.size()):
                return True
            values[last] = value
            values[last ^ 1] = -value
            if not self.accepts(values) and not d.remove(last, value, why):
                return False
            value = d.next_value(last, value)
        return True

    @cython.cfunc
    def _because_others(self, d: Domains, last: Var) -> Reason:
        for x in self.xs:
            if x & ~1 != last:
                d.because_fixed(x)
        return d.reason()
