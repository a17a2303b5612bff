"""A model that outlives a solve: it grows, parts of it are taken back, and questions are asked."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.steps import paced
from fzn_solver.constraints.arguments import Signature, resolve
from fzn_solver.constraints.builtins.on_restart import read_script
from fzn_solver.constraints.vetting import vet
from fzn_solver.model.editor import Editor
from fzn_solver.model.incidence import Occurrences
from fzn_solver.model.items import Goal, Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.question import Question
from fzn_solver.options import Options
from fzn_solver.presolve.pipeline import LASTING_RULES, prepare
from fzn_solver.profiling.current import current_profiler, note_presolve
from fzn_solver.search.incremental import IncrementalSearch
from fzn_solver.verify.checker import Checker

if TYPE_CHECKING:
    from fzn_solver.solver.answering import Answering

_LEAST_DEAD = 2000  # calls taken back, for which an engine is worth making anew


class Layer:
    """Calls that are taken back together."""

    def __init__(self) -> None:
        self.places: list[int] = []
        self.is_dropped = False


class Incremental:
    """Changes go through `editor`, and last unless they are made inside `adding_to`. No change may
    come while a question is being answered."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.editor = Editor(model)
        self.shown: list[Ref] = []  # what tells solutions apart, beside the model's outputs
        self.latest: Solution | None = None  # whatever the question was
        self.checked = 0  # the calls that it satisfies, unless they have been taken back
        # The work that a solver of its own last took to answer, by whether it was optimising
        self.patience: dict[bool, int] = {}
        self.signatures: list[Signature | None] = []  # None once taken back
        self.checker = Checker(Model(), [])
        self.occurrences = Occurrences(model)
        self._layer_of: dict[int, Layer] = {}
        self._dropped: list[Layer] = []  # since the search has last heard
        self._search: IncrementalSearch | None = None
        self._posted = 0  # the calls that it has seen
        self._dead = self._buried = 0  # those taken back, and those before it was made
        self._examined = 0  # variables
        self._is_discrete = True

    @contextmanager
    def adding_to(self, layer: Layer | None) -> Iterator[Editor]:
        """If the block raises, its calls are undone."""
        first = self.model.constraint_count
        try:
            yield self.editor
        except BaseException:
            self.editor.drop_calls_from(first)
            raise
        self.assign(first, layer)

    def assign(self, first: int, layer: Layer | None) -> None:
        """Puts the calls from that place on in the layer."""
        if layer is not None:
            places = range(first, self.model.constraint_count)
            layer.places += places
            self._layer_of.update(dict.fromkeys(places, layer))

    def drop(self, layer: Layer) -> None:
        layer.is_dropped = True
        self._dropped.append(layer)
        self._dead += len(layer.places)
        for at in layer.places:
            if at < len(self.signatures):
                self.signatures[at] = None

    def ask(
        self,
        question: Question,
        options: Options,
        warn: Callable[[str], None],
        budget: Budget | None = None,
        report: Callable[[str], None] = print,
    ) -> Answering:
        from fzn_solver.solver.answering import Answering

        return Answering(self, question, options, warn, budget, report)

    def is_live(self, at: int) -> bool:
        return at not in self._layer_of or not self._layer_of[at].is_dropped

    def snapshot(self, goal: Goal) -> Editor:
        """Of a copy without what has been taken back. The variables keep their indices."""
        places = filter(self.is_live, range(self.model.constraint_count))
        editor = Editor(self.model.keeping([*places]))
        editor.model.goal = goal
        if self.shown:
            editor.add_output("", self.shown, ((1, len(self.shown)),))
        return editor

    def note_solution(self, solution: Solution) -> None:
        """It has been checked."""
        self.latest, self.checked = solution, self.model.constraint_count

    # The lasting search

    def admits(self, options: Options) -> bool:
        """Whether the model and the options leave room for the lasting search and for repairs."""
        model = self.model
        self._is_discrete &= not model.has_floats(self._examined)
        self._examined = model.variable_count
        is_watched = options.check_reasons or options.known_solution or options.no_learning
        if not self._is_discrete or options.has_plugins or is_watched:
            return False
        self._resolve()
        self.occurrences.catch_up()
        return self._is_discrete

    def _resolve(self) -> None:
        first = len(self.signatures)
        signatures = resolve(self.model, first=first)
        vet(self.model, signatures)
        self.signatures += signatures
        for at in range(first, len(self.signatures)) if self._layer_of else ():
            if not self.is_live(at):
                self.signatures[at] = None
        if not first:
            self._is_discrete &= read_script(self.model) is None
            self.checker = Checker(self.model, self.signatures)

    def search_for(self, question: Question, options: Options) -> IncrementalSearch | None:
        """Only if the options are admitted. None if some integer has no bounds."""
        search, self._search = self._search, None  # so that one left half done is forgotten
        live = self.model.constraint_count - self._dead
        is_cluttered = self._dead - self._buried > _LEAST_DEAD + live
        if search is None or search.engine.is_halted or is_cluttered or search.lacks_bounds():
            search, waiting = self._load(options), sorted(self._layer_of)
            if search is None:
                return None
        else:
            waiting = [*range(self._posted, self.model.constraint_count)]
        profiler = current_profiler.get()
        meter = profiler.borrow(search.engine, search.space.model, self.model) if profiler else None
        search.add_variables()
        while self._dropped:
            search.drop(self._dropped.pop())
        for at in paced(waiting):
            if (signature := self.signatures[at]) is not None:
                search.post(at, signature, self._layer_of.get(at))
        search.ask(question)
        if profiler:
            profiler.end_loading(meter, search.space.variables)
        self._search, self._posted = search, self.model.constraint_count
        return search

    def forget_search(self) -> None:
        self._search = None

    def _load(self, options: Options) -> IncrementalSearch | None:
        note_presolve()
        places = [at for at in range(self.model.constraint_count) if at not in self._layer_of]
        lasting = self.model.keeping(places)
        lasting.goal = self.model.goal._replace(method="satisfy", objective=None)
        signatures = [each for at in places if (each := self.signatures[at]) is not None]
        normal = prepare(lasting, signatures, () if options.no_presolve else LASTING_RULES, False)
        self._buried = self._dead
        self._is_discrete = not normal.assumed
        if normal.assumed:
            return None
        return IncrementalSearch(self.model, normal, options.random_seed % 2**63)
