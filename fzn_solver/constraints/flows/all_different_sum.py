"""all_different_sum(xs, coefficients, cost): all differ, and the weighted sum is at most the cost.

This is an assignment problem, in which a value costs its product with the coefficient (Régin
§2.3). It is domain consistent. The two parts are also posted separately: they run first, have
shorter reasons, and are all that wide domains get.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.definition import INTS, VAR, VARS, Constraint, require
from fzn_solver.constraints.distinct.all_different import ALL_DIFFERENT
from fzn_solver.constraints.flows.network import Network, are_narrow
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

# Sums of arc costs up to this stay far within 128 bits.
_DEAREST = 2**88


def is_distinct_and_cheap(values: list[int], coefficients: list[int], cost: int) -> bool:
    total = sum(a * value for a, value in zip(coefficients, values, strict=True))
    return len(set(values)) == len(values) and total <= cost


def post_distinct_and_cheap(p: Poster, xs: list[int], coefficients: list[int], cost: int) -> None:
    p.post(LINEAR_LE, *_within_cost(xs, coefficients, cost))
    p.post(ALL_DIFFERENT, xs)
    products = [abs(a) * max(-p.lb(x), p.ub(x)) for a, x in zip(coefficients, xs, strict=True)]
    if p.engine.failed or not are_narrow(p, xs) or max(products, default=0) > _DEAREST:
        return
    network = Network(p, xs)
    for node in network.value_nodes(coefficients):
        network.arc(node, network.sink, capacity=1)
    network.post(cost)


def post_equal_or_dear(p: Poster, xs: list[int], coefficients: list[int], cost: int) -> None:
    is_within_cost = p.reify(LINEAR_LE, *_within_cost(xs, coefficients, cost))
    p.under(is_within_cost).post_negation(ALL_DIFFERENT, xs)


def relax_distinct_and_cheap(
    rows: Relaxer, xs: list[Operand], coefficients: list[int], cost: Operand
) -> None:
    rows.at_most([*zip(coefficients, xs, strict=True), (-1, cost)], 0)
    for load in (rows.loads(xs) or {}).values():
        rows.at_most(load, 1)


def _within_cost(
    xs: list[int], coefficients: list[int], cost: int
) -> tuple[list[int], list[int], int]:
    complaint = f"there are {len(coefficients)} coefficients, but {len(xs)} variables"
    require(len(coefficients) == len(xs), complaint)
    return [*coefficients, -1], [*xs, cost], 0


CONSTRAINTS = [
    Constraint(
        "pysolver_all_different_sum",
        (VARS, INTS, VAR),
        is_distinct_and_cheap,
        post_distinct_and_cheap,
        post_equal_or_dear,
        relax=relax_distinct_and_cheap,
        is_tight=True,
        multiplies=True,
    )
]
