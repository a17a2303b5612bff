"""One search of one model on one engine, from loading to checked solutions."""

from __future__ import annotations

from fzn_solver.budget.budget import Budget
from fzn_solver.constraints.arguments import resolve
from fzn_solver.constraints.registry import Lookup, forms_named
from fzn_solver.constraints.vetting import vet
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.resuming import resumed
from fzn_solver.options import Options
from fzn_solver.presolve.pipeline import OPTIONAL_RULES, prepare
from fzn_solver.presolve.ranges import NARROW
from fzn_solver.profiling.current import note_presolve, note_solution, note_tactic
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.strategy import Strategy
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import TYPE_CHECKING, Callable, Generator, Iterator, NoReturn
from fzn_solver.verify.checker import Checker
from fzn_solver.verify.faults import SolverError

if TYPE_CHECKING:
    from fzn_solver.constraints.builtins.on_restart import Script
    from fzn_solver.plugins.referee import Referee
    from fzn_solver.verify.debug_solution import DebugSolution


class Worker:
    """Loading happens here, and may raise `InputError`. `model` is as it was read, and
    `space.model` is what presolve made of it. It is repeatable: workers with the same
    model and options, seeds aside, number their variables alike."""

    def __init__(
        self,
        model: Model,
        options: Options,
        warn: Callable[[str], None],
        budget: Budget | None = None,
        reach: int = NARROW,
    ) -> None:
        note_presolve()
        self.model = model
        self.options = options
        self.lists_all = options.solutions_wanted != 1 and model.goal.method == "satisfy"
        self._referee: Referee | None = None
        lookup: Lookup = forms_named
        if options.plugin_files or options.predicates:
            from fzn_solver.plugins.library import Library

            library = Library(options.plugin_files, model, options.predicates)
            self._referee, lookup = library.referee, library.forms_named
        self.signatures = resolve(model, lookup)
        vet(model, self.signatures)
        rules = () if options.no_presolve else OPTIONAL_RULES
        self.script = _script_of(model)
        kept = self.script.variables() if self.script else ()
        normal = prepare(model, self.signatures, rules, self.lists_all, reach=reach, kept=kept)
        seed, known = options.random_seed % 2**63, options.known_solution_file
        self.space = Workspace(normal, seed, options.check_reasons, keeps_claims=bool(known))
        self.draw_on(budget or Budget(options.memory_limit))
        self.space.ration(self.budget.room())
        self.checker = Checker(model, self.signatures)
        self.plan(AnnotatedSearch(self.space, warn), options.free_search)
        self._resumed = resumed(model.goal)
        self._debug_solution = self._follow(known) if known else None

    def draw_on(self, budget: Budget) -> None:
        """Its part also ends when a plugin fails or the known solution is lost."""
        self.budget = budget.until(self._has_gone_wrong)
        self.budget.workers = self.options.parallel

    def plan(self, annotated: AnnotatedSearch, is_free: bool) -> None:
        driver = Driver(self.space, self.budget)
        is_whole = not (self.options.no_presolve or self.script or self.space.model.assumed)
        may_learn = not self.options.no_learning
        self.strategy = Strategy(driver, annotated, is_free, may_learn, is_whole)

    def pause_when(self, is_called_away: Callable[[], bool]) -> None:
        """The search then ends as at a limit, and can be taken up again."""
        self.strategy.driver.budget = self.budget.until(is_called_away)

    def _follow(self, file: tuple[str, bytes]) -> DebugSolution:
        from fzn_solver.search.known_solution import complete, follow

        values = complete(self.model, self.signatures, self.space, file, self._condemn)
        visible = self.space.variables.outputs() if self.lists_all else None
        return follow(lambda: self.strategy, values, visible)

    def solutions(self) -> Generator[Solution, None, None]:
        """Improving ones, or else the first or all, as the options say."""
        for _ in self._resume():
            yield self.solution()
            if self.model.goal.method == "satisfy":
                return
        if self.model.goal.method != "satisfy":
            found = self.strategy.improving()
        elif self.lists_all:
            found = self.strategy.every(self.space.variables.outputs())
        else:
            found = self.strategy.first()
        for _ in found:
            yield self.solution()
        if self.strategy.exhausted:
            self.space.engine.log.conclude()
        self.audit()

    def _resume(self) -> Iterator[None]:
        """Yields while the engine holds an earlier run's solution, or one near it. This is not
        paused for other workers, so that none of them comes first."""
        values, self._resumed, strategy = self._resumed, [], self.strategy
        if not values or self.lists_all or not strategy.may_learn or strategy.driver.solutions:
            return
        from fzn_solver.search.resuming import Resumption

        strategy.finder = "warm start"
        note_tactic(strategy.finder)
        resumption = Resumption(Driver(self.space, self.budget), strategy.annotated, values)
        for _ in resumption.solutions():
            if self.model.goal.method != "satisfy":
                strategy.driver.note_solution()
            yield
            strategy.driver.return_to_root()
            if strategy.exhausted:
                return
        strategy.driver.return_to_root()

    def _has_gone_wrong(self) -> bool:
        referee, debug_solution = self._referee, self._debug_solution
        return bool((debug_solution and debug_solution.fault) or (referee and referee.error))

    def audit(self) -> None:
        """Nothing may leave a worker whose plugin has failed, or that gave an unsound reason."""
        if self._referee is not None:
            self._referee.audit()
        auditor = self.space.auditor
        if auditor is not None and auditor.fault is not None:
            self._condemn("a reason is unsound:", str(auditor.fault))
        if self._debug_solution is not None and self._debug_solution.fault is not None:
            self._condemn("the known solution is excluded by", str(self._debug_solution.fault))

    def _condemn(self, complaint: str, fault: str) -> NoReturn:
        if self._referee is not None:
            self._referee.accuse(complaint, fault)
        raise SolverError(f"{complaint} {fault}")

    def solution(self) -> Solution:
        """The one that the engine holds, checked against the model as it was read."""
        self.audit()
        solution = self.space.solution()
        if (fault := self.checker.fault(solution)) is not None:
            raise SolverError(f"a solution failed its check: {fault}")
        self.space.engine.log.solution()
        note_solution()
        return solution

    def statistics(self) -> dict[str, int | float]:
        search, engine = self.space.search, self.space.engine
        return {
            "nodes": search.nodes,
            "failures": search.conflicts,
            "restarts": self.strategy.driver.restarts,
            "variables": self.model.variable_count,
            "propagators": len(engine.propagators),
            "propagations": engine.propagations,
            "peakDepth": search.peak_depth,
            "nogoods": search.analyser.learnt_clauses,
            "nogoodLiterals": search.analyser.learnt_literals,
            "backjumps": search.backjumps,
            **self._presolve_statistics(),
            **self._relaxation_statistics(),
            **(
                {}
                if self._debug_solution is None
                else {"knownSolutionChecks": self._debug_solution.checks}
            ),
        }

    def _relaxation_statistics(self) -> dict[str, int]:
        parts = [relaxation.statistics() for relaxation in self.space.relaxations]
        return {name: sum(part[name] for part in parts) for name in (parts[0] if parts else ())}

    def _presolve_statistics(self) -> dict[str, int]:
        if self.options.no_presolve:
            return {}
        removed = max(0, self.model.constraint_count - self.space.model.constraint_count)
        found = {"presolveRemovedConstraints": removed}
        for rule, count in sorted(self.space.model.counts.items()):
            found[f"presolve{rule[0].upper()}{rule[1:]}"] = count
        return found


def _script_of(model: Model) -> Script | None:
    if not any("on_restart" in name for name in model.predicates):
        return None
    from fzn_solver.constraints.builtins.on_restart import read_script

    return read_script(model)
