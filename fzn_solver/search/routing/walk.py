"""Annealing whose steps a referee approves. A leg that it objects to is closed for a while."""

from __future__ import annotations

from itertools import pairwise
from math import inf

from fzn_solver.search.driver import Driver
from fzn_solver.search.routing.annealing import Annealer
from fzn_solver.search.routing.problem import Problem, Tours
from fzn_solver.search.routing.referee import MOST_OBJECTIONS, Referee, Verdict
from fzn_solver.standard import deque

_LONGEST_STRIDE = 256  # changes between two verdicts
_TENURE = 2  # closed legs, for each customer


class RefereedWalk:
    def __init__(
        self, driver: Driver, problem: Problem, annealer: Annealer, referee: Referee
    ) -> None:
        self._engine, self._problem = driver.engine, problem
        self._annealer, self._referee = annealer, referee
        self._masks = list({id(layer.is_open): layer.is_open for layer in problem.layers}.values())
        self._closed: deque[tuple[int, list[bytearray]]] = deque()
        self._approved: Verdict
        self._stride = 1

    def load(self, tours: Tours) -> None:
        self._reopen(0)
        self._annealer.load(tours)
        self._approved = self._judge(MOST_OBJECTIONS)

    def nearest(self) -> Tours:
        """The routes with the fewest objections."""
        return self._approved.tours

    def advance(self, work: int) -> tuple[float, Tours]:
        """Gives the cost and the routes of the best step that met no objection."""
        annealer = self._annealer
        best: tuple[float, Tours] = inf, []
        end = self._engine.work() + annealer.routes.work + work
        while annealer.run(end - self._engine.work() - annealer.routes.work, self._stride):
            if self._approved.objections:
                self._repair()
            else:
                self._step()
            if not self._approved.objections:
                best = min(best, (self._approved.cost, self._approved.tours))
        return best

    def _repair(self) -> None:
        verdict = self._judge(min(self._approved.objections + 1, MOST_OBJECTIONS))
        if verdict.objections <= self._approved.objections:
            self._approved = verdict
        if verdict.objections:
            self._close(verdict.suspects)
        else:
            self._reopen(0)
        self._annealer.load(self._approved.tours)

    def _step(self) -> None:
        """Verdicts are dear, so they become rarer while they are favourable."""
        verdict = self._judge(1)
        if (
            not verdict.objections
            and verdict.cost <= self._approved.cost + self._annealer.allowance()
        ):
            self._approved = verdict
            self._stride = min(self._stride + 1 + self._stride // 4, _LONGEST_STRIDE)
            return
        routes = zip(self._problem.vehicles, self._approved.tours, strict=True)
        used = {leg for (_, start, end), tour in routes for leg in pairwise([start, *tour, end])}
        self._close([leg for leg in verdict.suspects if leg not in used])
        self._annealer.load(self._approved.tours)
        self._stride = max(self._stride // 2, 1)

    def _judge(self, most: int) -> Verdict:
        """Of the present routes, which cost at least what either side can see."""
        routes = self._annealer.routes
        verdict = self._referee.judge(routes.tours(), most)
        seen = routes.objective() + self._problem.offset
        return verdict._replace(cost=max(verdict.cost, seen))

    def _close(self, legs: list[tuple[int, int]]) -> None:
        for leg in [tail * self._problem.side + head for tail, head in legs if tail != head]:
            self._closed.append((leg, [mask for mask in self._masks if mask[leg]]))
            for mask in self._masks:
                mask[leg] = False
        self._reopen(_TENURE * len(self._problem.customers))

    def _reopen(self, left: int) -> None:
        while len(self._closed) > left:
            leg, masks = self._closed.popleft()
            for mask in masks:
                mask[leg] = True
