"""network_flow(tails, heads, first, balances, flows): what leaves each node, less what enters, is
its balance. network_flow_cost adds a weight for each arc, and the cost of the whole flow.

These are equations, which give the relaxation an integral optimum. Where that does not run, the
paced filter in network_filter.py sees what no single equation does.
"""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Var
from fzn_solver.constraints.definition import INT, INTS, VAR, VARS, Constraint, Linear, require
from fzn_solver.constraints.flows.network_filter import NetworkFilter
from fzn_solver.constraints.systems import linear_system
from fzn_solver.engine.pacing import Pace
from fzn_solver.lp.relaxer import has_no_rows
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_NETWORK = INTS, INTS, INT, INTS, VARS
_PRICED = *_NETWORK, INTS, VAR
_LONGEST_REST = 256
Numbers = list[int]


def is_flow(
    tails: Numbers, heads: Numbers, first: int, balances: Numbers, flows: Numbers, *price: Any
) -> bool:
    left = dict(enumerate(balances, first))
    for tail, head, flow in zip(tails, heads, flows, strict=True):
        left[tail] -= flow
        left[head] += flow
    if price and price[1] != sum(w * flow for w, flow in zip(price[0], flows, strict=True)):
        return False
    return not any(left.values())


def equations(
    tails: Numbers, heads: Numbers, first: int, balances: Numbers, flows: list[Var], *price: Any
) -> list[Linear]:
    lengths = {len(tails), len(heads), len(flows), *map(len, price[:1])}
    require(len(lengths) == 1, "the arrays of the arcs differ in length")
    is_inside = all(0 <= end - first < len(balances) for end in tails + heads)
    require(is_inside, "an arc ends at a node that has no balance")
    rows = [Linear([], [], "=", balance) for balance in balances]
    for tail, head, flow in zip(tails, heads, flows, strict=True):
        for sign, node in ((1, tail), (-1, head)) if tail != head else ():
            rows[node - first].coefficients.append(sign)
            rows[node - first].terms.append(flow)
    if sum(balances):
        rows.append(Linear([], [], "=", 1))  # their sum
    return [*rows, Linear([*price[0], -1], [*flows, price[1]], "=", 0)] if price else rows


def _post_filter(
    p: Poster,
    tails: Numbers,
    heads: Numbers,
    first: int,
    balances: Numbers,
    flows: list[int],
    *price: Any,
) -> None:
    weights, cost = price or ([0] * len(flows), p.constant(0))
    volume = sum([max(p.ub(x), -p.lb(x)) for x in flows]) + sum(map(abs, balances))
    if p.has_weakest_strength() or (1 + volume) * (1 + sum(map(abs, weights))) > 2**58:
        return
    ends = [[end - first for end in side] for side in (tails, heads)]
    for sign in (0, 1) if any(weights) else (0,):
        pace = Pace(_LONGEST_REST if p.has_default_strength() else 0)
        signed = [-weight for weight in weights] if sign else weights
        p.add(NetworkFilter(ends[0], ends[1], balances, flows, signed, cost ^ sign, pace))


def _with_filter(name: str, signature: tuple[Any, ...]) -> Constraint:
    system = linear_system(name, signature, is_flow, equations)
    cuts = Constraint(name, signature, is_flow, _post_filter, relax=has_no_rows, is_tight=True)

    def post(p: Builder, *arguments: Any) -> None:
        system.post(p, *arguments)
        p.post(cuts, *arguments)

    return system._replace(post=post)


CONSTRAINTS = [
    _with_filter("pysolver_network_flow", _NETWORK),
    _with_filter("pysolver_network_flow_cost", _PRICED),
]
