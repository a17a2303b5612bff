"""Subgraphs and flows. `nodes` and `edges` tell which of a fixed graph's are chosen."""

from graphlib import CycleError, TopologicalSorter

from differential.vocabulary.structures import dot

from every_global.cases import boolean, integer, keyed, several
from every_global.entries.family import Family

CASES = Family()
add = CASES.add


class Subgraph:
    def __init__(self, tails, heads, nodes, edges, is_directed):
        self.nodes = {node for node in nodes if nodes[node]}
        self.arcs = [(a, b) for a, b, chosen in zip(tails, heads, edges, strict=True) if chosen]
        self.steps = self.arcs if is_directed else self.arcs + [(b, a) for a, b in self.arcs]

    def is_closed(self):
        return all(self.nodes.issuperset(arc) for arc in self.arcs)

    def is_reached_from(self, root):
        reached = {root}
        for _ in self.nodes:
            reached |= {head for tail, head in self.steps if tail in reached}
        return self.is_closed() and reached == self.nodes

    def is_connected(self):
        return any(map(self.is_reached_from, self.nodes))

    def is_tree_from(self, root):
        return self.is_reached_from(root) and len(self.arcs) == len(self.nodes) - 1

    def is_tree(self):
        return any(map(self.is_tree_from, self.nodes))

    def is_path(self, source, sink):
        """A tree in which only the sink leads nowhere new, and is left by no branch."""
        walk = [source]
        while len(ahead := [b for a, b in self.steps if a == walk[-1] and b not in walk]) == 1:
            walk += ahead
        return self.is_tree_from(source) and {*walk} == self.nodes and walk[-1] == sink

    def is_acyclic(self):
        """As in the library's decomposition, a chosen arc needs only its head chosen."""
        sorter = TopologicalSorter()
        for tail, head in self.arcs:
            sorter.add(head, tail)
        try:
            sorter.prepare()
        except CycleError:
            return False
        return all(head in self.nodes for _, head in self.arcs)


def add_graph(name, test, *, ends=0, is_weighted=False, is_spanning=False, forms="plain counted"):
    """A plain form takes any indices for the nodes, and a counted one begins with the sizes."""
    is_directed = name.startswith(("d", "bounded_d"))

    def meaning(*arguments):
        tails, heads, *others = arguments[2:] if isinstance(arguments[0], int) else arguments
        if is_weighted:
            weights, *others, total = others
            if dot(weights, others[-1]) != total:
                return False
        edges = others.pop()
        nodes = dict.fromkeys(tails + heads, True) if is_spanning else others.pop()
        return test(Subgraph(tails, heads, nodes, edges, is_directed), *others)

    for form in forms.split():
        first = 1 if form == "counted" or is_spanning else 0
        # A triangle, and where that leaves few enough assignments, one side also backwards.
        size = 3 if ends + is_weighted - is_spanning > 1 else 4
        tails, heads = (
            (*[first + at for at in row[:size]],) for row in ((0, 1, 2, 1), (1, 2, 0, 0))
        )
        roots = [integer(first + 1, first + 3), integer(first, first + 1)][:ends]
        nodes = [] if is_spanning else [keyed(first, several(3, boolean()))]
        arguments = [*roots, *nodes, (*several(size, boolean()),)]
        if is_weighted:
            arguments = [(2, 1, -1, 1)[:size], *arguments, integer(0, 1)]
        add(name, meaning, *((3, size) if form == "counted" else ()), tails, heads, *arguments)


add_graph("subgraph", Subgraph.is_closed)
add_graph("dag", Subgraph.is_acyclic, forms="plain")
for d in ("", "d"):
    add_graph(f"{d}connected", Subgraph.is_connected, forms="plain")
    add_graph(f"{d}reachable", Subgraph.is_reached_from, ends=1)
    add_graph(f"{d}tree", Subgraph.is_tree_from, ends=1)
    add_graph(f"{d}path", Subgraph.is_path, ends=2)
    add_graph(f"bounded_{d}path", Subgraph.is_path, ends=2, is_weighted=True)
add_graph("steiner", Subgraph.is_tree, is_weighted=True, forms="counted")
add_graph("dsteiner", Subgraph.is_tree_from, ends=1, is_weighted=True, forms="counted")
add_graph("weighted_spanning_tree", Subgraph.is_tree, is_weighted=True, is_spanning=True)
add_graph(
    "d_weighted_spanning_tree", Subgraph.is_tree_from, ends=1, is_weighted=True, is_spanning=True
)


def balances(arcs, supplies, flows):
    return supplies == {
        node: dot([(tail == node) - (head == node) for tail, head in arcs], flows)
        for node in supplies
    }


NETWORK = ((1, 2), (2, 3), (1, 3)), keyed(1, [2, -1, -1])
add("network_flow", balances, *NETWORK, (*several(3, integer(-1, 2)),))
add(
    "network_flow_cost",
    lambda arcs, supplies, weights, flows, cost: (
        balances(arcs, supplies, flows) and dot(weights, flows) == cost
    ),
    *(*NETWORK, (1, -1, 2), (*several(3, integer(0, 2)),), integer(1, 3)),
)
