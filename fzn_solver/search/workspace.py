"""A model posted to an engine, with what every way of searching it needs."""

from __future__ import annotations

from fzn_solver.constraints.builtins.partial_sums import partial_sums
from fzn_solver.constraints.poster import Poster
from fzn_solver.engine.engine import Engine
from fzn_solver.loading.loader import Loader
from fzn_solver.model.items import Ref, Row
from fzn_solver.model.model import Solution
from fzn_solver.model.normal import NormalModel
from fzn_solver.profiling.current import current_profiler
from fzn_solver.search.branching.brancher import Brancher, Completion, Sequence
from fzn_solver.search.branching.vsids import VSIDS
from fzn_solver.search.search import Search
from fzn_solver.standard import TYPE_CHECKING, Callable

if TYPE_CHECKING:
    from fzn_solver.engine.propagator import Propagator
    from fzn_solver.lp.propagator import LpPropagator
    from fzn_solver.search.floats.continuum import Continuum
    from fzn_solver.verify.auditor import Auditor

_LEAST_LEARNT_BYTES = 1 << 17
_ROOM_PER_LEARNT_BYTE = 6  # for watches, atoms, and the copy that a reduction makes


class Workspace:
    """Making one may raise `InputError`. With `keeps_claims` a message can name a propagator's
    constraint. `post_more` adds what was kept out of the model."""

    def __init__(
        self,
        model: NormalModel,
        seed: int = 0,
        check_reasons: bool = False,
        keeps_claims: bool = False,
        post_more: Callable[[Loader, Poster], None] | None = None,
    ) -> None:
        self.model = model
        self.engine = Engine()
        self.poster = Poster(self.engine)
        self.auditor: Auditor | None = None
        if keeps_claims:
            self.poster.keep_claims()
        if check_reasons:
            from fzn_solver.verify import auditor

            self.auditor = auditor.Auditor(self.poster)
        profiler = current_profiler.get()
        meter = profiler.begin_loading(self.engine, model) if profiler else None
        loader = Loader(model, self.poster)
        if post_more is not None:
            post_more(loader, self.poster)
        self.poster.finish()
        if profiler:
            profiler.end_loading(meter, loader.variables)
        self.variables = loader.variables
        self.search = Search(self.engine, seed)
        self.search.vsids.ignore(partial_sums(self.poster))
        self.loaded_variables = self.search.variable_count()  # alike in each engine of this model
        # The signed variable that is to be maximised.
        self.objective = self.poster.constant(0)
        self.has_float_objective = False
        if isinstance(model.goal.objective, Ref):
            index = model.goal.objective.variable
            self.objective = self.variables.var(index) ^ (model.goal.method == "minimize")
            self.has_float_objective = model.type_of(index) == "float"
        self.remark: Callable[[str], None] = lambda _: None  # a line for `-v`
        self.lemmas: list[Row] = []  # that follow from the model, and that the engine has too
        self.relaxations: list[LpPropagator] = []  # those that tactics have installed
        self.continuum: Continuum | None = None
        self.finishers = self._make_finishers()

    def ration(self, room: int) -> None:
        """Keeps fewer nogoods if `room` is few bytes. A power of two varies little between runs."""
        affordable = max(room // _ROOM_PER_LEARNT_BYTE, _LEAST_LEARNT_BYTES)
        learnts = self.search.learnts
        learnts.byte_budget = min(learnts.byte_budget, 1 << affordable.bit_length() - 1)

    def _make_finishers(self) -> list[Brancher]:
        experience, floats = self.search.experience, self.variables.floats
        decisions = self.variables.decisions()
        if floats is None:
            return [Completion(decisions, self.objective, [], experience)]
        from fzn_solver.search.floats import continuum

        objective = self.objective if self.has_float_objective else None
        self.continuum = continuum.Continuum(floats, objective, experience)
        self.search.vsids.ignore(floats.xs)
        return [Completion(decisions, self.objective, floats.xs, experience), self.continuum]

    def new_vsids(self) -> VSIDS:
        """For a tactic that keeps activities of its own."""
        vsids = VSIDS(self.search.experience)
        vsids.ignore(self.continuous() + partial_sums(self.poster))
        return vsids

    def aim_at(self, objective: int) -> None:
        """Changes the objective of a model without floats."""
        if objective != self.objective:
            self.objective = objective
            self.finishers = self._make_finishers()

    def brancher(self, *phases: Brancher) -> Brancher:
        """These in turn, and then whatever it takes to reach a solution."""
        return Sequence(list(phases), [self.search.vsids, *self.finishers])

    def loading_work(self) -> int:
        """About what it takes to make another workspace."""
        return 200 * self.model.read.constraint_count + 20 * self.engine.clauses.model_clauses

    def continuous(self) -> list[int]:
        """The engine's variables that are floats."""
        return [] if self.variables.floats is None else self.variables.floats.xs

    def add_scaffold(self, propagator: Propagator) -> None:
        """Posts a propagator that serves the search, and is not one constraint's."""
        if self.auditor is not None:
            self.auditor.admit_scaffold(propagator)
        self.poster.add(propagator)

    def solution(self) -> Solution:
        """The one that the engine holds."""
        solution = self.variables.solution(None if self.continuum is None else self.continuum.value)
        objective = self.model.goal.objective
        if isinstance(objective, Ref):
            value = solution.value(self.model, objective.variable)
            assert isinstance(value, int | float)
            objective = int(value) if isinstance(value, bool) else value
        solution.objective = objective
        return solution

    def next_bound(self) -> int:
        """What `objective` must reach to improve on the solution that the engine holds."""
        if self.continuum is not None and self.has_float_objective:
            return self.continuum.next_bound()
        return self.engine.bounds(self.objective)[0] + 1

    @property
    def is_curved(self) -> bool:
        """Whether floats have nonlinear constraints that the relaxation can enclose."""
        return self.variables.floats is not None and bool(self.variables.floats.graphs)

    @property
    def is_unbounded(self) -> bool:
        return self.continuum is not None and self.continuum.is_unbounded

    @property
    def is_exact(self) -> bool:
        """Whether running out of search proves anything."""
        return self.continuum is None or self.continuum.is_complete

    def caveats(self) -> list[str]:
        """What the user should know of a search that has run out."""
        warning = None if self.continuum is None else self.continuum.warning
        return [warning] if warning else []
