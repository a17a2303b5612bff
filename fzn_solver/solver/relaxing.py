"""Finds the fewest constraints to give up, so that the rest have a solution: a smallest MCS.

It is an optimisation, in which giving up any of a group costs more than all the members there are.
That price keeps a search among the groups that it first gave up. So if it stalls, another starts
in which those must stay.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from math import inf
from typing import NamedTuple

from fzn_solver.budget.budget import Budget
from fzn_solver.flatzinc import writing
from fzn_solver.model.editor import Editor
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.question import Assumption
from fzn_solver.options import Options
from fzn_solver.solver.solver import Solver
from fzn_solver.solver.status import Status

STALL_MILLISECONDS = 5000  # of each search, or a third of the time limit if that is more


class Repair(NamedTuple):
    solution: Solution
    given_up: list[int]
    cost: int
    has_fewest_groups: bool
    is_smallest: bool


def find_repair(
    model: Model,
    groups: list[list[int]],
    kept: list[int],
    options: Options,
    warn: Callable[[str], None],
    budget: Budget,
) -> Repair | Status:
    """A group is of switches, and those that are `kept` stay on."""
    price = 1 + sum(map(len, groups))
    stall_time = max(STALL_MILLISECONDS, options.time_limit // 3)
    options = options.replace(free_search=True, stall_time=stall_time)

    def search(optional: list[list[int]], patience: float) -> Repair | Status:
        """The other groups stay. It waits so many seconds for a first solution."""
        if budget.is_spent():
            return Status.UNKNOWN
        editor = Editor(model.keeping([*range(model.constraint_count)]))
        for switch in sorted({*chain(kept, *groups)}.difference(*optional)):
            writing.add_fact(editor, Assumption(switch, "=", 1))
        objective = _add_cost(editor, optional, price)
        editor.model.goal = model.goal._replace(method="minimize", objective=objective)
        solution, clock = None, Budget(seconds=patience)
        part = budget.until(lambda: solution is None and clock.is_spent())
        solver = Solver(editor.model, options, warn, part)
        for solution in solver.solutions():  # noqa: B007
            pass
        if solution is None:
            return solver.status
        cost, bound = solution[objective.variable], solver.bound
        given_up = [switch for group in groups for switch in group if not solution[switch]]
        has_fewest = bound is not None and bound // price == cost // price
        return Repair(solution, given_up, cost, has_fewest, bound == cost)

    best = search(groups, inf)
    if isinstance(best, Status):
        return best
    if not best.has_fewest_groups and best.cost < 2 * price:  # only giving up none would be fewer
        whole = search([], stall_time / 1000)
        if isinstance(whole, Repair):
            return whole
        best = best._replace(has_fewest_groups=whole == Status.UNSATISFIABLE)
    untried = groups
    while not best.is_smallest:
        untried = [*filter({*best.given_up}.isdisjoint, untried)]
        other = search(untried, stall_time / 1000)
        if isinstance(other, Status) or other.cost >= best.cost:
            break
        # Its proofs hold only of the groups that it was left.
        best = other._replace(has_fewest_groups=best.has_fewest_groups, is_smallest=False)
    return best


def _add_cost(editor: Editor, groups: list[list[int]], price: int) -> Ref:
    costs = []
    for group in groups:
        master = editor.add_boolean()
        costs += [(price, master), *[(1, Ref(switch)) for switch in group]]
        for switch in group:
            writing.add_implication(editor, master, Ref(switch))
    return writing.add_cost_of_falsity(editor, costs)
