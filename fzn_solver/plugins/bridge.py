"""The propagator that runs a plugin's own filter, and makes the changes that it asks for."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, Priority, Reason, Var
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.budget.checkpoints import Abandoned

if TYPE_CHECKING:
    from fzn_solver.plugins.call import Call

Premises = list[tuple[int, str, int]]

_WORK_PER_ARGUMENT = cython.declare(Value, 200)


class Wipeout(BaseException):
    """Unwinds the filter after a conflict. It is no `Exception`, which the filter might catch."""


@cython.final
@cython.cclass
class Bridge(Propagator):
    """The methods without `cfunc` serve `view.py`, and only while the filter runs."""

    is_running = cython.declare(cython.bint, visibility="readonly")
    has_failed: cython.bint
    engine: Engine
    d: Domains
    call: Call
    own_filter: Callable[[Bridge], None]
    xs: vector[Var]

    def __init__(self, engine: Engine, call: Call, own_filter: Callable[[Bridge], None]) -> None:
        self.engine = engine
        self.d = engine.d
        self.call = call
        self.own_filter = own_filter
        for x in call.scope:
            self.xs.push_back(x)

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_domain(x)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self.engine.effort += _WORK_PER_ARGUMENT * (1 + self.xs.size())
        self.has_failed = False
        self.is_running = True
        try:
            self._run()
        except Wipeout:
            pass
        except BaseException as error:
            self.call.abandon(error)
        self.is_running = False
        return not self.has_failed

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        for y in self.xs:
            d.because_domain(y)

    @cython.cfunc
    def _run(self) -> None:
        if self.call.is_abandoned():
            return
        for x in self.xs:
            if not self.d.is_fixed(x):
                self.call.gate.call(self.own_filter, self)
                return
        if not self.call.holds(tuple([self.d.lb(x) for x in self.xs])):
            self.fail(None)

    def least(self, x: Var) -> int:
        self._admit()
        return self.d.lb(x)

    def size(self, x: Var) -> int:
        self._admit()
        return self.d.size(x)

    def contains(self, x: Var, value: Value) -> bool:
        return self.d.contains(x, value)

    def next_value(self, x: Var, value: Value) -> int:
        return self.d.next_value(x, value)

    def raise_least(self, x: Var, bound: int, because: Premises | None) -> None:
        self._admit()
        ub: int = self.d.ub(x)
        if bound > ub:
            self.fail(None if because is None else [*because, (x, "<=", ub)])
        if bound > self.d.lb(x):
            self._follow(x, self.d.set_lb(x, bound, self._reason(because)))

    def remove(self, x: Var, value: Value, because: Premises | None) -> None:
        self._admit()
        self._follow(x, self.d.remove(x, value, self._reason(because)))

    def fail(self, because: Premises | None) -> None:
        self._admit()
        self._follow(0, self.d.fail(self._reason(because)))

    @cython.cfunc
    def _admit(self) -> None:
        if not self.is_running:
            raise RuntimeError("a domain can be used only while its own filter runs")
        if self.has_failed:
            raise Wipeout
        if self.call.gate.is_shut:  # what a filter makes of its interruption cannot be trusted
            raise Abandoned

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def _reason(self, because: Premises | None) -> Reason:
        d = self.d
        if because is None:
            return d.lazy(0)
        for x, relation, value in because:
            if not d.root_lb(x) <= value <= d.root_ub(x):
                continue  # it holds, so it always has
            if relation == "!=":
                d.because_absent(x, value)
            if relation in (">=", "=="):
                d.because_ge(x, value)
            if relation in ("<=", "=="):
                d.because_le(x, value)
        return d.reason()

    @cython.cfunc
    def _follow(self, x: Var, consistent: cython.bint) -> None:
        """The engine moves bounds off holes only after the run, but the filter may look now."""
        if not (consistent and _leave_holes(self.d, x) and _leave_holes(self.d, x ^ 1)):
            self.has_failed = True
            raise Wipeout


@cython.cfunc
def _leave_holes(d: Domains, x: Var) -> cython.bint:
    while not d.contains(x, d.lb(x)):
        d.because_lb(x)
        d.because_absent(x, d.lb(x))
        if not d.set_lb(x, d.lb(x) + 1, d.reason()):
            return False
    return True
