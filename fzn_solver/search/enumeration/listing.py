"""Lists all solutions, with learning or without: whichever has been finding them more cheaply.

The two take stints on one path. The leader's is a part of all the work so far, larger the longer
it has led, and the other's is just long enough to measure it. Learning hands over only at a
solution, so a part of the space that has none costs one short stint of plain search, and is then
left to learning.

Where failures are too cheap to learn from, they are too cheap to foresee with costly filters. So
those that a constraint added unasked, as its `reinforcement`, sleep during the plain stints, and
value literals that nothing needs are left to lag behind their bounds.
"""

from __future__ import annotations

from fzn_solver.search import runs
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.driver import Driver
from fzn_solver.search.enumeration.backtracking import Backtracking
from fzn_solver.search.enumeration.depth_first import bound_driven, lull
from fzn_solver.search.search import Outcome
from fzn_solver.standard import Iterator, Sequence

_LEAST_STINT = 2_000_000  # work, for the leader
_GROWTH = 4  # the work so far, over a new leader's stint
_LONGEST_STREAK = 6  # the most that a lead which lasts multiplies that by
_LEAD = 24  # a new leader's stint, over the other's
_MEMORY = 0.75  # the weight of a stint, against the next of its kind
_BARREN = 10_000  # conflicts
_RESUMPTION = 200  # the work of resuming the conflict-driven loop after a solution


class _Record:
    """What one way of searching has found and spent, the recent counting most."""

    def __init__(self) -> None:
        self.solutions = 0.0
        self.work = 0.0
        self.streak = 0  # its stints in a row as the leader

    def beats(self, other: _Record) -> bool:
        return self.solutions * other.work > other.solutions * self.work

    def add(self, solutions: int, work: int) -> None:
        self.solutions = _MEMORY * self.solutions + solutions
        self.work = _MEMORY * self.work + work


class Listing:
    """What has been measured carries over from one cube to the next."""

    def __init__(
        self,
        driver: Driver,
        annotated: AnnotatedSearch,
        visible: list[int],
        is_free: bool,
        may_learn: bool,
    ) -> None:
        self._driver = driver
        self._backtracking = Backtracking(driver, annotated, visible)
        plan = runs.alternating if is_free else runs.as_annotated
        self._runs = runs.Runs(driver, plan(driver.space, annotated))
        self._plain, self._learning = _Record(), _Record()
        self._is_learning = may_learn
        # The present stint. Plain search gives up after `_patience` without a solution.
        self._length = self._patience = _LEAST_STINT // _LEAD if may_learn else FOREVER
        self._start = self._latest = driver.engine.work()
        self._found = 0
        self._is_barren = True  # so far, and the linear relaxation may show why
        propagators = driver.engine.propagators
        spare = {getattr(propagator, "reinforcement", None) for propagator in propagators}
        self._spare = [at for at, propagator in enumerate(propagators) if propagator in spare]
        indifferent = {
            at for at, each in enumerate(propagators) if getattr(each, "reads_only_holes", False)
        }
        self._laggards = bound_driven(driver.engine, indifferent | set(self._spare))
        if not may_learn:  # then failures are dear, as far as anybody knows
            self._spare = self._laggards = []

    def solutions(self, cube: Sequence[tuple[int, int]]) -> Iterator[None]:
        driver, engine, backtracking = self._driver, self._driver.engine, self._backtracking
        backtracking.begin(cube)
        walk = backtracking.walk
        driver.exhausted = engine.failed
        self._economise(not self._is_learning)
        while not driver.exhausted:
            if self._is_learning:
                outcome = self._runs.advance(_BARREN if self._is_barren else FOREVER)
                driver.search.charge(_RESUMPTION)
            else:
                outcome = backtracking.advance(self._latest + self._patience)
            if outcome == Outcome.solved:
                yield
                self._is_barren = False
                driver.exhausted = not walk.pass_solution()
                self._found += 1
                self._latest = engine.work()
                if self._latest - self._start >= self._length:
                    self._change_over()
            elif outcome == Outcome.refuted:
                driver.exhausted = not walk.pass_refutation()
            elif driver.exhausted or driver.budget.is_spent() or driver.is_recalled:
                break
            elif not self._is_learning:
                walk.restart()
                self._change_over()
            elif self._is_barren:
                self._try_refutation()
        driver.search.assume([])
        self._economise(False)

    def _try_refutation(self) -> None:
        from fzn_solver.search.relaxation.repertoire import LinearTactics

        self._is_barren = False
        self._driver.engine.backtrack(0)
        LinearTactics(self._driver).refute()

    def _economise(self, is_plain: bool) -> None:
        self._backtracking.walk.let_lag(self._laggards, is_plain)
        lull(self._driver.engine, self._spare, is_plain)

    def _change_over(self) -> None:
        now = self._driver.engine.work()
        records = (self._learning, self._plain)
        leaving, coming = records if self._is_learning else records[::-1]
        leaving.add(self._found, now - self._start)
        self._is_learning = not self._is_learning
        self._economise(not self._is_learning)
        self._start = self._latest = now
        self._found = 0
        coming.streak = min(coming.streak + 1, _LONGEST_STREAK) if coming.beats(leaving) else 0
        self._patience = max(_LEAST_STINT, now // _GROWTH) // (1 if coming.streak else _LEAD)
        self._length = self._patience * max(coming.streak, 1)
        if coming.streak and not self._is_learning:
            self._backtracking.walk.forget()
