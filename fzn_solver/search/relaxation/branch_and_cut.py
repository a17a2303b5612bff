"""HiGHS's branch and cut, on the linear part of a model or on a neighbourhood of its best solution.

Only solutions are taken from it, and those as mere wishes, which the engine completes and checks.
"""

from __future__ import annotations

from collections import Counter
from math import inf

from fzn_solver.budget.limits import MIB
from fzn_solver.lp.highs import Attempt, MixedProgramme, Range, can_import
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.agreement import keep_agreement
from fzn_solver.search.relaxation.reading import WORK_PER_TERM
from fzn_solver.search.relaxation.relaxation import Relaxation
from fzn_solver.search.relaxation.root import Root
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_MOST_TERMS = 300_000
_MOST_OPEN_TERMS = 30_000  # with more, HiGHS goes too long without a look at the limits
_BYTES, _BYTES_PER_TERM = 100 * MIB, 1000
# HiGHS tells no work. This is about what lies between two of its looks at the limits: some in any
# case, and some for each term that is open.
_AT_ROOT, _IN_TREE = (100_000, 300), (10_000, 10)
_LEAST_ALLOWANCE = 60_000_000  # with much less, HiGHS never gets past its cuts
_FULL_SHARE, _FADING = 5.0, 0.4  # the share fades with each such allowance that brings nothing
_LEAST_MERIT = 0.45  # of our own relaxation, or HiGHS's will be of no use either
_CONFLICTS = 200
_SCATTERED, _LOCAL = range(2)


class BranchAndCut(Tactic):
    """A neighbourhood grows when HiGHS exhausts it, up to the whole, and otherwise shrinks."""

    name = Name.BRANCH_AND_CUT

    def __init__(self, driver: Driver, root: Root, stall: int = 0) -> None:
        """It waits until the others have done that much work without a solution."""
        super().__init__(driver)
        self._stall = stall
        self._root = root
        self._programme: MixedProgramme | None = None
        self._integers: list[int] = []  # columns
        self._uses: Counter[int] = Counter()  # by column
        self._freed = [0.25, 0.2]  # by kind of neighbourhood
        self._turns = 0
        self._credit = 1.0
        self._is_retired = False

    def is_ready(self) -> bool:
        is_wanted = self._credit == 1 and self._turns > 0
        is_wanted |= self.driver.engine.work() - self.driver.last_gain >= self._stall
        relaxation = self._root.available() if is_wanted and not self._is_retired else None
        return relaxation is not None and self._root.merit(relaxation) >= _LEAST_MERIT

    def turn(self) -> Iterator[None]:
        driver, relaxation = self.driver, self._root.available()
        assert relaxation is not None
        if not driver.settle() or not self._set_up(relaxation):
            return
        kind = _SCATTERED if driver.bound is None else self._turns % 2
        self._turns += 1
        start = driver.engine.work()
        freed = self._freed[kind] if driver.bound is not None or self._turns % 2 == 0 else 1.0
        needed = relaxation.statement.goal_range()[0] if driver.bound is not None else -inf
        attempt = self._attempt(relaxation, self._ranges(relaxation, freed, kind), needed)
        self._freed[kind] = min(self._freed[kind] * (1.4 if attempt.is_finished else 0.7), 1.0)
        self._credit *= _FADING ** ((driver.engine.work() - start) / _LEAST_ALLOWANCE)
        self._is_retired = attempt.is_finished and freed == 1  # it has nothing more to give
        if self._is_promising(relaxation, attempt, needed) and self._offer(relaxation, attempt):
            self._credit = 1.0
            yield
        merit = self._root.merit(relaxation)
        self.share = self.least_share = max(_FULL_SHARE * merit**2 * self._credit, 0.01)

    def _set_up(self, relaxation: Relaxation) -> bool:
        """False, and for good, if the programme is not one for HiGHS."""
        if self._programme is None:
            self._programme = self._make_programme(relaxation)
            self._is_retired = self._programme is None or self._programme.is_refused
        return not self._is_retired

    def _make_programme(self, relaxation: Relaxation) -> MixedProgramme | None:
        """Without our cuts, since HiGHS makes its own."""
        driver, statement, pool = self.driver, relaxation.statement, relaxation.statement.pool
        floats = set(driver.space.continuous())
        is_integer = [
            x not in floats and at != statement.goal for at, x in enumerate(relaxation.xs)
        ]
        self._integers = [at for at, is_so in enumerate(is_integer) if is_so]
        fits = driver.budget.room() > _BYTES + _BYTES_PER_TERM * statement.size and can_import()
        if not self._integers or statement.size > _MOST_TERMS or not fits:
            return None
        rows = pool.listed()
        del rows[len(rows) - len(pool.listed(pool.model_rows)) :]
        self._uses.update([column for terms, _, _ in rows for column in terms])
        driver.search.charge(statement.size * WORK_PER_TERM)
        costs = {statement.goal: statement.sense} if relaxation.has_goal else {}
        try:
            return MixedProgramme(is_integer, rows, costs)
        except ImportError:  # the host has loaded another HiGHS, as OR-Tools does
            return None

    def _ranges(self, relaxation: Relaxation, freed: float, kind: int) -> list[Range]:
        """Of the columns, once all but that part of the integers are fixed and propagated."""
        driver, statement = self.driver, relaxation.statement
        floats = driver.space.variables.floats
        bounds = driver.engine.bounds if floats is None else floats.bounds
        with self._root.at_each_node(relaxation, 1):  # which leaves it as other tactics have it
            relaxation.switch_off()
            if freed < 1:
                keep_agreement(
                    driver.search, relaxation.lp, relaxation.point, freed, kind == _LOCAL
                )
            ranges: list[Range] = [bounds(x) for x in relaxation.xs]
            driver.return_to_root()
        if relaxation.has_goal:  # as a bound, what is needed would be a dense row
            lo, hi = ranges[statement.goal]
            ranges[statement.goal] = (-inf, hi) if statement.sense > 0 else (lo, inf)
        return ranges

    def _attempt(self, relaxation: Relaxation, ranges: list[Range], needed: float) -> Attempt:
        driver, engine = self.driver, self.driver.engine
        assert self._programme is not None
        size = sum([self._uses[at] for at, (lo, hi) in enumerate(ranges) if lo < hi])
        driver.search.charge(_AT_ROOT[0] + relaxation.statement.size * WORK_PER_TERM)
        if size > _MOST_OPEN_TERMS:
            return Attempt([], False)
        end = engine.work() + max(_LEAST_ALLOWANCE, engine.work() // 8)

        def should_stop(nodes: int) -> bool:
            fixed, each = _IN_TREE if nodes > 0 else _AT_ROOT
            driver.search.charge(fixed + each * size)
            return engine.work() > end or driver.budget.is_spent()

        seconds = driver.budget.seconds_left()
        return self._programme.solve(ranges, needed, self._turns, seconds, should_stop)

    def _is_promising(self, relaxation: Relaxation, attempt: Attempt, needed: float) -> bool:
        if not attempt.point or not relaxation.has_goal:
            return bool(attempt.point)
        statement = relaxation.statement
        doubt = -1e-9 * abs(needed) if statement.has_float_goal and needed > -inf else 0.5
        return statement.sense * attempt.point[statement.goal] > needed - doubt

    def _offer(self, relaxation: Relaxation, attempt: Attempt) -> bool:
        """Whether the engine then holds a solution."""
        driver, point = self.driver, attempt.point
        integers = [at for at in self._integers if abs(point[at]) < 1e18]
        wishes = [(relaxation.xs[at], round(point[at])) for at in integers]
        driver.return_to_root()
        driver.search.branch_by(driver.space.brancher(Preferences(wishes)))
        return driver.run(_CONFLICTS, _LEAST_ALLOWANCE // 4) == Outcome.solved
