"""Filters with nothing but a check: the general schema of Régin, *Global Constraints*, §3.2.3.

A value stays if it has a support, an accepted tuple within the domains. A support that is found
is kept for each of its values, and serves them for as long as it is within the domains.

In one run at most `limit` tuples are tried for each variable, so the filter is domain consistent
whenever the domains hold no more tuples than that. A variable waits while the others alone do.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import EXPENSIVE, NONE, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector, wide

if TYPE_CHECKING:
    from fzn_solver.plugins.call import Call

_WORK_PER_TUPLE = cython.declare(Value, 100)
_LONGEST_TRIM = cython.declare(Index, 100)  # values that leave one end of a wide domain in a run


@cython.final
@cython.cclass
class Supports(Propagator):
    """Enforces that the call's check gives `wanted`."""

    engine: Engine
    call: Call
    wanted: cython.bint
    limit: Value
    allowance: Value
    xs: vector[Var]
    row: vector[Value]
    supports: list[dict[int, tuple[int, ...]]]  # by variable and value

    def __init__(self, engine: Engine, call: Call, wanted: bool) -> None:
        self.engine = engine
        self.call = call
        self.wanted = wanted
        self.limit = call.predicate.work_limit
        for x in call.scope:
            self.xs.push_back(x)
        self.row.resize(self.xs.size())
        self.supports = [{} for _ in call.scope]

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_domain(x)
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        try:
            return self.call.is_abandoned() or self._filter(d)
        except BaseException as error:
            self.call.abandon(error)
            return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        """The payload is the place of a variable whose own domain played no part."""
        for at in range(self.xs.size()):
            if at != payload:
                d.because_domain(self.xs[at])

    @cython.cfunc
    @cython.exceptval(-1)
    def _filter(self, d: Domains) -> cython.bint:
        self.idempotent = True  # unless a value is left unexamined
        tuples: Value = self._tuples_without(d, NONE)
        for at in range(self.xs.size()):
            x = self.xs[at]
            self.allowance = self.limit
            if tuples > self.limit and self._tuples_without(d, at) > self.limit:
                self.idempotent = False
            elif d.size(x) <= self.limit:
                if not self._sift(d, at):
                    return False
            elif not (self._trim(d, at, x) and self._trim(d, at, x ^ 1)):
                return False
        return True

    @cython.cfunc
    def _tuples_without(self, d: Domains, skipped: Index) -> Value:
        """Or any number above the limit."""
        count: Value = 1
        for at in range(self.xs.size()):
            if at != skipped and count <= self.limit:
                count = narrow(wide(count) * max(1, d.size(self.xs[at])))
        return count

    @cython.cfunc
    @cython.exceptval(-1)
    def _sift(self, d: Domains, at: Index) -> cython.bint:
        x = self.xs[at]
        value = _first(d, x)
        while value <= d.ub(x):
            if not self._may_stay(d, at, value) and not d.remove(x, value, d.lazy(at)):
                return False
            value = d.next_value(x, value)
        # The engine would find an empty domain only after the run, too late for a guard's test.
        return _first(d, x) <= d.ub(x) or d.fail(d.lazy(self.xs.size()))

    @cython.cfunc
    @cython.exceptval(-1)
    def _trim(self, d: Domains, at: Index, x: Var) -> cython.bint:
        """A wide domain is filtered only at its ends, so that it needs no literal for each hole."""
        self.idempotent = False
        value = d.lb(x)
        for _ in range(_LONGEST_TRIM):
            if value > d.ub(x) or self._may_stay(d, at, -value if x & 1 else value):
                break
            value = d.next_value(x, value)
        return d.set_lb(x, value, d.lazy(self.xs.size()))

    @cython.cfunc
    @cython.exceptval(-1)
    def _may_stay(self, d: Domains, at: Index, value: Value) -> cython.bint:
        """False only if the value is known to have no support."""
        known = self.supports[at].get(value)
        if known is not None and self._is_within_domains(d, known):
            return True
        for other in range(self.xs.size()):
            self.row[other] = value if other == at else _first(d, self.xs[other])
        while self.allowance > 0:
            self.allowance -= 1
            self.engine.effort += _WORK_PER_TUPLE
            candidate = tuple([number for number in self.row])  # noqa: C416
            if self.call.holds(candidate) == self.wanted:
                self._keep(candidate)
                return True
            if not self._advance(d, at):
                return False
        self.idempotent = False
        return True

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_within_domains(self, d: Domains, support: tuple[int, ...]) -> cython.bint:
        self.engine.effort += self.xs.size()
        for at in range(self.xs.size()):
            if not d.contains(self.xs[at], support[at]):
                return False
        return True

    @cython.cfunc
    def _keep(self, support: tuple[int, ...]) -> None:
        for at, by_value in enumerate(self.supports):
            if len(by_value) > 2 * self.limit:  # only a wide domain collects so many
                by_value.clear()
            by_value[support[at]] = support

    @cython.cfunc
    def _advance(self, d: Domains, held: Index) -> cython.bint:
        """To the next tuple, like an odometer; False after the last."""
        for at in range(self.xs.size()):
            if at != held:
                self.row[at] = d.next_value(self.xs[at], self.row[at])
                if self.row[at] <= d.ub(self.xs[at]):
                    return True
                self.row[at] = _first(d, self.xs[at])
        return False


@cython.cfunc
def _first(d: Domains, x: Var) -> Value:
    """The lower bound may rest on a value that this run has removed."""
    return d.next_value(x, d.lb(x) - 1)
