"""Which of the linear tactics suit a model, and from when."""

from __future__ import annotations

from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.deferred import Deferred
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.outlook import LINEAR, appraise
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import TYPE_CHECKING, Iterator, cached_property, partial

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.lean import Lean
    from fzn_solver.search.relaxation.reading import Reading
    from fzn_solver.search.relaxation.root import Root

RELAXATION_DELAY = 1  # times what the outlook says
BRANCH_AND_CUT_DELAY = 150_000_000  # in work: ten times what it takes to import HiGHS
_LEAN_DELAY, _LEAN_DELAY_PER_CONSTRAINT = 10_000_000, 200
_MOST_LEAN_TERMS = 20_000
_LEAST_RESPITE = 3_000_000
_MOST_OPAQUE = 0.3  # the part of the constraints that may be without rows
_MOST_CONSTRAINTS = 200_000
_CONSTRAINT_BYTES = 1000  # about what a linear reading takes


class LinearTactics:
    """Nothing is imported or read until a tactic is due."""

    def __init__(self, driver: Driver) -> None:
        self._driver = driver
        self._outlook, self._opaque = appraise(driver.space)
        self._count = driver.space.model.read.constraint_count
        self._bytes = _CONSTRAINT_BYTES * self._count
        self.goes_first = self._outlook is LINEAR
        is_optimising = driver.space.model.goal.method != "satisfy"
        self._may_be_lean = is_optimising and not (self.goes_first or driver.space.continuous())
        self._lean_tactic: Lean | None = None
        delay = self._outlook.delay + self._outlook.delay_per_constraint * self._count
        self._delay = RELAXATION_DELAY * delay

    def is_setting_up(self) -> bool:
        """Whether the relaxation still needs turns at the root before it can prune."""
        if "_root" not in vars(self):
            return self._suits()
        return self._root is not None and self._root.is_setting_up()

    def respite(self) -> int | None:
        """The work until either relaxation needs a turn; None while one is being set up."""
        if self.is_setting_up() or (self._may_be_lean and self._lean_tactic is None):
            return None
        due = FOREVER if self._lean_tactic is None else self._lean_tactic.due
        return min(max(due - self._driver.engine.work(), _LEAST_RESPITE), FOREVER)

    def pruning(self) -> Iterator[Tactic]:
        """What the model's own search can have."""
        if self._suits():
            yield Deferred(self._driver, Name.RELAXATION, self._delay, lambda: self._root)
        if self._may_be_lean:
            delay = RELAXATION_DELAY * (_LEAN_DELAY + _LEAN_DELAY_PER_CONSTRAINT * self._count)
            yield Deferred(self._driver, Name.LEAN_RELAXATION, delay, self._lean)

    def searching(self) -> Iterator[Tactic]:
        driver = self._driver
        for name in (Name.DIVING, Name.RINS, Name.LP_BRANCHING) if self._suits() else ():
            yield Deferred(driver, name, self._delay, partial(self._follower, name))
        if self._suits() and self.goes_first:
            yield Deferred(driver, Name.BRANCH_AND_CUT, BRANCH_AND_CUT_DELAY, self._branch_and_cut)

    def refute(self) -> None:
        """Fails the root if the relaxation is infeasible, and otherwise leaves the engine alone."""
        driver = self._driver
        end = 3 * driver.engine.work()
        if self._suits() and (root := self._root) is not None:
            root.only_refutes = True
            while root.is_setting_up() and driver.engine.work() < end and driver.settle():
                list(root.turn())

    def _suits(self) -> bool:
        return self._opaque <= _MOST_OPAQUE * self._count and self._count <= _MOST_CONSTRAINTS

    @cached_property
    def _reading(self) -> Reading:
        from fzn_solver.search.relaxation.reading import Reading

        return Reading(self._driver.space)

    @cached_property
    def _root(self) -> Root | None:
        if self._driver.budget.room() < 2 * self._bytes:
            return None
        from fzn_solver.search.relaxation.root import Root

        return Root(self._driver, self._reading, self._outlook)

    def _lean(self) -> Tactic | None:
        from fzn_solver.search.relaxation.backbone import backbone

        space = self._driver.space
        has_room = (
            self._driver.budget.room() > self._bytes // 4 + _CONSTRAINT_BYTES * _MOST_LEAN_TERMS
        )
        places = backbone(space.model, space.lemmas, _MOST_LEAN_TERMS) if has_room else []
        if not places:
            self._may_be_lean = False
            return None
        from fzn_solver.search.relaxation.lean import Lean

        self._lean_tactic = Lean(self._driver, places)
        return self._lean_tactic

    def _follower(self, name: str) -> Tactic | None:
        from fzn_solver.search.relaxation.tactics import RINS, Diving, LpBranching

        kind = next(kind for kind in (Diving, RINS, LpBranching) if kind.name == name)
        return None if self._root is None else kind(self._driver, self._root)

    def _branch_and_cut(self) -> Tactic | None:
        from fzn_solver.search.relaxation.branch_and_cut import BranchAndCut

        stall = BRANCH_AND_CUT_DELAY // 2
        return None if self._root is None else BranchAndCut(self._driver, self._root, stall)
