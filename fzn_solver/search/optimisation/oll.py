"""Core-guided search on an objective that is a sum.

Every heavy term is assumed to be at its least. A core says that some of them cannot all be, so
their sum becomes a term of its own with a higher least value, and takes over part of their weight.
The weighted least values add up to a bound on the objective. Terms join from heavy to light, and
new sums wait until the old terms have a solution, so that the cores found meanwhile are disjoint.

This is OLL (Andres et al., ICLP 2012), on integers as in Gange et al., "Core-guided and
core-boosted search for CP" (CPAIOR 2020).
"""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.engine.log import Justification, justified
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.branching import restarts
from fzn_solver.search.cores import failed_assumptions
from fzn_solver.search.driver import Driver
from fzn_solver.search.runs import RESTART_SCALE, Runs, by_vsids
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic

_TRIMMINGS = 3
_MOST_SUMS = 5000  # the others pay for these at each node


class OLL(Tactic):
    """Invariant: the cost is `offset + sum(weight * term)`, if each new term equals its sum."""

    name = Name.OLL
    share = 0.5
    least_share = 0.05
    seeks_bounds = True

    def __init__(self, driver: Driver, cost: Cost) -> None:
        super().__init__(driver)
        self._offset = cost.offset
        self._weights: dict[int, int] = {}
        for index, weight in paced(cost.weights.items()):
            x = driver.space.variables.var(index) ^ (weight < 0)
            self._weights[x] = self._weights.get(x, 0) + abs(weight)
        self._waiting: dict[int, int] = {}  # the new sums, which are not yet assumed
        self._threshold = max(self._weights.values())
        self._runs = Runs(driver, by_vsids(driver.space, restarts.luby(RESTART_SCALE)))
        self._sums = 0
        self._next_restatement = 4

    def is_ready(self) -> bool:
        return self._sums < _MOST_SUMS

    def turn(self) -> Iterator[None]:
        driver, bounds = self.driver, self.driver.engine.root_bounds
        if not driver.settle():
            return
        with justified(driver.engine.d, Justification.core):
            if not self._tighten():
                return
        heavy = [x for x, weight in self._weights.items() if weight >= self._threshold]
        assumed = [(x ^ 1, -bounds(x)[0]) for x in paced(heavy) if bounds(x)[0] < bounds(x)[1]]
        driver.search.assume(assumed)
        outcome = self._runs.attempt()
        if outcome == Outcome.solved:
            yield
            self._widen()
        elif outcome == Outcome.refuted:
            core = self._trimmed([assumed[at] for at in failed_assumptions(driver.search)])
            with justified(driver.engine.d, Justification.core):
                self._relax(core)
                driver.search.assume([])
                self._tighten()

    def _widen(self) -> None:
        if self._waiting:
            for x, weight in self._waiting.items():  # a fixed sum may be a term already
                self._weights[x] = self._weights.get(x, 0) + weight
            self._waiting = {}
        else:
            lighter = [weight for weight in self._weights.values() if weight < self._threshold]
            self._threshold = min(max(lighter, default=1), self._threshold * 2 // 3)

    def _trimmed(self, core: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """The same assumptions in the opposite order often fail sooner."""
        search = self.driver.search
        for _ in range(_TRIMMINGS if len(core) > 2 else 0):
            core.reverse()
            search.assume(core)
            if not search.is_refuted():
                break
            places = failed_assumptions(search)
            if len(places) == len(core):
                break
            core = [core[at] for at in places]
        return core

    def _relax(self, core: list[tuple[int, int]]) -> None:
        """The core's members are bounds on negated terms."""
        poster = self.driver.space.poster
        self.driver.search.assume([])
        xs = [x ^ 1 for x, _ in core]
        least = 1 - sum(bound for _, bound in core)
        most = sum(poster.ub(x) for x in xs)
        if len(xs) == 1:
            poster.clause([poster.ge(xs[0], least)])
        elif least > most:
            poster.fail()
        elif -WIDEST <= least and most <= WIDEST:
            total = poster.new_var(least, most)
            poster.post(LINEAR_LE, [1] * len(xs) + [-1], [*xs, total], 0)
            moved = min(self._weights[x] for x in xs)
            self._waiting[total] = self._waiting.get(total, 0) + moved
            for x in xs:
                self._weights[x] -= moved
                if not self._weights[x]:
                    del self._weights[x]
            self._sums += 1
        else:
            self._sums = _MOST_SUMS

    def _tighten(self) -> bool:
        """Bounds the objective by the terms, and the terms by the best solution."""
        poster, objective = self.driver.space.poster, self.driver.space.objective
        terms = [*self._weights.items(), *self._waiting.items()]
        least = self._offset + sum(weight * poster.lb(x) for x, weight in terms)
        slack = -poster.lb(objective) - least
        limits = [(x, poster.lb(x) + slack // weight) for x, weight in terms]
        poster.clause([poster.le(objective, -least)])
        for x, limit in limits:
            if limit < poster.ub(x):
                poster.clause([poster.le(x, limit)])
        if self._sums >= self._next_restatement:
            # Over the new terms the other tactics get the bound too, at every node.
            self._next_restatement = 2 * self._sums
            weights, xs = [weight for _, weight in terms], [x for x, _ in terms]
            poster.post(LINEAR_LE, [*weights, 1], [*xs, objective], -self._offset)
        return not poster.engine.failed
