"""A search that outlives a solve, and keeps its nogoods.

Whatever may be taken back is an assumption: a layer of constraints, the caller's own, and the bound
on the objective. After Eén and Sörensson, "Temporal induction by incremental SAT solving" (2003).
"""

from __future__ import annotations

import time
from contextvars import copy_context

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.checkpoints import current_budget
from fzn_solver.budget.steps import paced
from fzn_solver.constraints.arguments import Signature
from fzn_solver.constraints.definition import TRUE
from fzn_solver.loading.extension import Extension
from fzn_solver.loading.loader import post_call
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.question import Assumption, Question, Value
from fzn_solver.profiling.current import note_solution, note_tactic
from fzn_solver.search import runs
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.cores import failed_assumptions
from fzn_solver.search.driver import Driver
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Hashable, Iterator, Mapping

_GRACE_SECONDS = 0.02
_FAITHFUL_CONFLICTS = 300  # after which a search for any solution stops following the last one


class IncrementalSearch:
    """`normal` has all the variables so far, and the calls that will never be taken back. A
    question is posed with `ask`, and the other methods then speak of it."""

    COUNTS = ("nodes", "failures", "restarts", "propagations", "nogoods", "nogoodLiterals")

    def __init__(self, model: Model, normal: NormalModel, seed: int) -> None:
        self.model = model
        self.space = Workspace(normal, seed)
        self.engine = self.space.engine
        self._search, self._p = self.space.search, self.space.poster
        self._extension = Extension(model, self.space.variables, self._p)
        self._variables = self._extension.variables
        self._annotated = AnnotatedSearch(self.space, lambda _: None)
        self._guards: dict[Hashable, int] = {}  # by layer
        self._given: list[int] = []  # literals: the guards, and then the question's assumptions
        self._bounds: list[tuple[int, int]] = []  # the same, as the search takes them
        self.ceiling = 0  # what the signed objective cannot pass
        self.core: list[int] | None = None  # places of assumptions, once no solution is left
        self.restarts = 0

    # Changes

    def lacks_bounds(self) -> bool:
        """Whether some new integer has none."""
        return self._extension.lacks_bounds()

    def add_variables(self) -> None:
        self._search.assume([])
        self._extension.add_variables()

    def post(self, at: int, signature: Signature, layer: Hashable | None) -> None:
        if layer is not None and layer not in self._guards:
            self._guards[layer] = self._p.new_lit()
        p = self._p.under(self._guards.get(layer, TRUE))
        self.engine.d.owner = self.space.model.item_count + at  # until `ask`
        post_call(self._variables, p, self.model, at, signature)

    def drop(self, layer: Hashable) -> None:
        if layer in self._guards:
            self._p.clause([self._guards.pop(layer) ^ 1])

    # Questions

    def ask(self, question: Question) -> None:
        self._p.finish()
        goal, objective = question.goal, self._p.constant(0)
        if isinstance(goal.objective, Ref):
            objective = self._variables.var(goal.objective.variable) ^ (goal.method == "minimize")
        self.space.aim_at(objective)
        self._given = [*self._guards.values(), *map(self._literal, paced(question.assumptions))]
        self._bounds = [(self._p.as_var(lit), 1) for lit in self._given]
        self.ceiling, self.core = self.engine.root_bounds(objective)[1], None

    def _literal(self, assumption: Assumption) -> int:
        index, relation, value = assumption
        x = self._variables.var(index)
        if relation in ("=", "!="):
            return self._p.eq(x, value) ^ (relation == "!=")
        return self._p.le(x, value) if relation == "<=" else self._p.ge(x, value)

    def solutions(
        self, best: int | None, hint: Mapping[int, Value], is_free: bool, budget: Budget
    ) -> Iterator[Solution]:
        """Those whose signed objective beats the `best`. Their gains double while they come."""
        note_tactic("incremental")
        driver = Driver(self.space, budget)
        self._search.assume([])
        attempts = runs.Runs(driver, self._plan(hint, is_free))
        objective, step = self.space.objective, 1
        guarded = copy_context()
        guarded.run(current_budget.set, _WithGrace(current_budget.get()))
        while not budget.is_spent():
            target = None if best is None else best + max(1, min(step, (self.ceiling - best) // 2))
            self._search.assume(self._bounds + ([] if target is None else [(objective, target)]))
            outcome = guarded.run(attempts.advance)
            self.restarts, driver.restarts = self.restarts + driver.restarts, 0
            if outcome == Outcome.solved:
                note_solution(0 if best is None else self.engine.bounds(objective)[0] - best)
                best, step = self.engine.bounds(objective)[0], 2 * step
                attempts.renew()
                yield self._variables.solution()
            elif outcome == Outcome.interrupted:
                return
            elif target is None or best is None:
                core = failed_assumptions(self._search) if outcome == Outcome.refuted else []
                self.core = [at - len(self._guards) for at in core if at >= len(self._guards)]
                return
            else:
                self.note_ceiling(target - 1)
                if self.ceiling <= best:
                    self.core = []
                    return
                step = max(1, step // 4)

    def _plan(self, hint: Mapping[int, Value], is_free: bool) -> Iterator[runs.Run]:
        space, annotated = self.space, self._annotated
        vsids, start = space.search.vsids, space.search.conflicts
        wishes = [*self._wishes(hint)]  # at the root, since a variable may have to be made
        plan = runs.by_vsids(space, restarts.luby(runs.RESTART_SCALE))
        if not annotated.is_silent or annotated.hints:
            is_bound = not is_free and not annotated.is_silent
            plan = (runs.as_annotated if is_bound else runs.alternating)(space, annotated)

        def in_turn() -> Iterator[runs.Run]:
            vsids.follows_best = True
            if wishes:
                yield runs.Run(space.brancher(Preferences(wishes)), runs.HINT_CONFLICTS, True)
            for run in plan:
                yield run
                is_early = space.search.conflicts - start < _FAITHFUL_CONFLICTS
                vsids.follows_best = is_early or not space.poster.is_fixed(space.objective)

        return in_turn()

    def _wishes(self, hint: Mapping[int, Value]) -> Iterator[tuple[int, int]]:
        for index, value in paced(hint.items()):
            if isinstance(value, IntSet):
                for member, lit in self._variables.sets[index].members.items():
                    yield self._p.as_var(lit), member in value
            else:
                yield self._variables.var(index), int(value)

    def tighten_ceiling(self) -> None:
        """By what follows from the assumptions at once."""
        self._search.assume(self._bounds)
        if not self._search.is_refuted():
            self.ceiling = min(self.ceiling, self.engine.bounds(self.space.objective)[1])
        self._search.assume([])

    def note_ceiling(self, ceiling: int | None) -> None:
        """Keeps what has been proved, here or elsewhere. None says that there is no solution."""
        self._search.assume([])
        holds = [] if ceiling is None else [self._p.le(self.space.objective, ceiling)]
        self._p.clause([*[lit ^ 1 for lit in self._given], *holds])
        self.ceiling = self.ceiling if ceiling is None else min(self.ceiling, ceiling)

    def counts(self) -> dict[str, int]:
        search = self._search
        counts = search.nodes, search.conflicts, self.restarts, self.engine.propagations
        learnt = search.analyser.learnt_clauses, search.analyser.learnt_literals
        return dict(zip(self.COUNTS, counts + learnt, strict=True))


class _WithGrace(Budget):
    """An engine that is stopped amid a fixpoint halts for good. So it gets a moment to end one."""

    def __init__(self, whole: Budget | None) -> None:
        super().__init__()
        self._whole = whole or Budget()

    def is_spent(self) -> bool:
        if is_over := self._whole.is_spent():
            self.deadline = min(self.deadline, time.monotonic() + _GRACE_SECONDS)
        return super().is_spent() or (is_over and not self.fits(0))  # the gauge is slow to read

    def fits(self, size: int) -> bool:
        return self._whole.fits(size)
