"""Globals about graphs and flows. Arrays of nodes are dicts, and the other arrays start at 1."""

from differential.vocabulary.entries import Open, OpenBool, predicate


def draw_graph(d, ends=0, is_weighted=False, is_path=False, is_spanning=False):
    """A tree or a path, and other edges: loops and parallel ones too."""
    count = d.length() if d.is_large else d.randint(1, 4)
    nodes = list(range(1, count + 1) if is_weighted else d.keyed(range(count)))
    order = d.sample(nodes, count if is_spanning else d.randint(1, count))
    hidden = [
        (order[at - 1 if is_path else d.randrange(at)], to) for at, to in enumerate(order) if at
    ]
    edges = [(*pair, True) for pair in hidden]
    edges += [(d.choice(nodes), d.choice(nodes), d.chance(0.2)) for _ in range(d.randint(1, count))]
    tails, heads, chosen = zip(*d.sample(edges, len(edges)), strict=True)
    weights = tuple(d.numbers(len(edges), -2, 4))
    return (
        tails,
        heads,
        *[weights] * is_weighted,
        *map(Open, (order[0], order[-1])[:ends]),
        *[{node: OpenBool(node in order) for node in nodes}] * (not is_spanning),
        tuple(map(OpenBool, chosen)),
        *[Open(sum(w for w, edge in zip(weights, chosen, strict=True) if edge))] * is_weighted,
        *[count] * is_spanning,
    )


def reached(root, arcs):
    nodes = {root}
    for _ in arcs:
        nodes |= {head for tail, head in arcs if tail in nodes}
    return nodes


def is_subgraph(nodes, arcs):
    return {end for arc in arcs for end in arc} <= nodes


def is_dreachable(nodes, arcs, root):
    return is_subgraph(nodes, arcs) and reached(root, arcs) == nodes


def is_reachable(nodes, arcs, root):
    return is_dreachable(nodes, arcs + [arc[::-1] for arc in arcs], root)


def is_dtree(nodes, arcs, root):
    return is_dreachable(nodes, arcs, root) and len(arcs) + 1 == len(nodes)


def is_tree(nodes, arcs, root):
    return is_reachable(nodes, arcs, root) and len(arcs) + 1 == len(nodes)


def is_dpath(nodes, arcs, source, sink):
    successors, walk = dict(arcs), [source]
    while walk[-1] in successors:
        walk.append(successors.pop(walk[-1]))
    return walk[-1] == sink and sorted(walk) == sorted(nodes) and len(arcs) + 1 == len(nodes)


def is_path(nodes, edges, source, sink):
    left, walk = list(edges), [source]
    while edge := next((edge for edge in left if walk[-1] in edge), None):
        left.remove(edge)
        walk.append(sum(edge) - walk[-1])
    return walk[-1] == sink and sorted(walk) == sorted(nodes) and not left


def is_dag(nodes, arcs):
    return all(head in nodes and tail not in reached(head, arcs) for tail, head in arcs)


def from_some_root(holds):
    return lambda nodes, arcs: any(holds(nodes, arcs, root) for root in nodes)


def graph(name, holds, ends=0, is_weighted=False, is_path=False):
    def meaning(tails, heads, *rest):
        if is_weighted:
            weights, *rest, total = rest
            if total != sum(w for w, edge in zip(weights, rest[-1], strict=True) if edge):
                return False
        *roots, nodes, edges = rest
        arcs = [arc for *arc, edge in zip(tails, heads, edges, strict=True) if edge]
        return holds({node for node in nodes if nodes[node]}, [*map(tuple, arcs)], *roots)

    count = 4 + ends + 2 * is_weighted
    places = [f"{{{at}}}" for at in range(count)]
    sizes = [f"length({places[-3]})", "length({0})"] * is_weighted
    predicate(
        name,
        lambda d: draw_graph(d, ends, is_weighted, is_path),
        meaning,
        "root rigid",
        call=f"{name}({', '.join(sizes + places)})",
    )
    return meaning


graph("subgraph", is_subgraph)
graph("dag", is_dag)
graph("connected", from_some_root(is_reachable))
graph("dconnected", from_some_root(is_dreachable))
graph("reachable", is_reachable, 1)
graph("dreachable", is_dreachable, 1)
graph("tree", is_tree, 1)
graph("dtree", is_dtree, 1)
graph("path", is_path, 2, is_path=True)
graph("dpath", is_dpath, 2, is_path=True)
graph("bounded_path", is_path, 2, True, True)
graph("bounded_dpath", is_dpath, 2, True, True)
is_steiner = graph("steiner", from_some_root(is_tree), 0, True)
is_dsteiner = graph("dsteiner", is_dtree, 1, True)


def all_nodes(count):
    return dict.fromkeys(range(1, count + 1), True)


predicate(
    "weighted_spanning_tree",
    lambda d: draw_graph(d, 0, True, is_spanning=True),
    lambda tails, heads, weights, edges, total, count: is_steiner(
        tails, heads, weights, all_nodes(count), edges, total
    ),
    "root rigid",
    call="weighted_spanning_tree({5}, length({0}), {0}, {1}, {2}, {3}, {4})",
)
predicate(
    "d_weighted_spanning_tree",
    lambda d: draw_graph(d, 1, True, is_spanning=True),
    lambda tails, heads, weights, root, edges, total, count: is_dsteiner(
        tails, heads, weights, root, all_nodes(count), edges, total
    ),
    "root rigid",
    call="d_weighted_spanning_tree({6}, length({0}), {0}, {1}, {2}, {3}, {4}, {5})",
)

# Flows


def balances_of(nodes, ends, flows):
    arcs = [*zip(ends[::2], ends[1::2], flows, strict=True)]
    return {n: sum(flow * ((tail == n) - (head == n)) for tail, head, flow in arcs) for n in nodes}


def draw_flow(d):
    nodes = [*d.keyed(range(d.randint(1, d.length())))]
    flows = tuple(d.values())
    ends = tuple(d.choices(nodes, k=2 * len(flows)))
    return ends, balances_of(nodes, ends, flows), flows


def draw_priced_flow(d):
    ends, balances, flows = draw_flow(d)
    weights = tuple(d.numbers(len(flows), -2, 4))
    return ends, balances, weights, flows, Open(sum(map(int.__mul__, weights, flows)))


_ARCS = "array2d(1..length({0}) div 2, 1..2, {0})"
predicate(
    "network_flow",
    draw_flow,
    lambda ends, balances, flows: balances == balances_of(balances, ends, flows),
    "rigid",
    call=f"network_flow({_ARCS}, {{1}}, {{2}})",
)
predicate(
    "network_flow_cost",
    draw_priced_flow,
    lambda ends, balances, weights, flows, cost: (
        balances == balances_of(balances, ends, flows)
        and cost == sum(w * flow for w, flow in zip(weights, flows, strict=True))
    ),
    "rigid",
    call=f"network_flow_cost({_ARCS}, {{1}}, {{2}}, {{3}}, {{4}})",
)
