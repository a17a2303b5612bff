"""A search by one worker, and what any search can be asked about."""

from __future__ import annotations

from fzn_solver.model.model import Solution
from fzn_solver.search.worker import Worker
from fzn_solver.standard import Generator, NamedTuple


class Verdict(NamedTuple):
    """On a search that has run out."""

    is_exact: bool  # so that running out is a proof
    is_unbounded: bool
    caveats: list[str]
    is_declared: bool = False  # the model itself has called the search complete


def verdict_of(worker: Worker) -> Verdict:
    space = worker.space
    return Verdict(space.is_exact, space.is_unbounded, space.caveats())


class Solo:
    def __init__(self, worker: Worker) -> None:
        self.worker = worker

    def solutions(self) -> Generator[Solution, None, None]:
        return self.worker.solutions()

    def finder(self) -> tuple[int, str]:
        """The worker and the tactic that found the last solution."""
        return 0, self.worker.strategy.finder

    def verdict(self) -> Verdict | None:
        return verdict_of(self.worker) if self.worker.strategy.exhausted else None

    def dual_bound(self) -> int | None:
        """The most that the signed objective can reach in a solution that is yet to come."""
        return self.worker.strategy.driver.dual_bound() if self.worker.space.is_exact else None

    def next_bound(self) -> int | None:
        """What the signed objective must reach to beat the best solution, if there is one."""
        return self.worker.strategy.driver.bound

    def statistics(self) -> dict[str, int | float]:
        return self.worker.statistics()
