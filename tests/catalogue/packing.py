from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats

FURTHEST = 2**60


def _sizes(draw, count, widest):
    """Mostly constants, so that there is room for more boxes; now and then zero or negative."""
    least = draw.choice((-1, 0, 0, 1, 1, 1))
    variable = draw.choice((0, 0.2, 0.5))
    return [
        draw.var(least, 2, 3, widest) if draw.chance(variable) else draw.integer(least, 2, widest)
        for _ in range(count)
    ]


def _places(draw, count):
    origins = draw.vars(count, 0, draw.choice((1, 2, 3)), draw.choice((2, 3, 4)), FURTHEST)
    sizes = _sizes(draw, count, draw.choice((None, FURTHEST)))
    if count and draw.chance(0.1):
        sizes[draw.randrange(count)] = draw.choice(origins)
    return origins, sizes


def rectangles(draw):
    origins, sizes = _places(draw, 2 * draw.length(draw.choice((2, 3, 4))))
    return [origins[::2], origins[1::2], sizes[::2], sizes[1::2]]


def boxes(draw):
    axes, most = draw.choice(((1, 5), (2, 3), (3, 2), (3, 3)))
    return [axes, *_places(draw, axes * draw.length(most))]


def for_solid(level, most=4):
    """Fages and Soliman assume positive sizes."""

    def claimed(xs, ys, widths, heights):
        is_solid = all(min(values_of(size)) > 0 for size in widths + heights)
        return without_repeats(level) if is_solid and len(xs) <= most else NONE

    return claimed


def _items(draw, first, last, widest=None):
    count = draw.length(4)
    weights = draw.integers(count, 0, draw.choice((1, 3, 7)))
    return draw.vars(count, first, last, 3, widest), weights


def one_capacity(draw):
    bins, weights = _items(draw, -1, draw.choice((0, 1, 2)), WIDEST)
    if bins and draw.chance(0.1):  # too many bins to list
        bins, weights = [draw.new_var(range(-40, 40)), *bins[1:3]], weights[:3]
    return [draw.randint(max(weights, default=0) // 2, sum(weights)), bins, weights]


def _numbered(draw):
    first, count = draw.randint(-2, 2), draw.length(3)
    stray = draw.chance(0.3) or not count
    return count, first, *_items(draw, first - stray, first + count - 1 + stray)


def capacities(draw):
    count, first, bins, weights = _numbered(draw)
    scale = 2**58 if draw.is_wide else 1
    limits = [draw.randint(0, sum(weights)) * scale for _ in range(count)]
    return [limits, first, bins, [weight * scale for weight in weights]]


def loads(draw):
    count, first, bins, weights = _numbered(draw)
    most = 2 * sum(weights) // max(count, 2) + 1
    held = draw.vars(count, -draw.chance(0.2), most, 6)
    if held and bins and draw.chance(0.1):
        held[0] = bins[0]
    return [held, first, bins, weights]


def two_tight_bins(draw):
    """Uneven weights and narrow loads, where knapsack reasoning has work to do."""
    weights = [draw.choice((1, 2, 5, 6, 7, 9, 13)) for _ in range(6)]
    load = draw.randint(0, sum(weights))
    near = [draw.new_var(range(x - draw.randint(0, 3), x + 2)) for x in (load, sum(weights) - load)]
    return [near, 1, [draw.new_var((1, 2)) for _ in weights], weights]


def diffn(name, generate, annotation, **claims):
    return Entry(name, generate, annotation, most_assignments=600, effort=0.6, **claims)


PAIRWISE = {"disentailment": for_solid(BOUNDS, most=2), "entailment": for_solid(BOUNDS)}

ENTRIES = [
    *(
        entry
        for annotation in ("", "value_propagation", "bounds")
        for entry in (
            diffn("fzn_diffn", rectangles, annotation, **PAIRWISE),
            diffn("fzn_diffn_nonstrict", rectangles, annotation),
            diffn("pysolver_diffn_k", boxes, annotation),
            diffn("pysolver_diffn_nonstrict_k", boxes, annotation),
        )
    ),
    Entry("fzn_bin_packing", one_capacity, entailment=without_repeats(DOMAIN)),
    Entry("fzn_bin_packing", one_capacity, "value_propagation"),
    Entry("pysolver_bin_packing_capa", capacities, entailment=without_repeats(DOMAIN)),
    Entry("pysolver_bin_packing_capa", capacities, "bounds"),
    Entry("pysolver_bin_packing_load", loads),
    Entry("pysolver_bin_packing_load", two_tight_bins, "bounds"),
]
