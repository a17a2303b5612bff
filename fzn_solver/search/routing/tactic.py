"""Anneals routes, and hands the best to the engine, which completes and checks them.

If the engine objects, or finds them dearer than they seemed, the problem lacks part of the model.
From then on a referee has to approve the annealer's steps.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import inf

from fzn_solver.model.items import Ref
from fzn_solver.search.driver import Driver
from fzn_solver.search.proposals import best_values, propose
from fzn_solver.search.routing.annealing import Annealer
from fzn_solver.search.routing.discovery import discover
from fzn_solver.search.routing.layout import Layout
from fzn_solver.search.routing.problem import Problem, Tours
from fzn_solver.search.routing.referee import MOST_OBJECTIONS, Referee, Verdict
from fzn_solver.search.routing.suspicion import Suspicion
from fzn_solver.search.tactic import Name, Tactic

_SLICE = 1_000_000
_SHARE, _LEAST_SHARE = 24.0, 0.1
_DECAY = 3  # of the share, after a round in vain
_TRUST = 2000  # the work before that begins, for each pair of customers
_CONFLICTS = 200
_REST = 6  # between proposals, in multiples of what the last one took
_BYTES_PER_WORK = 10  # that another engine takes, against the work of loading it
_LONGEST_STRIDE = 256  # changes between two verdicts


class Routing(Tactic):
    name = Name.ROUTING

    def __init__(self, driver: Driver, suspicion: Suspicion) -> None:
        super().__init__(driver)
        self.share = self.least_share = _SHARE
        self._chores: Iterator[int] | None = self._set_up(suspicion)
        self._annealer: Annealer | None = None
        self._layout: Layout
        self._problem: Problem
        self._best: tuple[float, Tours] = inf, []
        self._offered = inf  # the cost of the last routes that were proposed
        self._seen = inf  # that of the last solution that was read
        self._next_offer = 0
        self._has_paid = False  # in this round
        self._referee: Referee | None = None
        self._approved: Verdict | None = None  # where the annealer returns to, once it is refereed
        self._stride = 1
        self._is_blind = driver.space.has_float_objective  # to what solutions cost

    def is_ready(self) -> bool:
        return self._chores is not None or self._annealer is not None

    def turn(self) -> Iterator[None]:
        if not self.driver.settle():
            return
        if self._chores is not None:
            self._do_chores(self._chores)
        elif (annealer := self._annealer) is not None:
            before = annealer.routes.work
            if self._approved is None:
                self._anneal(annealer)
            else:
                self._anneal_refereed(annealer)
            self.driver.search.charge(annealer.routes.work - before)
            if self._is_offer_due(annealer):
                yield from self._offer(annealer)
            if annealer.is_round_over():
                self._begin_round(annealer)
            elif not self._best[1] and self._take_up(annealer):
                self._resume(annealer)

    def _set_up(self, suspicion: Suspicion) -> Iterator[int]:
        space = self.driver.space
        if found := (yield from discover(space, suspicion, self.driver.budget.room())):
            self._layout, self._problem = found
            space.remark(f"found {self._problem.describe()}")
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
        return inf if bound is None or self._is_blind else 1 - bound

    # Annealing

    def _anneal(self, annealer: Annealer) -> None:
        annealer.run(_SLICE, _SLICE)
        if annealer.record + self._problem.offset < self._best[0]:
            self._best = annealer.record + self._problem.offset, annealer.best_tours()

    def _anneal_refereed(self, annealer: Annealer) -> None:
        """Verdicts are dear, so they become rarer while they are favourable."""
        engine, routes = self.driver.engine, annealer.routes
        end = engine.work() + routes.work + _SLICE
        while annealer.run(end - engine.work() - routes.work, self._stride):
            assert self._approved is not None
            approved = self._approved
            verdict = self._judge(annealer, approved.objections + 1)
            if verdict[:2] <= (approved.objections, approved.cost + annealer.allowance()):
                self._approve(annealer, verdict)
                self._stride = min(self._stride + 1 + self._stride // 4, _LONGEST_STRIDE)
            else:
                annealer.load(approved.tours)
                self._stride = max(self._stride // 2, 1)

    def _judge(self, annealer: Annealer, most: int = MOST_OBJECTIONS) -> Verdict:
        """Of the present routes, which cost at least what either side can see."""
        assert self._referee is not None
        verdict = self._referee.judge(annealer.routes.tours(), most)
        seen = annealer.routes.objective() + self._problem.offset
        return verdict._replace(cost=max(verdict.cost, round(seen)))

    def _approve(self, annealer: Annealer, verdict: Verdict) -> None:
        self._approved = verdict
        annealer.suspect([place for place in verdict.suspects if place in self._problem.customers])
        if not verdict.objections and verdict.cost < self._best[0]:
            self._best = verdict.cost, verdict.tours

    def _begin_round(self, annealer: Annealer) -> None:
        if not self._has_paid and annealer.routes.work > _TRUST * len(self._problem.customers) ** 2:
            self.share = self.least_share = max(self.share / _DECAY, _LEAST_SHARE)
        self._has_paid = False
        self._take_up(annealer)
        annealer.begin_round()
        self._resume(annealer)

    def _resume(self, annealer: Annealer) -> None:
        if self._best[1]:
            annealer.load(self._best[1])
            if self._approved is not None:
                self._approve(annealer, self._judge(annealer))

    def _take_up(self, annealer: Annealer) -> bool:
        """Tells whether somebody else has better routes."""
        if self._incumbent() >= min(self._best[0], self._seen):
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
            problem.offset = min(problem.offset, self._incumbent() - annealer.routes.objective())
        return self._best[1] is tours

    # Proposals

    def _is_offer_due(self, annealer: Annealer) -> bool:
        is_due = self.driver.engine.work() >= self._next_offer
        return is_due and self._best[0] < min(self._offered, self._incumbent())

    def _offer(self, annealer: Annealer) -> Iterator[None]:
        driver = self.driver
        start = driver.engine.work()
        self._offered, tours = self._best
        if has_paid := propose(driver, self._wishes(*self._best), _CONFLICTS):
            self._has_paid = True
            self.share = self.least_share = _SHARE
            yield
        driver.return_to_root()
        now = driver.engine.work()
        self._next_offer = now + _REST * (now - start + driver.space.loading_work() // 8)
        if self._incumbent() > self._offered and not (has_paid and self._is_blind):
            self._call_referee(annealer, tours)

    def _wishes(self, cost: float, tours: Tours) -> list[tuple[int, int]]:
        if self._referee is not None:
            tours = self._referee.arrange(tours)
        wishes = [wish for _, some in self._layout.wishes(tours) for wish in some]
        wishes += self._problem.departures(tours)
        goal = self.driver.space.model.goal
        if isinstance(goal.objective, Ref) and abs(cost) < 2**62:
            value = round(cost) if goal.method == "minimize" else -round(cost)
            wishes.append((goal.objective.variable, value))
        return wishes

    def _call_referee(self, annealer: Annealer, tours: Tours) -> None:
        """The engine has not confirmed the routes. The cheapest cure is tried first."""
        space = self.driver.space
        if (
            self._referee is None
            and self.driver.budget.room() < _BYTES_PER_WORK * space.loading_work()
        ):
            return
        referee = self._referee = self._referee or Referee(self.driver, self._layout)
        has_changed = self._approved is None and referee.choose_arrangement(tours)
        annealer.load(tours)
        verdict = self._judge(annealer)
        if not verdict.objections and verdict.cost <= self._offered:
            if has_changed:
                self._offered = inf
                return
            referee.is_thorough = True
            if not (verdict := self._judge(annealer)).objections:
                return
        if self._approved is None:
            space.remark("the routes lack part of the model, and are checked against it")
        self._best, self._offered = (inf, []), inf
        self._approve(annealer, verdict)
