"""The relaxation inside the search: a propagator, and a brancher that follows its point.

HiGHS only suggests multipliers. What prunes and explains is the exact sum that matrix.py makes.

Pseudo-costs are from Bénichou et al. (1971).
"""

from __future__ import annotations

from typing import Any

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import (
    EXPENSIVE,
    FIXPOINT,
    NONE,
    TRUE,
    Bound,
    Priority,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Keyed, Value, Wide, narrow, sort, vector, wide
from cython.cimports.fzn_solver.search.branching.brancher import Brancher, Experience, towards
from cython.cimports.fzn_solver.search.relaxation.matrix import Matrix
from cython.cimports.fzn_solver.search.search import Search

from fzn_solver.constraints.certificate import Certificate, Summand

_TOLERANCE = cython.declare(cython.double, 1e-5)


@cython.final
@cython.cclass
class LpPropagator(Propagator):
    """While it has an `oracle`, solves the programme at each node that excludes the last point.

    The oracle takes the changed columns with their ends, and the objective's lower bound. It
    returns multipliers, their sign, and the optimal point if there is one.
    """

    oracle = cython.declare(object, visibility="public")
    error = cython.declare(object, visibility="readonly")  # what the oracle raised
    solves = cython.declare(Value, visibility="readonly")
    # The conflicts that it found, or that followed its pruning before any further decision.
    refutations = cython.declare(Value, visibility="readonly")
    pruned_level: Index
    matrix: Matrix
    xs: vector[Var]  # by column
    goal: Index  # the objective's column, which has no bounds in the programme
    told: vector[Value]  # the two ends that the programme has for each column
    point: vector[cython.double]
    has_point: cython.bint
    # The inequalities that pruned on this branch: positive coefficients and signed variables.
    terms: vector[Keyed]
    starts: vector[Index]
    limits: vector[Wide]
    depth: Value  # how many of them are still in use
    rises: vector[Keyed]
    certificates: list[Certificate] | None  # of those inequalities, if reasons are checked
    explained: Index  # the one that gave the last reason
    # By column and direction: the objective's total loss for each unit of branching, and how often.
    losses: vector[cython.double]
    trials: vector[cython.double]
    branch: Index
    branch_distance: cython.double

    def __init__(self, matrix: Matrix, xs: list[Var], goal: Index) -> None:
        self.oracle = self.error = None
        self.matrix = matrix
        for x in xs:
            self.xs.push_back(x)
        self.goal = goal
        self.point.resize(len(xs))
        self.losses.resize(2 * len(xs))
        self.trials.resize(2 * len(xs))
        self.starts.push_back(0)
        self.idempotent = True
        self.forget()

    def forget(self) -> None:
        """Somebody else has set the programme's bounds."""
        self.told.assign(2 * self.xs.size(), 1)
        for column in range(self.xs.size()):
            self.told[2 * column + 1] = 0
        self.has_point = False
        self.branch = NONE

    def keep_certificates(self) -> None:
        self.certificates = []

    def certificate(self) -> Certificate | None:
        return None if self.certificates is None else self.certificates[self.explained]

    @cython.cfunc
    def _certify(self, multipliers: list[float], sign: Index) -> Certificate:
        """The rows, with the multipliers rounded to integers as `Matrix.combine` rounds them."""
        matrix = self.matrix
        count: Index = min(matrix.chosen.size(), len(multipliers))
        total: cython.double = 0
        for at in range(count):
            y: cython.double = multipliers[at]
            total += abs(y) * matrix.norms[matrix.chosen[at]]
        summands = []
        for at in range(count if 1e-100 < total < 1e100 else 0):
            row = matrix.chosen[at]
            factor = int(multipliers[at] * (sign * 2.0**60 / total))
            if factor > 0 or (factor < 0 and matrix.is_equation[row]):
                terms: dict[int, int] = {}
                for place in range(matrix.starts[row], matrix.starts[row + 1]):
                    x = self.xs[matrix.entries[place].index]
                    terms[x] = terms.get(x, 0) + matrix.entries[place].key
                is_equation = matrix.is_equation[row] != 0
                summands.append(Summand(factor, terms, matrix.limits[row], TRUE, is_equation))
        return Certificate(summands)

    def pseudo_cost_branching(self, experience: Experience, is_diving: bool) -> Brancher:
        return PseudoCostBranching(self, experience, is_diving)

    def fix_for_rins(self, search: Search, point: Any, part: cython.double) -> None:
        """Decides a random part of the columns on which the point and the best solution agree,
        passing over those that fail. The programme is not consulted meanwhile."""
        engine, experience = search.engine, search.experience
        d = engine.d
        values: vector[cython.double] = point
        order: vector[Keyed] = vector[Keyed]()
        for column in range(self.xs.size()):
            x = self.xs[column]
            if experience.knows(x) and abs(values[column] - experience.best_value(x)) < 0.1:
                if column != self.goal and experience.random_below(1000) < 1000 * part:
                    order.push_back(Keyed(experience.random_below(1 << 30), x))
        sort(order.begin(), order.end())
        engine.effort += 10 * self.xs.size()
        oracle, self.oracle = self.oracle, None
        failures: Index = 0
        for each in order:
            x = each.index
            level = d.level
            while not d.is_fixed(x) and d.contains(x, experience.best_value(x)):
                step = towards(d, x, experience.best_value(x))
                engine.decide(step.var, step.value)
                if engine.propagate(engine.work() + 1_000_000) != FIXPOINT:
                    engine.backtrack(level)
                    failures += 1
                    break
            if failures > 5:
                break
        self.oracle = oracle

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_bounds(x)
        d.subscriptions = 0  # it is nearly always idle, and the oracle charges for the rest
        return EXPENSIVE

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        self._credit(d)
        if self.oracle is None or d.level == 0 or self._admits_point(d):
            return True
        try:
            self._solve(d)
        except BaseException as error:  # a filter cannot raise
            self.error, self.oracle = error, None
            return True
        return self._prune(d)

    @cython.cfunc
    def _credit(self, d: Domains) -> cython.void:
        if d.level < self.pruned_level:
            self.refutations += 1
            self.pruned_level = 0

    @cython.cfunc
    def _admits_point(self, d: Domains) -> cython.bint:
        if not self.has_point:
            return False
        for column in range(self.xs.size()):
            x = self.xs[column]
            if self.point[column] < d.lb(x) - _TOLERANCE:
                return False
            if self.point[column] > d.ub(x) + _TOLERANCE and column != self.goal:
                return False
        return True

    @cython.cfunc
    def _solve(self, d: Domains) -> object:
        places: list[Any] = []
        lows: list[Any] = []
        highs: list[Any] = []
        for column in range(self.xs.size()):
            lb, ub = d.lb(self.xs[column]), d.ub(self.xs[column])
            if column != self.goal and (
                lb != self.told[2 * column] or ub != self.told[2 * column + 1]
            ):
                self.told[2 * column], self.told[2 * column + 1] = lb, ub
                places.append(column)
                lows.append(min(cython.cast(cython.double, lb), 1e15))
                highs.append(max(cython.cast(cython.double, ub), -1e15))
        needed: cython.double = d.lb(self.xs[self.goal])
        oracle: Any = self.oracle
        multipliers, sign, point = oracle(places, lows, highs, needed)
        self.solves += 1
        self.matrix.combine(multipliers, sign)
        if self.certificates is not None:
            self.certificates[self.depth :] = [self._certify(multipliers, sign)]
        before = self.point[self.goal]
        self.has_point = point is not None
        if self.has_point:
            self.point = point
        if self.branch != NONE:
            after = self.point[self.goal] if self.has_point else needed - 1
            self.losses[self.branch] += max(before - after, 0.0) / self.branch_distance
            self.trials[self.branch] += 1
            self.branch = NONE
        return None

    @cython.cfunc
    def _prune(self, d: Domains) -> cython.bint:
        number: Index = self.depth
        self.starts.resize(number + 1)
        self.limits.resize(number)
        self.terms.resize(self.starts[number])
        limit = slack = self.matrix.limit
        for column in range(self.xs.size()):
            a: Value = self.matrix.combined[column]
            x: Var = self.xs[column] ^ (a < 0)
            a = max(a, -a)
            slack -= wide(a) * d.lb(x)
            if d.root_lb(x) == d.root_ub(x):
                limit -= wide(a) * d.lb(x)
            elif a:
                self.terms.push_back(Keyed(a, x))
        self.starts.push_back(self.terms.size())
        self.limits.push_back(limit)
        if slack < 0:
            self.pruned_level = d.level
            return d.fail(d.lazy(-1 - number))
        for at in range(self.starts[number], self.terms.size()):
            a, x = self.terms[at].key, self.terms[at].index
            if a * (wide(d.ub(x)) - d.lb(x)) > slack:
                if self.depth == number:
                    d.store(cython.address(self.depth), number + 1)
                    self.pruned_level = d.level
                d.set_ub(x, narrow(d.lb(x) + slack // a), d.lazy(at))
        return True

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        number: Index = max(0, -1 - payload)
        while payload >= self.starts[number + 1]:
            number += 1
        self.explained = number
        spare = -1 - self.limits[number]
        self.rises.clear()
        for at in range(self.starts[number], self.starts[number + 1]):
            term = self.terms[at]
            lb = 1 - bound if at == payload else d.past_lb(term.index)
            spare += wide(term.key) * lb
            if at != payload and lb > d.root_lb(term.index):
                rise = narrow(term.key * (wide(lb) - d.root_lb(term.index)))
                self.rises.push_back(Keyed(rise, at))
        sort(self.rises.begin(), self.rises.end())
        for each in self.rises:  # small ones first, so that as many as possible are dropped
            term = self.terms[each.index]
            lb = d.past_lb(term.index)
            steps = min(max(spare, 0) // term.key, wide(lb) - d.root_lb(term.index))
            spare -= steps * term.key
            d.because_ge(term.index, narrow(lb - steps))


@cython.final
@cython.cclass
class PseudoCostBranching(Brancher):
    """Branches on the fractional column with the best pseudo-costs. Once there is none, it fixes
    the columns to the point."""

    lp_propagator: LpPropagator
    experience: Experience
    is_diving: cython.bint  # take the column that is nearest to its dual bound instead

    def __init__(
        self, lp_propagator: LpPropagator, experience: Experience, is_diving: cython.bint
    ) -> None:
        self.lp_propagator = lp_propagator
        self.experience = experience
        self.is_diving = is_diving

    @cython.cfunc
    def choose(self, d: Domains) -> Bound:
        b = self.lp_propagator
        b._credit(d)
        b.pruned_level = 0
        if not b.has_point:
            return Bound(NONE, 0)
        usual = self._usual_loss()
        best: Index = NONE
        unfixed: Index = NONE
        best_score: cython.double = -1
        best_part: cython.double = 0
        for column in range(b.xs.size()):
            x = b.xs[column]
            if d.is_fixed(x) or column == b.goal:
                continue
            height: cython.double = b.point[column] - d.lb(x)
            if not -_TOLERANCE <= height <= min(1e15, d.ub(x) - 1.0 * d.lb(x) + _TOLERANCE):
                continue
            if unfixed == NONE or (height > 0.5 and d.is_boolean(x)):
                unfixed = column
            part: cython.double = height - cython.cast(Value, height)
            if not _TOLERANCE < part < 1 - _TOLERANCE:
                continue
            score = part * (1000 + self.experience.random_below(300))
            if not self.is_diving:
                score = part * self._loss(2 * column, usual)
                score *= (1 - part) * self._loss(2 * column + 1, usual)
            if not d.is_boolean(x):  # a sum is usually settled by its parts
                score *= 1e-3
            if score > best_score:
                best, best_score, best_part = column, score, part
        if best != NONE:
            return self._split(d, best, best_part)
        if unfixed == NONE:
            return Bound(NONE, 0)
        x = b.xs[unfixed]
        return towards(d, x, d.lb(x) + cython.cast(Value, b.point[unfixed] - d.lb(x) + 0.5))

    @cython.cfunc
    def _split(self, d: Domains, column: Index, part: cython.double) -> Bound:
        b = self.lp_propagator
        x = b.xs[column]
        below = min(d.lb(x) + cython.cast(Value, b.point[column] - d.lb(x)), d.ub(x) - 1)
        is_up: cython.bint = self.is_diving or b.trials[2 * column + 1] <= b.trials[2 * column]
        b.branch = 2 * column + is_up
        b.branch_distance = 1 - part if is_up else part
        return Bound(x, below + 1) if is_up else Bound(x ^ 1, -below)

    @cython.cfunc
    def _usual_loss(self) -> cython.double:
        total: cython.double = 1e-6
        count: cython.double = 1
        for at in range(self.lp_propagator.trials.size()):
            total += self.lp_propagator.losses[at]
            count += self.lp_propagator.trials[at]
        return total / count

    @cython.cfunc
    def _loss(self, branch: Index, usual: cython.double) -> cython.double:
        return (self.lp_propagator.losses[branch] + usual / 2) / (
            self.lp_propagator.trials[branch] + 0.5
        )
