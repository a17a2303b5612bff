"""What the solves that ask many questions have in common."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from math import inf

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.constraints.builtins.assume import ASSUME
from fzn_solver.flatzinc.goals import Goals
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Solution
from fzn_solver.model.question import Assumption, Question
from fzn_solver.options import Options
from fzn_solver.search.incremental import IncrementalSearch
from fzn_solver.solver.answering import Answering
from fzn_solver.solver.incremental import Incremental
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.solving import Solving, Statistics
from fzn_solver.solver.status import Status

Merits = tuple[float, ...]  # the objectives, signed so that more is better
_SUMMED = (*IncrementalSearch.COUNTS, "backjumps", "lpSolves", "lpIterations", "lpCuts")


class Series(Solving):
    """A subclass supplies `_prepare`, `_answers` and `_verdict`.

    Every question gets the caller's assumptions.
    """

    def __init__(
        self,
        base: Incremental,
        question: Question,
        goals: Goals,
        options: Options,
        warn: Callable[[str], None],
        budget: Budget,
        report: Callable[[str], None],
    ) -> None:
        super().__init__(base.model, options, warn, budget, report)
        self.is_optimising = False
        self.goals = goals
        self.deadline = budget.started + options.seconds_allowed  # the command's budget has none
        self.answering: Answering | None = None  # of the latest question
        self._is_asking = False
        self._has_gap = False  # that is each question's affair
        self._stall_seconds = inf  # likewise, so that a stalled stage gives way to the next
        self._base = base
        self._question = question
        self._each = options.replace(all_solutions=False, num_solutions=None, verbose=False)
        self._each = self._each.replace(warm_start="")
        self._warned: set[str] = set()
        self._figures: Statistics = {}  # of the questions that are over
        self._counts = Counter(dict.fromkeys(IncrementalSearch.COUNTS, 0))
        self._prepare()

    def _prepare(self) -> None:
        raise NotImplementedError

    def _answers(self) -> Generator[Solution, None, None]:
        """Those that are not `held`."""
        raise NotImplementedError

    def _verdict(self) -> Status | None:
        """What has been proved, once the answers have ended."""
        raise NotImplementedError

    def _search(self) -> Generator[Solution, None, None]:
        if self._options.warm_start:
            resumed = self._read_warm_start(ref.variable for ref in self._base.shown)
            self._question = self._question._replace(resumed=resumed)
        self._note_loaded()
        try:
            yield from self._answers()
        except Abandoned:
            pass
        except Exception:
            yield from self.held  # they have passed their check
            raise
        yield from self.held
        self.status = self._verdict() or self.status
        if self.held and self.caveat and self.status == Status.SATISFIED:
            self.warn(self.caveat)

    # Questions

    def ask(
        self, question: Question, is_enough: Callable[[], bool], **changes: object
    ) -> Generator[Solution, None, None]:
        """`changes` are to the options. The outcome is in `answering`."""
        question = question._replace(
            assumptions=[*self._question.assumptions, *question.assumptions]
        )
        if self.answering is None:
            is_new = self._base.latest is None
            hint, resumed = self._question.hint, self._question.resumed
            question = question._replace(hint=hint, resumed=resumed, is_one_off=is_new)
        else:
            changes["known_solution"] = ""  # which later questions may rightly exclude
        options, budget = self._each.replace(**changes), self._budget.until(is_enough)
        answering = self.answering = self._base.ask(question, options, self.warn, budget)
        if self.found or self.held:
            answering.restart_stall_clock()
        self._is_asking = True
        try:
            with closing(answering.solutions()) as solutions:
                for solution in solutions:
                    self.finder = answering.finder
                    self._report_kept(solution)
                    yield solution
        finally:
            self._is_asking = False
            figures = answering.statistics()
            self._figures |= figures
            self._counts.update({name: int(figures[name]) for name in _SUMMED if name in figures})

    @property
    def outcome(self) -> Status:
        """Of the latest question."""
        return Status.UNKNOWN if self.answering is None else self.answering.status

    def is_stopped(self) -> bool:
        return self._budget.is_spent()

    def warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self._warn(message)

    # Objectives

    def objectives_of(self, solution: Solution) -> tuple[float, ...]:
        return tuple(self._value(term, solution) for _, term in self.goals.objectives)

    def _value(self, term: Ref | float, solution: Solution) -> float:
        value = solution.value(self.model, term.variable) if isinstance(term, Ref) else term
        assert isinstance(value, int | float)
        return value + 0

    def merits(self, solution: Solution) -> Merits:
        return tuple(sign * self._value(term, solution) for sign, term in self.goals.objectives)

    def at_least(self, at: int, merit: float) -> list[Assumption]:
        """Nothing is assumed of a constant."""
        sign, term = self.goals.objectives[at]
        if not isinstance(term, Ref):
            return []
        return [Assumption(term.variable, ">=" if sign > 0 else "<=", sign * merit)]

    def at_most(self, at: int, merit: float) -> list[Assumption]:
        return [
            each._replace(relation="<=" if each.relation == ">=" else ">=")
            for each in self.at_least(at, merit)
        ]

    def hold(self, solutions: list[Solution]) -> None:
        super().hold(solutions)
        if self._progress is not None:
            self.remark(f"{len(solutions)} in hand, the best with {self.spelt(solutions[-1])}")

    def spelt(self, solution: Solution) -> str:
        return ", ".join(map(str, self.objectives_of(solution)))

    # Reports

    def _scores(self, best: Solution | None) -> Statistics:
        values: Sequence[float] = () if best is None else self.objectives_of(best)
        named = {f"objective{at + 1 if at else ''}": value for at, value in enumerate(values)}
        return {"nSolutions": max(self.found, len(self.held))} | named

    def statistics(self) -> Statistics:
        latest = self.answering.statistics() if self.answering and self._is_asking else {}
        counts = {name: count + latest.get(name, 0) for name, count in self._counts.items()}
        figures = self._figures | latest | counts
        figures.pop("objectiveBound", None)
        bound = self.bound
        return figures if bound is None else {"objectiveBound": bound} | figures

    def explain(self) -> Iterator[None]:
        """The core is of the caller's assumptions, or else of the model's own variables."""
        explainer: Solving | None = self.answering
        if not self._question.assumptions and ASSUME.name in self.model.predicates:
            model = self._base.snapshot(self.goals.rest).model
            explainer = Solver(model, self._each, self.warn, self._budget)
        assert explainer is not None
        for _ in explainer.explain():
            self.core, self.conflict = explainer.core, explainer.conflict
            self.explained = explainer.explained
            yield
