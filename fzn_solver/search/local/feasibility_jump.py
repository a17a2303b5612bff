"""A first solution by local search. The engine completes and checks whatever that reaches."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.budget.steps import paced
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.driver import Driver
from fzn_solver.search.local.invariants import Invariants
from fzn_solver.search.relaxation.reading import WORK_PER_TERM, Reading
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic

_SLICE = 1_000_000
_TRUST = 6_000_000  # the work that it is granted before it has achieved anything
_CONFLICTS = 100
_PHASE = 8  # turns, after which the engine is offered their best assignment
# By phase. A short memory suits puzzles, and a long one finds the prices of scarce resources.
_FADINGS = (40.0, 80.0, 1.0, 40.0)


class FeasibilityJump(Tactic):
    name = Name.LOCAL_SEARCH

    def __init__(self, driver: Driver, reading: Reading) -> None:
        super().__init__(driver)
        self._reading = reading
        self._decisions = [
            *dict.fromkeys(
                reading.columns.of_variable(x)[1] for x in paced(driver.space.variables.decisions())
            )
        ]
        self._invariants = Invariants(
            reading.columns, set(self._decisions), driver.search.experience
        )
        self._chores: Iterator[None] | None = self._set_up()
        self._record = self._offered = float("inf")  # numbers of violations
        self._turns = self._spent = self._fruitful = 0

    def is_ready(self) -> bool:
        return self.driver.bound is None and (
            self._chores is not None or bool(self._invariants.inputs)
        )

    def turn(self) -> Iterator[None]:
        driver, graph = self.driver, self._invariants.graph
        if not driver.settle():
            return
        if self._chores is not None:
            self.least_share = 1.0
            if next(self._chores, self) is self:
                self._chores = None
            return
        start, before, fewest = driver.engine.work(), graph.work, graph.fewest
        graph.run(_SLICE, _FADINGS[self._turns // _PHASE % len(_FADINGS)])
        self._turns += 1
        is_last = self._turns % _PHASE == 0
        driver.search.charge(graph.work - before)
        # While the count is still falling, the engine's time would be wasted.
        if is_last or not graph.fewest or graph.fewest == fewest < 0.6 * self._offered:
            yield from self._offer()
        self._spent += driver.engine.work() - start
        if graph.fewest < self._record:
            self._record, self._fruitful = graph.fewest, self._spent
        credit = (self._fruitful + _TRUST) / (self._spent + _TRUST)
        self.share = self.least_share = max(0.05, credit**2)
        if not graph.fewest:  # something that the graph lacks is violated
            graph.scatter([*self._invariants.inputs.values()])
        elif is_last:
            graph.scatter([])

    def _set_up(self) -> Iterator[None]:
        while not self._reading.advance(_SLICE):
            yield
        charged = 0
        for _ in self._invariants.build(self._reading.facts):
            if (work := (self._invariants.size - charged) * WORK_PER_TERM) > _SLICE:
                self.driver.search.charge(work)
                charged = self._invariants.size
                yield

    def _offer(self) -> Iterator[None]:
        driver, invariants, keys = self.driver, self._invariants, self._reading.columns.keys
        self._offered = min(self._offered, invariants.graph.fewest)
        order = dict.fromkeys([*self._decisions, *invariants.inputs])
        wishes = [
            (keys[at][1], invariants.best_value(at))
            for at in paced(order)
            if at in invariants.inputs
        ]
        driver.search.charge(len(order) * WORK_PER_TERM // 4)
        driver.search.branch_by(driver.space.brancher(Preferences(wishes)))
        if driver.run(_CONFLICTS) == Outcome.solved:
            yield
