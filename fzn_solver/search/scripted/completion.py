"""Whether a solution calls `complete()`.

MiniZinc writes `c -> complete()` as a clause on a marker, which the search may also make true for
no reason. So a marker counts only if the rest of the solution leaves it no choice.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.on_restart import Script
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Solution
from fzn_solver.search.scripted.binding import Binding, Bounds
from fzn_solver.search.scripted.memory import value_in
from fzn_solver.search.search import Outcome
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import Callable


class CompletionTest:
    """`problem` has the variables that make a solution what it is. `attempt` searches under
    assumptions."""

    def __init__(
        self,
        space: Workspace,
        script: Script,
        binding: Binding,
        problem: list[int],
        attempt: Callable[[Bounds], int],
    ) -> None:
        self._space = space
        self._attempt = attempt
        self._markers = script.markers
        self._unmarked = binding.bounds([(marker, False) for marker in script.markers])
        marks = {x >> 1 for x, _ in self._unmarked}
        discrete = [x for index in problem for x in space.variables.discrete(index)]
        self._discrete = [x for x in discrete if x >> 1 not in marks]
        floats = [index for index in problem if space.model.type_of(index) == "float"]
        self._floats = [Ref(index) for index in floats if space.model.is_held(index)]
        self._binding = Binding(space, [ref.variable for ref in self._floats])

    def passes(self, solution: Solution, assumed: Bounds) -> bool:
        """Of the solution that the engine holds, and then holds no more."""
        model, lb = self._space.model, self._space.poster.lb
        if not any(value_in(solution, model, marker) for marker in self._markers):
            return False
        same = assumed + [(side, lb(side)) for x in self._discrete for side in (x, x ^ 1)]
        same += self._binding.bounds([(x, value_in(solution, model, x)) for x in self._floats])
        if self._attempt(same + self._unmarked) != Outcome.refuted:
            return False
        # Rounding may be what refuted the floats, and not the markers.
        return not self._floats or self._attempt(same) == Outcome.solved
