"""cost_global_cardinality(xs, cover, lower, upper, weights, cost): a closed cardinality constraint
whose chosen weights, a row for each variable, add up to at most the cost.

The weights lie on the variables' arcs (Régin §2.3). It is domain consistent.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.cardinality.covers import quota_tally, require_quotas
from fzn_solver.constraints.cardinality.global_cardinality import GLOBAL_CARDINALITY_LOW_UP_CLOSED
from fzn_solver.constraints.definition import INTS, VAR, VARS, Constraint, Span, require
from fzn_solver.constraints.flows.measures import Measure
from fzn_solver.constraints.flows.network import Network
from fzn_solver.lp.relaxer import MOST_TERMS, Relaxer, added
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def is_cheap(
    values: list[int],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    weights: list[int],
    cost: int,
) -> bool:
    if not GLOBAL_CARDINALITY_LOW_UP_CLOSED.meaning(values, cover, lower, upper):
        return False
    columns = {value: column for column, value in enumerate(cover)}
    return sum(weights[at * len(cover) + columns[value]] for at, value in enumerate(values)) <= cost


def post_cheap(
    p: Poster,
    xs: list[int],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    weights: list[int],
    cost: int,
) -> None:
    require_quotas(cover, lower, upper)
    rows = _rows(len(xs), cover, weights)
    if sum(lower) > len(xs):
        p.fail()
        return
    allowed = IntSet.of(cover)
    for x in xs:
        p.restrict(x, allowed)
    network = Network(p, xs)
    nodes = {value: network.node(least) for value, least in zip(cover, lower, strict=True)}
    for node, least, most in zip(nodes.values(), lower, upper, strict=True):
        network.arc(node, network.sink, capacity=most - least)
    for at, x in enumerate(xs):
        for value, weight in rows[at]:
            if p.contains(x, value):
                network.choice(at, nodes[value], value, value, weight)
    network.post(cost)


def post_dear_or_unmet(
    p: Poster,
    xs: list[int],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    weights: list[int],
    cost: int,
) -> None:
    require_quotas(cover, lower, upper)
    rows = _rows(len(xs), cover, weights)
    chosen = [_weight_of(p, x, row) for x, row in zip(xs, rows, strict=True)]
    is_within_cost = p.reify(LINEAR_LE, *Measure(0, chosen, []).at_most(cost))
    p.under(is_within_cost).post_negation(GLOBAL_CARDINALITY_LOW_UP_CLOSED, xs, cover, lower, upper)


def relax_cheap(
    rows: Relaxer,
    xs: list[Operand],
    cover: list[int],
    lower: list[int],
    upper: list[int],
    weights: list[int],
    cost: Operand,
) -> None:
    if len(weights) > MOST_TERMS:
        return
    rows.tally(quota_tally(xs, cover, lower, upper))
    choices = [[rows.equals(x, value) for value in cover] for x in xs]
    for truths in choices:
        rows.at_most(added(truths, -1), -1)
    cells = [truth for truths in choices for truth in truths]
    rows.at_most([*zip(weights, cells, strict=True), (-1, cost)], 0)


def _rows(count: int, cover: list[int], weights: list[int]) -> list[list[tuple[int, int]]]:
    """For each variable, the values in ascending order with their weights."""
    width = len(cover)
    complaint = f"there are {len(weights)} weights for {count} variables and {width} values"
    require(len(weights) == count * width, complaint)
    rows = [weights[at * width : (at + 1) * width] for at in paced(range(count))]
    return [sorted(zip(paced(cover), row, strict=True)) for row in rows]


def _weight_of(p: Poster, x: int, row: list[tuple[int, int]]) -> int:
    """A fresh variable. Outside the cover, where it does not matter, it is the least weight."""
    takers: dict[int, list[int]] = {}
    for value, weight in row:
        if p.contains(x, value):
            takers.setdefault(weight, []).append(p.eq(x, value))
    weights = sorted(takers) or [0]
    root = p.unguarded()
    chosen = p.new_var(weights[0], weights[-1])
    root.restrict(chosen, IntSet.of(weights))
    for weight in weights[1:]:
        root.same(p.eq(chosen, weight), p.any_of(takers[weight]))
    return chosen


def cover_spans(xs: list[Span], cover: list[int], *_: object) -> None:
    for x in xs:
        x.supply(min(cover, default=0), max(cover, default=0))


CONSTRAINTS = [
    Constraint(
        "pysolver_cost_global_cardinality",
        (VARS, INTS, INTS, INTS, INTS, VAR),
        is_cheap,
        post_cheap,
        post_dear_or_unmet,
        bounds=cover_spans,
        relax=relax_cheap,
        is_tight=True,
    )
]
