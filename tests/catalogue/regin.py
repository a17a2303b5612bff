from itertools import product

from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, without_repeats

from catalogue.graph import successors

TIMES = 2**61


def sum_and_inequalities(draw):
    count = draw.length(4)
    xs = draw.vars(count, -2, 4, widest=WIDEST)
    arcs = draw.length(4) if count else 0
    left, right = (draw.integers(arcs, 1, count) for _ in range(2))
    gaps = draw.integers(arcs, -1, 3, widest=WIDEST if draw.boolean() else None)
    if arcs and draw.chance(0.15):
        left, right, gaps = [*left, right[0]], [*right, left[0]], [*gaps, -gaps[0]]
    if xs and draw.chance(0.1):
        return [xs, left, right, gaps, draw.choice(xs)]
    return [xs, left, right, gaps, draw.var(-3, 3 * count, size=3, widest=WIDEST)]


def bounds_unless_tied(xs, left, right, gaps, total):
    nodes = range(1, len(xs) + 1)
    far = dict.fromkeys(product(nodes, nodes), float("inf"))
    for a, b, gap in zip(left, right, gaps, strict=True):
        far[a, b] = min(far[a, b], gap)
    for via, a, b in product(nodes, repeat=3):
        far[a, b] = min(far[a, b], far[a, via] + far[via, b])
    is_tied = any(a != b and far[a, b] + far[b, a] == 0 for a, b in far)
    return NONE if is_tied else without_repeats(BOUNDS)


def points_and_distance(draw):
    count, k = draw.length(4), draw.choice((-1, 0, 1, 2, 2, 2, 3, 3))
    xs = draw.vars(count, -2, max(k, 1) * count, size=5, widest=TIMES)
    return [xs, draw.stretched(k, TIMES if draw.chance(0.3) else None)]


def bounds_of_a_pair(xs, k):
    return without_repeats(BOUNDS) if len(xs) <= 2 else NONE


def count_and_successors(draw):
    xs, first = successors(draw, True, 5)
    if xs and draw.chance(0.1):
        return [draw.choice(xs), xs, first]
    if draw.chance(0.15):
        return [draw.var(-1, 3, size=3, widest=WIDEST), xs, first]
    return [draw.var(min(len(xs), 1), len(xs), size=2), xs, first]


ENTRIES = [
    Entry(
        "pysolver_sum_with_inequalities",
        sum_and_inequalities,
        consistency=bounds_unless_tied,
        disentailment=bounds_unless_tied,
        entailment=without_repeats(BOUNDS),
    ),
    *(
        Entry(
            "pysolver_min_distance",
            points_and_distance,
            annotation,
            consistency=bounds_of_a_pair,
            negation=bounds_of_a_pair,
            entailment=without_repeats(BOUNDS),
            effort=0.5,
        )
        for annotation in ("", "bounds")
    ),
    *(
        Entry(
            "pysolver_cycle",
            count_and_successors,
            annotation,
            negation=without_repeats(DOMAIN),
            entailment=without_repeats(DOMAIN),
        )
        for annotation in ("", "value_propagation")
    ),
]
