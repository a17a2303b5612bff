"""The three things that can be asked of a search: one solution, all of them, or the best."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from fzn_solver.search import runs
from fzn_solver.search.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.enumeration import Enumeration
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactics.repertoire import Repertoire
from fzn_solver.search.workspace import Workspace


class Strategy:
    """Each of `first`, `every` and `improving` yields while the engine holds a solution."""

    def __init__(
        self,
        space: Workspace,
        annotated: AnnotatedSearch,
        is_free: bool,
        may_learn: bool = True,
    ) -> None:
        self.driver = Driver(space)
        self.annotated = annotated
        self.is_free = is_free or annotated.is_silent
        self.repertoire = Repertoire(self.driver, annotated, self.is_free)
        self.may_learn = may_learn
        self.finder = ""  # the tactic whose turn it is
        # Called at the root, where facts and solutions from elsewhere can be taken in.
        self.between_turns: Callable[[], None] = lambda: None

    @property
    def exhausted(self) -> bool:
        return self.driver.exhausted

    def first(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        for _ in self._turns(should_stop):
            yield
            return

    def improving(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        for _ in self._turns(should_stop):
            self.driver.note_solution()
            yield

    def every(
        self,
        visible: list[int],
        should_stop: Callable[[], bool],
        cube: Sequence[tuple[int, int]] = (),
    ) -> Iterator[None]:
        """Each assignment of `visible` that meets the bounds in `cube`, which are on visible
        variables. `exhausted` then speaks of this cube, and another may follow."""
        driver = self.driver
        driver.exhausted = driver.engine.failed
        driver.should_stop = should_stop
        plan = runs.alternating if self.is_free else runs.as_annotated
        course = runs.Runs(driver, plan(driver.space, self.annotated))
        enumeration = Enumeration(driver.search, visible, list(cube))
        while not driver.exhausted:
            outcome = course.advance()
            if outcome == Outcome.solved:
                yield
                driver.exhausted = not enumeration.pass_solution()
            elif outcome == Outcome.refuted:
                driver.exhausted = not enumeration.pass_refutation()
            else:
                return

    def _turns(self, should_stop: Callable[[], bool]) -> Iterator[None]:
        driver, engine = self.driver, self.driver.engine
        driver.should_stop = should_stop
        while not driver.exhausted and not should_stop():
            tactic = self.repertoire.next()
            work, before = engine.work(), (driver.solutions, driver.ceiling())
            for _ in tactic.turn():
                self.finder = tactic.describe()
                yield
            driver.return_to_root()
            driver.search.charge(500)
            progress = driver.solutions > before[0] or (
                tactic.seeks_bounds and driver.ceiling() < before[1]
            )
            self.repertoire.charge(engine.work() - work, progress)
            self.between_turns()
            driver.return_to_root()
