"""Core-guided search on an objective that is a sum.

Every heavy term is assumed to be at its least. A core says that some of them cannot all be, so
their sum becomes a term of its own with a higher least value, and takes over part of their weight.
The weighted least values add up to a bound on the objective. Terms join from heavy to light, and
new sums wait until the old terms give no more cores, so that those found meanwhile are disjoint.

This is OLL (Andres et al., ICLP 2012), on integers as in Gange et al., "Core-guided and
core-boosted search for CP" (CPAIOR 2020). Cores are minimised and exhausted as in RC2 (Ignatiev,
Morgado and Marques-Silva, 2019).
"""

from __future__ import annotations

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
from fzn_solver.standard import Generator, Iterator

_TURN = 100_000  # the work after which it seeks no further core
_WORK_PER_TERM = 20
_PATIENCE = 300  # conflicts without a core, after which more terms join
_TRIMMINGS = 3
_MINIMISING_WORK = 1_000_000  # for one core
_MINIMISING_CONFLICTS, _EXHAUSTING_CONFLICTS = 3, 20  # for one trial
_MOST_SUMS = 5000  # the others pay for these at each node

_Bounds = list[tuple[int, int]]  # on negated terms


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
        self.vsids = driver.space.new_vsids()
        self._conflicts = 0  # since the last core or widening
        self._sums = 0
        self._next_restatement = 4
        self._first_bound: int | None = None

    def is_ready(self) -> bool:
        return self._sums < _MOST_SUMS

    def turn(self) -> Iterator[None]:
        driver = self.driver
        if not driver.settle():
            return
        least = self._tighten()
        if self._first_bound is None:
            self._first_bound = least
        yield from self._seek_cores(driver.engine.work() + _TURN)
        driver.return_to_root()
        if driver.bound is not None and not driver.exhausted:
            # The more of the gap it has closed, the likelier it is to close the rest.
            gap = max(1, 1 - driver.bound - self._first_bound)
            merit = min((self._tighten() - self._first_bound) / gap, 1) ** 4
            self.share, self.least_share = max(OLL.share, 4 * merit), max(OLL.least_share, merit)

    def _seek_cores(self, end: int) -> Iterator[None]:
        driver, search, bounds = self.driver, self.driver.search, self.driver.engine.root_bounds
        while driver.engine.work() < end and self.is_ready() and driver.settle():
            heavy = [x for x, weight in paced(self._weights.items()) if weight >= self._threshold]
            assumed = [(x ^ 1, -bounds(x)[0]) for x in paced(heavy) if bounds(x)[0] < bounds(x)[1]]
            search.charge(_WORK_PER_TERM * len(self._weights))
            search.assume(assumed)
            before = search.conflicts
            outcome = self._runs.attempt()
            self._conflicts += search.conflicts - before
            if outcome == Outcome.solved:
                yield
            if outcome != Outcome.refuted:
                # Only better solutions count, so there may be none to end a stratum with.
                is_stuck = driver.bound is not None and self._conflicts >= _PATIENCE
                if outcome == Outcome.solved or is_stuck:
                    self._widen()
                return
            self._conflicts = 0
            core = self._trimmed([assumed[at] for at in failed_assumptions(search)])
            if len(core) > 2:
                core = yield from self._minimised(core)
            driver.return_to_root()
            with justified(driver.engine.d, Justification.core):
                term = self._relax(core)
            if term is not None:
                yield from self._exhaust(term)

    def _widen(self) -> None:
        self._conflicts = 0
        if self._waiting:
            for x, weight in self._waiting.items():  # a fixed sum may be a term already
                self._weights[x] = self._weights.get(x, 0) + weight
            self._waiting = {}
        else:
            lighter = [weight for weight in self._weights.values() if weight < self._threshold]
            self._threshold = min(max(lighter, default=1), self._threshold * 2 // 3)

    def _trimmed(self, core: _Bounds) -> _Bounds:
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

    def _minimised(self, core: _Bounds) -> Generator[None, None, _Bounds]:
        """Tries to do without each member, the lightest first."""
        engine = self.driver.engine
        needed: _Bounds = []
        rest = sorted(core, key=lambda bound: -self._weights[bound[0] ^ 1])
        end = engine.work() + _MINIMISING_WORK
        while rest and len(needed) + len(rest) > 1 and engine.work() < end:
            dropped = rest.pop()
            trial = needed + rest
            if (yield from self._refutes(trial, _MINIMISING_CONFLICTS)):
                kept = {trial[at] for at in failed_assumptions(self.driver.search)}
                needed, rest = ([each for each in part if each in kept] for part in (needed, rest))
            else:
                needed.append(dropped)
        return needed + rest

    def _exhaust(self, term: int) -> Iterator[None]:
        """Raises a wide term's least value, by steps that double, for as long as that is easy."""
        for doublings in range(62):
            lo, hi = self.driver.engine.root_bounds(term)
            most = min(lo + (1 << doublings) // 4, (lo + hi) // 2)
            trial = [(term ^ 1, -most)]
            if hi - lo <= 2 or not (yield from self._refutes(trial, _EXHAUSTING_CONFLICTS)):
                break
            self.driver.search.assume([])
        self.driver.return_to_root()

    def _refutes(self, assumed: _Bounds, conflicts: int) -> Generator[None, None, bool]:
        driver = self.driver
        driver.return_to_root()
        driver.search.charge(300 + _WORK_PER_TERM * len(assumed))
        if driver.exhausted:
            return False
        driver.search.assume(assumed)
        driver.search.branch_by(driver.space.brancher())
        outcome = driver.run(conflicts)
        if outcome == Outcome.solved:
            yield
        return outcome == Outcome.refuted

    def _relax(self, core: _Bounds) -> int | None:
        """Gives the term whose least value has risen."""
        poster = self.driver.space.poster
        xs = [x ^ 1 for x, _ in core]
        least = 1 - sum(bound for _, bound in core)
        most = sum(poster.ub(x) for x in xs)
        if len(xs) == 1:
            poster.clause([poster.ge(xs[0], least)])
            return xs[0]
        if least > most:
            poster.fail()
            return None
        if least < -WIDEST or most > WIDEST:
            self._sums = _MOST_SUMS
            return None
        total = poster.new_var(least, most)
        poster.post(LINEAR_LE, [1] * len(xs) + [-1], [*xs, total], 0)
        moved = min(self._weights[x] for x in xs)
        self._waiting[total] = self._waiting.get(total, 0) + moved
        for x in xs:
            self._weights[x] -= moved
            if not self._weights[x]:
                del self._weights[x]
        self._sums += 1
        return total

    def _tighten(self) -> int:
        """Bounds the objective by the terms, and the terms by the best solution. Gives the least
        that the cost can be."""
        poster, objective = self.driver.space.poster, self.driver.space.objective
        terms = [*self._weights.items(), *self._waiting.items()]
        self.driver.search.charge(3 * _WORK_PER_TERM * len(terms))
        least = self._offset + sum(weight * poster.lb(x) for x, weight in terms)
        slack = -poster.lb(objective) - least
        limits = [(x, poster.lb(x) + slack // weight) for x, weight in terms]
        with justified(poster.engine.d, Justification.core):
            poster.clause([poster.le(objective, -least)])
            for x, limit in limits:
                if limit < poster.ub(x):
                    poster.clause([poster.le(x, limit)])
            if self._sums >= self._next_restatement:
                # Over the new terms the other tactics get the bound too, at every node.
                self._next_restatement = 2 * self._sums
                weights, xs = [weight for _, weight in terms], [x for x, _ in terms]
                poster.post(LINEAR_LE, [*weights, 1], [*xs, objective], -self._offset)
        return least
