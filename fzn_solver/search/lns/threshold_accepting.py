"""Leaves a local optimum, through neighbours that are as good or a little worse.

The main engine has learnt that such solutions are of no use, so the walk has an engine of its own.
That is worth loading only once the search has stalled for much longer than loading takes.

Threshold accepting is from Dueck and Scheuer (1990).
"""

from __future__ import annotations

from fzn_solver.budget.gauge import resident_memory
from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.incidence import Incidence
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.branching.preferences import whole_of_best
from fzn_solver.search.driver import Driver
from fzn_solver.search.lns.explorer import Explorer
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterator

_CONFLICTS = 30
_REPLAY_CONFLICTS = 100
_LEAST_STALL = 20_000_000
_PHASE = 200  # steps between two returns to the best value


class ThresholdAccepting(Tactic):
    name = Name.THRESHOLD_ACCEPTING
    share = 1.5
    least_share = 0.15

    def __init__(self, driver: Driver, incidence: Incidence, cost: Cost) -> None:
        super().__init__(driver)
        self._incidence = incidence
        self._cost = cost
        self._walker: Driver | None = None
        self._explorer: Explorer
        self._bound: int | None = None  # the driver's, when the walk last left its solution
        self._value = 0  # of the walker's solution
        self._steps = 0
        self._depth = 0  # how far below the best value this phase may begin
        self._losses = [1]  # the sizes of recent steps

    def is_ready(self) -> bool:
        driver = self.driver
        if driver.bound is None:
            return False
        stall = driver.engine.work() - driver.last_gain
        if self._walker is None:
            is_due = stall > _LEAST_STALL + 2 * driver.space.loading_work()
            # A second engine doubles the memory.
            self._is_stuck = is_due and driver.budget.room() < resident_memory()
            return is_due and not self._is_stuck
        return driver.bound == self._bound or stall > _LEAST_STALL // 2

    def turn(self) -> Iterator[None]:
        driver = self.driver
        walker = self._walker or self._load()
        assert driver.bound is not None
        before = walker.engine.work()
        if self._bound != driver.bound:
            self._bound, self._value, self._steps = driver.bound, driver.bound - 1, 0
            self._depth = 0
            _replay(driver, walker)
            walker.search.assume([])
        self._step(walker, driver.bound - 1)
        driver.search.charge(walker.engine.work() - before)
        if self._value >= driver.bound:
            if _replay(walker, driver):
                yield
                self._steps = self._depth = 0
            self._bound = driver.bound if driver.bound == self._value + 1 else None

    def _step(self, walker: Driver, best: int) -> None:
        """The least value allowed rises to the best one through each phase, as in annealing."""
        random = self._explorer.random
        self._steps += 1
        if self._steps % _PHASE == 0:
            self._depth = random.choice((0, 1, 1, 2, 4)) * random.choice(self._losses)
        left = 1 - self._steps % _PHASE / _PHASE
        target = min(self._value, best - round(self._depth * left))
        start = self._value
        for _ in self._explorer.explore(_CONFLICTS, max(target, -WIDEST)):
            self._value = walker.space.next_bound() - 1
        if self._value != start:
            self._losses = [*self._losses[-15:], abs(self._value - start)]
        if self._value > start:
            self._explorer.reward(self._value - start)

    def _load(self) -> Driver:
        original = self.driver.space
        seed = original.search.experience.random_below(2**62)
        space = Workspace(original.model, seed)
        space.ration(self.driver.budget.room())
        self._walker = Driver(space, self.driver.budget)
        annotated = AnnotatedSearch(space, lambda _: None)
        self._explorer = Explorer(self._walker, annotated, self._incidence, self._cost)
        self._losses = self.driver.gains[-4:] or [1]
        self.driver.search.charge(original.loading_work())
        return self._walker


def _replay(source: Driver, target: Driver) -> bool:
    """Steers one engine to the last solution of the other; tells if it then holds a solution."""
    values = whole_of_best(source.space.loaded_variables, source.search.experience)
    target.search.assume([])
    target.search.branch_by(target.space.brancher(values))
    return target.run(_REPLAY_CONFLICTS) == Outcome.solved
