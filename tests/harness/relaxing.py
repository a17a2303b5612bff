"""Searches with the relaxation's tactics alone, however little they achieve."""

from fzn_solver.search.driver import Driver
from fzn_solver.search.relaxation.outlook import LINEAR
from fzn_solver.search.relaxation.reading import Reading
from fzn_solver.search.relaxation.root import Root
from fzn_solver.search.relaxation.tactics import RINS, Diving, LpBranching
from fzn_solver.search.workspace import Workspace
from harness.solving import normalised, read


def driver_for(text, **options):
    return Driver(Workspace(normalised(read(text)), **options))


def rooted(driver):
    """The tactic, once it has solved the root. Its `_relaxation` is None if there are no rows."""
    root = Root(driver, Reading(driver.space), LINEAR)
    root.closure = lambda _: 1.0
    while driver.settle() and root.is_setting_up():
        list(root.turn())
    return root


def optimise(driver, kinds=(LpBranching, Diving, RINS)):
    """The best objective; None if there is no solution, and "unused" if there is no relaxation."""
    root, best = rooted(driver), None
    tactics = [root, *[kind(driver, root) for kind in kinds]]
    while driver.settle():
        if not any(tactic.is_ready() for tactic in tactics):
            return "unused"
        for tactic in tactics:
            for _ in tactic.turn() if tactic.is_ready() else []:
                best = driver.space.solution().objective
                driver.note_solution()
            driver.return_to_root()
    return best
