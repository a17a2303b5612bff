"""A second relaxation, of the backbone alone, which is cheap enough for every node.

A few rows, such as a count beside the objective, can end a proof that the whole relaxation is too
slow for. It is on or off for long stretches: nogoods that are learnt without it are much weaker.
"""

from __future__ import annotations

from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.relaxation import Relaxation, stated
from fzn_solver.search.tactic import Name, Tactic
from fzn_solver.standard import Iterator

_TRIAL = 3_000_000  # work
_LEAST_EFFECT = 0.05  # the part of the conflicts that it takes part in
_MOST_COST = 0.6  # its part of the work
_REST = 20  # trials, at least, after one that it has failed


class Lean(Tactic):
    """Its turns set the relaxation up, and later only switch it on or off."""

    name = Name.LEAN_RELAXATION
    share = least_share = 1.0

    def __init__(self, driver: Driver, places: list[int]) -> None:
        super().__init__(driver)
        self._chores = self._run(Reading(driver.space, places))
        self.due = 0  # in work

    def is_ready(self) -> bool:
        return self.driver.engine.work() >= self.due

    def turn(self) -> Iterator[None]:
        if self.driver.settle():
            self.due = self.driver.engine.work() + next(self._chores, FOREVER)
        yield from ()

    def _run(self, reading: Reading) -> Iterator[int]:
        """Yields the work until its next turn."""
        statement = None
        for statement in stated(self.driver, reading):
            if statement is None:
                yield 0
        if statement is None:
            return
        relaxation = Relaxation(self.driver, statement, is_lean=True)
        for _ in relaxation.solve_root(0):
            yield 0
        relaxation.install()
        relaxation.propagator.rounds = 0
        while True:
            relaxation.switch_on()
            yield from self._serve(relaxation)
            relaxation.switch_off()
            yield max(self.driver.engine.work() // 2, _REST * _TRIAL)

    def _serve(self, relaxation: Relaxation) -> Iterator[int]:
        """For as long as it takes part in more of the conflicts than it takes of the work."""
        search, engine, lp = self.driver.search, self.driver.engine, relaxation.lp
        start = engine.work()
        while True:
            work, own = engine.work(), lp.work()
            conflicts, contributions = search.conflicts, relaxation.propagator.contributions
            yield max(_TRIAL, work - start)
            helped = relaxation.propagator.contributions - contributions
            effect = helped / (search.conflicts - conflicts + 1)
            cost = (lp.work() - own) / (engine.work() - work)
            if cost > min(effect, _MOST_COST) or effect < _LEAST_EFFECT:
                return
