"""A first solution by local search. The engine completes and checks whatever that reaches."""

from __future__ import annotations

from collections.abc import Iterator

from fzn_solver.budget.steps import paced
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.driver import Driver
from fzn_solver.search.local.invariants import Wiring
from fzn_solver.search.relaxation.reading import WORK_PER_TERM, Reading
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic

_SLICE = 1_000_000
_TRUST = 6_000_000  # the work that it is granted before it has achieved anything
_CONFLICTS = 100
_PHASE = 8  # turns, after which the engine is offered their best assignment
# By phase. A short memory suits puzzles, and a long one finds the prices of scarce resources.
_FADINGS = (40.0, 80.0, 1.0, 40.0)


class Jumping(Tactic):
    name = Name.FEASIBILITY_JUMP

    def __init__(self, driver: Driver, reading: Reading) -> None:
        super().__init__(driver)
        self._reading = reading
        self._decisions = [
            *dict.fromkeys(
                reading.columns.of_variable(x)[1] for x in paced(driver.space.variables.decisions())
            )
        ]
        self._wiring = Wiring(reading.columns, set(self._decisions), driver.search.experience)
        self._chores: Iterator[None] | None = self._set_up()
        self._record = self._offered = float("inf")  # numbers of violations
        self._turns = self._spent = self._fruitful = 0

    def is_ready(self) -> bool:
        return self.driver.bound is None and (self._chores is not None or bool(self._wiring.inputs))

    def turn(self) -> Iterator[None]:
        driver, network = self.driver, self._wiring.network
        if not driver.settle():
            return
        if self._chores is not None:
            self.least_share = 1.0
            if next(self._chores, self) is self:
                self._chores = None
            return
        start, before, fewest = driver.engine.work(), network.work, network.fewest
        network.run(_SLICE, _FADINGS[self._turns // _PHASE % len(_FADINGS)])
        self._turns += 1
        is_last = self._turns % _PHASE == 0
        driver.search.charge(network.work - before)
        # While the count is still falling, the engine's time would be wasted.
        if is_last or not network.fewest or network.fewest == fewest < 0.6 * self._offered:
            yield from self._offer()
        self._spent += driver.engine.work() - start
        if network.fewest < self._record:
            self._record, self._fruitful = network.fewest, self._spent
        credit = (self._fruitful + _TRUST) / (self._spent + _TRUST)
        self.share = self.least_share = max(0.05, credit**2)
        if not network.fewest:  # something that the network lacks is violated
            network.scatter([*self._wiring.inputs.values()])
        elif is_last:
            network.scatter([])

    def _set_up(self) -> Iterator[None]:
        while not self._reading.advance(_SLICE):
            yield
        charged = 0
        for _ in self._wiring.build(self._reading.facts):
            if (work := (self._wiring.size - charged) * WORK_PER_TERM) > _SLICE:
                self.driver.search.charge(work)
                charged = self._wiring.size
                yield

    def _offer(self) -> Iterator[None]:
        driver, wiring, keys = self.driver, self._wiring, self._reading.columns.keys
        self._offered = min(self._offered, wiring.network.fewest)
        order = dict.fromkeys([*self._decisions, *wiring.inputs])
        wishes = [
            (keys[at][1], wiring.best_value(at)) for at in paced(order) if at in wiring.inputs
        ]
        driver.search.charge(len(order) * WORK_PER_TERM // 4)
        driver.search.branch_by(driver.space.brancher(Preferences(wishes)))
        if driver.run(_CONFLICTS) == Outcome.solved:
            yield
