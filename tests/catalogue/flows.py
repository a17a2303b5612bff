from harness import DOMAIN, WIDEST, Entry, without_repeats


def crowded(draw, most=5):
    count = draw.length(most)
    return draw.vars(count, -1, draw.randint(0, 3), size=3, widest=WIDEST)


def cost_for(draw, xs, lo, hi):
    if xs and draw.chance(0.05):
        return draw.choice(xs)
    if draw.chance(0.1):
        return draw.var(-1, 3, size=3, widest=WIDEST)
    return draw.var(lo, hi, size=3)


def array_and_cost(draw):
    xs = crowded(draw)
    return [xs, cost_for(draw, xs, -1, 4)]


def quotas(draw, values, lower_bounds, margins):
    cover = list(dict.fromkeys(draw.stretched(value, WIDEST) for value in values))
    lower = [draw.choice(lower_bounds) for _ in cover]
    return [cover, lower, [least + draw.choice(margins) for least in lower]]


def soft_quotas(draw):
    """The bounds may ask for more variables than there are, or admit fewer."""
    xs = crowded(draw)
    values = draw.sample(range(-1, 4), draw.length(4))
    lower_bounds = (0, 0, 1, 1, 2, 10**18 if draw.chance(0.1) else 0)
    return [xs, *quotas(draw, values, lower_bounds, (0, 0, 1, 2)), cost_for(draw, xs, -1, 4)]


def two_arrays(draw):
    count = draw.length(3)
    return [draw.vars(count, -1, 2, size=3, widest=WIDEST) for _ in range(2)]


def two_arrays_and_cost(draw):
    xs, ys = two_arrays(draw)
    return [xs, ys, cost_for(draw, xs, -1, 2)]


def weighted_quotas(draw):
    xs = draw.vars(draw.length(4), -1, 2, size=4, widest=WIDEST)
    values = draw.sample(range(-1, 3), draw.length(4))
    cover, lower, upper = quotas(draw, values, (0, 0, 1), (0, 1, 1, 2, 3))
    weights = draw.integers(len(xs) * len(cover), -3, 5, WIDEST if draw.boolean() else None)
    return [xs, cover, lower, upper, weights, cost_for(draw, xs, -4, 9)]


def weighted_array(draw):
    xs = draw.vars(draw.length(4), -1, 3, size=4, widest=10**18)
    return [xs, draw.integers(len(xs), -2, 3), cost_for(draw, xs, -6, 9)]


def flow(name, generate):
    level = without_repeats(DOMAIN)
    return Entry(f"pysolver_{name}", generate, consistency=level, disentailment=level)


ENTRIES = [
    flow("soft_all_different_var", array_and_cost),
    flow("soft_all_different_dec", array_and_cost),
    flow("soft_global_cardinality_var", soft_quotas),
    flow("soft_global_cardinality_val", soft_quotas),
    flow("same", two_arrays),
    flow("soft_same", two_arrays_and_cost),
    flow("cost_global_cardinality", weighted_quotas),
    flow("all_different_sum", weighted_array),
]
