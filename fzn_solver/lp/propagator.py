"""The relaxation as a propagator, which has the last word at each fixpoint.

The simplex only proposes multipliers. What fails a node, bounds the objective and fixes by reduced
costs is the sum of the rows, which is made safely.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import NONE, TRUE, ZERO, Var, number_of
from cython.cimports.fzn_solver.lp.exact_sum import ExactSum
from cython.cimports.fzn_solver.lp.programme import Programme
from cython.cimports.fzn_solver.lp.reasons import Reasons
from cython.cimports.fzn_solver.lp.records import INFEASIBLE, INFINITY
from cython.cimports.fzn_solver.lp.rounded_sum import RoundedSum
from cython.cimports.fzn_solver.lp.separation import Separators
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.lp.certificate import Certificate, Summand
from fzn_solver.standard import TYPE_CHECKING

_SLACK_AGE = cython.declare(Index, 30)  # solves, after which a slack row leaves the simplex


class LpPropagator(Propagator):
    """After a run it rests for `rest` times that work. A refutation halves the rest and any other
    run lengthens it, between `least_rest` and `most_rest`, so it backs off where it does not pay,
    and comes back when that changes. It `is_current` if the programme has the present bounds."""

    if TYPE_CHECKING:
        column_of: vector[Index]  # by unsigned variable
        certificates: list[Certificate] | None  # by proof, if reasons are checked

    def __init__(self, engine: Engine, lp: Programme, separators: Separators) -> None:
        self.engine, self.lp, self.separators = engine, lp, separators
        self.reasons, self.exact, self.rounded = Reasons(), ExactSum(), RoundedSum()
        self.certificates = None
        self.column_of.assign(engine.d.equalities.size(), NONE)
        for at in range(lp.pool.columns.size()):
            self.column_of[number_of(lp.pool.columns[at].var)] = at
        self.objective = ZERO if lp.goal == NONE else lp.pool.columns[lp.goal].var ^ (lp.sense < 0)
        self.least_rest = self.most_rest = self.rest = 0.0
        self.allowance = 1_000_000  # the work of one solve, at most
        self.floor = 0  # the level at which the search is confined
        self.rounds = 1  # of separation at a node
        self.due = self.runs = 0
        self.contributions = 0  # the conflicts in which it had a part
        self.has_explained = False
        self.charged = lp.work()
        self.looks, self.last_look, self.seen = 1, 0, 0
        self.target = 0  # the objective's lower bound at the last inference
        self.is_current = False

    def pace(self, least_rest: float, most_rest: float) -> None:
        self.least_rest, self.most_rest = least_rest, most_rest
        self.last_look = 0
        if not most_rest:
            self.due = 0

    def statistics(self) -> dict[str, int]:
        lp = self.lp
        return {
            "lpSolves": lp.solves,
            "lpIterations": lp.simplex.iterations,
            "lpCuts": lp.pool.cuts,
        }

    def forget(self) -> None:
        """Makes the next run infer afresh."""
        self.lp.has_point = False
        self.due = 0

    def end_rest(self) -> bool:
        """Makes it run at the next fixpoint. False if it was to already."""
        due, self.due = self.due, 0
        return due > 0

    def rounding_error(self) -> float:
        """What the last bound on a float objective has allowed for."""
        return self.rounded.allowance

    def propagate(self, d: Domains) -> cython.bint:
        lp = self.lp
        self.contributions += self.has_explained
        self.has_explained = False
        self.is_current = self.engine.work() >= self.due
        if not self.is_current:
            return True
        self._read_bounds(d)
        is_consistent: cython.bint = True
        if not lp.has_point or d.lb(self.objective) > self.target:
            self._solve(d)
            is_consistent = self._infer(d)
            self.runs += 1
            if self.most_rest:
                self.rest = self.rest * 1.25 + 0.05 if is_consistent else self.rest / 2
                self.rest = max(self.least_rest, min(self.rest, self.most_rest))
        self.target = d.lb(self.objective)
        work = self.charge()
        self.due = self.engine.work() + cython.cast(Value, min(self.rest, self.most_rest) * work)
        return is_consistent

    def charge(self) -> Value:
        """Counts the programme's latest work as the engine's."""
        work = self.lp.work() - self.charged
        self.charged += work
        self.engine.effort += work
        return work

    def _read_bounds(self, d: Domains) -> cython.void:
        """Unless the search has backtracked since the last look, only the new events matter."""
        lp = self.lp
        count: Index = lp.pool.columns.size()
        if self.last_look == self.looks and d.events.size() - self.seen < count:
            for event in range(self.seen, d.events.size()):
                number = number_of(d.events[event].var)
                if number < self.column_of.size() and self.column_of[number] != NONE:
                    lp.read_column(self.column_of[number])
            lp.read_conditions()
        else:
            lp.read_columns()
        self.looks += 1
        self.seen = d.events.size()
        if d.level:
            d.store(cython.address(self.last_look), self.looks)

    def needed(self, d: Domains) -> cython.double:
        """A bound that is below this refutes the node beyond doubt."""
        if self.lp.goal == NONE:
            return -INFINITY
        goal = cython.address(self.lp.pool.columns[self.lp.goal])
        least: cython.double = goal.lo if self.lp.sense > 0 else -goal.hi
        return least - 1e-8 * abs(least) - (1e-6 * goal.scale if goal.is_float else 0.01)

    def _solve(self, d: Domains) -> cython.void:
        lp, needed = self.lp, self.needed(d)
        if lp.solves % _SLACK_AGE == 0:
            lp.unload_slack(_SLACK_AGE)
        if d.level <= self.floor:
            lp.shed_fixed()
        lp.solve(self.allowance, needed)
        for _ in range(self.rounds):
            if not lp.has_point or lp.bound < needed or not self.separators.separate(False):
                break
            lp.solve(self.allowance, needed)

    def _infer(self, d: Domains) -> cython.bint:
        lp, pool, reasons = self.lp, self.lp.pool, self.reasons
        if lp.goal == NONE and lp.ending != INFEASIBLE:
            return True
        is_exact = lp.find_multipliers()
        reasons.open(d)
        for number in range(0 if pool.conditions.empty() else lp.multipliers.size()):
            row = cython.address(pool.rows[lp.multipliers[number].index])
            for at in range(row.first_condition, row.last_condition):
                reasons.insist_on(pool.conditions[at].var, pool.conditions[at].value)
        if is_exact:
            self.exact.add_up(lp)
            self.exact.infer(d, lp, reasons)
        else:
            self.rounded.add_up(lp)
            self.rounded.infer(d, lp, reasons)
        if self.certificates is not None:
            self._certify(is_exact)
        return reasons.apply(d)

    def inequality(self) -> tuple[dict[int, int], int]:
        """At the root: the sum that bounds the goal, by column, and its limit. It is empty unless
        it is exact."""
        terms: dict[int, int] = {}
        if not self.lp.find_multipliers():
            return terms, 0
        self.exact.add_up(self.lp)
        for at in range(self.exact.weights.size()):
            if self.exact.weights[at]:
                terms[at], self.exact.weights[at] = self.exact.weights[at], 0
        return terms, self.exact.limit

    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        self.reasons.explain(d, payload, -bound)
        self.has_explained = True

    # For the audit of reasons

    def keep_certificates(self) -> None:
        self.certificates = []

    def certificate(self) -> Certificate | None:
        return None if self.certificates is None else self.certificates[self.reasons.explained - 1]

    def _certify(self, is_exact: cython.bint) -> cython.void:
        pool = self.lp.pool
        summands, floats = [], set()
        for number in range(self.exact.factors.size() if is_exact else self.lp.multipliers.size()):
            y = self.lp.multipliers[number]
            row = pool.rows[y.index]
            terms: dict[int, float] = {}
            for at in range(row.start, row.end):
                column = pool.columns[pool.entries[at].index]
                terms[column.var] = terms.get(column.var, 0.0) + pool.entries[at].value
                if column.is_float:
                    floats.add(column.var)
            factor = int(self.exact.factors[number].key) if is_exact else float(y.value)
            summands.append(Summand(factor, terms, row.limit, TRUE, row.is_equation != 0))
        assert self.certificates is not None
        self.certificates[self.reasons.depth :] = [Certificate(summands, floats)]
