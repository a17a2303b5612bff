"""The part of a flow network that every constraint here shares: variables, values and a sink."""

from __future__ import annotations

from fzn_solver.algorithms.min_cost_flow import MinCostFlow
from fzn_solver.budget.steps import spend
from fzn_solver.constraints.flows.cost_filter import CostFilter
from fzn_solver.standard import TYPE_CHECKING, bisect_left, bisect_right

if TYPE_CHECKING:
    from collections.abc import Sequence

    from fzn_solver.constraints.poster import Poster

_LARGEST_DOMAIN = 2000
_MOST_CHOICES = 1_000_000


def are_narrow(p: Poster, xs: list[int]) -> bool:
    """Whether every value of every variable can have an arc."""
    sizes = [p.size(x) for x in xs]
    return max(sizes, default=0) <= _LARGEST_DOMAIN and sum(sizes) <= _MOST_CHOICES


class Network:
    """Each of `senders` sends a unit to the node of its value, each of `receivers` takes one from
    there, and the sink takes what is left. A constraint adds the arcs that say what that costs."""

    def __init__(self, p: Poster, senders: Sequence[int], receivers: Sequence[int] = ()) -> None:
        self.p = p
        self.xs = [*senders, *receivers]
        self.senders = len(senders)
        self.plenty = len(senders) + 1  # a capacity that is never reached
        self.flow = MinCostFlow()
        for at in range(len(self.xs)):
            self.flow.add_node(1 if at < self.senders else -1)
        self.sink = self.flow.add_node(len(receivers) - len(senders))
        self.choices: list[list[tuple[int, int, int]]] = [[] for _ in self.xs]

    def node(self, demand: int = 0) -> int:
        spend(30)
        self.flow.add_supply(self.sink, demand)
        return self.flow.add_node(-demand)

    def arc(self, tail: int, head: int, capacity: int | None = None, cost: int = 0) -> None:
        spend(30)
        room = self.plenty if capacity is None else min(capacity, self.plenty)
        if room > 0:
            self.flow.add_arc(tail, head, room, cost)

    def choice(self, at: int, node: int, first: int, last: int, cost: int = 0) -> None:
        """The variable at this place uses `node` if it is in first..last. Choices ascend."""
        spend(40)
        tail, head = (at, node) if at < self.senders else (node, at)
        self.choices[at].append((first, last, self.flow.add_terminal_arc(tail, head, cost)))

    def value_nodes(self, coefficients: list[int] | None = None) -> dict[int, int]:
        """A node for each value of narrow domains, with the number of variables that have it."""
        nodes: dict[int, int] = {}
        takers: dict[int, int] = {}
        for at, x in enumerate(self.xs):
            coefficient = coefficients[at] if coefficients else 0
            for value in self.p.values(x):
                if value not in nodes:
                    nodes[value] = self.node()
                node = nodes[value]
                takers[node] = takers.get(node, 0) + 1
                self.choice(at, node, value, value, coefficient * value)
        return takers

    def cover_choices(self, nodes: dict[int, int], outside: int) -> None:
        """The values of the cover lead to their nodes, and each gap in it to `outside`."""
        cover = sorted(nodes)
        for at, x in enumerate(self.xs):
            start, end = self.p.lb(x), self.p.ub(x)
            for value in cover[bisect_left(cover, start) : bisect_right(cover, end)]:
                if self.p.contains(x, value):
                    if start < value:
                        self.choice(at, outside, start, value - 1)
                    self.choice(at, nodes[value], value, value)
                    start = value + 1
            if start <= end:
                self.choice(at, outside, start, end)

    def post(self, cost: int, offset: int = 0, greatest_regret: int | None = None) -> None:
        """The cost of the flow plus `offset` is at most `cost`. Changing one variable adds at most
        `greatest_regret`, so with that much slack the filter looks for nothing to prune."""
        for x, choices in zip(self.xs, self.choices, strict=True):
            self.p.encode(x, 2 * len(choices))
        self.p.add(CostFilter(self.flow, self.xs, self.choices, cost, offset, greatest_regret))
