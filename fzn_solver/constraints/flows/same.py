"""same(xs, ys): one array is a permutation of the other. soft_same(xs, ys, cost): at most `cost`
variables must change to make it so, which is half the symmetric difference of the multisets.

Units flow from the xs through their values to the ys, and may change value at the sink for a cost
of 1 (van Hoeve et al. §8). Both are domain consistent. The negations count each value on both
sides (Fages and Soliman §3.3).
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.definition import VAR, VARS, Constraint, require
from fzn_solver.constraints.flows.measures import Measure, counts_of, lesser
from fzn_solver.constraints.flows.network import Network, are_narrow
from fzn_solver.lp.relaxer import Relaxer, Sum, added
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def are_same(left: list[int], right: list[int]) -> bool:
    return sorted(left) == sorted(right)


def are_nearly_same(left: list[int], right: list[int], cost: int) -> bool:
    return (Counter(left) - Counter(right)).total() <= cost


def post_same(p: Poster, xs: list[int], ys: list[int]) -> None:
    xs, ys = _without_common(xs, ys)
    # One narrow array makes the other narrow too.
    for these, those in ((xs, ys), (ys, xs)):
        lo, hi = min(map(p.lb, those), default=0), max(map(p.ub, those), default=0)
        for x in these:
            p.bound(x, lo, hi)
    if not p.engine.failed:
        post_nearly_same(p, xs, ys, p.constant(0))


def post_nearly_same(p: Poster, xs: list[int], ys: list[int], cost: int) -> None:
    xs, ys = _without_common(xs, ys)
    if not are_narrow(p, xs + ys):
        _unmatched(p, xs, ys).post_at_most(p, cost)
        return
    network = Network(p, xs, ys)
    nodes = network.value_nodes()
    if p.ub(cost) <= 0:
        network.post(cost)
        return
    for node in nodes:
        network.arc(node, network.sink, cost=1)
        network.arc(network.sink, node)
    network.post(cost, greatest_regret=1)


def post_not_same(p: Poster, xs: list[int], ys: list[int]) -> None:
    post_far_from_same(p, xs, ys, p.constant(0))


def post_far_from_same(p: Poster, xs: list[int], ys: list[int], cost: int) -> None:
    _unmatched(p, *_without_common(xs, ys)).post_above(p, cost)


def relax_same(rows: Relaxer, xs: list[Operand], ys: list[Operand]) -> None:
    rows.equal([*added(xs), *added(ys, -1)], 0)
    for surplus in _surpluses(rows, xs, ys):
        rows.equal(surplus, 0)


def relax_nearly_same(rows: Relaxer, xs: list[Operand], ys: list[Operand], cost: Operand) -> None:
    changes = [rows.excess(surplus, 0) for surplus in _surpluses(rows, xs, ys)]
    rows.at_most([*added(changes), (-1, cost)], 0)


def _surpluses(rows: Relaxer, xs: list[Operand], ys: list[Operand]) -> list[Sum]:
    """For each value, how many more of the xs take it than of the ys."""
    return [*(rows.loads(xs + ys, [1] * len(xs) + [-1] * len(ys)) or {}).values()]


def _without_common(xs: list[int], ys: list[int]) -> tuple[list[int], list[int]]:
    """A variable on both sides matches itself."""
    require(len(xs) == len(ys), f"the arrays have different lengths, {len(xs)} and {len(ys)}")
    left, right = Counter(xs), Counter(ys)
    return list((left - right).elements()), list((right - left).elements())


def _unmatched(p: Poster, xs: list[int], ys: list[int]) -> Measure:
    if not are_narrow(p, xs + ys):
        return Measure(len(xs), [], [_is_matched(p, x, xs[:at], ys) for at, x in enumerate(xs)])
    shared = sorted(_union(p, xs) & _union(p, ys))
    counts = zip(counts_of(p, xs, shared), counts_of(p, ys, shared), strict=True)
    return Measure(len(xs), [], [lesser(p, left, right) for left, right in counts])


def _union(p: Poster, xs: list[int]) -> set[int]:
    return {value for x in xs for value in p.values(x)}


def _is_matched(p: Poster, x: int, earlier: list[int], ys: list[int]) -> int:
    """A 0..1 variable: more ys have the value of `x` than the earlier xs use up."""
    equals = [p.as_var(p.reify(INT_EQ, x, other)) for other in earlier + ys]
    return p.as_var(p.reify(LINEAR_LE, [1] * len(earlier) + [-1] * len(ys), equals, -1))


CONSTRAINTS = [
    Constraint(
        "pysolver_same",
        (VARS, VARS),
        are_same,
        post_same,
        post_not_same,
        survives_clamping=True,
        relax=relax_same,
        is_tight=True,
    ),
    Constraint(
        "pysolver_soft_same",
        (VARS, VARS, VAR),
        are_nearly_same,
        post_nearly_same,
        post_far_from_same,
        relax=relax_nearly_same,
        is_tight=True,
    ),
]
