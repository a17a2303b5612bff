"""Finds the fewest constraints to give up, so that the rest have a solution: a smallest MCS.

It is one optimisation. Giving up any of a group costs more than all the members there are.
"""

from __future__ import annotations

from collections.abc import Callable

from fzn_solver.budget.budget import Budget
from fzn_solver.flatzinc import writing
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.model.question import Assumption
from fzn_solver.options import Options
from fzn_solver.solver.solver import Solver


class Relaxing(Solver):
    """It takes the model over. A group is of switches, and those that are `kept` stay on."""

    def __init__(
        self,
        model: Model,
        groups: list[list[int]],
        kept: list[int],
        options: Options,
        warn: Callable[[str], None],
        budget: Budget,
    ) -> None:
        editor = Editor(model)
        self._price = 1 + sum(map(len, groups))
        costs = []
        for group in groups:
            master = editor.add_boolean()
            costs += [(self._price, master), *[(1, Ref(switch)) for switch in group]]
            for switch in group:
                writing.add_implication(editor, master, Ref(switch))
        for switch in kept:
            writing.add_fact(editor, Assumption(switch, "=", 1))
        objective = writing.add_cost_of_falsity(editor, costs)
        model.goal = model.goal._replace(method="minimize", objective=objective)
        super().__init__(model, options.replace(free_search=True), warn, budget)

    @property
    def has_fewest_groups(self) -> bool:
        best, bound = self.objective, self.bound
        return (
            best is not None and bound is not None and bound // self._price == best // self._price
        )
