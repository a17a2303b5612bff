"""The nodes and edges that a graph constraint chooses from, and what all such constraints share.

In FlatZinc each begins with the tails and the heads of the edges, the number of the first node, and
a Boolean for each node and each edge. Loops and parallel edges are allowed.
"""

from __future__ import annotations

from fzn_solver.constraints.builder import Builder, Equation, Lit, Var, post_some_fault
from fzn_solver.constraints.definition import (
    FALSE,
    INT,
    INTS,
    LITS,
    TRUE,
    VAR,
    Constraint,
    Span,
    require,
)
from fzn_solver.constraints.graph.chosen import Chosen
from fzn_solver.standard import Any, Callable, Iterable, NamedTuple


class Choice(NamedTuple):
    """The nodes count from 0. These are the arguments of the globals in parts.py."""

    tails: list[int]
    heads: list[int]
    nodes: list[Lit]
    edges: list[Lit]

    def each_edge(self) -> Iterable[tuple[int, int, Lit]]:
        return zip(self.tails, self.heads, self.edges, strict=True)

    def reversed(self) -> Choice:
        return self._replace(tails=self.heads, heads=self.tails)

    def both_ways(self) -> Choice:
        """With two arcs in turn for each edge, which share its literal."""
        tails, heads = _in_turn(self.tails, self.heads), _in_turn(self.heads, self.tails)
        return Choice(tails, heads, self.nodes, _in_turn(self.edges, self.edges))

    def rooted(self, roots: list[Lit]) -> Choice:
        """With a last node, and an arc from there to each that may be the root."""
        heads = [node for node, root in enumerate(roots) if root != FALSE]
        return Choice(
            self.tails + [len(self.nodes)] * len(heads),
            self.heads + heads,
            [*self.nodes, TRUE],
            self.edges + [roots[node] for node in heads],
        )

    def entering(self) -> list[list[Lit]]:
        lits: list[list[Lit]] = [[] for _ in self.nodes]
        for _, head, edge in self.each_edge():
            lits[head].append(edge)
        return lits


def _in_turn(some: list[int], others: list[int]) -> list[int]:
    return [member for pair in zip(some, others, strict=True) for member in pair]


class Weight(NamedTuple):
    """Of each edge, and of those that are chosen."""

    weights: list[int]
    total: Var

    def equation(self, p: Builder, graph: Choice) -> Equation:
        return Equation.of_literals(p, zip(self.weights, graph.edges, strict=True), 0, self.total)


class Kind(NamedTuple):
    """A graph constraint less its weight. After the graph, each part takes the `ends`: a root, or
    a source and a sink. `holds` gets their numbers, and the others a literal for each node."""

    ends: int
    holds: Callable[..., bool]
    post: Callable[..., None]  # last, it takes the `Weight` if there is one
    faults: Callable[..., Iterable[Lit]]  # one of these fresh literals can be true unless it holds

    def named(self, name: str, is_weighted: bool = False) -> Constraint:
        """Its arguments end with the weights and their total if it `is_weighted`."""
        return Constraint(
            name,
            (INTS, INTS, INT, LITS, LITS, *[VAR] * self.ends, *[INTS, VAR] * is_weighted),
            self._meaning,
            self._post,
            self._post_negation,
            bounds=self._bounds,
            is_composite=True,
        )

    def _meaning(self, *arguments: Any) -> bool:
        chosen, edges = Chosen.of(*arguments[:5]), arguments[4]
        ends, weight = arguments[5 : 5 + self.ends], arguments[5 + self.ends :]
        if weight and weight[1] != sum(w for w, edge in zip(weight[0], edges, strict=True) if edge):
            return False
        return chosen.nodes.issuperset(ends) and self.holds(chosen, *ends)

    def _post(self, p: Builder, *arguments: Any) -> None:
        graph, ends, weights = self._read(p, *arguments)
        for lits in ends:
            post_one_of(p, graph, lits)
        for weight in weights:
            weight.equation(p, graph).post(p)
        self.post(p, graph, *ends, *weights)

    def _post_negation(self, p: Builder, *arguments: Any) -> None:
        graph, ends, weights = self._read(p, *arguments)
        free = p.unguarded()
        faults = [none_chosen(free, graph, lits) for lits in ends]
        faults += [weight.equation(free, graph).fault(free) for weight in weights]
        post_some_fault(p, [*faults, *self.faults(free, graph, *ends)])

    def _read(
        self,
        p: Builder,
        tails: list[int],
        heads: list[int],
        first: int,
        nodes: list[Lit],
        edges: list[Lit],
        *rest: Any,
    ) -> tuple[Choice, list[list[Lit]], list[Weight]]:
        """An end that is no node becomes one that cannot be chosen."""
        weights = [Weight(*rest[self.ends :])] if rest[self.ends :] else []
        lengths = {len(tails), len(heads), len(edges), *[len(each.weights) for each in weights]}
        require(len(lengths) == 1, "the arrays of the edges differ in length")
        count = len(nodes)
        tails, heads = (
            [end - first if 0 <= end - first < count else count for end in side]
            for side in (tails, heads)
        )
        outside = [FALSE] * (count in tails or count in heads)
        ends = [
            [p.eq(x, first + node) for node in range(count)] + outside for x in rest[: self.ends]
        ]
        return Choice(tails, heads, nodes + outside, edges), ends, weights

    def _bounds(self, *arguments: Any) -> None:
        first, nodes = arguments[2:4]
        spans: tuple[Span, ...] = arguments[5 : 5 + self.ends]
        for span in spans:
            span.supply(first, first + len(nodes) - 1)
        if arguments[5 + self.ends :]:
            weights, total = arguments[5 + self.ends :]
            total.supply(sum(w for w in weights if w < 0), sum(w for w in weights if w > 0))


def post_one_of(p: Builder, graph: Choice, lits: list[Lit]) -> None:
    """Exactly one of the literals is true, and its node is chosen."""
    Equation.of_literals(p, [(1, lit) for lit in lits], 1).post(p)
    for lit, node in zip(lits, graph.nodes, strict=True):
        if lit != FALSE:
            p.clause([lit ^ 1, node])


def none_chosen(p: Builder, graph: Choice, lits: list[Lit]) -> Lit:
    """The fault that none of the literals is true at a chosen node."""
    fault = p.new_lit()
    for lit, node in zip(lits, graph.nodes, strict=True):
        if lit != FALSE:
            p.clause([fault ^ 1, lit ^ 1, node ^ 1])
    return fault


def any_root(p: Builder, graph: Choice, preferred: Iterable[Lit] = ()) -> list[Lit]:
    """For an undirected graph, a literal for each node, of which one is true unless none is chosen.
    It is a node that is known to be chosen, or else the first that is, so that no solution has two
    roots to be tried."""
    for lits in (preferred, graph.nodes):
        for known, lit in enumerate(lits):
            if p.is_true(lit):
                return [TRUE if node == known else FALSE for node in range(len(graph.nodes))]
    p = p.unguarded()
    roots, earlier = [], FALSE
    for node in graph.nodes:
        root, so_far = p.new_lit(), p.new_lit()
        Equation.of_literals(p, [(1, earlier), (1, root), (-1, so_far)], 0).post(p)
        p.clause([node ^ 1, so_far])
        p.clause([root ^ 1, node])
        roots.append(root)
        earlier = so_far
    return roots
