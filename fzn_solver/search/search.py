"""The conflict-driven loop: propagate, then learn and backjump, or decide."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.analysis import Analyser
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.learnts import Learnts
from cython.cimports.fzn_solver.engine.records import CONFLICT, NONE, PAUSED, Bound, Var
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.activity import Activity
from cython.cimports.fzn_solver.search.brancher import Brancher, Experience
from cython.cimports.fzn_solver.search.codes import EXHAUSTED, INTERRUPTED, REFUTED, SOLVED


class Outcome:
    """Why `Search.run` returned."""

    solved = SOLVED
    exhausted = EXHAUSTED  # the root has failed
    refuted = REFUTED  # the assumption for the next level is false
    interrupted = INTERRUPTED  # by a limit; another run carries on


class Search:
    """Assumption i is decided at level i + 1, before the brancher is asked."""

    if TYPE_CHECKING:
        assumptions: vector[Bound]

    def __init__(self, engine: Engine, seed: int) -> None:
        self.engine = engine
        self.learnts = Learnts(engine.d, engine.clauses)
        self.analyser = Analyser(engine, self.learnts)
        self.experience = Experience(seed)
        self.activity = Activity(self.experience)
        self.brancher = Brancher()
        self.nodes = 0
        self.conflicts = 0
        self.backjumps = 0
        self.peak_depth = 0

    def assume(self, bounds: list[tuple[Var, Value]]) -> None:
        """Start again from the root, under these assumptions."""
        self.engine.backtrack(0)
        self.assumptions.clear()
        for x, value in bounds:
            self.assumptions.push_back(Bound(x, value))

    def run(self, work_limit: Value, conflict_limit: Value) -> Index:
        """Search until there is news, or `engine.work()` or `conflicts` reaches its limit."""
        d = self.engine.d
        while True:
            status = self.engine.propagate(work_limit)
            if status == CONFLICT:
                if not self._recover(d):
                    return EXHAUSTED
                if self.engine.work() <= work_limit:
                    continue
                return INTERRUPTED
            if status == PAUSED or self.conflicts >= conflict_limit:
                return INTERRUPTED
            if self.learnts.is_full():
                self.learnts.reduce()
            if d.level < self.assumptions.size():
                choice = self.assumptions[d.level]
                if choice.value > d.ub(choice.var):
                    return REFUTED
            else:
                choice = self.brancher.choose(d)
                if choice.var == NONE:
                    self.experience.remember_solution(d)
                    return SOLVED
            self.engine.decide(choice.var, choice.value)
            self.engine.effort += 10
            self.nodes += 1
            self.peak_depth = max(self.peak_depth, d.level)
            if self.engine.work() > work_limit:
                return INTERRUPTED

    def _recover(self, d: Domains) -> cython.bint:
        self.conflicts += 1
        level = d.level
        if not self.analyser.learn():
            return False
        if d.level < level - 1:
            self.backjumps += 1
        self.activity.bump(d, cython.address(self.analyser.involved))
        self.experience.count_failure(d, cython.address(self.analyser.involved))
        return True
