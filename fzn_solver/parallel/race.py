"""Several workers on the whole space, for one solution or the best.

Whatever a worker derives holds for the solutions that beat the best one it knows. Links keep
order, and that solution goes first, so the leader holds it by the time anything rests on it.
Hence any worker's proof is everyone's, whoever has died meanwhile.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from fzn_solver.model.model import Solution
from fzn_solver.parallel import messages
from fzn_solver.parallel.messages import Message
from fzn_solver.parallel.solo import Verdict, verdict_of
from fzn_solver.parallel.team import Team
from fzn_solver.search.worker import Worker


class Race(Team):
    def __init__(self, worker: Worker, warn: Callable[[str], None]) -> None:
        super().__init__(worker, warn)
        self._sign = -1 if worker.model.goal.method == "minimize" else 1
        self._best: Solution | None = None
        self._dual_bound: int | None = None  # the least that a follower has reported
        self._behind: set[int] = set()  # the followers that have yet to get the best solution
        self._has_role = False  # the leader narrows its search only while it has followers

    def dual_bound(self) -> int | None:
        known = [each for each in (super().dual_bound(), self._dual_bound) if each is not None]
        if known and self.arrivals and self.member.best is not None:
            return max(min(known), self.member.best[0] - 1)
        return min(known, default=None)

    def next_bound(self) -> int | None:
        return None if self.member.best is None else self.member.best[0]

    def lead(self) -> Iterator[Solution]:
        worker, member = self.worker, self.member
        worker.pause_when(self._is_called_away)
        while not self._is_settled() and not self.budget.is_spent():
            if self.is_due_to_start:
                self.start()
            if self._is_due_to_join:
                self._has_role = True
                member.join(0)
            member.take_in()
            for solution in worker.solutions():
                bound, phases = worker.strategy.driver.bound, member.exchange.phases()
                self._consider(0, solution, worker.strategy.finder, bound, phases)
                yield from self.deliver()
            if worker.strategy.exhausted:
                self._conclude(verdict_of(worker))
            yield from self.deliver()

    @property
    def _is_due_to_join(self) -> bool:
        return bool(self.links) and not self._has_role

    def _is_settled(self) -> bool:
        has_enough = self._best is not None and not self.member.is_optimising
        return has_enough or self.conclusion is not None or self.fault is not None

    def _is_called_away(self) -> bool:
        self.look()
        has_duties = bool(self.arrivals) or self.is_due_to_start or self._is_due_to_join
        return has_duties or self._is_settled()

    def _consider(
        self, number: int, solution: Solution, tactic: str, bound: int | None, phases: bytes
    ) -> None:
        if self._best is None or self._merit(solution) > self._merit(self._best):
            self._best = solution
            self.arrivals.append((solution, number, tactic))
        if bound is not None and (self.member.best is None or bound > self.member.best[0]):
            self.member.hear_best(bound, phases)
            self._behind = self.links.keys() - {number}

    def _merit(self, solution: Solution) -> float:
        return self._sign * (solution.objective or 0)

    def _conclude(self, verdict: Verdict) -> None:
        # A satisfaction problem with a solution is not searched to its end.
        is_moot = self._best is not None and not self.member.is_optimising
        if not is_moot and (self.conclusion is None or not self.conclusion.is_exact):
            self.conclusion = verdict

    def hear(self, number: int, message: Message) -> None:
        kind, first, *rest = message
        if kind == messages.SOLUTION:
            self._consider(number, messages.unpack(first), *rest)
        elif kind == messages.FACTS:
            self.member.hear_facts(first)
            self._spread(first, number)
        elif kind == messages.VERDICT:
            self._conclude(Verdict(first, *rest))
        elif first is not None and (self._dual_bound is None or first < self._dual_bound):
            self._dual_bound = first

    def tell(self) -> None:
        for number, link in self.links.items():
            if number in self._behind and self.member.best is not None and not link.is_congested:
                self._behind.remove(number)
                link.send((messages.BEST, *self.member.best))
        if facts := self.member.fresh_facts():
            self._spread(facts, 0)

    def _spread(self, facts: bytes, author: int) -> None:
        for number, link in self.links.items():
            if number != author and not link.is_congested:
                link.send((messages.FACTS, facts))

    def welcome(self, number: int) -> None:
        self._behind.add(number)

    def lose(self, number: int) -> None:
        if not self.links:
            self._has_role = False
            self.member.go_on_alone()
