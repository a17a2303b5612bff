"""Says whether a model has a solution with some of its switches on, and if not, which matter.

One engine takes every question, under assumptions, and keeps its nogoods and its last solution.
Conflicts in counting are beyond clause learning, so the linear relaxation joins in when it stalls.
"""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.constraints.arguments import Signature
from fzn_solver.engine.log import Justification
from fzn_solver.model.model import Model
from fzn_solver.presolve.pipeline import EXACT_RULES, prepare
from fzn_solver.presolve.ranges import NARROW, edges_of, forget_far_bounds, infer_spans
from fzn_solver.search import runs
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.cores import failed_assumptions
from fzn_solver.search.driver import Driver
from fzn_solver.search.search import Outcome
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.unbounded.clamped import Clamped
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import TYPE_CHECKING, Callable, NamedTuple, cached_property
from fzn_solver.verify.checker import Checker
from fzn_solver.verify.faults import SolverError

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.relaxation import Relaxation

FIRST_TURN = 2_000_000  # of work, for each means; it doubles from round to round
STUBBORN = 64_000_000  # the turn from which all the tactics get one too, on an engine of their own
_REALITY_CONFLICTS = 2000  # for a solution within the edges, once there is one beyond them


class Answer(NamedTuple):
    """With neither, there is no telling."""

    has_solution: bool = False
    core: list[int] | None = None


class Oracle:
    """A switch is a Boolean of the model, by its index."""

    def __init__(
        self, model: Model, signatures: list[Signature], switches: list[int], budget: Budget
    ) -> None:
        model.goal = model.goal._replace(method="satisfy", objective=None)
        self._model, self._signatures, self._switches = model, signatures, switches
        self.budget = budget
        self._checker = Checker(model, signatures)
        spans = forget_far_bounds(model, infer_spans(model, signatures), NARROW)
        self._clamped = None  # a core must not rest on an assumed range
        if any(any(edges_of(span, NARROW)) for span in spans.values()):
            self._clamped = Clamped(model, signatures, spans)
        self._space = self._clamped.space if self._clamped else self._load()
        self._xs = {switch: self._space.variables.var(switch) for switch in switches}
        self._driver = Driver(self._space, budget)
        plan = runs.alternating(self._space, AnnotatedSearch(self._space, lambda _: None))
        self._runs = runs.Runs(self._driver, plan)
        self._means: list[Callable[[list[int], int], Answer | None]] = [self._learn]
        self._means += [self._relax, self._start_afresh] * (self._clamped is None)
        self._fixed: dict[int, bool] = {}
        self._strategy: Strategy | None = None  # of the question at hand, if it is stubborn
        self._side_work = 0

    def _load(self) -> Workspace:
        model, signatures = self._model, self._signatures
        return Workspace(prepare(model, signatures, EXACT_RULES, False, kept=self._switches))

    def work(self) -> int:
        return self._space.engine.work() + self._side_work

    def fix(self, switch: int, is_on: bool) -> None:
        """For good."""
        self._space.search.assume([])
        x = self._xs[switch]
        self._space.engine.require(x if is_on else x ^ 1, int(is_on), Justification.core)
        self._fixed[switch] = is_on

    def ask(self, on: list[int], work: int = restarts.FOREVER) -> Answer:
        """The means that answered last goes first."""
        end, turn, self._strategy = self.work() + work, FIRST_TURN, None
        while True:
            for means in self._means:
                if self.budget.is_spent() or self.work() >= end:
                    return Answer()
                if (answer := means(on, min(turn, end - self.work()))) is not None:
                    self._means.sort(key=lambda other: other != means)
                    return answer
            turn *= 2

    def _learn(self, on: list[int], work: int) -> Answer | None:
        return self._follow(self._runs, on, work)

    def _follow(self, plan: runs.Runs, on: list[int], work: int) -> Answer | None:
        space, clamped = self._space, self._clamped
        self._driver.budget = self.budget.up_to(space.engine.work() + work, space.engine.work)
        bounds = [(self._xs[switch], 1) for switch in on]
        outcome = Outcome.solved
        while outcome == Outcome.solved:
            space.search.assume(bounds)
            outcome = plan.advance()
            if outcome == Outcome.solved and (clamped is None or not clamped.reject()):
                if clamped is not None and clamped.is_saturated():
                    self._driver.budget = self.budget
                    space.search.assume(bounds + clamped.inside())
                    outcome = plan.advance(_REALITY_CONFLICTS)
                return self._solved(space) if outcome == Outcome.solved else Answer()
        if outcome == Outcome.interrupted:
            return None
        places = failed_assumptions(space.search) if outcome == Outcome.refuted else []
        return Answer(core=[on[place] for place in places] if space.is_exact else None)

    def _solved(self, space: Workspace) -> Answer:
        if self._clamped is None and (fault := self._checker.fault(space.solution())) is not None:
            raise SolverError(f"a solution failed its check: {fault}")
        return Answer(has_solution=True)

    # The relaxation

    def _relax(self, on: list[int], work: int) -> Answer | None:
        if self._relaxed is None:
            return None
        relaxation, plan = self._relaxed
        relaxation.switch_on()
        answer = self._follow(plan, on, work)
        relaxation.switch_off()
        return answer

    @cached_property
    def _relaxed(self) -> tuple[Relaxation, runs.Runs] | None:
        from fzn_solver.search.relaxation.branching import UPWARD, Dive
        from fzn_solver.search.relaxation.reading import Reading
        from fzn_solver.search.relaxation.relaxation import Relaxation, stated

        driver, space = self._driver, self._space
        driver.budget = self.budget
        space.search.assume([])
        statement = None
        for statement in stated(driver, Reading(space)) if driver.settle() else ():  # noqa: B007
            if self.budget.is_spent():
                return None
        if statement is None:
            return None
        relaxation = Relaxation(driver, statement)
        relaxation.install()
        dive = Dive(relaxation.propagator, relaxation.pseudo_costs, space.search.experience, UPWARD)
        lengths = restarts.luby(runs.RESTART_SCALE)
        plan = (runs.Run(space.brancher(dive), length) for length in lengths)
        return relaxation, runs.Runs(driver, plan)

    # The last resort, which gives no smaller core

    def _start_afresh(self, on: list[int], work: int) -> Answer | None:
        if work < STUBBORN:
            return None
        if self._strategy is None:
            space = self._load()
            for switch, is_on in (self._fixed | dict.fromkeys(on, True)).items():
                space.poster.bound(space.variables.var(switch), is_on, is_on)
            self._strategy = Strategy(Driver(space), AnnotatedSearch(space, lambda _: None), True)
        driver = self._strategy.driver
        start = driver.engine.work()
        driver.budget = self.budget.up_to(start + work, driver.engine.work)
        for _ in self._strategy.first():
            return self._solved(driver.space)
        self._side_work += driver.engine.work() - start
        return Answer(core=on if driver.space.is_exact else None) if driver.exhausted else None
