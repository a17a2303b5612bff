"""One search of one model, by one worker or several."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING

from fzn_solver.model.model import Model, Solution
from fzn_solver.options import Options
from fzn_solver.parallel.solo import Solo
from fzn_solver.search.worker import Worker
from fzn_solver.solver.gap import objective_bound, relative_gap

if TYPE_CHECKING:
    from fzn_solver.search.explanation.mus import Core


class Solver:
    """One search of one model. Loading happens here, and may raise `InputError`."""

    def __init__(self, model: Model, options: Options, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._options = options
        self._worker = Worker(model, options, warn)
        self._team = _with_floats_listed(_team_of(self._worker, options, warn))
        if self._worker.space.model.assumed:
            from fzn_solver.solver.widening import Widening

            self._team = Widening(self._team, _with_floats_listed)
        self.engine = self._worker.space.engine
        self.search = self._worker.space.search
        self.objective: float | None = None  # of the best solution so far
        self.finder = (0, "")  # the worker and the tactic that found the last solution

    @property
    def exhausted(self) -> bool:
        """Whether the whole search space has been explored."""
        verdict = self._team.verdict()
        return verdict is not None and verdict.is_exact and not verdict.is_unbounded

    @property
    def unbounded(self) -> bool:
        """Whether the objective has been proved to have no best value."""
        verdict = self._team.verdict()
        return verdict is not None and verdict.is_unbounded

    @property
    def bound(self) -> float | None:
        """A value of the objective that no solution can beat, if one is known."""
        space = self._worker.space
        if space.model.goal.method == "satisfy" or self.unbounded:
            return None
        if self.exhausted:
            return self.objective
        dual_bound = self._team.dual_bound()
        return None if dual_bound is None else objective_bound(space, dual_bound, self.objective)

    @property
    def is_within_gap(self) -> bool:
        """Whether the best solution is as good as the options ask, though perhaps not optimal."""
        best, bound, options = self.objective, self.bound, self._options
        if best is None or bound is None or best == bound:  # then the proof is a step away
            return False
        return (
            abs(best - bound) <= options.absolute_gap
            or relative_gap(best, bound) <= options.relative_gap
        )

    def solutions(self, should_stop: Callable[[], bool]) -> Generator[Solution, None, None]:
        """Checked solutions: improving ones, or else the first or all, as the options say."""

        def is_over() -> bool:
            return should_stop() or self.is_within_gap

        has_gap = self._options.absolute_gap or self._options.relative_gap
        for solution in self._team.solutions(is_over if has_gap else should_stop):
            self.objective = solution.objective
            self.finder = self._team.finder()
            yield solution
        if (verdict := self._team.verdict()) is not None:
            for caveat in verdict.caveats:
                self._warn(caveat)

    def conflicting_assumptions(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of assumed variables that conflict."""
        from fzn_solver.search.explanation import mus

        return self._audited(mus.conflicting_assumptions, should_stop)

    def conflicting_constraints(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of constraints that conflict."""
        from fzn_solver.search.explanation import mus

        return self._audited(mus.conflicting_constraints, should_stop)

    def _audited(
        self, find: Callable[..., Iterator[Core]], should_stop: Callable[[], bool]
    ) -> Iterator[Core]:
        worker = self._worker
        for core in find(worker.model, worker.signatures, worker.wary(should_stop)):
            worker.audit()
            yield core
        worker.audit()

    def statistics(self) -> dict[str, int | float]:
        bound = self.bound
        return ({} if bound is None else {"objectiveBound": bound}) | self._team.statistics()


def _team_of(worker: Worker, options: Options, warn: Callable[[str], None]) -> Solo:
    if options.workers <= 1 and not options.ray:
        return Solo(worker)
    if options.all_solutions and worker.model.goal.method == "satisfy":
        from fzn_solver.parallel.division import Division

        return Division(worker, warn)
    from fzn_solver.parallel.race import Race

    return Race(worker, warn)


def _with_floats_listed(team: Solo) -> Solo:
    """A list of all solutions tells them apart by their float outputs too."""
    worker = team.worker
    lists_all = worker.options.all_solutions and worker.model.goal.method == "satisfy"
    if not lists_all or not worker.space.variables.loose_floats():
        return team
    from fzn_solver.solver.float_listing import FloatListing

    return FloatListing(team)
