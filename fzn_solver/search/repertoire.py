"""Which tactics a search has, and from when."""

from __future__ import annotations

from fzn_solver.search import runs
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.restarting import Obeying, Restarting, Scouting
from fzn_solver.search.schedule import Schedule
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import TYPE_CHECKING, Iterator

if TYPE_CHECKING:
    from fzn_solver.model.incidence import Incidence
    from fzn_solver.model.model import Model
    from fzn_solver.presolve.objective import Cost
    from fzn_solver.search.relaxation.repertoire import LinearTactics


_HEAD_START = 8  # a linear model gets its relaxation so many times sooner, and the others later


def _warm_up(model: Model) -> int:
    """The work after which the tactics that take some setting up join in."""
    return 3_000_000 + 20 * model.constraint_count


class Repertoire:
    """`is_whole` says that the engine holds the model as it was read, and nothing else."""

    def __init__(
        self, driver: Driver, annotated: AnnotatedSearch, is_free: bool, is_whole: bool = False
    ) -> None:
        self._driver = driver
        self._annotated = annotated
        # Multiplies the shares of the tactics that it names; it may change between turns.
        self.emphasis: dict[str, float] = {}
        self._schedule = Schedule(self.emphasis)
        self._is_free = is_free
        self._is_whole = is_whole
        self._vsids = driver.search.vsids  # of the tactics that have none of their own
        self.decay, self.follows_best = self._vsids.decay, True  # for each VSIDS
        self._is_complete = not is_free
        self._linear: LinearTactics | None = None
        self._start = driver.engine.work()
        self._warm_up = _warm_up(driver.space.model.read)
        for tactic in self._openers() if is_free else [self._obedient()]:
            self._schedule.add(tactic)

    def next(self) -> Tactic:
        spent = self._driver.engine.work() - self._start
        wait = self._warm_up * self._driver.patience
        if self._linear is None and spent > wait / _HEAD_START:
            self._add_linear()
        if self._linear is not None and self._linear.goes_first:
            wait *= _HEAD_START * 3 if self._linear.is_setting_up() else _HEAD_START / 2
        if not self._is_complete and spent > wait:
            self._is_complete = True
            for tactic in self._reinforcements():
                self._schedule.add(tactic)
        tactic = self._schedule.next()
        vsids = self._driver.search.vsids = tactic.vsids or self._vsids
        vsids.decay, vsids.follows_best = self.decay, self.follows_best
        return tactic

    def charge(self, work: int, has_succeeded: bool) -> None:
        self._schedule.charge(work, has_succeeded)

    def _obedient(self) -> Tactic:
        plan = runs.as_annotated(self._driver.space, self._annotated)
        return Obeying(self._driver, plan, self._respite)

    def _respite(self) -> int | None:
        return None if self._linear is None else self._linear.respite()

    def _add_linear(self) -> None:
        """Each of these waits for its own time."""
        from fzn_solver.search.relaxation.repertoire import LinearTactics
        from fzn_solver.search.telescoping import post_telescoped

        if not self._driver.space.lemmas:
            post_telescoped(self._driver.space)
        linear = self._linear = LinearTactics(self._driver)
        for tactic in [*linear.pruning(), *(linear.searching() if self._is_free else ())]:
            self._schedule.add(tactic)

    def _openers(self) -> Iterator[Tactic]:
        driver, space, annotated = self._driver, self._driver.space, self._annotated
        from fzn_solver.search.guessing import Guessing
        from fzn_solver.search.local import repertoire as local
        from fzn_solver.search.proving import Proving
        from fzn_solver.search.routing import repertoire as routing
        from fzn_solver.search.scheduling import repertoire as scheduling
        from fzn_solver.search.small_values import SmallValues

        yield from routing.tactics(driver)
        if annotated.branchers or annotated.neighbourhoods or annotated.hints:
            plan = runs.by_model(space, annotated, restarts.luby(runs.RESTART_SCALE))
            yield Restarting(driver, Name.MODEL, runs.hinted(space, annotated, plan), 1.0, 0.35)
        yield from scheduling.tactics(driver)  # reading a schedule takes many of the model's turns
        yield Proving(driver, annotated if self._is_whole else None)
        yield Guessing(driver)
        yield SmallValues(driver)
        yield from local.tactics(driver)

    def _reinforcements(self) -> Iterator[Tactic]:
        driver, space = self._driver, self._driver.space
        from fzn_solver.model.incidence import Incidence
        from fzn_solver.presolve.objective import unfold_objective
        from fzn_solver.search.probing import Probing

        incidence = Incidence(space.model)
        cost = unfold_objective(space.model, incidence)
        if driver.bound is None:
            plan = runs.by_failures(space, self._annotated, restarts.luby(runs.RESTART_SCALE))
            yield Scouting(driver, Name.DOM_WDEG, plan, 0.5, 0.3)
        if space.model.goal.method != "satisfy":
            yield from self._optimisers(incidence, cost)
        yield Probing(driver)

    def _optimisers(self, incidence: Incidence, cost: Cost) -> Iterator[Tactic]:
        driver, space = self._driver, self._driver.space
        from fzn_solver.search.lns.explorer import Explorer
        from fzn_solver.search.lns.lns import LNS
        from fzn_solver.search.lns.threshold_accepting import ThresholdAccepting
        from fzn_solver.search.optimisation.objective_probing import ObjectiveProbing
        from fzn_solver.search.optimisation.oll import OLL

        explorer = Explorer(driver, self._annotated, incidence, cost)
        yield LNS(driver, explorer)
        if explorer.neighbourhoods and not space.continuous():
            yield ThresholdAccepting(driver, incidence, cost)
        if not space.has_float_objective:
            yield ObjectiveProbing(driver)
            if len(cost.weights) > 2:
                yield OLL(driver, cost)
