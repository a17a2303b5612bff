"""Searches one neighbourhood of the last solution after another.

The kind of neighbourhood is drawn by the gains that it has brought for its work, and its size
follows whether the last one was exhausted or too hard.

Drawing by past gains is adaptive LNS (Ropke and Pisinger, 2006).
"""

from __future__ import annotations

from random import Random

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.structure import Resource, constant
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.labelling import Labelling
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.driver import Driver
from fzn_solver.search.lns.bandit import Bandit
from fzn_solver.search.lns.keeping import KeptOrder, impose, keep_values, shake
from fzn_solver.search.lns.neighbourhoods import Neighbourhood, neighbourhoods_of
from fzn_solver.search.search import Outcome
from fzn_solver.search.structures import structures_of
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Generator, Iterator

_WORK_PER_CONFLICT = 200_000  # on floats, whose leaves can be very dear
_OVERHEAD = 3000  # the work of one neighbourhood outside the engine


class Explorer:
    def __init__(
        self, driver: Driver, annotated: AnnotatedSearch, incidence: Incidence, cost: Cost
    ) -> None:
        space = driver.space
        self.random = Random(space.search.experience.random_below(2**62))
        self.neighbourhoods = neighbourhoods_of(space, annotated, incidence, cost, self.random)
        self.neighbourhood: Neighbourhood
        self._driver = driver
        self._neighbourhoods = Bandit(self.neighbourhoods, self.random)
        self._guides = Bandit(_guides(space, annotated, cost), self.random)
        self._usual_gain = 1.0
        # Conflicts in a neighbourhood would mislead the searches of the whole.
        self._vsids = space.new_vsids()
        self._order: KeptOrder | None = None

    def explore(self, conflicts: int, target: int | None = None) -> Iterator[None]:
        """Yields at ever better solutions, each found within so many conflicts.

        A `target` for the objective may be one that the last solution meets. So one freed variable
        must then change.
        """
        driver, search = self._driver, self._driver.search
        neighbourhood = self.neighbourhood = self._neighbourhoods.draw()
        guide = self._guides.draw()
        order = self._kept_order() if neighbourhood.keeps_order else None
        if not driver.settle():
            return
        before = driver.engine.work()
        neighbourhood.choose(max(2, round(neighbourhood.fraction * len(neighbourhood.scope))))
        search.charge(neighbourhood.scope.effort + _OVERHEAD)
        outcome = Outcome.refuted
        if target is None or (
            impose(search, driver.space.objective, target) and shake(search, neighbourhood.scope)
        ):
            if order is None:
                keep_values(search, neighbourhood.scope)
            else:
                order.keep(search, neighbourhood.scope)
            outcome = yield from self._search_confined(guide, conflicts)
        search.assume([])
        if order is not None:
            order.release()
        self._neighbourhoods.charge(driver.engine.work() - before)
        self._guides.charge(driver.engine.work() - before)
        if not driver.is_recalled:
            neighbourhood.resize(outcome == Outcome.refuted)
        for other in self.neighbourhoods:
            if other.scope is neighbourhood.scope and not other.trials:
                other.fraction = neighbourhood.fraction

    def reward(self, gain: int) -> None:
        """The last neighbourhood raised the objective by this much."""
        self._usual_gain += (gain - self._usual_gain) / 4
        worth = min(max(gain / self._usual_gain, 0.25), 4)
        self._neighbourhoods.reward(worth)
        self._guides.reward(worth)

    def _search_confined(self, guide: list[Brancher], conflicts: int) -> Generator[None, None, int]:
        driver, search, space = self._driver, self._driver.search, self._driver.space
        shared, search.vsids = search.vsids, self._vsids
        search.branch_by(space.brancher(*guide))
        search.confine()
        bounds: list[int] = []
        work = conflicts * _WORK_PER_CONFLICT if space.continuous() else FOREVER
        while (outcome := driver.run(conflicts, work)) == Outcome.solved:
            bounds.append(space.next_bound())
            yield
            # After a few solutions, ask for as much again as they have gained: do not creep.
            leap = bounds[-1] - bounds[1] if len(bounds) > 3 else 0
            if not search.raise_floor(space.objective, min(bounds[-1] + leap, WIDEST + 1)):
                outcome = Outcome.refuted
                break
        search.vsids = shared
        return outcome

    def _kept_order(self) -> KeptOrder:
        if self._order is None:
            space = self._driver.space
            resources = [
                list(_tasks_on(space, each)) for each in structures_of(space.model, Resource)
            ]
            self._order = KeptOrder(resources, space.search.switch())
            space.add_scaffold(self._order)
        return self._order


def _tasks_on(space: Workspace, resource: Resource) -> Iterator[tuple[int, int, int, int]]:
    """As `KeptOrder` takes them. A demand of 0 or 1 is as good as a presence."""
    var, one = space.variables.var_of, constant(1)
    for at, start in paced(enumerate(resource.starts)):
        use, value = one if resource.presences is None else resource.presences[at], 1
        if resource.machines is not None:
            use, value = resource.machines[at], resource.machine
        elif use == one and resource.demands is not None:
            use = resource.demands[at] if space.poster.ub(var(resource.demands[at])) <= 1 else one
        yield var(start), var(resource.durations[at]), var(use), value


def _guides(space: Workspace, annotated: AnnotatedSearch, cost: Cost) -> list[list[Brancher]]:
    """What may go before activity search: nothing, the model's search, or greed."""
    guides: list[list[Brancher]] = [[]]
    if annotated.branchers:
        guides.append(annotated.branchers)
    if len(cost.weights) > 2:
        terms = [space.variables.var(index) ^ (w < 0) for index, w in cost.weights.items()]
        greed = Labelling(terms, "random_order", "indomain_split", space.search.experience)
        guides.append([greed])
    return guides
