"""Runs the conflict-driven loop for whoever's turn it is, and keeps what the turns have won."""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.engine.log import Justification
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace

_SLICE = 200_000  # work between two looks at the clock


class Driver:
    def __init__(self, space: Workspace, budget: Budget | None = None) -> None:
        self.space = space
        self.search = space.search
        self.engine = space.engine
        self.budget = budget or Budget()
        # Set to end the present turn early, as when another worker has news.
        self.is_recalled = False
        # Multiplies the work that tactics wait for before they set themselves up.
        self.patience = 1.0
        self.exhausted = False
        self.restarts = 0
        self.solutions = 0
        # What the objective must reach to beat the best solution, once there is one.
        self.bound: int | None = None
        self.gains: list[int] = []  # by how much the last few solutions raised it
        self.last_gain = 0  # the work done by then

    def run(self, conflicts: int, work: int = FOREVER) -> int:
        """Carry on until there is news, a stop, or this many more conflicts or this much work."""
        search, engine = self.search, self.engine
        deadline = min(search.conflicts + conflicts, FOREVER)
        end = engine.work() + work
        while not self.budget.is_spent() and not self.is_recalled:
            outcome = search.run(min(engine.work() + _SLICE, end), deadline)
            self.exhausted |= outcome == Outcome.exhausted
            if outcome != Outcome.interrupted:
                return outcome
            if search.conflicts >= deadline or engine.work() >= end:
                break
        return Outcome.interrupted

    def note_solution(self) -> None:
        """The engine holds one."""
        self.note_bound(self.space.next_bound())
        self.exhausted |= self.space.is_unbounded

    def note_bound(self, bound: int) -> None:
        """Somebody has found a solution, which it takes this bound to beat."""
        self.solutions += 1
        earlier, self.bound = self.bound, bound
        if earlier is not None:
            self.gains = [*self.gains[-7:], self.bound - earlier]
        self.last_gain = self.engine.work()

    def return_to_root(self) -> None:
        """Drops the assumptions, and from now on looks only for better solutions."""
        self.search.assume([])
        self.is_recalled = False
        if self.bound is not None:
            if self.bound > self.dual_bound():
                self.exhausted = True
            else:
                self.engine.require(self.space.objective, self.bound, Justification.objective)
        self.exhausted |= self.engine.failed

    def settle(self) -> bool:
        """Propagates at the root, so that its domains can be read; False if that is cut short."""
        while not self.budget.is_spent() and not self.exhausted:
            if self.search.settle(self.engine.work() + _SLICE):
                self.exhausted |= self.engine.failed
                return not self.exhausted
        return False

    def dual_bound(self) -> int:
        """The most that the objective can reach in a solution that is yet to be found."""
        return self.engine.root_bounds(self.space.objective)[1]
