"""Branchers that follow the relaxation's point.

Pseudo-costs are from Bénichou et al. (1971). Until they are reliable, strong branching supplies
them (Achterberg, Koch and Martin, "Branching rules revisited", 2005).
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.reals import ordinal
from cython.cimports.fzn_solver.engine.records import NONE, Bound
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.propagator import LpPropagator
from cython.cimports.fzn_solver.lp.records import BASIC, Column, floor
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience, towards

_FRACTIONAL = cython.declare(cython.double, 1e-5)
_RELIABLE = cython.declare(cython.double, 2)  # trials in each direction
_LOOKAHEAD = cython.declare(Index, 6)  # candidates in a row that are no better
_PIVOTS = cython.declare(Index, 15)  # of one trial
_FREE_TRIAL_WORK = cython.declare(Value, 1_000_000)  # beyond this, a third of the programme's

# How a dive chooses: what is nearest to its ceiling, to the best solution, or cheapest to round.
UPWARD, GUIDED, CHEAPEST = range(3)
_GUIDED = cython.declare(Index, GUIDED)
_CHEAPEST = cython.declare(Index, CHEAPEST)


@cython.final
@cython.cclass
class PseudoCosts:
    """What the bound loses for each unit by which a column is moved. A branch is twice a column,
    plus one if it goes up."""

    losses: vector[cython.double]
    trials: vector[cython.double]
    total_loss: cython.double
    total_trials: cython.double
    trial_work: Value

    def __init__(self, lp: Programme) -> None:
        self.losses.resize(2 * lp.pool.columns.size())
        self.trials.resize(2 * lp.pool.columns.size())

    @cython.cfunc
    def record(self, branch: Index, loss: cython.double) -> cython.void:
        if loss < 1e100:
            self.losses[branch] += max(loss, 0.0)
            self.trials[branch] += 1
            self.total_loss += max(loss, 0.0)
            self.total_trials += 1

    @cython.cfunc
    def usual(self) -> cython.double:
        return (self.total_loss + 1e-9) / (self.total_trials + 1)

    @cython.cfunc
    def loss(self, branch: Index) -> cython.double:
        return self.losses[branch] / self.trials[branch] if self.trials[branch] else self.usual()

    @cython.cfunc
    def score(self, down: cython.double, up: cython.double) -> cython.double:
        least = 1e-4 * self.usual()
        return max(down, least) * max(up, least)


@cython.cclass
class Follower(Brancher):
    """Splits a fractional column. Once there is none, it fixes the integers to the point."""

    propagator: LpPropagator
    lp: Programme
    costs: PseudoCosts
    experience: Experience
    fractional: vector[Index]
    integral_at: Value  # the solve whose point is being fixed
    fixed: Index  # how far that has got

    def __init__(
        self, propagator: LpPropagator, costs: PseudoCosts, experience: Experience
    ) -> None:
        self.propagator, self.lp = propagator, propagator.lp
        self.costs, self.experience = costs, experience
        self.integral_at = NONE

    @cython.cfunc
    def split(self, d: Domains) -> Bound:
        """A branch on one of the `fractional`."""
        return Bound(NONE, 0)

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        lp = self.lp
        if not lp.has_point or not self.propagator.is_current:
            return Bound(NONE, 0)
        if lp.solves != self.integral_at:
            self._find_fractional(d)
            if not self.fractional.empty():
                return self.split(d)
            self.integral_at, self.fixed = lp.solves, 0
        return self._fix(d)

    @cython.cfunc
    def _find_fractional(self, d: Domains) -> cython.void:
        """A wider integer is usually a sum, which its Booleans settle, so they go first."""
        lp = self.lp
        self.fractional.clear()
        has_boolean: cython.bint = False
        for at in lp.simplex.heads:
            if at >= lp.simplex.column_count or at == lp.goal:
                continue
            column = cython.address(lp.pool.columns[at])
            if column.is_float or not _is_fractional(column):
                continue
            is_boolean: cython.bint = column.root_hi - column.root_lo == 1
            if is_boolean and not has_boolean:
                has_boolean = True
                self.fractional.clear()
            if is_boolean == has_boolean:
                self.fractional.push_back(at)
        lp.effort += lp.simplex.heads.size() >> 1

    @cython.cfunc
    def _fix(self, d: Domains) -> Bound:
        """Those above their lower bounds first, since propagation then tends to fix the rest."""
        lp = self.lp
        count: Index = lp.pool.columns.size()
        while self.fixed < 2 * count:
            at: Index = self.fixed % count
            column = cython.address(lp.pool.columns[at])
            is_due: cython.bint = self.fixed >= count or column.value > column.lo + 0.5
            if is_due and not column.is_float and at != lp.goal and not d.is_fixed(column.var):
                if abs(column.value) < 1e18:
                    return towards(d, column.var, cython.cast(Value, floor(column.value + 0.5)))
            self.fixed += 1
        return Bound(NONE, 0)

    @cython.cfunc
    def part(self, at: Index) -> cython.double:
        return self.lp.pool.columns[at].value - floor(self.lp.pool.columns[at].value)

    @cython.cfunc
    def branch(self, at: Index, is_up: cython.bint) -> Bound:
        column = cython.address(self.lp.pool.columns[at])
        below = cython.cast(Value, floor(column.value))
        return Bound(column.var, below + 1) if is_up else Bound(column.var ^ 1, -below)

    @cython.cfunc
    def is_best_above(self, at: Index) -> cython.bint:
        column = cython.address(self.lp.pool.columns[at])
        is_above: cython.bint = self.experience.best_value(column.var) > column.value
        return is_above


@cython.cfunc
@cython.inline
def _is_fractional(column: cython.pointer[Column]) -> cython.bint:
    if not column.lo < column.value < column.hi or abs(column.value) > 1e15:
        return False
    part: cython.double = column.value - floor(column.value)
    return _FRACTIONAL < part < 1 - _FRACTIONAL


@cython.final
@cython.cclass
class PseudoCostBranching(Follower):
    ranking: vector[Keyed]
    # The last branch, until its loss is known.
    last: Index
    last_distance: cython.double
    last_bound: cython.double
    last_conflicts: Value

    def __init__(
        self, propagator: LpPropagator, costs: PseudoCosts, experience: Experience
    ) -> None:
        super().__init__(propagator, costs, experience)
        self.last = NONE

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        if self.last != NONE:
            has_failed: cython.bint = self.experience.conflicts > self.last_conflicts
            reached = self.propagator.needed(d) if has_failed else self.lp.bound
            self.costs.record(self.last, (self.last_bound - reached) / self.last_distance)
            self.last = NONE
        return Follower.choose(self, d)

    @cython.cfunc
    def split(self, d: Domains) -> Bound:
        costs = self.costs
        self._rank()
        best: Index = self.ranking[0].index
        best_score: cython.double = -1
        needed = self.propagator.needed(d)
        idle: Index = 0
        for each in self.ranking:
            at = each.index
            down = self.part(at) * costs.loss(2 * at)
            up = (1 - self.part(at)) * costs.loss(2 * at + 1)
            if self._deserves_trial(at):
                down, up = self._try(at, False, needed), self._try(at, True, needed)
                if max(down, up) > self.lp.bound - needed:  # a conflict will fix it
                    return self.branch(at, up > down)
            idle += 1
            if costs.score(down, up) > best_score:
                best, best_score, idle = at, costs.score(down, up), 0
            if idle >= _LOOKAHEAD:
                break
        is_up: cython.bint = self.part(best) > 0.3
        if self.experience.knows(self.lp.pool.columns[best].var):
            is_up = self.is_best_above(best)
        self.last, self.last_bound = 2 * best + is_up, self.lp.bound
        self.last_distance = 1 - self.part(best) if is_up else self.part(best)
        self.last_conflicts = self.experience.conflicts
        return self.branch(best, is_up)

    @cython.cfunc
    def _rank(self) -> cython.void:
        """Where the bound tells nothing, the columns with the most conflicts lead."""
        costs, experience = self.costs, self.experience
        self.ranking.clear()
        for at in self.fractional:
            part = self.part(at)
            score = costs.score(part * costs.loss(2 * at), (1 - part) * costs.loss(2 * at + 1))
            failures = experience.failures_of(self.lp.pool.columns[at].var)
            score *= 1 + 0.1 * min(part, 1 - part) + failures / (experience.conflicts + 100.0)
            self.ranking.push_back(Keyed(-ordinal(score), at))
        sort(self.ranking.begin(), self.ranking.end())
        self.lp.effort += 5 * self.ranking.size()

    @cython.cfunc
    def _deserves_trial(self, at: Index) -> cython.bint:
        lp, costs = self.lp, self.costs
        if lp.goal == NONE or min(costs.trials[2 * at], costs.trials[2 * at + 1]) >= _RELIABLE:
            return False
        is_basic: cython.bint = lp.simplex.variables[at].standing == BASIC
        return is_basic and 3 * (costs.trial_work - _FREE_TRIAL_WORK) < lp.work()

    @cython.cfunc
    def _try(self, at: Index, is_up: cython.bint, needed: cython.double) -> cython.double:
        """What the bound loses on that branch."""
        lp = self.lp
        column, work = lp.pool.columns[at], lp.work()
        lo = floor(column.value) + 1 if is_up else column.lo
        hi = column.hi if is_up else floor(column.value)
        loss = lp.bound - lp.try_bounds(at, lo, hi, _PIVOTS, needed)
        distance = 1 - self.part(at) if is_up else self.part(at)
        self.costs.record(2 * at + is_up, min(loss, lp.bound - needed) / distance)
        self.costs.trial_work += lp.work() - work
        return loss


@cython.final
@cython.cclass
class Dive(Follower):
    """Takes the branch that is likeliest to lead to a good solution (Achterberg, "Constraint
    Integer Programming", 2007, §9.2)."""

    rule: Index

    def __init__(
        self, propagator: LpPropagator, costs: PseudoCosts, experience: Experience, rule: Index
    ) -> None:
        super().__init__(propagator, costs, experience)
        self.rule = rule

    @cython.cfunc
    def split(self, d: Domains) -> Bound:
        best = Bound(NONE, 0)
        least: cython.double = 0
        for at in self.fractional:
            down = self.part(at)
            up = 1 - down
            is_up: cython.bint = True
            if self.rule == _GUIDED and self.experience.knows(self.lp.pool.columns[at].var):
                is_up = self.is_best_above(at)
            elif self.rule == _CHEAPEST:
                down *= self.costs.loss(2 * at) + 1e-3 * self.costs.usual()
                up *= self.costs.loss(2 * at + 1) + 1e-3 * self.costs.usual()
                is_up = up < down
            regret = (up / down if is_up else down / up) * (100 + self.experience.random_below(50))
            if best.var == NONE or regret < least:
                best, least = self.branch(at, is_up), regret
        return best
