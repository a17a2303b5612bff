"""The three things that can be asked of a search: one solution, all of them, or the best."""

from __future__ import annotations

from fzn_solver.profiling.current import current_profiler, note_tactic
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.driver import Driver
from fzn_solver.search.repertoire import Repertoire
from fzn_solver.standard import TYPE_CHECKING, Callable, Iterator, Sequence

if TYPE_CHECKING:
    from fzn_solver.search.enumeration.backtracking import Backtracking
    from fzn_solver.search.enumeration.listing import Listing


class Strategy:
    """Each of `first`, `every` and `improving` yields while the engine holds a solution."""

    def __init__(
        self,
        driver: Driver,
        annotated: AnnotatedSearch,
        is_free: bool,
        may_learn: bool = True,
        is_whole: bool = False,
    ) -> None:
        self.driver = driver
        self.annotated = annotated
        self.is_free = is_free or annotated.is_silent
        self.repertoire = Repertoire(self.driver, annotated, self.is_free, is_whole)
        self.may_learn = may_learn
        self.finder = ""  # the tactic whose turn it is
        # Called at the root, where facts and solutions from elsewhere can be taken in.
        self.between_turns: Callable[[], None] = lambda: None
        self._backtracking: Backtracking | None = None
        self._listing: Listing | None = None
        self._visible: list[int] = []

    @property
    def exhausted(self) -> bool:
        return self.driver.exhausted

    def first(self) -> Iterator[None]:
        for _ in self._turns():
            yield
            return

    def improving(self) -> Iterator[None]:
        for _ in self._turns():
            self.driver.note_solution()
            yield

    def every(self, visible: list[int], cube: Sequence[tuple[int, int]] = ()) -> Iterator[None]:
        """Each assignment of `visible` that meets the bounds in `cube`, which are on visible
        variables. `exhausted` then speaks of this cube, and another may follow."""
        from fzn_solver.search.enumeration.listing import Listing

        if self._listing is None or visible != self._visible:
            self._visible = list(visible)
            self._listing = Listing(
                self.driver, self.annotated, visible, self.is_free, self.may_learn
            )
        note_tactic("enumeration")
        return self._listing.solutions(cube)

    def _turns(self) -> Iterator[None]:
        driver, engine = self.driver, self.driver.engine
        if not self.may_learn:
            yield from self._turns_without_learning()
            return
        while not driver.exhausted and not driver.budget.is_spent():
            note_tactic("(setting up)")
            tactic = self.repertoire.next()
            self.finder = tactic.name
            work, before = engine.work(), (driver.solutions, driver.dual_bound())
            for _ in self._profiled(tactic.turn()):
                self.finder = tactic.describe()
                yield
            driver.return_to_root()
            driver.search.charge(500)
            progress = driver.solutions > before[0] or (
                tactic.seeks_bounds and driver.dual_bound() < before[1]
            )
            self.repertoire.charge(engine.work() - work, progress)
            self.between_turns()
            driver.return_to_root()

    def _profiled(self, turn: Iterator[None]) -> Iterator[None]:
        if (profiler := current_profiler.get()) is None:
            return turn
        from fzn_solver.search.gains import credited

        return credited(turn, self.finder, self.driver, profiler)

    def _turns_without_learning(self) -> Iterator[None]:
        from fzn_solver.search.enumeration.backtracking import Backtracking

        driver = self.driver
        self.finder = "depth first"
        if self._backtracking is None:
            self._backtracking = Backtracking(driver, self.annotated)
        while not driver.exhausted and not driver.budget.is_spent():
            yield from self._profiled(self._backtracking.turn())
            driver.return_to_root()
            self.between_turns()
            driver.return_to_root()
