"""Asks an engine about values, by propagation alone. It learns nothing, and is left at the root."""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.engine.engine import Engine
from cython.cimports.fzn_solver.engine.records import FIXPOINT, Var
from cython.cimports.fzn_solver.native import Index, Value
from cython.cimports.fzn_solver.search.branching.brancher import towards

if TYPE_CHECKING:
    from fzn_solver.search.workspace import Workspace

_PATIENCE = cython.declare(Value, 20_000_000)  # work, for one value


def can_hold(space: Workspace, wishes: list[tuple[int, int]]) -> bool:
    return not objections(space, wishes, 1)[0]


def objections(space: Workspace, wishes: list[tuple[int, int]], most: int) -> tuple[list[int], int]:
    """Which wishes fail, given the earlier ones, and the most that the objective can then reach."""
    engine: Engine = space.engine
    var = space.variables.var
    bounds = [(var(index), value) for index, value in wishes]
    refused = []
    for at, (x, value) in enumerate(bounds):
        if not _grant(engine, x, value):
            refused.append(at)
            if len(refused) >= most:
                break
    reach = engine.d.ub(space.objective)
    engine.backtrack(0)
    engine.effort += 40 * len(wishes)
    return refused, reach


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
