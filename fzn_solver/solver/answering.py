"""Answers one question about an incremental model, by the cheapest means that will do.

1. The latest solution may still be one, or be repaired.
2. The lasting search goes on from what it has learnt, for as much work as has paid before.
3. A solver of its own gets a copy of the model, with the assumptions as facts. So presolve, the
   relaxation and every tactic serve it, and the lasting search keeps what it proves.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from typing import TYPE_CHECKING

from fzn_solver.budget.budget import Budget
from fzn_solver.flatzinc import writing
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption, Question, Relation, Value
from fzn_solver.options import Options
from fzn_solver.search.explanation.mus import Core
from fzn_solver.search.incremental import IncrementalSearch
from fzn_solver.solver.repair import Repair
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.solving import Solving, Statistics
from fzn_solver.solver.status import Status
from fzn_solver.verify.faults import SolverError

if TYPE_CHECKING:
    from fzn_solver.solver.incremental import Incremental

# The work of the lasting search at first: for any solution, and for the best, where it lacks more.
PATIENCE = {False: 30_000_000, True: 3_000_000}
_WORK_PER_CALL = 200  # which a solver of its own would take to load
_CORE_EFFORT = 4  # a core is worth so many times the work of the refutation


class Answering(Solving):
    """The members of its `core` are places among the assumptions."""

    def __init__(
        self,
        base: Incremental,
        question: Question,
        options: Options,
        warn: Callable[[str], None],
        budget: Budget | None,
        report: Callable[[str], None],
    ) -> None:
        super().__init__(base.model, options, warn, budget, report)
        self.is_optimising = question.goal.method != "satisfy"
        self._base = base
        self._question = question
        self._sign = -1 if question.goal.method == "minimize" else 1
        self._best: Solution | None = None
        self._lasting: IncrementalSearch | None = None
        self._counts: Mapping[str, int] = {}  # of the lasting search, before this question
        self._work = 0  # likewise
        self._solver: Solver | None = None
        self._resumed = question.resumed
        self._truths: list[Ref] = []  # of the assumptions, in that solver's model

    @property
    def bound(self) -> float | None:
        if not self.is_optimising or self.status == Status.OPTIMAL_SOLUTION:
            return self.objective
        known = [] if self._solver is None else [self._solver.bound]
        if self._lasting is not None and isinstance(self._question.goal.objective, Ref):
            known.append(self._sign * self._lasting.ceiling)
        reach = min([self._sign * bound for bound in known if bound is not None], default=None)
        if reach is None or self.status in (Status.UNSATISFIABLE, Status.UNBOUNDED):
            return None
        best = reach if self.objective is None else self._sign * self.objective
        return self._sign * max(reach, best)

    def statistics(self) -> Statistics:
        figures = {} if self._solver is None else self._solver.statistics()
        for name in IncrementalSearch.COUNTS:
            figures.setdefault(name, 0)
        for name, count in self._lasting.counts().items() if self._lasting else ():
            figures[name] += count - self._counts[name]
        figures.pop("objectiveBound", None)
        bound = self.bound
        return figures if bound is None else {"objectiveBound": bound} | figures

    def work(self) -> int:
        """That of this question, so far."""
        lasting = 0 if self._lasting is None else self._lasting.engine.work() - self._work
        return lasting + (0 if self._solver is None else self._solver.work())

    def _search(self) -> Generator[Solution, None, None]:
        base, question, options = self._base, self._question, self._options
        wants_one = self.is_optimising or options.solutions_wanted == 1
        if options.warm_start:
            self._resumed = self._read_warm_start(ref.variable for ref in base.shown)
        is_apart = question.is_one_off or bool(self._resumed)
        is_admitted = wants_one and not is_apart and base.admits(options)
        self._note_loaded()
        if question.incumbent is not None:
            yield self._taken(question.incumbent.resized(self.model.variable_count), (0, "start"))
        if is_admitted:
            if self._best is None and (solution := Repair(base, question, self._budget).solution()):
                yield self._taken(solution, (0, "repair"))
            if self._best is None or self.is_optimising:
                yield from self._search_on()
        is_answered = self._best is not None and not self.is_optimising
        if not is_answered and not self._is_concluded() and not self._budget.is_spent():
            yield from self._search_afresh()

    def _is_concluded(self) -> bool:
        return self.status not in (Status.UNKNOWN, Status.SATISFIED)

    def _taken(self, solution: Solution, finder: tuple[int, str]) -> Solution:
        solution.objective = self._objective_of(solution)
        self._best, self.finder = solution, finder
        self._base.note_solution(solution)
        return solution

    def _objective_of(self, solution: Solution) -> float | None:
        objective = self._question.goal.objective
        if not isinstance(objective, Ref):
            return objective
        value = solution.value(self.model, objective.variable)
        assert isinstance(value, int | float)
        return value + 0

    # The lasting search

    def _search_on(self) -> Iterator[Solution]:
        base, question = self._base, self._question
        search = base.search_for(question, self._options)
        if search is None:
            return
        self._counts, self._lasting = search.counts(), search
        self._work = search.engine.work()
        allowed = base.patience.get(self.is_optimising, PATIENCE[self.is_optimising])
        allowed += _WORK_PER_CALL * self.model.constraint_count
        best = None
        if self._best is not None:
            is_constant = not isinstance(question.goal.objective, Ref)
            best = 0 if is_constant else self._sign * int(self.objective or 0)
        hint = {} if self._best is not None else question.hint
        budget = self._budget.up_to(self._work + allowed, search.engine.work)
        for solution in search.solutions(best, hint, self._options.free_search, budget):
            if (fault := base.checker.fault(solution)) is not None:
                raise SolverError(f"a solution failed its check: {fault}")
            if not all(each.is_met_by(solution[each.variable]) for each in question.assumptions):
                raise SolverError("a solution failed its check: an assumption is violated")
            yield self._taken(solution, (0, "incremental"))
            if not self.is_optimising:
                return
        if not self._budget.fits(0):  # a filter may have lost a MemoryError
            base.forget_search()
        elif search.core is not None:
            self.status = Status.UNSATISFIABLE if self._best is None else Status.OPTIMAL_SOLUTION

    # A solver of its own

    def _search_afresh(self) -> Iterator[Solution]:
        solver = self._solver = self._load()
        solver.remarks_to(self.remark)
        with closing(solver.solutions()) as solutions:
            for found in solutions:
                best, value = self.objective, found.objective
                if best is None or value is None or self._sign * value > self._sign * best:
                    yield self._taken(found.resized(self.model.variable_count), solver.finder)
        if solver.status not in (Status.UNKNOWN, Status.SATISFIED):
            # A solution in hand outweighs a refutation, as may come of rounding.
            if solver.status != Status.UNSATISFIABLE or self._best is None:
                self.status = solver.status
        if self._lasting is not None and self._budget.fits(0):
            self._keep_proofs(self._lasting, solver)

    def _load(self) -> Solver:
        question, search = self._question, self._lasting
        goal = question.goal
        if self._resumed:
            goal = writing.resuming(goal, {**question.hint, **self._resumed, **question.hint})
        elif start := self._start():
            goal = goal._replace(annotations=(writing.warm_start(start), *goal.annotations))
        editor = self._base.snapshot(goal)
        if question.assumptions:
            self._truths = writing.add_assumed(editor, question.assumptions)
        if search is not None and self._best is not None and isinstance(goal.objective, Ref):
            search.tighten_ceiling()
            bound = self._sign * search.ceiling
            relation: Relation = "<=" if self._sign > 0 else ">="
            writing.add_fact(editor, Assumption(goal.objective.variable, relation, bound))
        options = self._options.replace(verbose=False, relative_gap=0.0, absolute_gap=0.0)
        options = options.replace(stall_time=0, warm_start="")
        return Solver(editor.model, options, self._warn, self._budget)

    def _start(self) -> Mapping[int, Value]:
        """The best solution so far, or else the hint, or else the answer to the last question."""
        model, hint = self.model, self._question.hint
        solution = self._best or (None if hint else self._base.latest)
        if solution is None or not (self.is_optimising or self._options.solutions_wanted == 1):
            return hint
        own = [index for index in range(len(solution)) if not model.is_defined(index)]
        return {index: solution.value(model, index) for index in own}

    def _keep_proofs(self, search: IncrementalSearch, solver: Solver) -> None:
        if self._is_concluded() or (self._best is not None and not self.is_optimising):
            self._base.patience[self.is_optimising] = solver.work()
        if search.engine.is_halted:
            return
        if self.status == Status.UNSATISFIABLE:
            if self._question.assumptions:
                self._seek_core(search, solver.work())
            search.note_ceiling(None)
        elif isinstance(self._question.goal.objective, Ref) and (bound := self.bound) is not None:
            search.note_ceiling(self._sign * int(bound))

    def _seek_core(self, search: IncrementalSearch, work: int) -> None:
        budget = self._budget.up_to(search.engine.work() + _CORE_EFFORT * work, search.engine.work)
        for _ in search.solutions(None, {}, True, budget):
            raise SolverError("a model that was refuted has a solution")

    def explain(self) -> Iterator[None]:
        count = len(self._question.assumptions)
        if count:
            members = self._lasting.core if self._lasting is not None else None
            self.core = Core([*range(count)] if members is None else members, False)
            yield
        if self._options.explain or (count and self._lasting is None):
            solver = self._solver = self._solver or self._load()
            self.explained = solver.model
            places = {truth.variable: at for at, truth in enumerate(self._truths)}
            for _ in solver.explain():
                if count and solver.core is not None:
                    members = [places[x] for x in solver.core.members if x in places]
                    self.core = solver.core._replace(members=members)
                self.conflict = solver.conflict
                yield
