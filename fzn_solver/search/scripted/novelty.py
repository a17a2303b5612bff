"""Keeps a list of a script's solutions free of repeats."""

from __future__ import annotations

from fzn_solver.model.model import Solution
from fzn_solver.search.branching.brancher import Sequence
from fzn_solver.search.branching.preferences import Preferences
from fzn_solver.search.runs import Run
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Iterator


class Novelty:
    """Listed solutions are excluded only under a guard, which is each run's first decision. So a
    run prefers a new solution, but is not refuted while it has an old one."""

    def __init__(self, space: Workspace) -> None:
        self.listed: list[list[int]] = []  # values of the outputs, unless floats are among them
        self._space = space
        self._outputs = space.variables.outputs()
        self._floats = space.variables.loose_floats()
        self._guard = space.poster.new_lit()
        self._switch = space.poster.as_var(self._guard)
        self._seen: set[tuple[int, ...]] = set()

    def steering(self, plan: Iterator[Run]) -> Iterator[Run]:
        for run in plan:
            yield run._replace(
                brancher=Sequence([Preferences([(self._switch, 1)])], [run.brancher])
            )

    def is_new(self, solution: Solution) -> bool:
        """Of the one that the engine holds, which is then on record."""
        values = list(map(self._space.poster.lb, self._outputs))
        key = (*values, *[solution[index] for index in self._floats])
        if key in self._seen:
            return False
        self._seen.add(key)
        if not self._floats:
            self.listed.append(values)
        return True

    def exclude_last(self) -> None:
        """At the root."""
        if self.listed:
            lits = differences(self._space, self._outputs, self.listed[-1])
            self._space.poster.clause([self._guard ^ 1, *lits])

    @property
    def is_exhausted(self) -> bool:
        return not self._space.engine.root_bounds(self._switch)[1]


def differences(space: Workspace, xs: list[int], values: list[int]) -> list[int]:
    """The literals that say that a variable does not have its value."""
    return [space.poster.eq(x, value) ^ 1 for x, value in zip(xs, values, strict=True)]
