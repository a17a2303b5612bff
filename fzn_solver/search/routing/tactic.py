"""Anneals routes, and hands the best to the engine, which completes and checks them.

If the engine objects, or finds them dearer than they seemed, the problem lacks part of the model.
From then on a referee has to approve the annealer's steps.
"""

from __future__ import annotations

from functools import cache
from math import inf

from fzn_solver.model.items import Ref
from fzn_solver.search.driver import Driver
from fzn_solver.search.proposals import best_values, propose
from fzn_solver.search.routing.annealing import Annealer
from fzn_solver.search.routing.discovery import discover
from fzn_solver.search.routing.layout import Layout
from fzn_solver.search.routing.measuring import cost_at
from fzn_solver.search.routing.problem import Problem, Tours
from fzn_solver.search.routing.referee import Referee
from fzn_solver.search.routing.suspicion import Suspicion
from fzn_solver.search.routing.walk import RefereedWalk
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_SLICE = 1_000_000
_PAIRS_PER_SHARE = 400  # of customers: the more there are, the less other tactics can do
_MOST_SHARE, _LEAST_SHARE = 32.0, 0.1
_SET_UP_SHARE = 128.0  # half a reading is worth nothing
_NEAR, _DEFERENCE = 0.03, 8  # at so small a gap a proof is in sight, and the share so much less
_DECAY = 3  # of the share, each time that its work doubles in vain
_GRACE = 3  # times its work at the last success, which covers the next round
_TRUST = 1000  # the least work before the share decays, for each pair of customers
_CONFLICTS = 200
_TOLERANCE = 1e-5
_REST = 6  # between proposals, in multiples of what the last one took
_BYTES_PER_WORK = 10  # that another engine takes, against the work of loading it


class Routing(Tactic):
    name = Name.ROUTING

    def __init__(self, driver: Driver, suspicion: Suspicion) -> None:
        super().__init__(driver)
        self.share = self.least_share = self._credit = _SET_UP_SHARE
        self._chores: Iterator[int] | None = self._set_up(suspicion)
        self._annealer: Annealer | None = None
        self._layout: Layout
        self._problem: Problem
        self._best: tuple[float, Tours] = inf, []
        self._offered = inf  # the cost of the last routes that were proposed
        self._seen = inf  # that of the last solution that was read
        self._next_offer = 0
        self._spent = self._deadline = 0  # its work so far, and by when it must pay again
        self._referee: Referee | None = None
        self._walk: RefereedWalk | None = None

    def is_ready(self) -> bool:
        return self._chores is not None or self._annealer is not None

    def turn(self) -> Iterator[None]:
        if not self.driver.settle():
            return
        if self._chores is not None:
            self._do_chores(self._chores)
        elif (annealer := self._annealer) is not None:
            before, start = annealer.routes.work, self.driver.engine.work()
            self._anneal(annealer)
            self.driver.search.charge(annealer.routes.work - before)
            if self._is_offer_due(annealer):
                yield from self._offer(annealer)
            elif self._walk and not self._best[1] and self.driver.engine.work() >= self._next_offer:
                yield from self._ask_for_repair(self._walk)
            if annealer.is_round_over():
                self._begin_round(annealer)
            elif not self._best[1] and self._take_up(annealer):
                self._renew_credit()
                self._resume(annealer)
            self._review_share(self.driver.engine.work() - start)

    def _review_share(self, work: int) -> None:
        self._spent += work
        if self._spent > self._deadline:
            self._credit /= _DECAY
            self._deadline = 2 * self._spent
        best = self._incumbent()
        gap = best - cost_at(self.driver.space, self.driver.dual_bound())
        share = self._credit / (_DEFERENCE if gap < _NEAR * abs(best) else 1)
        self.share = self.least_share = max(share, _LEAST_SHARE)

    def _renew_credit(self) -> None:
        self._deadline = max(self._deadline, _GRACE * self._spent)
        self._credit = self._full_share()

    def _full_share(self) -> float:
        return min(2 + len(self._problem.customers) ** 2 / _PAIRS_PER_SHARE, _MOST_SHARE)

    def _set_up(self, suspicion: Suspicion) -> Iterator[int]:
        space = self.driver.space
        if found := (yield from discover(space, suspicion, self.driver.budget.room())):
            self._layout, self._problem = found
            space.remark(f"found {self._problem.describe()}")
            self.share = self.least_share = self._credit = self._full_share()
            self._deadline = _TRUST * len(self._problem.customers) ** 2
            self._annealer = Annealer(self._problem, space.search.experience)
            yield self._annealer.routes.work + 10 * self._problem.side**2

    def _do_chores(self, chores: Iterator[int]) -> None:
        end = self.driver.engine.work() + _SLICE
        for work in chores:
            self.driver.search.charge(work)
            if self.driver.engine.work() >= end:
                return
        self._chores = None

    def _incumbent(self) -> float:
        """The cost of the best solution, whoever found it."""
        bound = self.driver.bound
        return inf if bound is None else cost_at(self.driver.space, bound - 1)

    # Annealing

    def _anneal(self, annealer: Annealer) -> None:
        if self._walk is not None:
            self._best = min(self._best, self._walk.advance(_SLICE))
            return
        annealer.run(_SLICE, _SLICE)
        if annealer.record + self._problem.offset < self._best[0]:
            self._best = annealer.record + self._problem.offset, annealer.best_tours()

    def _begin_round(self, annealer: Annealer) -> None:
        self._take_up(annealer)
        annealer.begin_round()
        self._resume(annealer)

    def _resume(self, annealer: Annealer) -> None:
        if self._best[1]:
            (self._walk or annealer).load(self._best[1])

    def _take_up(self, annealer: Annealer) -> bool:
        """Tells whether somebody else has better routes."""
        if not _exceeds(min(self._best[0], self._seen), self._incumbent()):
            return False
        self._seen = self._incumbent()
        space, problem = self.driver.space, self._problem
        tours = self._layout.tours(cache(lambda variable: best_values(space, [variable])[0]))
        self.driver.search.charge(30 * problem.side**2)
        visited = [place for tour in tours for place in tour]
        required = set(problem.customers) - problem.optional
        if len(set(visited)) == len(visited) and required <= set(visited) <= set(problem.customers):
            self._best = self._incumbent(), tours
            annealer.load(tours)
            if annealer.record == inf:
                annealer.waive_broken_rules()
            problem.offset = min(problem.offset, self._incumbent() - annealer.routes.objective())
        return self._best[1] is tours

    # Proposals

    def _is_offer_due(self, annealer: Annealer) -> bool:
        is_due = self.driver.engine.work() >= self._next_offer
        return is_due and _exceeds(min(self._offered, self._incumbent()), self._best[0])

    def _offer(self, annealer: Annealer) -> Iterator[None]:
        driver = self.driver
        start = driver.engine.work()
        self._offered, tours = self._best
        if propose(driver, self._wishes(*self._best), _CONFLICTS):
            self._renew_credit()
            yield
        elif driver.is_recalled or driver.budget.is_spent() or driver.exhausted:
            self._offered = inf  # the engine has not had its say
            return
        driver.return_to_root()
        now = driver.engine.work()
        self._next_offer = now + _REST * (now - start + driver.space.loading_work() // 8)
        if _exceeds(self._incumbent(), self._offered):
            self._call_referee(annealer, tours)

    def _ask_for_repair(self, walk: RefereedWalk) -> Iterator[None]:
        """Any solution will do to walk on from. The engine gets as long as the walk does."""
        driver = self.driver
        start = driver.engine.work()
        if propose(driver, self._wishes(inf, walk.nearest()), _CONFLICTS):
            yield
        driver.return_to_root()
        self._next_offer = 2 * driver.engine.work() - start

    def _wishes(self, cost: float, tours: Tours) -> list[tuple[int, int]]:
        if self._referee is not None:
            tours = self._referee.arrange(tours)
        wishes = [wish for _, _, some in self._layout.wishes(tours) for wish in some]
        wishes += self._problem.departures(tours)
        goal, is_float = self.driver.space.model.goal, self.driver.space.has_float_objective
        if isinstance(goal.objective, Ref) and abs(cost) < 2**62 and not is_float:
            value = round(cost) if goal.method == "minimize" else -round(cost)
            wishes.append((goal.objective.variable, value))
        return wishes

    def _call_referee(self, annealer: Annealer, tours: Tours) -> None:
        """The engine has not confirmed the routes. The cheapest cure is tried first."""
        space = self.driver.space
        size = _BYTES_PER_WORK * space.loading_work()
        if self._referee is None and self.driver.budget.room() < size:
            return
        referee = self._referee = self._referee or Referee(self.driver, self._layout, self._problem)
        is_rearranged = self._walk is None and referee.choose_arrangement(tours)
        verdict = referee.judge(tours)
        if not verdict.objections and not _exceeds(verdict.cost, self._offered):
            if is_rearranged:
                self._offered = inf
                return
            referee.is_thorough = True
            if not referee.judge(tours).objections:
                return
        if self._walk is None:
            space.remark("the routes lack part of the model, and are checked against it")
            self._walk = RefereedWalk(self.driver, self._problem, annealer, referee)
        self._best, self._offered, self._seen = (inf, []), inf, inf
        self._walk.load(tours)


def _exceeds(cost: float, other: float) -> bool:
    """By one, or for floats by more than rounding and the engine's least step explain."""
    return cost > other + min(0.5, _TOLERANCE * abs(other))
