"""Finds every value that some variables take in a solution: global inverse consistency, after
Bessiere, Fargier and Lecoutre (CP 2013).

Each question asks for a value in one doubted range, and hints a doubted value for each of the other
variables, so one solution supports many.
"""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Generator, Sequence

from fzn_solver.budget.budget import Budget
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption, Question
from fzn_solver.options import Options
from fzn_solver.solver.incremental import Incremental
from fzn_solver.solver.solving import Solving, Statistics
from fzn_solver.solver.status import Status


class Supports(Solving):
    """It gives no solutions, but fills in `values`."""

    def __init__(
        self,
        base: Incremental,
        indices: list[int],
        assumptions: Sequence[Assumption],
        options: Options,
        warn: Callable[[str], None],
        budget: Budget,
    ) -> None:
        options = options.replace(all_solutions=False, num_solutions=None, verbose=False)
        super().__init__(base.model, options, warn, budget)
        self.is_optimising = False
        self.values: dict[int, list[int]] = {index: [] for index in indices}
        self.is_complete = False
        self._base = base
        self._assumptions = assumptions
        self._doubted = {index: [*base.model.domain(index).ranges] for index in indices}

    @property
    def bound(self) -> None:
        return None

    def statistics(self) -> Statistics:
        return {}

    def _search(self) -> Generator[Solution, None, None]:
        status = self._ask([])
        for index, ranges in [*self._doubted.items()] if status == Status.SATISFIED else ():
            while ranges and status != Status.UNKNOWN:
                lo, hi = ranges[-1]
                status = self._ask([Assumption(index, ">=", lo), Assumption(index, "<=", hi)])
                if status == Status.UNSATISFIABLE:
                    ranges.pop()
        self.is_complete = status != Status.UNKNOWN
        yield from ()

    def _ask(self, within: list[Assumption]) -> Status:
        self._doubted = {index: ranges for index, ranges in self._doubted.items() if ranges}
        hint = {index: ranges[-1][1] for index, ranges in self._doubted.items()}
        goal = self.model.goal._replace(method="satisfy", objective=None, annotations=())
        question = Question(goal, [*self._assumptions, *within], hint)
        options = self._options.replace(free_search=True, warm_start="")
        answering = self._base.ask(question, options, self._warn, self._budget)
        for solution in answering.solutions():
            for index, ranges in self._doubted.items():
                self._support(index, ranges, solution[index])
        return answering.status

    def _support(self, index: int, ranges: list[tuple[int, int]], value: int) -> None:
        at = bisect_right(ranges, (value + 1,)) - 1
        if at >= 0 and value <= ranges[at][1]:
            parts = (ranges[at][0], value - 1), (value + 1, ranges[at][1])
            ranges[at : at + 1] = [(lo, hi) for lo, hi in parts if lo <= hi]
            self.values[index].append(value)
