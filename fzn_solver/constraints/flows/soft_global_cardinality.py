"""soft_global_cardinality(xs, cover, lower, upper, cost): the violation is at most the cost.

A value's shortage is what its count lacks of the lower bound, and its excess what lies above the
upper one; values outside the cover are free. _var takes the larger of the two totals, and _val
their sum (van Hoeve et al. §6.3, §6.4). Both are domain consistent.
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.cardinality.covers import require_quotas
from fzn_solver.constraints.definition import INTS, VAR, VARS, Constraint
from fzn_solver.constraints.flows.measures import (
    Measure,
    counts_of,
    greater,
    lesser,
)
from fzn_solver.constraints.flows.network import Network
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, Sum, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def _totals(
    values: list[int], cover: list[int], lower: list[int], upper: list[int]
) -> tuple[int, int]:
    counts = Counter(values)
    shortage = sum(max(0, least - counts[value]) for value, least in zip(cover, lower, strict=True))
    excess = sum(max(0, counts[value] - most) for value, most in zip(cover, upper, strict=True))
    return shortage, excess


def needs_few_changes(
    values: list[int], cover: list[int], lower: list[int], upper: list[int], cost: int
) -> bool:
    return max(_totals(values, cover, lower, upper)) <= cost


def deviates_little(
    values: list[int], cover: list[int], lower: list[int], upper: list[int], cost: int
) -> bool:
    return sum(_totals(values, cover, lower, upper)) <= cost


def post_few_changes(
    p: Poster, xs: list[int], cover: list[int], lower: list[int], upper: list[int], cost: int
) -> None:
    """A unit may move to any other value, by way of a hub, at a cost of 1."""
    require_quotas(cover, lower, upper)
    if sum(lower) > len(xs):
        # No change meets the bounds, but then the shortage is always the larger total.
        _post_deviation(p, xs, cover, lower, [max(lower) + len(xs)] * len(cover), cost, 1)
        return
    network = Network(p, xs)
    hub, outside = network.node(), network.node()
    nodes = {value: network.node(least) for value, least in zip(cover, lower, strict=True)}
    for node, least, most in zip(nodes.values(), lower, upper, strict=True):
        network.arc(node, network.sink, capacity=most - least)
    network.arc(outside, network.sink)
    for node in [*nodes.values(), outside]:
        network.arc(node, hub, cost=1)
        network.arc(hub, node)
    network.cover_choices(nodes, outside)
    network.post(cost, greatest_regret=1)


def post_small_deviation(
    p: Poster, xs: list[int], cover: list[int], lower: list[int], upper: list[int], cost: int
) -> None:
    require_quotas(cover, lower, upper)
    _post_deviation(p, xs, cover, lower, upper, cost, 2)


def _post_deviation(
    p: Poster,
    xs: list[int],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    cost: int,
    greatest_regret: int,
) -> None:
    """Everything starts as shortage, so a unit up to the lower bound earns 1."""
    network = Network(p, xs)
    nodes = {value: network.node() for value in cover}
    for node, least, most in zip(nodes.values(), lower, upper, strict=True):
        network.arc(node, network.sink, capacity=least, cost=-1)
        network.arc(node, network.sink, capacity=most - least)
        network.arc(node, network.sink, cost=1)
    network.cover_choices(nodes, network.sink)
    network.post(cost, sum(lower), greatest_regret)


def post_many_changes(
    p: Poster, xs: list[int], cover: list[int], lower: list[int], upper: list[int], cost: int
) -> None:
    totals = _shortage_and_excess(p, xs, cover, lower, upper)
    p.clause([p.reify(LINEAR_LE, *total.at_most(cost)) ^ 1 for total in totals])


def post_large_deviation(
    p: Poster, xs: list[int], cover: list[int], lower: list[int], upper: list[int], cost: int
) -> None:
    shortage, excess = _shortage_and_excess(p, xs, cover, lower, upper)
    total = Measure(shortage.constant + excess.constant, excess.added, shortage.subtracted)
    total.post_above(p, cost)


def relax_few_changes(rows: Relaxer, *arguments: Any) -> None:
    for total in _relaxed_totals(rows, *arguments[:-1]):
        rows.at_most([*total, (-1, arguments[-1])], 0)


def relax_small_deviation(rows: Relaxer, *arguments: Any) -> None:
    shortage, excess = _relaxed_totals(rows, *arguments[:-1])
    rows.at_most([*shortage, *excess, (-1, arguments[-1])], 0)


def _relaxed_totals(
    rows: Relaxer, xs: list[Operand], cover: list[int], lower: list[int], upper: list[int]
) -> tuple[Sum, Sum]:
    shortage: Sum = []
    excess: Sum = []
    if len(xs) * len(cover) <= MOST_TERMS:
        for value, least, most in zip(cover, lower, upper, strict=True):
            truths = [rows.equals(x, value) for x in xs]
            shortage.append((1, rows.excess(added(truths, -1), -least)))
            excess.append((1, rows.excess(added(truths), most)))
    return shortage, excess


def _shortage_and_excess(
    p: Poster, xs: list[int], cover: list[int], lower: list[int], upper: list[int]
) -> tuple[Measure, Measure]:
    require_quotas(cover, lower, upper)
    met, over, allowed = [], [], 0
    for count, least, most in zip(counts_of(p, xs, cover), lower, upper, strict=True):
        if least > 0:
            met.append(lesser(p, count, p.constant(min(least, len(xs)))))
        if most < len(xs):
            over.append(greater(p, count, p.constant(most)))
            allowed += most
    return Measure(sum(lower), [], met), Measure(-allowed, over, [])


_SIGNATURE = (VARS, INTS, INTS, INTS, VAR)
CONSTRAINTS = [
    Constraint(
        "pysolver_soft_global_cardinality_var",
        _SIGNATURE,
        needs_few_changes,
        post_few_changes,
        post_many_changes,
        relax=relax_few_changes,
        is_tight=True,
    ),
    Constraint(
        "pysolver_soft_global_cardinality_val",
        _SIGNATURE,
        deviates_little,
        post_small_deviation,
        post_large_deviation,
        relax=relax_small_deviation,
        is_tight=True,
    ),
]
