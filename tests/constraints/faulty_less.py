"""x < y, with a choice of mistakes. `test_harness.py` compiles this."""

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, UNTESTED, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value


@cython.cclass
class Less(Propagator):
    x: Var
    y: Var
    mistake: str

    def __init__(self, x, y, mistake):
        self.x = x
        self.y = y
        self.mistake = mistake

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_lb(self.x)
        if self.mistake != "oversleeps":
            d.watch_ub(self.y)
        return CHEAP

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if not d.set_ub(self.x, d.ub(self.y) - 1, d.lazy(0)):
            return False
        if self.mistake == "names a false premise":
            d.because_ge(self.x, d.lb(self.x) + 1)
        elif self.mistake != "forgets a premise":
            d.because_lb(self.x)
        return d.set_lb(self.y, d.lb(self.x) + 1, d.reason())

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        if self.mistake == "ignores the guard":
            self.propagate(d)
            return NONE
        return UNTESTED

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        most: Value = 1 - bound
        if self.mistake == "weakens too far" and most > d.past_ub(self.y):
            most += 1
        d.because_le(self.y, d.ub(self.y) if self.mistake == "looks ahead" else most)
