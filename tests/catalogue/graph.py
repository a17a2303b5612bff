from harness import DOMAIN, WIDEST, Entry


def successors(draw, may_skip, most=6):
    """Sparse graphs, most of them round a hidden tour, so that there are cuts and solutions."""
    count = draw.length(draw.choice((3, 4, most, most)))
    first = draw.choice((1, 1, 0, -2, 7, WIDEST - count, -WIDEST + 1))
    if draw.chance(0.15):
        return [draw.vars(count, first - 1, first + count, size=4), first]
    nodes = list(range(first, first + count))
    tour = draw.sample(nodes, draw.randint(0, count) if may_skip else count)
    hidden = dict(zip(tour, tour[1:] + tour[:1], strict=True))
    xs = []
    for node in nodes:
        values = set(draw.sample(nodes, min(count, draw.randint(1, 3))))
        if draw.chance(0.95):
            values.add(hidden.get(node, node))
        if draw.chance(0.05):
            values.add(draw.choice((-WIDEST, WIDEST, first - 1)))
        xs.append(draw.new_var(sorted(values)))
    return [xs, first]


def all_nodes(draw):
    return successors(draw, False)


def some_nodes(draw):
    return successors(draw, True)


def optional_nodes(draw):
    xs, first = successors(draw, True, 4)
    return [draw.lits(len(xs)), xs, first]


ENTRIES = [
    Entry(name, generate, annotation, negation=DOMAIN, entailment=DOMAIN, effort=0.7)
    for name, generate in (("pysolver_circuit", all_nodes), ("pysolver_subcircuit", some_nodes))
    for annotation in ("", "value_propagation", "domain")
] + [Entry("pysolver_circuit_opt", optional_nodes, effort=0.5)]
