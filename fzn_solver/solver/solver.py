"""One search of one model, by one worker or several."""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.model.files import read_whole
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Model, Solution
from fzn_solver.options import Options
from fzn_solver.parallel.solo import Solo
from fzn_solver.profiling.current import note_tactic
from fzn_solver.search.worker import Worker
from fzn_solver.solver.gap import objective_bound
from fzn_solver.solver.solving import Solving, Statistics
from fzn_solver.standard import TYPE_CHECKING, Callable, Generator, Iterator, closing

if TYPE_CHECKING:
    from fzn_solver.search.explanation.mus import Core


class Solver(Solving):
    """Loading happens here, and may raise `InputError`."""

    def __init__(
        self,
        model: Model,
        options: Options,
        warn: Callable[[str], None],
        budget: Budget | None = None,
        report: Callable[[str], None] = print,
    ) -> None:
        super().__init__(model, options, warn, budget, report)
        if options.warm_start and (values := self._read_warm_start()):
            from fzn_solver.flatzinc import writing

            model = model.keeping([*range(model.constraint_count)])
            model.goal = writing.resuming(model.goal, values)
        self._worker = Worker(model, _with_files_read(options), warn, self._budget)
        self._team = _team_of(self._worker, warn)
        self.engine = self._worker.space.engine
        self.search = self._worker.space.search
        self._note_loaded()
        self.remarks_to(self.remark)

    def remarks_to(self, listener: Callable[[str], None]) -> None:
        self._worker.space.remark = listener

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
        space = self._worker.space
        if space.model.goal.method == "satisfy" or self.unbounded:
            return None
        if self.exhausted:
            return self.objective
        dual_bound = self._team.dual_bound()
        return None if dual_bound is None else objective_bound(space, dual_bound, self.objective)

    def work(self) -> int:
        """That of this process, loading included."""
        return self.engine.work() + self._worker.space.loading_work()

    def _search(self) -> Generator[Solution, None, None]:
        wanted = None if self.is_optimising else self._options.solutions_wanted
        with closing(self._team.solutions()) as solutions:
            for count, solution in enumerate(solutions, 1):
                self.finder = self._team.finder()
                yield solution
                if count == wanted:
                    return
            self._conclude()

    def _conclude(self) -> None:
        if (verdict := self._team.verdict()) is not None:
            for caveat in verdict.caveats:
                self._warn(caveat)
        if self.unbounded:
            self.status_name = "UNBOUNDED"
        elif self.exhausted and not self.found:
            self.status_name = "UNSATISFIABLE"
        elif self.exhausted:
            self.status_name = "OPTIMAL_SOLUTION" if self.is_optimising else "ALL_SOLUTIONS"

    def explain(self) -> Iterator[None]:
        from fzn_solver.constraints.builtins.assume import ASSUME

        try:
            if ASSUME.name in self.model.predicates:
                for core in self.conflicting_assumptions(self._should_stop):
                    self.core = core
                    yield
            if self._options.explain:
                for conflict in self.conflicting_constraints(self._should_stop):
                    self.conflict = conflict
                    yield
        except InputError as error:  # a guarded form may pass a limit that the plain one keeps
            self._warn(f"cannot tell why there is no solution: {error}")

    def conflicting_assumptions(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of assumed variables that conflict."""
        from fzn_solver.search.explanation import guards

        return self._audited(guards.conflicting_assumptions, should_stop)

    def conflicting_constraints(self, should_stop: Callable[[], bool]) -> Iterator[Core]:
        """Of an unsatisfiable model: ever smaller sets of constraints that conflict."""
        from fzn_solver.search.explanation import guards

        return self._audited(guards.conflicting_constraints, should_stop)

    def _audited(
        self, find: Callable[..., Iterator[Core]], should_stop: Callable[[], bool]
    ) -> Iterator[Core]:
        self._should_stop = should_stop
        worker = self._worker
        note_tactic("explanation")
        for core in find(worker.model, worker.signatures, worker.budget):
            worker.audit()
            yield core
        worker.audit()

    def statistics(self) -> Statistics:
        bound = self.bound
        return ({} if bound is None else {"objectiveBound": bound}) | self._team.statistics()


def _with_files_read(options: Options) -> Options:
    if options.plugin:
        from fzn_solver.plugins.files import read_plugins

        options = options.replace(plugin_files=read_plugins(options.plugin))
    if path := options.known_solution:
        file = path, read_whole(path, "the known solution")
        options = options.replace(known_solution_file=file)
    return options


def _team_of(worker: Worker, warn: Callable[[str], None]) -> Solo:
    def equipped(team: Solo) -> Solo:
        if team.worker.script is None:
            return _with_floats_listed(team)
        from fzn_solver.solver.scripted import Scripted

        return Scripted(team.worker, warn)

    team: Solo
    if worker.script is not None or (worker.options.parallel <= 1 and not worker.options.ray):
        team = Solo(worker)
    elif worker.lists_all:
        from fzn_solver.parallel.division import Division

        team = Division(worker, warn)
    else:
        from fzn_solver.parallel.race import Race

        team = Race(worker, warn)
    if not worker.space.model.assumed:
        return equipped(team)
    from fzn_solver.solver.widening import Widening

    return Widening(equipped(team), equipped)


def _with_floats_listed(team: Solo) -> Solo:
    """A list of all solutions tells them apart by their float outputs too."""
    if not team.worker.lists_all or not team.worker.space.variables.loose_floats():
        return team
    from fzn_solver.solver.float_listing import FloatListing

    return FloatListing(team)
