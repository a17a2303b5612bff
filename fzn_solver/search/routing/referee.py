"""Judges routes on the whole model, for when the routing problem lacks part of it."""

from __future__ import annotations

from itertools import pairwise, product
from operator import itemgetter

from fzn_solver.search.driver import Driver
from fzn_solver.search.routing.layout import Layout, Wishes
from fzn_solver.search.routing.measuring import cost_at
from fzn_solver.search.routing.problem import Problem, Tours
from fzn_solver.search.routing.trials import objections
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Callable, NamedTuple, partial

MOST_OBJECTIONS = 50
_CONFLICTS = 100


class Verdict(NamedTuple):
    objections: int
    cost: float  # as far as propagation shows it
    tours: Tours
    suspects: list[tuple[int, int]]  # the legs at which the model objected


def arrangements(problem: Problem) -> list[Callable[[Tours], Tours]]:
    """Models break the symmetry of vehicles by putting their routes in one of these orders."""
    layer, side = problem.layers[0], problem.side
    _, start, end = problem.vehicles[0]

    def load(tour: list[int]) -> float:
        return sum(next(iter(layer.visit_weights.get(place, {0: 1}).values())) for place in tour)

    def cost(tour: list[int]) -> float:
        table = next(iter(layer.leg_weights.values()), layer.costs)
        return sum(table[tail * side + head] for tail, head in pairwise([start, *tour, end]))

    def sorted_by(key: Callable[[list[int]], float], sign: int, idle: int, tours: Tours) -> Tours:
        return sorted(tours, key=lambda tour: (0, sign * key(tour)) if tour else (idle, 0))

    keys: list[Callable[[list[int]], float]] = [itemgetter(0), min, itemgetter(-1), len, load, cost]
    orders = product(keys, (1, -1), (1, -1))
    return [list, *(partial(sorted_by, *order) for order in orders)]


class Referee:
    """It has an engine of its own, as that of the search admits only better solutions."""

    def __init__(self, driver: Driver, layout: Layout, problem: Problem) -> None:
        self._driver, self._layout = driver, layout
        self._space = Workspace(driver.space.model)
        self._space.ration(driver.budget.room())
        self._own = Driver(self._space, driver.budget)
        self._own.settle()
        driver.search.charge(driver.space.loading_work() + self._space.engine.work())
        self._arrangements = arrangements(problem)
        self.arrange = self._arrangements[0]
        self._granted: set[tuple[int, int]] = set()  # wishes that have held together
        self.is_thorough = False  # it also searches for the rest of a solution

    def choose_arrangement(self, tours: Tours) -> bool:
        """Tells whether it is a new one."""
        former = self.arrange
        fewest = self.judge(tours).objections if len(tours) > 1 else 0
        for arrange in self._arrangements:
            if fewest and (count := self._judge(arrange(tours), fewest).objections) < fewest:
                self.arrange, fewest = arrange, count
        return self.arrange is not former

    def judge(self, tours: Tours, most: int = MOST_OBJECTIONS) -> Verdict:
        """It stops at that many objections."""
        return self._judge(self.arrange(tours), min(most, MOST_OBJECTIONS))._replace(tours=tours)

    def _judge(self, tours: Tours, most: int) -> Verdict:
        legs = {wish: (a, b) for a, b, wishes in self._layout.wishes(tours) for wish in wishes}
        before = self._space.engine.work()
        given = [wish for wish in legs if wish in self._granted]
        wishes = [wish for wish in legs if wish not in self._granted]
        refused, reach = [0], 0
        if self._own.settle():
            refused, reach = objections(self._space, given, wishes, most)
        suspects = [wishes[at] for at in refused if wishes]
        if len(refused) < most:
            self._granted = legs.keys() - suspects
        count = len(refused) or int(self.is_thorough and not self._can_complete(list(legs)))
        self._driver.search.charge(self._space.engine.work() - before + 100 * len(legs))
        return Verdict(count, cost_at(self._space, reach), tours, [legs[wish] for wish in suspects])

    def _can_complete(self, wishes: Wishes) -> bool:
        space, var = self._space, self._space.variables.var
        space.search.assume(
            [(var(x) ^ flip, -v if flip else v) for x, v in wishes for flip in (0, 1)]
        )
        space.search.branch_by(space.brancher())
        is_solved = self._own.run(_CONFLICTS) == Outcome.solved
        self._own.return_to_root()
        return is_solved
