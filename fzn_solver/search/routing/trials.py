"""Asks an engine about values, by propagation alone. It learns nothing, and is left at the root."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import FIXPOINT, Var
from cython.cimports.fzn_solver.native import Index, Value, vector
from cython.cimports.fzn_solver.search.branching.brancher import towards

from fzn_solver.standard import TYPE_CHECKING, Callable

if TYPE_CHECKING:
    from fzn_solver.search.workspace import Workspace

_PATIENCE = cython.declare(Value, 20_000_000)  # work, for one value


def can_hold(space: Workspace, wishes: list[tuple[int, int]]) -> bool:
    return not objections(space, [], wishes, 1)[0]


def objections(
    space: Workspace, given: list[tuple[int, int]], wishes: list[tuple[int, int]], most: int
) -> tuple[list[int], int]:
    """Which wishes fail, after the earlier ones, and the most that the objective can then reach.
    The `given` ones have held together before, so they take only one fixpoint."""
    engine: Engine = space.engine
    var = space.variables.var
    bounds = [(var(index), value) for index, value in [*given, *wishes]]
    x: Var
    value: Value
    for x, value in bounds[: len(given)]:
        if engine.d.lb(x) < value <= engine.d.ub(x):
            engine.decide(x, value)
        if engine.d.lb(x) <= value < engine.d.ub(x):
            engine.decide(x ^ 1, -value)
    refused = []
    if given and engine.propagate(engine.work() + _PATIENCE) != FIXPOINT:
        refused.append(0)
        most = 0
    for at, (x, value) in enumerate(bounds[len(given) :]):
        if len(refused) < most and not _grant(engine, x, value):
            refused.append(at)
    reach = engine.d.ub(space.objective)
    engine.backtrack(0)
    engine.effort += 40 * len(bounds)
    return refused, reach


@cython.final
@cython.cclass
class Gauge:
    """Reads which of some open variables a wish fixes."""

    engine: Engine
    var: Callable[[int], Var]
    xs: vector[Var]

    def __init__(self, space: Workspace, xs: list[Var]) -> None:
        self.engine, self.var = space.engine, space.variables.var
        for x in xs:
            self.xs.push_back(x)

    def read(self, wishes: list[tuple[int, int]]) -> dict[int, int] | None:
        """Their values, by their places in the list; None if the wishes fail."""
        engine = self.engine
        bounds = [(self.var(index), value) for index, value in wishes]
        values: dict[int, int] | None = {}
        for x, value in bounds:
            values = values if _grant(engine, x, value) else None
        for at in range(self.xs.size()):
            if engine.d.is_fixed(self.xs[at]) and values is not None:
                values[at] = engine.d.lb(self.xs[at])
        engine.backtrack(0)
        engine.effort += 100 + self.xs.size() // 4
        return values


@cython.cfunc
def _grant(engine: Engine, x: Var, value: Value) -> cython.bint:
    level: Index = engine.d.level
    while engine.d.contains(x, value):
        if engine.d.is_fixed(x):
            return True
        step = towards(engine.d, x, value)
        engine.decide(step.var, step.value)
        if engine.propagate(engine.work() + _PATIENCE) != FIXPOINT:
            break
    engine.backtrack(level)
    return False
