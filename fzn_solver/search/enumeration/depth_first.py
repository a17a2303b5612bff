"""The path of a depth-first search, and the loop that walks it without learning.

The path is the search's list of assumptions, so the conflict-driven loop can take over at its
end. Nothing blocks a solution that has been seen: the path alone keeps it from coming again (after
Gebser, Kaufmann and Schaub, "Solution enumeration for projected Boolean search problems"). Memory
is therefore bounded, and learnt clauses stay true of the model and may be deleted.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import (
    CONFLICT,
    IDLE,
    NONE,
    NOW,
    OBJECTIVE,
    PAUSED,
    RETIRED,
    WEIGHT_TAG,
    ZERO,
    Bound,
    Lit,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.codes import EXHAUSTED, INTERRUPTED, SOLVED
from cython.cimports.fzn_solver.search.search import Search

# So many last branches in a row on one variable are merged into one step.
_LONGEST_STAIR = cython.declare(Index, 16)


@cython.final
@cython.cclass
class DepthFirst:
    """Step i of the path is decided at level i + 1. Solutions differ in the `visible` variables,
    and meet the bounds in `cube`. A decision on `signal` has no alternative."""

    search: Search
    engine: Engine
    path: cython.pointer[vector[Bound]]
    is_last_branch: vector[cython.char]  # by step: its negation has been explored
    barren: Index  # no solution has been seen on either side of the steps from here on
    saved: vector[Bound]
    visible: vector[Var]
    is_visible: vector[cython.char]  # by unsigned variable
    signal: Var
    demand: Bound  # on the objective
    suspects: vector[Bound]
    laggards: vector[Var]

    def __init__(
        self, search: Search, signal: int | None, visible: list[Var], cube: list[tuple[Var, int]]
    ) -> None:
        self.search = search
        self.engine = search.engine
        self.path = cython.address(search.assumptions)
        search.assume(cube)
        self.is_last_branch.assign(len(cube), True)
        self.barren = len(cube)
        self.signal = NONE if signal is None else signal
        self.demand = Bound(ZERO, 0)
        self.is_visible.resize(self.engine.d.equalities.size())
        for x in visible:
            if not self.is_visible[x >> 1] and not self.engine.d.is_fixed(x):
                self.is_visible[x >> 1] = True
                self.visible.push_back(x)

    def run(self, work_limit: Value, conflict_limit: Value) -> Index:
        """As `Search.run`, but a failure only leads to the next branch."""
        search, engine = self.search, self.engine
        d = engine.d
        while True:
            status = CONFLICT
            if engine.impose(self.demand.var, self.demand.value, OBJECTIVE):
                status = engine.propagate(work_limit)
            if status == PAUSED:
                return INTERRUPTED
            if status == CONFLICT:
                self._count_failure(d)
                if not self._leave(d.level):
                    return EXHAUSTED
            elif d.level == self.path.size() and not self._branch(d):
                events: Index = d.events.size()
                if not self._catch_up(d):
                    if not self._leave(d.level):
                        return EXHAUSTED
                elif events == d.events.size():
                    search.experience.remember_solution(d)
                    return SOLVED
            else:
                step = self.path[0][d.level]
                if step.value <= d.ub(step.var):
                    engine.decide(step.var, step.value)
                    search.nodes += 1
                    search.peak_depth = max(search.peak_depth, d.level)
                elif not self._leave(d.level + 1):
                    return EXHAUSTED
            engine.effort += 10
            if engine.work() > work_limit or search.conflicts >= conflict_limit:
                return INTERRUPTED

    def require(self, x: Var, bound: Value) -> None:
        """Look only for solutions with x >= bound, wherever the path leads."""
        self.demand = Bound(x, bound)

    def pass_solution(self) -> bool:
        """Move on from the solution that either loop has found; False if nothing is left."""
        d = self.engine.d
        self._adopt_decisions(d)
        depth = self.barren
        while depth < d.level and (self.is_last_branch[depth] or self._is_seen(d, depth)):
            depth += 1
        if depth < d.level:
            self._pin_the_rest(d, depth)
        self.barren = self.path.size()
        return self._leave(self.barren)

    def pass_refutation(self) -> bool:
        """Move on from a step that learning has found false; False if nothing is left."""
        return self._leave(self.engine.d.level + 1)

    def restart(self) -> None:
        """Forget the steps that keep no solution from coming again."""
        self._cut(self.barren)

    def save(self) -> None:
        """Keep a copy of the path, so that others may use the search."""
        self.saved = self.path[0]

    def resume(self) -> None:
        """From the root, along the path that was saved."""
        self.search.assume([])
        self.path[0] = self.saved

    def forget(self) -> None:
        """Delete the learnt clauses, but for reasons."""
        learnts = self.search.learnts
        budget = learnts.byte_budget
        learnts.byte_budget = 0
        learnts.reduce()
        learnts.byte_budget = budget

    def let_lag(self, xs: list[Var], lags: bool) -> None:
        """While the value literals of these variables lag, they are brought in step with the
        bounds only at a solution. Until then a clause on them says less, but nothing wrong."""
        if not self.laggards.empty():
            self.engine.backtrack(0)  # the path is walked again, in step
        self.laggards.clear()
        for x in xs:
            self.engine.d.info(x).lags = lags
            if lags:
                self.laggards.push_back(x)

    @cython.cfunc
    def _catch_up(self, d: Domains) -> cython.bint:
        for x in self.laggards:
            d.info(x).lags = False
            holds: cython.bint = d.channel_bound(x, d.root_lb(x))
            holds = holds and d.channel_bound(x ^ 1, d.root_lb(x ^ 1))
            d.info(x).lags = True
            if not holds:
                return False
        return True

    @cython.cfunc
    def _branch(self, d: Domains) -> cython.bint:
        choice = self.search.brancher.choose(d)
        if choice.var != NONE:
            self._extend(choice)
        return choice.var != NONE

    @cython.cfunc
    def _count_failure(self, d: Domains) -> cython.void:
        """With no analysis, the blame is on the emptied variable and the latest decision."""
        self.search.conflicts += 1
        self.suspects.assign(1, d.failed_bound)
        if d.level:
            self.suspects.push_back(self.path[0][d.level - 1])
        self.search.experience.count_failure(d, cython.address(self.suspects))

    @cython.cfunc
    def _adopt_decisions(self, d: Domains) -> cython.void:
        for level in range(self.path.size(), d.level):
            event = d.levels[level].events
            d.moment = event + 1
            self._extend(Bound(d.events[event].var, d.past_lb(d.events[event].var)))
        d.moment = NOW

    @cython.cfunc
    def _is_seen(self, d: Domains, depth: Index) -> cython.bint:
        x: Index = self.path[0][depth].var >> 1
        if d.equalities[x].var != ZERO and not self._is_visible(x):
            x = d.equalities[x].var >> 1
        return self._is_visible(x)

    @cython.cfunc
    def _is_visible(self, unsigned: Index) -> cython.bint:
        return unsigned < self.is_visible.size() and self.is_visible[unsigned] != 0

    @cython.cfunc
    def _pin_the_rest(self, d: Domains, depth: Index) -> cython.void:
        """The other side of a hidden decision may repeat this solution. So from there on, the
        path is to step through the visible values instead."""
        self.path.resize(depth)
        self.is_last_branch.resize(depth)
        for x in self.visible:
            for side in range(x & ~1, (x | 1) + 1):
                event = d.states[side].event
                if event != NONE and d.events[event].level > depth:
                    self._extend(Bound(side, d.lb(side)))
        self.engine.backtrack(depth)

    @cython.cfunc
    def _extend(self, step: Bound) -> cython.void:
        self.path.push_back(step)
        self.is_last_branch.push_back(step.var == self.signal)

    @cython.cfunc
    def _cut(self, depth: Index) -> cython.void:
        self.path.resize(depth)
        self.is_last_branch.resize(depth)
        self.engine.backtrack(depth)

    @cython.cfunc
    def _leave(self, depth: Index) -> cython.bint:
        """Nothing more lies below the first `depth` steps: turn to the next branch, if any."""
        while depth and self.is_last_branch[depth - 1]:
            depth -= 1
        if not depth:
            return False
        depth -= 1
        opposite = Bound(self.path[0][depth].var ^ 1, 1 - self.path[0][depth].value)
        # Stepping through a wide domain must not lengthen the path.
        foot = depth
        while foot and self.is_last_branch[foot - 1] and self.path[0][foot - 1].var == opposite.var:
            foot -= 1
            opposite.value = max(opposite.value, self.path[0][foot].value)
        self._cut(foot if depth - foot >= _LONGEST_STAIR else depth)
        self.path.push_back(opposite)
        self.is_last_branch.push_back(True)
        self.barren = min(self.barren, self.path.size())
        return True


def lull(engine: Engine, propagators: list[Index], is_asleep: bool) -> None:
    """Put redundant filters to sleep, or let them wake. They must never retire by themselves."""
    for index in propagators:
        slot = cython.address(engine.d.slots[index])
        if slot.activity == (IDLE if is_asleep else RETIRED):
            slot.activity = RETIRED if is_asleep else IDLE


def bound_driven(engine: Engine, indifferent: set[int]) -> list[Var]:
    """The variables that sums move, and whose value literals serve mainly to record holes.

    Besides sums, only `indifferent` propagators may be on them.
    """
    d = engine.d
    found = []
    for x in range(0, d.states.size(), 2):
        if d.is_boolean(x) or d.is_fixed(x) or d.info(x).values.empty():
            continue
        is_summed: cython.bint = False
        suits: cython.bint = d.info(x).on_hole.empty()
        for side in range(x, x + 2):
            for subscription in d.on_lb[side]:
                is_summed |= subscription.tag == WEIGHT_TAG
                suits &= subscription.tag == WEIGHT_TAG or subscription.propagator in indifferent
        for subscription in d.info(x).on_fix:
            suits &= subscription.propagator in indifferent
        for step in d.info(x).values:
            suits &= not _has_consequences(engine, step.lit)
        if suits and is_summed:
            found.append(x)
    return found


@cython.cfunc
def _has_consequences(engine: Engine, lit: Lit) -> cython.bint:
    """Whether a propagator or a binary clause of the model is on a value literal."""
    d = engine.d
    boolean = d.atoms[lit].var
    if not d.is_boolean(boolean) or not d.is_open(lit):
        return False
    if not d.on_lb[boolean].empty() or not d.on_lb[boolean ^ 1].empty():
        return True
    if lit | 1 >= engine.clauses.watches.size():
        return False
    for watch in engine.clauses.watches[lit]:
        if watch.clause == NONE:
            return True
    return not engine.clauses.watches[lit ^ 1].empty()
