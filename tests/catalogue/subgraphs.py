from functools import partial

from harness import DOMAIN, WIDEST, Entry, without_repeats


def graph(draw, ends=0, is_weighted=False, is_path=False):
    """Round a hidden tree or path, with loops, parallel edges and isolated nodes. Most literals of
    the larger graphs are fixed, so that they can be enumerated."""
    count = draw.length(draw.choice((2, 3, 4, 5, 6)))
    first = draw.choice((1, 1, 0, -2, 7, WIDEST - count - 1, -WIDEST + 1))
    nodes = list(range(first, first + count))
    order = draw.sample(nodes, draw.length(count))
    hidden = [
        (order[at - 1 if is_path else draw.randrange(at)], order[at]) for at in range(1, len(order))
    ]
    others = nodes + [first - 1] * draw.chance(0.05)
    pairs = hidden + [(draw.choice(others), draw.choice(others)) for _ in others[: draw.length(4)]]
    draw.shuffle(pairs)
    share = min(1, 8 / (1 + count + len(pairs)))

    def lit(is_hidden, share):
        return draw.lit() if draw.chance(share) else is_hidden or draw.chance(0.1)

    arguments = [[tail for tail, _ in pairs], [head for _, head in pairs], first]
    arguments.append([lit(node in order, share * 0.8) for node in nodes])
    arguments.append([lit(pair in hidden, share * 1.3) for pair in pairs])
    for end in (order[:1] + order[-1:] or [first, first])[:ends]:
        rivals = draw.sample(range(first - 1, first + count + 1), draw.choice((0, 0, 1, 2)))
        arguments.append(draw.new_var(sorted({end, *rivals})) if rivals else end)
    if is_weighted:
        scale = draw.choice((1000, 2**40, 2**57)) if draw.is_wide else 1
        weights = draw.integers(len(pairs), draw.choice((-3, 0, 1)), 4)
        total = sum(w for w, pair in zip(weights, pairs, strict=True) if pair in hidden)
        totals = [total + draw.randint(-3, 3) * (at > 0) for at in range(draw.randint(1, 4))]
        totals = sorted({max(-WIDEST, min(total * scale, WIDEST)) for total in totals})
        arguments += [[w * scale for w in weights], draw.new_var(totals)]
    return arguments


def flows(draw, is_priced=False):
    count, first = draw.length(4), draw.choice((1, 0, -3))
    arcs = draw.length(5) if count else 0
    tails, heads = (draw.integers(arcs, first, first + count - 1) for _ in range(2))
    hidden = draw.integers(arcs, -1, 3)
    balances = [0] * count
    for tail, head, flow in zip(tails, heads, hidden, strict=True):
        balances[tail - first] += flow
        balances[head - first] -= flow
    if count and draw.chance(0.1):
        balances[0] += 1
    xs = [
        draw.var(-1, 3, 3)
        if draw.chance(0.3)
        else draw.new_var(range(flow - draw.boolean(), flow + 2))
        for flow in hidden
    ]
    weights = draw.integers(arcs, -2, 4)
    cost = sum(w * flow for w, flow in zip(weights, hidden, strict=True))
    price = [weights, draw.var(cost - 3, cost + 3)] if is_priced else []
    return [tails, heads, first, balances, xs, *price]


def knapsack(draw):
    count = draw.length(3)
    weights, profits = (draw.integers(count, 0, 3) for _ in range(2))
    return [weights, profits, draw.vars(count, -1, 2, 3), *draw.vars(2, -1, 6, 6)]


_GRAPHS = {
    "connected": graph,
    "dconnected": graph,
    "dag": graph,
    "reachable": partial(graph, ends=1),
    "dreachable": partial(graph, ends=1),
    "tree": partial(graph, ends=1),
    "dtree": partial(graph, ends=1),
    "path": partial(graph, ends=2, is_path=True),
    "dpath": partial(graph, ends=2, is_path=True),
    "bounded_path": partial(graph, ends=2, is_weighted=True, is_path=True),
    "bounded_dpath": partial(graph, ends=2, is_weighted=True, is_path=True),
    "steiner": partial(graph, is_weighted=True),
    "dsteiner": partial(graph, ends=1, is_weighted=True),
    "network_flow": flows,
    "network_flow_cost": partial(flows, is_priced=True),
}
ENTRIES = [
    Entry("pysolver_subgraph", graph, consistency=without_repeats(DOMAIN), effort=0.3),
    Entry("fzn_knapsack", knapsack, effort=0.3),
    *[
        Entry(f"pysolver_{name}", generate, annotation, guesses=name == "dconnected", effort=0.5)
        for name, generate in _GRAPHS.items()
        for annotation in ("", "domain")
    ],
]
