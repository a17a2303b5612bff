"""How a heuristic and the engine trade assignments of the model's integers and Booleans."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.branching.restarts import FOREVER
from fzn_solver.search.driver import Driver
from fzn_solver.search.plunging import Plunge
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterable

_WORK_PER_WISH = 25


def propose(
    driver: Driver, wishes: Iterable[tuple[int, int]], conflicts: int, work: int = FOREVER
) -> bool:
    """Whether the engine now holds a better solution. A wish is a variable that the engine holds
    and a value. They are granted in order while they can be, and search decides the rest."""
    search, var = driver.search, driver.space.variables.var
    bounds = [(var(index), value) for index, value in paced(wishes)]
    search.charge(_WORK_PER_WISH * len(bounds))
    if search.is_at_root() and driver.settle() and Plunge(search, bounds, work).exactly():
        search.confine()  # that took one fixpoint, where decisions take one each
        search.branch_by(driver.space.brancher())
        if (outcome := driver.run(conflicts, work)) != Outcome.refuted:
            return outcome == Outcome.solved
        search.assume([])
    search.branch_by(driver.space.brancher(Preferences(bounds)))
    return driver.run(conflicts, work) == Outcome.solved


def best_values(space: Workspace, indices: Iterable[int]) -> list[int]:
    """Of variables that the engine holds, in the best solution, whoever found it."""
    value = space.search.experience.value_in_best
    return [space.variables.value_by(value, index) for index in paced(indices)]
