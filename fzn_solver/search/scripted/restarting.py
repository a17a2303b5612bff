"""Follows a script: each restart assumes the values of `status`, `sol` and the like, and searches.

After Dekker, Garcia de la Banda, Schutt, Stuckey and Tack, "Solver-Independent Large Neighbourhood
Search" (CP 2018). The values are assumptions, so nogoods hold in every restart, and a failure at
the root speaks of them all. A restart ends at a solution, a refutation or the model's limit of
conflicts. Within it the search may start afresh, unseen by the script.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builtins.on_restart import SAT, UNKNOWN, UNSAT, Script, indices_of
from fzn_solver.model.items import InputError
from fzn_solver.model.model import Solution
from fzn_solver.search import runs
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.scripted.binding import Binding, Bounds, Setting
from fzn_solver.search.scripted.completion import CompletionTest
from fzn_solver.search.scripted.memory import Memory
from fzn_solver.search.scripted.novelty import Novelty
from fzn_solver.search.scripted.recorder import Recorder
from fzn_solver.search.scripted.refuter import Refuter
from fzn_solver.search.scripted.rehearsal import Rehearsal
from fzn_solver.search.search import Outcome
from fzn_solver.search.worker import Worker
from fzn_solver.standard import Any, Generator, Iterator

_RESTART_WORK, _BOUND_WORK = 2000, 50  # outside the engine: of a restart, and of each assumption
_WARM_UP = 1_000_000  # work before the refuter is made
_REFUTER_SHARE = {False: 0.125, True: 0.5}  # of the script's work, without `-f` and with it


class ScriptedSearch:
    def __init__(self, worker: Worker, script: Script) -> None:
        self.is_complete = False  # the model has said so
        self.is_refuted = False  # no restart can find anything more
        self.is_stuck = False  # the script goes round in circles
        self._worker = worker
        self._script = script
        self._driver = worker.strategy.driver
        self._has_solution = False
        space = worker.space
        self._binding = Binding(space, script.variables())
        self._memory = Memory(worker.model, script, worker.options.random_seed)
        self._novelty = Novelty(space) if worker.lists_all else None
        plan = _plan(worker)
        self._runs = runs.Runs(
            self._driver, self._novelty.steering(plan) if self._novelty else plan
        )
        self._watch_last_values()
        self._set_up_rehearsals()
        self._refuter: Refuter | None = None
        self._refuter_due = space.engine.work() + _WARM_UP + space.loading_work()

    def _watch_last_values(self) -> None:
        xs = {source: self._binding.var(source) for source in self._memory.last_values}
        self._recorded = [source for source, x in xs.items() if x is not None]
        self._recorder = Recorder([x for x in xs.values() if x is not None])
        if self._recorded:
            self._worker.space.add_scaffold(self._recorder)

    def _set_up_rehearsals(self) -> None:
        """One has the script's counters, even if they are shown. The other has no output at all, so
        a `complete()` that follows there cannot be meant to come after one more solution."""
        script, model, space = self._script, self._worker.model, self._worker.space
        self._bookkeeping = self._blind = self._completion = None
        if not script.markers and not script.last_values:
            return
        own = set(indices_of(script.targets() + script.markers))
        sought = {*indices_of([model.goal.objective, *[x for x, _ in script.solution_values]])}
        records: Iterator[Any] = map(model.variable, paced(range(model.variable_count)))
        declared = {at for at, x in enumerate(records) if not x["introduced"] and not x["defined"]}
        counters = set(indices_of(list(self._memory.last_values)))
        problem = (declared - counters | sought) - own
        self._bookkeeping = self._rehearsal(problem)
        if script.markers:
            visible = (problem | set(space.model.shown())) - own
            self._blind = self._bookkeeping if visible == problem else self._rehearsal(visible)
            self._completion = CompletionTest(
                space, script, self._binding, sorted(visible | declared - own), self._attempt
            )

    def _rehearsal(self, left_out: set[int]) -> Rehearsal | None:
        try:
            return Rehearsal(self._worker.model, self._worker.signatures, self._script, left_out)
        except InputError:  # a variable needs the bounds that the other constraints gave it
            return None

    def solutions(self) -> Iterator[Solution]:
        driver, circle = self._driver, _Circle()
        is_random = any(draw.low < draw.high for draw in self._script.draws)
        for length in self._worker.strategy.annotated.restarts or restarts.constant(FOREVER):
            settings = self._memory.settings()
            has_advanced = yield from self._restart(settings, length)
            self.is_refuted = driver.exhausted or bool(self._novelty and self._novelty.is_exhausted)
            if self.is_complete or self.is_refuted or driver.budget.is_spent():
                return
            if has_advanced or is_random:
                circle = _Circle()
            elif circle.closes(settings):
                self.is_refuted = self._refutes(FOREVER)
                self.is_stuck = not self.is_refuted and not driver.budget.is_spent()
                return
            if (work := driver.engine.work()) >= self._refuter_due:
                self._refuter_due = work + work // 8
                share = _REFUTER_SHARE[self._worker.options.free_search]
                if self._refutes(int(share * work)):
                    self.is_refuted = True
                    return
            driver.restarts += 1

    def _restart(self, settings: list[Setting], length: int) -> Generator[Solution, None, bool]:
        """Gives whether the same values could lead to something else another time."""
        driver, memory = self._driver, self._memory
        if self._has_solution and self._blind and self._blind.play(settings):
            self.is_complete = True
            return True
        is_last = bool(self._bookkeeping and self._bookkeeping.play(settings))
        assumed = self._binding.bounds(settings)
        # A limit must not be why a model is called unsatisfiable.
        outcome = self._attempt(assumed, FOREVER if is_last and not self._has_solution else length)
        is_new = False
        if outcome == Outcome.solved:
            solution = self._worker.solution()
            if is_new := self._note(solution):
                yield solution
            is_last = is_last or bool(
                self._completion and self._completion.passes(solution, assumed)
            )
            self._recorder.news()  # the solution is later than those
        elif outcome == Outcome.interrupted and driver.budget.is_spent():
            return True
        else:
            memory.status = UNKNOWN if outcome == Outcome.interrupted else UNSAT
            self._note_last_values()
        driver.return_to_root()
        if is_new and self._novelty:
            self._novelty.exclude_last()
        self.is_complete = is_last
        return is_new or outcome == Outcome.interrupted

    def _attempt(self, assumed: Bounds, conflicts: int = FOREVER) -> int:
        self._driver.search.assume(assumed)
        self._driver.search.charge(_RESTART_WORK + _BOUND_WORK * len(assumed))
        return self._runs.advance(min(conflicts, FOREVER))

    def _note(self, solution: Solution) -> bool:
        """False if it has been listed before."""
        self._has_solution = True
        self._memory.status = SAT
        self._memory.note_solution(solution)
        self._runs.renew()
        if self._worker.model.goal.method != "satisfy":
            self._driver.note_solution()
        return self._novelty is None or self._novelty.is_new(solution)

    def _note_last_values(self) -> None:
        """After a restart without a solution."""
        last_values = self._memory.last_values
        for at, recorded in self._recorder.news().items():
            last_values[self._recorded[at]] = recorded
        for source in last_values:
            if self._bookkeeping and (value := self._bookkeeping.binding.value(source)) is not None:
                last_values[source] = value

    def _refutes(self, work: int) -> bool:
        self._refuter = self._refuter or Refuter(self._worker)
        listed = self._novelty.listed if self._novelty else []
        return self._refuter.refutes(self._driver.bound, listed, work)


def _plan(worker: Worker) -> Iterator[runs.Run]:
    """The runs within the restarts."""
    space, annotated = worker.space, worker.strategy.annotated
    if worker.strategy.is_free:
        return runs.alternating(space, annotated)
    is_exact = annotated.branchers and not annotated.neighbourhoods
    lengths = restarts.constant(FOREVER) if is_exact else restarts.luby(runs.RESTART_SCALE)
    return runs.hinted(space, annotated, runs.by_model(space, annotated, lengths))


class _Circle:
    """Finds a cycle in constant memory (Brent, 1980)."""

    def __init__(self) -> None:
        self._mark: list[Setting] | None = None
        self._steps = 0

    def closes(self, settings: list[Setting]) -> bool:
        if settings == self._mark:
            return True
        self._steps += 1
        if self._steps.bit_count() == 1:
            self._mark = settings
        return False
