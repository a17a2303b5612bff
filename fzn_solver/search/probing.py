"""Probing at the root: split a domain, propagate each half, and keep what holds in both.

This is probing as in integer programming (Savelsbergh, 1994), with failed literals as a case.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import (
    CONFLICT,
    FIXPOINT,
    PROBED,
    Bound,
    Var,
    without_sign,
)
from cython.cimports.fzn_solver.native import Index, Value, narrow, vector, wide
from cython.cimports.fzn_solver.search.search import Search

from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_TURN = 200_000  # work


@cython.final
@cython.cclass
class Prober:
    """Goes through the engine's variables, a part with each call of `advance`."""

    search: Search
    engine: Engine
    continuous: set[Var]
    cursor: Var
    implied: vector[Bound]
    facts = cython.declare(Value, visibility="readonly")

    def __init__(self, search: Search, continuous: list[int]) -> None:
        self.search = search
        self.engine = search.engine
        self.continuous = {without_sign(x) for x in continuous}

    def advance(self, work: Value) -> bool:
        """From the root and back to it. True if a pass has ended."""
        engine, d = self.engine, self.engine.d
        end = engine.work() + work
        phases: vector[cython.schar] = d.last_truth
        count: Index = d.states.size()
        while self.cursor < count and engine.work() < end and engine.propagate(end) == FIXPOINT:
            x = self.cursor
            self.cursor += 2
            engine.effort += 1
            if not d.is_fixed(x) and x != self.search.epoch and x not in self.continuous:
                self._probe(x, end + work)
        for at in range(phases.size()):  # the search is to carry on where it was
            d.last_truth[at] = phases[at]
        if self.cursor < count:
            return False
        self.cursor = 0
        return True

    @cython.cfunc
    def _probe(self, x: Var, end: Value) -> cython.void:
        engine, d = self.engine, self.engine.d
        middle: Value = narrow((wide(d.lb(x)) + d.ub(x)) >> 1)
        self.implied.clear()
        engine.decide(x, middle + 1)
        if engine.propagate(end) == CONFLICT:
            self.implied.push_back(Bound(x ^ 1, -middle))
        else:
            for at in range(d.levels[0].events, d.events.size()):
                y = d.events[at].var
                if d.states[y].event == at:
                    self.implied.push_back(Bound(y, d.lb(y)))
            engine.backtrack(0)
            engine.decide(x ^ 1, -middle)
            if engine.propagate(end) != CONFLICT:
                for at in range(self.implied.size()):
                    self.implied[at].value = min(self.implied[at].value, d.lb(self.implied[at].var))
        engine.backtrack(0)
        for bound in self.implied:
            if bound.value > d.lb(bound.var) and not engine.failed:
                engine.require(bound.var, bound.value, PROBED)
                self.facts += 1


class Probing(Tactic):
    """A pass is followed by another if it found something, or once there is a better solution."""

    name = Name.PROBING
    share = 0.2
    least_share = 0.02
    seeks_bounds = True

    def __init__(self, driver: Driver) -> None:
        super().__init__(driver)
        self.prober = Prober(driver.search, driver.space.continuous())
        self._at_start = (0, driver.solutions)
        self._is_idle = False

    def is_ready(self) -> bool:
        return not self._is_idle or self.driver.solutions > self._at_start[1]

    def turn(self) -> Iterator[None]:
        driver = self.driver
        if self._is_idle:
            self._is_idle = False
            self._at_start = (self.prober.facts, driver.solutions)
        if driver.settle() and self.prober.advance(_TURN):
            state = (self.prober.facts, driver.solutions)
            self._is_idle, self._at_start = state == self._at_start, state
        return iter(())
