"""Which of the linear tactics suit a model, and from when."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING

from fzn_solver.budget.steps import paced
from fzn_solver.lp.highs import can_import
from fzn_solver.model.normal import NormalModel
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.driver import Driver
from fzn_solver.search.tactic import Name, Tactic

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.reading import Reading
    from fzn_solver.search.relaxation.tactics import LpBranching

# The work before each starts. The first is several times the cost of importing HiGHS and NumPy.
RELAXATION_DELAY = 12_000_000
JUMP_DELAY = 4_000_000
_HESITATION = 8  # a model that needs many big-M rows waits so many times as long
_LEAST_READABLE = 0.8  # the part of the constraints, for a model to count as mostly linear
_MOST_CONSTRAINTS = 150_000
# About the bytes that a linear reading takes for each constraint, and that HiGHS and NumPy take.
_CONSTRAINT_BYTES = 1000
_LIBRARY_BYTES = 48 << 20


class _Deferred(Tactic):
    """Stands for a tactic that is imported and made only when it is due, if at all."""

    def __init__(
        self, driver: Driver, name: Name, delay: int, make: Callable[[], Tactic | None]
    ) -> None:
        super().__init__(driver)
        self.name = name
        self._delay = delay
        self._make: Callable[[], Tactic | None] | None = make
        self._tactic: Tactic | None = None

    def is_ready(self) -> bool:
        is_due = self.driver.engine.work() >= self._delay * min(self.driver.patience, 1)
        if self._make is not None and is_due:
            self._tactic, self._make = self._make(), None
        return self._tactic is not None and self._tactic.is_ready()

    def turn(self) -> Iterator[None]:
        tactic = self._tactic
        assert tactic is not None
        yield from tactic.turn()
        self.share, self.least_share = tactic.share, tactic.least_share
        self.seeks_bounds = tactic.seeks_bounds


def _census(model: NormalModel) -> tuple[int, int, int]:
    """The constraints without rows; those whose rows lose little; and all but the clauses."""
    constraints = [model.constraint_at(place) for place in paced(model.global_places())]
    plain, rows = model.count_rows()
    opaque = sum([not (each.structure or each.relax) for each in constraints])
    return opaque, plain + sum([each.is_tight for each in constraints]), rows + len(constraints)


def linear_tactics(driver: Driver, cost: Cost) -> Iterator[Tactic]:
    space, model = driver.space, driver.space.model.read
    opaque, tight, telling = _census(space.model)
    loosest = driver.dual_bound()
    size = _CONSTRAINT_BYTES * model.constraint_count

    @cache
    def reading() -> Reading:
        from fzn_solver.search.relaxation.reading import Reading

        return Reading(space)

    @cache
    def branching() -> LpBranching | None:
        if opaque > (1 - _LEAST_READABLE) * model.constraint_count:
            return None
        if not can_import() or driver.budget.room() < _LIBRARY_BYTES + 2 * size:
            return None
        from fzn_solver.search.relaxation.tactics import LpBranching

        return LpBranching(driver, reading(), loosest)

    def diving() -> Tactic | None:
        if (source := branching()) is None:
            return None
        from fzn_solver.search.relaxation.tactics import Diving

        return Diving(driver, source)

    def jumping() -> Tactic | None:
        if driver.bound is not None or driver.budget.room() < size:
            return None
        from fzn_solver.search.local.feasibility_jump import FeasibilityJump

        return FeasibilityJump(driver, reading())

    if space.guards:  # then the model's constraints need not hold
        return
    yield _Deferred(driver, Name.FEASIBILITY_JUMP, JUMP_DELAY, jumping)
    if cost.weights and model.constraint_count <= _MOST_CONSTRAINTS:
        delay = RELAXATION_DELAY * (1 if 2 * tight >= telling else _HESITATION)
        yield _Deferred(driver, Name.LP_BRANCHING, delay, branching)
        yield _Deferred(driver, Name.DIVING, delay, diving)
