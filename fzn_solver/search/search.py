"""The conflict-driven loop: propagate, then learn and backjump, or decide."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped
from cython.cimports.fzn_solver.engine.analysis import Analyser
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.learnts import Learnts
from cython.cimports.fzn_solver.engine.records import (
    CONFINEMENT,
    CONFLICT,
    NONE,
    PAUSED,
    Bound,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience
from cython.cimports.fzn_solver.search.branching.vsids import VSIDS
from cython.cimports.fzn_solver.search.codes import EXHAUSTED, INTERRUPTED, REFUTED, SOLVED

from fzn_solver.standard import TYPE_CHECKING

# A focused search restarts when the LBD of its latest nogoods is this much above the usual.
_RESTART_MARGIN = cython.declare(cython.double, 1.1)
_LATEST = cython.declare(Value, 32)  # the nogoods in those two means
_USUAL = cython.declare(Value, 8192)
_SHORTEST_RUN = cython.declare(Value, 10)  # conflicts


class Outcome:
    """Why `Search.run` returned."""

    solved = SOLVED
    exhausted = EXHAUSTED  # the root has failed
    refuted = REFUTED  # the assumption for the next level is false, or the floor has failed
    interrupted = INTERRUPTED  # by a limit; another run carries on


class Search:
    """Assumption i is decided at level i + 1, before the brancher is asked.

    A *focused* search restarts by LBD, as Glucose does (Audemard and Simon, CP 2012).
    """

    if TYPE_CHECKING:
        assumptions: vector[Bound]
        choices: vector[Bound]  # by level less one, in a focused search

    def __init__(self, engine: Engine, seed: int) -> None:
        self.engine = engine
        self.learnts = Learnts(engine.d, engine.clauses)
        self.analyser = Analyser(engine, self.learnts)
        self.experience = Experience(seed)
        self.vsids = VSIDS(self.experience)
        self.brancher = Brancher()
        self.former_branchers: list[Brancher] = []
        self.epoch = NONE
        self.is_focused = False
        self.focused_conflicts = self.last_restart = 0
        self.latest_lbd = self.usual_lbd = 0.0
        self.nodes = 0
        self.conflicts = 0
        self.backjumps = 0
        self.peak_depth = 0

    def assume(self, bounds: list[tuple[Var, Value]]) -> None:
        """Start again from the root, under these assumptions."""
        self.engine.backtrack(0)
        self.former_branchers.clear()
        self.is_focused = False
        if self.analyser.floor:
            self.analyser.floor = 0
            self.engine.require(self.epoch, self.engine.d.lb(self.epoch) + 1, CONFINEMENT)
        self.assumptions.clear()
        for x, value in bounds:
            self.assumptions.push_back(Bound(x, value))

    def branch_by(self, brancher: Brancher, is_focused: bool = False) -> None:
        """Backtracking writes to the last brancher's cells, so it must live until the root."""
        if not self.engine.d.level:
            self.former_branchers.clear()
        elif brancher is not self.brancher:
            self.former_branchers.append(self.brancher)
        self.brancher = brancher
        self.is_focused = is_focused

    def is_at_root(self) -> bool:
        return not self.engine.d.level and self.assumptions.empty()

    def variable_count(self) -> int:
        return self.engine.d.equalities.size()

    def switch(self) -> Var:
        """A variable that counts confinements. Its upper bound falls as one begins."""
        if self.epoch == NONE:
            self.epoch = self.engine.d.new_var(0, 2**62)
        return self.epoch

    def confine(self) -> None:
        """Until the next `assume`, take the decisions so far as given.

        What is learnt meanwhile depends on the epoch, so it is dropped when that moves on.
        """
        d = self.engine.d
        x: Var = self.switch()
        self.analyser.confinement = Bound(x ^ 1, -d.lb(x))
        self.engine.decide(x ^ 1, -d.lb(x))
        self.analyser.floor = d.level

    def raise_floor(self, x: Var, bound: Value) -> bool:
        """Take x >= bound as given too; False if it cannot hold."""
        self.engine.backtrack(self.analyser.floor)
        return self.engine.impose(x, bound, CONFINEMENT)

    def charge(self, work: Value) -> None:
        """Count work that is done outside the engine."""
        self.engine.effort += work

    def settle(self, work_limit: Value) -> bool:
        """Propagate at the root; False if the limit comes first."""
        return self.engine.propagate(work_limit) != PAUSED

    def is_refuted(self) -> bool:
        """Do the assumptions fail before any further decision is needed?"""
        d = self.engine.d
        work_limit = self.engine.work() + 1_000_000
        while self.engine.work() <= work_limit:
            status = self.engine.propagate(work_limit)
            if status == CONFLICT:
                if not self._recover(d):
                    break
            elif status == PAUSED or d.level == self.assumptions.size():
                break
            elif self.assumptions[d.level].value > d.ub(self.assumptions[d.level].var):
                return True
            else:
                self.engine.decide(self.assumptions[d.level].var, self.assumptions[d.level].value)
        return False

    def run(self, work_limit: Value, conflict_limit: Value) -> Index:
        """Search until there is news, or `engine.work()` or `conflicts` reaches its limit."""
        d = self.engine.d
        while True:
            status = self.engine.propagate(work_limit)
            if status == CONFLICT:
                if not self._recover(d):
                    return EXHAUSTED if self.engine.failed else REFUTED
                if self.engine.work() <= work_limit:
                    continue
                return INTERRUPTED
            if status == PAUSED or self.conflicts >= conflict_limit:
                return INTERRUPTED
            if self.learnts.is_full():
                self.learnts.reduce()
            if self.is_focused and self._restarts(d):
                continue
            if d.level < self.assumptions.size():
                choice = self.assumptions[d.level]
                if choice.value > d.ub(choice.var):
                    return REFUTED
            else:
                choice = self.brancher.choose(d)
                if choice.var == NONE:
                    self.experience.remember_solution(d)
                    return SOLVED
                if self.engine.consult(choice):
                    continue
            if self.is_focused:
                self.choices.resize(d.level + 1, choice)
                self.choices[d.level] = choice
            self.engine.decide(choice.var, choice.value)
            self.engine.effort += 10
            self.nodes += 1
            self.peak_depth = max(self.peak_depth, d.level)
            # A brancher's work is not counted, and may follow the number of variables.
            if self.engine.work() > work_limit or is_stopped(d.equalities.size() >> 6):
                return INTERRUPTED

    def _restarts(self, d: Domains) -> cython.bint:
        """Keeps the decisions that VSIDS would repeat (van der Tak, Ramos and Heule, 2011)."""
        is_early: cython.bint = self.focused_conflicts < self.last_restart + _SHORTEST_RUN
        if is_early or self.latest_lbd <= _RESTART_MARGIN * self.usual_lbd:
            return False
        self.last_restart = self.focused_conflicts
        rival = self.vsids.score_of(d, self.vsids.choose(d))
        level: Index = self.assumptions.size()
        deepest: Index = min(d.level, self.choices.size())
        while level < deepest and self.vsids.score_of(d, self.choices[level]) > rival:
            level += 1
        self.engine.backtrack(level)
        return True

    def _recover(self, d: Domains) -> cython.bint:
        self.conflicts += 1
        level = d.level
        if not self.analyser.learn():
            return False
        if self.engine.is_halted:
            return True
        if d.level < level - 1:
            self.backjumps += 1
        if self.is_focused:
            self.focused_conflicts += 1
            lbd = self.analyser.lbd
            self.latest_lbd += (lbd - self.latest_lbd) / min(self.focused_conflicts, _LATEST)
            self.usual_lbd += (lbd - self.usual_lbd) / min(self.focused_conflicts, _USUAL)
        self.vsids.bump(d, cython.address(self.analyser.involved))
        self.experience.count_failure(d, cython.address(self.analyser.involved))
        return True
