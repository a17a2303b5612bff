"""soft_all_different(xs, cost): the violation of all_different is at most the cost.

_var counts the variables that must change, and _dec the equal pairs. The first unit from a value
to the sink is free; each further one costs 1, or else as many as came before it (van Hoeve et al.
§5.3, §5.4). Both are domain consistent.
"""

from __future__ import annotations

from collections import Counter
from itertools import combinations

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.definition import VAR, VARS, Constraint
from fzn_solver.constraints.distinct.nvalue import NVALUE
from fzn_solver.constraints.flows.measures import Measure
from fzn_solver.constraints.flows.network import Network, are_narrow
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_MOST_STEPS = 16  # in the cost of one value, for its rows


def has_few_repeats(values: list[int], cost: int) -> bool:
    return len(values) - len(set(values)) <= cost


def has_few_equal_pairs(values: list[int], cost: int) -> bool:
    return sum(count * (count - 1) // 2 for count in Counter(values).values()) <= cost


def post_few_repeats(p: Poster, xs: list[int], cost: int) -> None:
    if not are_narrow(p, xs):
        _repeats(p, xs).post_at_most(p, cost)
        return
    network = Network(p, xs)
    for node in network.value_nodes():
        network.arc(node, network.sink, capacity=1)
        network.arc(node, network.sink, cost=1)
    network.post(cost, greatest_regret=1)


def post_few_equal_pairs(p: Poster, xs: list[int], cost: int) -> None:
    if not are_narrow(p, xs):
        _equal_pairs(p, xs).post_at_most(p, cost)
        return
    network = Network(p, xs)
    for node, takers in network.value_nodes().items():
        for earlier in range(takers):
            network.arc(node, network.sink, capacity=1, cost=earlier)
    network.post(cost, greatest_regret=len(xs) - 1)


def post_many_repeats(p: Poster, xs: list[int], cost: int) -> None:
    _repeats(p, xs).post_above(p, cost)


def post_many_equal_pairs(p: Poster, xs: list[int], cost: int) -> None:
    _equal_pairs(p, xs).post_above(p, cost)


def relax_few_repeats(rows: Relaxer, xs: list[Operand], cost: Operand) -> None:
    loads = rows.loads(xs) or {}
    rows.at_most([*[(1, rows.excess(load, 1)) for load in loads.values()], (-1, cost)], 0)


def relax_few_equal_pairs(rows: Relaxer, xs: list[Operand], cost: Operand) -> None:
    """Each further taker of a value pairs with all before it. Far above the average load, the
    rows count fewer pairs than there are."""
    loads = rows.loads(xs) or {}
    steps = range(1, min(len(xs) // max(len(loads), 1) + 3, _MOST_STEPS))
    pairs = [(1, rows.excess(load, step)) for load in loads.values() for step in steps]
    rows.at_most([*pairs, (-1, cost)], 0)


def _repeats(p: Poster, xs: list[int]) -> Measure:
    distinct = p.new_var(0, len(xs))
    p.unguarded().post(NVALUE, distinct, xs)
    return Measure(len(xs), [], [distinct])


def _equal_pairs(p: Poster, xs: list[int]) -> Measure:
    return Measure(0, [p.as_var(p.reify(INT_EQ, x, y)) for x, y in combinations(xs, 2)], [])


CONSTRAINTS = [
    Constraint(
        "pysolver_soft_all_different_var",
        (VARS, VAR),
        has_few_repeats,
        post_few_repeats,
        post_many_repeats,
        relax=relax_few_repeats,
        is_tight=True,
    ),
    Constraint(
        "pysolver_soft_all_different_dec",
        (VARS, VAR),
        has_few_equal_pairs,
        post_few_equal_pairs,
        post_many_equal_pairs,
        relax=relax_few_equal_pairs,
        is_tight=True,
    ),
]
