"""knapsack(weights, profits, xs, weight, profit): `xs` counts the items of each kind, and the last
two are their totals. Nothing is negative.

It is two equations. The relaxation bounds the profit by the weight, and finds the covers.
"""

from __future__ import annotations

from operator import mul

from fzn_solver.constraints.builder import Var
from fzn_solver.constraints.definition import INTS, VAR, VARS, Linear, require
from fzn_solver.constraints.systems import linear_system


def is_packed(
    weights: list[int], profits: list[int], xs: list[int], weight: int, profit: int
) -> bool:
    totals = sum(map(mul, weights, xs)), sum(map(mul, profits, xs))
    return min(weight, profit, *xs) >= 0 and totals == (weight, profit)


def rows(
    weights: list[int], profits: list[int], xs: list[Var], weight: Var, profit: Var
) -> list[Linear]:
    require(len(weights) == len(profits) == len(xs), "the arrays of the items differ in length")
    return [
        *[Linear([-1], [x], "<=", 0) for x in (*xs, weight, profit)],
        Linear([*weights, -1], [*xs, weight], "=", 0),
        Linear([*profits, -1], [*xs, profit], "=", 0),
    ]


CONSTRAINTS = [linear_system("fzn_knapsack", (INTS, INTS, VARS, VAR, VAR), is_packed, rows)]
