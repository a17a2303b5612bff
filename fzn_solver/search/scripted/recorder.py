"""Notes the value that each variable was last fixed to, whatever became of that branch."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, vector


@cython.final
@cython.cclass
class Recorder(Propagator):
    """It prunes nothing."""

    xs: vector[Var]
    values: vector[Value]
    has_news: vector[cython.char]

    def __init__(self, xs: list[Var]) -> None:
        for x in xs:
            self.xs.push_back(x)
        self.values.resize(len(xs))
        self.has_news.resize(len(xs))

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        count: Index = self.xs.size()
        for at in range(count):
            d.watch_fixed(self.xs[at], at)
        d.subscriptions = 0  # a run reads only what has changed
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        count: Index = self.xs.size() if self.fresh else self.changed.size()
        for step in range(count):
            at: Index = step if self.fresh else self.changed[step]
            if d.is_fixed(self.xs[at]):
                self.values[at] = d.lb(self.xs[at])
                self.has_news[at] = True
        return True

    def news(self) -> dict[int, int]:
        """By place in `xs`, of those that were fixed since the last call."""
        count: Index = self.xs.size()
        found = {at: self.values[at] for at in range(count) if self.has_news[at]}
        self.has_news.assign(count, False)
        return found
