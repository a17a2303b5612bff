"""Search without learning: the branchers and restarts that the depth-first loop follows."""

from __future__ import annotations

from fzn_solver.search.branching import brancher, restarts
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.branching.labelling import Labelling
from fzn_solver.search.branching.preferences import part_of_best
from fzn_solver.search.driver import Driver
from fzn_solver.search.enumeration.depth_first import DepthFirst
from fzn_solver.search.runs import RESTART_SCALE, Run, warm_starts
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterator, Sequence

_SLICE = 200_000  # work between two looks at the clock
_TURN = 2_000_000  # work between two visits to the root, which cost a descent each
_WIDEST_LABELLED = 4096  # a wider domain is not tried value by value from its least
# No run is shorter than this part of the failures since the last solution. A restart forgets
# everything, so a schedule that does not grow might never finish.
_SHORTEST_RUN = 16


class Backtracking:
    """A depth-first search that can be interrupted, and carried on."""

    def __init__(
        self, driver: Driver, annotated: AnnotatedSearch, visible: Sequence[int] = ()
    ) -> None:
        self._driver = driver
        self._visible = list(visible)
        self._plan = _plan(driver.space, annotated, self._visible)
        self._run = next(self._plan)
        self._left = self._run.conflicts
        self._fruitless = 0  # failures since the last solution
        self.begin(())

    def begin(self, cube: Sequence[tuple[int, int]]) -> None:
        """Start a new path, from the root."""
        continuum = self._driver.space.continuum
        signal = None if continuum is None else continuum.signal
        self.walk = DepthFirst(self._driver.search, signal, self._visible, list(cube))

    def advance(self, work_limit: int) -> int:
        """Search until there is news, a stop, or `engine.work()` has reached the limit."""
        driver, search, engine = self._driver, self._driver.search, self._driver.engine
        while (work := engine.work()) < work_limit:
            if driver.budget.is_spent() or driver.is_recalled:
                break
            if self._left <= 0:
                self._restart()
            search.branch_by(self._run.brancher)
            before = search.conflicts
            outcome = self.walk.run(min(work + _SLICE, work_limit), before + self._left)
            self._left -= search.conflicts - before
            self._fruitless += search.conflicts - before
            if outcome != Outcome.interrupted:
                self._fruitless = 0
                driver.exhausted |= outcome == Outcome.exhausted
                return outcome
        return Outcome.interrupted

    def turn(self) -> Iterator[None]:
        """As `Tactic.turn`: from the root, yielding at each solution that beats the last."""
        driver, engine = self._driver, self._driver.engine
        self.walk.resume()
        end = engine.work() + max(_TURN, engine.work() // 16)
        while not driver.exhausted:
            if driver.bound is not None:
                if driver.bound > driver.dual_bound():
                    driver.exhausted = True
                    return
                self.walk.require(driver.space.objective, driver.bound)
            outcome = self.advance(end)
            self.walk.save()
            if outcome != Outcome.solved:
                return
            if self._run.is_renewed:
                self._left = 0
            yield

    def _restart(self) -> None:
        self.walk.restart()
        # The trail points into the brancher that is about to be freed. The path is walked again.
        self._driver.engine.backtrack(0)
        self._driver.restarts += 1
        self._run = next(self._plan)
        self._left = min(
            max(self._run.conflicts, self._fruitless // _SHORTEST_RUN), restarts.FOREVER
        )


def _plan(space: Workspace, annotated: AnnotatedSearch, visible: list[int]) -> Iterator[Run]:
    """The model's branchers, then the visible variables, then the modeller's others."""
    experience = space.search.experience
    rest = [
        Labelling(_labelled(space, xs), "dom_w_deg", "indomain_min", experience)
        for xs in (visible, space.variables.decisions())
    ]
    for phases, length in warm_starts(space, annotated):
        yield Run(_in_turn(space, *phases, *rest), length, True)
    phases = [*annotated.branchers, *rest]
    lengths = annotated.restarts or (
        restarts.luby(RESTART_SCALE)
        if annotated.neighbourhoods
        else restarts.constant(restarts.FOREVER)
    )
    for length in lengths:
        kept = [part_of_best(xs, percent, experience) for xs, percent in annotated.neighbourhoods]
        yield Run(_in_turn(space, *kept, *phases), min(length, restarts.FOREVER), bool(kept))


def _in_turn(space: Workspace, *phases: brancher.Brancher) -> brancher.Brancher:
    """VSIDS is left out: nothing feeds it here, and it would empty its heap at each solution."""
    return brancher.Sequence(list(phases), space.finishers)


def _labelled(space: Workspace, xs: list[int]) -> list[int]:
    spans = zip(xs, map(space.engine.root_bounds, xs), strict=True)
    return [
        x
        for x, (lo, hi) in spans
        if 0 < hi - lo < _WIDEST_LABELLED and x | 1 != space.objective | 1
    ]
