"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) of a plan, in rounds."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import is_stopped
from cython.cimports.fzn_solver.native import Value
from cython.cimports.fzn_solver.search.scheduling.plan import Plan
from cython.cimports.fzn_solver.search.scheduling.records import log

from fzn_solver.search.scheduling.instance import Schedule

_BATCH = cython.declare(Value, 100_000)  # work at one temperature and penalty
_GRAIN = cython.declare(Value, 1 << 30)


@cython.final
@cython.cclass
class Round:
    """The temperature falls geometrically over so much work. The penalty rises while the plan is
    infeasible, and falls back while it is not."""

    plan: Plan
    hot: cython.double
    cold: cython.double
    length: Value
    spent: Value
    least_penalty: cython.double
    least_violation: cython.double
    least_cost: cython.double
    best: Schedule

    def __init__(self, plan: Plan, hot: float, cold: float, length: int, penalty: float) -> None:
        self.plan = plan
        self.hot, self.cold, self.length = hot, cold, length
        self.spent = 0
        self.least_penalty = penalty
        self._note_best()

    def is_over(self) -> bool:
        return self.spent >= self.length

    def advance(self, work: Value) -> Schedule:
        """Gives the best schedule of the round so far."""
        plan = self.plan
        end: Value = min(self.spent + work, self.length)
        while self.spent < end and not is_stopped(_BATCH):
            before = plan.effort
            progress: cython.double = cython.cast(cython.double, self.spent) / self.length
            self._run(self.hot * (self.cold / self.hot) ** progress, before + _BATCH)
            self.spent += plan.effort - before
            penalty = plan.penalty * (1.1 if plan.violation() > 0 else 0.9)
            plan.penalty = max(self.least_penalty, min(penalty, 1e6 * self.least_penalty))
        return self.best

    @cython.cfunc
    @cython.exceptval(check=True)
    def _run(self, temperature: cython.double, end: Value) -> cython.void:
        plan = self.plan
        energy = plan.energy()
        while plan.effort < end:
            chance: cython.double = (1.0 + plan.random.random_below(_GRAIN)) / _GRAIN
            if plan.attempt(energy - temperature * log(chance)):
                energy, violation = plan.energy(), plan.violation()
                if violation < self.least_violation or (
                    violation == self.least_violation and plan.totals.cost < self.least_cost
                ):
                    self._note_best()

    def _note_best(self) -> None:
        self.least_violation, self.least_cost = self.plan.violation(), self.plan.totals.cost
        self.best = self.plan.schedule()
