"""VSIDS on the whole problem, whose work most proofs are."""

from __future__ import annotations

from fzn_solver.search import runs
from fzn_solver.search.branching.vsids import VSIDS
from fzn_solver.search.driver import Driver
from fzn_solver.search.restarting import Restarting
from fzn_solver.search.search import Outcome
from fzn_solver.search.tactic import Name
from fzn_solver.standard import TYPE_CHECKING, Iterator

if TYPE_CHECKING:
    from fzn_solver.search.branching.annotations import AnnotatedSearch

_SHARE, _LEAST_SHARE, _MOST_SHARE = 1.5, 0.6, 4.5
_STALL = 2  # solutions have stalled once the work has grown so many times since the last
_USUAL_LBD = 18.0  # at which it has its usual share


def _delay(driver: Driver) -> int:
    """The work after which symmetries are sought."""
    return 10_000_000 + 20 * driver.space.loading_work()


class Proving(Restarting):
    """It keeps its activities and phases from one turn to the next.

    Searches that end have nogoods of a low LBD, so its share follows that. With `symmetric`, the
    model is all that the engine holds, and its symmetries are broken whenever solutions stall.
    """

    vsids: VSIDS

    def __init__(self, driver: Driver, symmetric: AnnotatedSearch | None) -> None:
        super().__init__(driver, Name.VSIDS, runs.by_modes(driver.space), _SHARE, _SHARE)
        self.vsids = driver.space.new_vsids()
        self._symmetric = symmetric
        self._guard: int | None = None  # of the lex-leader constraints
        self._is_guarded = False
        self._nogoods = 0
        self._lbd = _USUAL_LBD  # the mean, of about the last third of them

    def turn(self) -> Iterator[None]:
        search, analyser = self.driver.search, self.driver.search.analyser
        nogoods, levels = analyser.learnt_clauses, analyser.learnt_levels
        guard = self._due_guard()
        self.vsids.restore_phases(search.engine.d)
        yield from super().turn() if guard is None else self._turn_under(guard)
        search.assume([])
        self.vsids.save_phases(search.engine.d)
        self._review_share(analyser.learnt_clauses - nogoods, analyser.learnt_levels - levels)

    def _due_guard(self) -> int | None:
        """Without any solution it is assumed in every other turn, as it may hide an easy one."""
        driver, work = self.driver, self.driver.engine.work()
        if work < _STALL * driver.last_gain or self._leaps.step:
            return None
        if self._symmetric is not None and work >= _delay(driver) and driver.settle():
            from fzn_solver.search.symmetry_breaking import break_symmetries

            annotated, self._symmetric = self._symmetric, None
            self._guard = break_symmetries(driver, annotated)
            self.vsids.ignore([] if self._guard is None else [self._guard])
        self._is_guarded = driver.bound is not None or not self._is_guarded
        return self._guard if self._is_guarded else None

    def _turn_under(self, guard: int) -> Iterator[None]:
        self.driver.search.assume([(guard, 1)])
        outcome = self._attempt()
        self.driver.exhausted |= outcome == Outcome.refuted
        if outcome == Outcome.solved:
            yield

    def _review_share(self, nogoods: int, levels: int) -> None:
        self._nogoods += nogoods
        self._lbd += (levels - nogoods * self._lbd) / (nogoods + 200 + self._nogoods / 3)
        if self.driver.bound is not None:
            share = _SHARE * (_USUAL_LBD / max(self._lbd, 1)) ** 2
            self.share = self.least_share = min(max(share, _LEAST_SHARE), _MOST_SHARE)
