"""`goal_hierarchy`: the best solution by the first objective, of those by the second, and so on."""

from __future__ import annotations

from collections.abc import Generator
from contextlib import closing

from fzn_solver.model.model import Solution
from fzn_solver.solver.objectives.series import Series
from fzn_solver.solver.objectives.stages import Stages
from fzn_solver.solver.solving import Statistics
from fzn_solver.solver.status import Status


class Hierarchy(Series):
    """`objective` and `bound` are those of the first stage."""

    def _prepare(self) -> None:
        self.is_optimising = True
        self._stages = Stages(self, range(len(self.goals.objectives)))

    @property
    def bound(self) -> float | None:
        return self._stages.bound

    def score(self) -> Statistics:
        return self._scores(self._stages.best)

    def _answers(self) -> Generator[Solution, None, None]:
        with closing(self._stages.solutions(self.deadline)) as solutions:
            for solution in solutions:
                worker, tactic = self.finder
                self.finder = worker, f"{tactic}: {self.spelt(solution)}"
                yield solution
        outcomes = enumerate(self._stages.outcomes, 1)
        proved = [str(stage) for stage, each in outcomes if each == Status.OPTIMAL_SOLUTION]
        self.remark(f"stages proved: {', '.join(proved) or 'none'}")

    def _verdict(self) -> Status | None:
        return self._stages.verdict
