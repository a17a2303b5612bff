"""Restarted search: which brancher each run follows, and for how many conflicts."""

from __future__ import annotations

from itertools import chain, count

from fzn_solver.budget.budget import Budget
from fzn_solver.search.branching import restarts
from fzn_solver.search.branching.annotations import AnnotatedSearch
from fzn_solver.search.branching.brancher import Brancher
from fzn_solver.search.branching.labelling import Labelling
from fzn_solver.search.branching.preferences import Preferences, part_of_best
from fzn_solver.search.driver import Driver
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterator, NamedTuple

RESTART_SCALE = 100
HINT_CONFLICTS = 1000  # after which a warm start that has led nowhere is dropped


class Run(NamedTuple):
    brancher: Brancher
    conflicts: int
    is_renewed: bool = False  # a solution ends it
    is_focused: bool = False  # it also restarts by LBD


def by_vsids(space: Workspace, lengths: Iterator[int]) -> Iterator[Run]:
    for length in lengths:
        space.search.vsids.renew_target()
        yield Run(space.brancher(), length)


def by_modes(space: Workspace) -> Iterator[Run]:
    """Focused runs suit proofs. Until there is a solution, stable ones with a target get as many
    conflicts, in stretches that grow (Biere and Fleury, POS 2020)."""
    stable, length = by_vsids(space, restarts.luby(RESTART_SCALE)), 5 * RESTART_SCALE
    for stretch in count(2, 2):
        left = stretch * length
        while left > 0 and not space.search.experience.has_solution():
            run = next(stable)
            left -= run.conflicts
            yield run
        for _ in range(stretch):
            space.search.vsids.drop_target()
            yield Run(space.brancher(), length, is_focused=True)


def by_failures(
    space: Workspace, annotated: AnnotatedSearch, lengths: Iterator[int]
) -> Iterator[Run]:
    """Assigns the decision variable with the fewest values for its conflicts, at random."""
    indices = [index for phase in annotated.phases for index in phase]
    xs = [x for index in indices for x in space.variables.discrete(index)]
    labelling = Labelling(
        xs or space.variables.decisions(), "dom_w_deg", "indomain_random", space.search.experience
    )
    return (Run(space.brancher(labelling), length) for length in lengths)


def by_model(space: Workspace, annotated: AnnotatedSearch, lengths: Iterator[int]) -> Iterator[Run]:
    experience = space.search.experience
    for length in lengths:
        kept = [part_of_best(xs, percent, experience) for xs, percent in annotated.neighbourhoods]
        yield Run(space.brancher(*kept, *annotated.branchers), length, bool(kept))


def warm_starts(
    space: Workspace, annotated: AnnotatedSearch
) -> Iterator[tuple[list[Brancher], int]]:
    """The model's branchers with its hints in their places, and the conflicts of a run of them.

    A hint is dropped at a solution, or after a whole run once the search has come as far as it.
    """
    wishes = {0: annotated.hints, **annotated.later_hints}
    hints = {place: Preferences(wishes[place]) for place in sorted(wishes) if wishes[place]}
    length = HINT_CONFLICTS
    while hints:
        waiting = {place: hint for place, hint in hints.items() if place and not hint.has_had_turn}
        phases = list(annotated.branchers)
        for place in reversed(hints):
            phases.insert(place, hints[place])
        yield phases, length
        hints = {} if space.search.experience.has_solution() else waiting
        length *= 2


def hinted(space: Workspace, annotated: AnnotatedSearch, plan: Iterator[Run]) -> Iterator[Run]:
    for phases, length in warm_starts(space, annotated):
        yield Run(space.brancher(*phases), length, True)
    yield from plan


def as_annotated(space: Workspace, annotated: AnnotatedSearch) -> Iterator[Run]:
    needs_restarts = annotated.neighbourhoods or not annotated.branchers
    lengths = annotated.restarts or (
        restarts.luby(RESTART_SCALE) if needs_restarts else restarts.constant(restarts.FOREVER)
    )
    return hinted(space, annotated, by_model(space, annotated, lengths))


def alternating(space: Workspace, annotated: AnnotatedSearch) -> Iterator[Run]:
    pairs = zip(
        by_model(space, annotated, restarts.luby(RESTART_SCALE)),
        by_vsids(space, restarts.luby(RESTART_SCALE)),
        strict=True,
    )
    return hinted(space, annotated, chain.from_iterable(pairs))


class Runs:
    """Follows a plan of runs. A run that is cut short carries on with the conflicts it has left."""

    def __init__(self, driver: Driver, plan: Iterator[Run]) -> None:
        self._driver = driver
        self._plan = plan
        self._run = Run(Brancher(), 0)
        self._left = 0

    def attempt(self, conflicts: int = restarts.FOREVER, work: int = restarts.FOREVER) -> int:
        """Search until there is news, the run ends, or one of these limits is reached."""
        driver, search = self._driver, self._driver.search
        if self._left <= 0:
            driver.engine.backtrack(0)
            driver.restarts += bool(self._run.conflicts)
            self._run = next(self._plan)
            self._left = min(self._run.conflicts, restarts.FOREVER)
        search.branch_by(self._run.brancher, self._run.is_focused)
        before = search.conflicts
        outcome = driver.run(min(self._left, conflicts), work)
        self._left -= search.conflicts - before
        return outcome

    def advance(self, conflicts: int = restarts.FOREVER) -> int:
        """Search, restarting when due, until there is news or so many conflicts have passed."""
        driver = self._driver
        deadline = driver.search.conflicts + conflicts
        outcome = Outcome.interrupted
        while outcome == Outcome.interrupted and driver.search.conflicts < deadline:
            if driver.budget.is_spent() or driver.is_recalled:
                break
            outcome = self.attempt(deadline - driver.search.conflicts)
        return outcome

    def renew(self) -> None:
        """After a solution that is to be improved on."""
        if self._run.is_renewed:
            self._left = 0


def free_runs(space: Workspace, budget: Budget) -> Runs:
    """A plain search on an engine of its own, for a question on the side."""
    return Runs(Driver(space, budget), alternating(space, AnnotatedSearch(space, lambda _: None)))
