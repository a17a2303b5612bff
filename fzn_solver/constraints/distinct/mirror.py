"""Half of `inverse` without value literals: once xs[i] is j, ys[j] is i."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class Mirror(Propagator):
    """The bounds of `xs` must lie within the indices of `ys`."""

    xs: vector[Var]
    x_first: Value
    ys: vector[Var]
    y_first: Value

    def __init__(self, xs: list[Var], x_first: Value, ys: list[Var], y_first: Value) -> None:
        for x in xs:
            self.xs.push_back(x)
        for y in ys:
            self.ys.push_back(y)
        self.x_first, self.y_first = x_first, y_first

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for at in range(self.xs.size()):
            d.watch_fixed(self.xs[at], at)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        at: Index
        for at in range(self.xs.size() if self.fresh else 0):
            self.changed.push_back(at)
        for at in self.changed:
            if d.is_fixed(self.xs[at]):
                d.because_fixed(self.xs[at])
                y = self.ys[d.lb(self.xs[at]) - self.y_first]
                if not d.fix(y, self.x_first + at, d.reason()):
                    return False
        return True
