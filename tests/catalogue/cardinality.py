from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats


def variables_and_cover(draw, most):
    """The cover is in any order, and may have gaps, repeats and values that nobody can take."""
    hi = draw.choice((1, 2, 2, 3))
    xs = draw.vars(draw.length(most), -1, hi, size=draw.choice((2, 3, 4)), widest=WIDEST)
    values = [value for value in range(-1, hi + 1) if draw.chance(0.8)]
    values += [draw.randint(-1, hi + 1)] * draw.chance(0.25)
    draw.shuffle(values)
    return xs, [draw.stretched(value, WIDEST) for value in values[: draw.choice((0, *[9] * 15))]]


def near_occurrences(draw, xs, cover):
    """Those of some assignment, so that solutions are common."""
    taken = [draw.choice(values_of(x)) for x in xs]
    return [taken.count(value) + draw.choice((-1, 1, *[0] * 18)) for value in cover]


def with_counts(draw):
    xs, cover = variables_and_cover(draw, 4)
    reach = draw.choice((0, 0, 2))
    counts = [
        draw.var(times - draw.randint(0, 1), times + draw.randint(0, reach), size=3)
        for times in near_occurrences(draw, xs, cover)
    ]
    if counts and draw.chance(0.2):
        xs.append(draw.choice(counts))
    return [xs, cover, counts]


def with_bounds(draw):
    xs, cover = variables_and_cover(draw, 5)
    occurrences = near_occurrences(draw, xs, cover)
    below, above = draw.choice(((0, 0, 1), (0, 1), (9,))), draw.choice(((0, 0, 1), (0, 1), (9,)))
    lower = [times - draw.choice(below) for times in occurrences]
    upper = [times + draw.choice(above) for times in occurrences]
    return [xs, cover, lower, upper]


def when_counts_are_plain(level):
    """Each value has one count, and that is too narrow for the search to make holes in."""

    def claimed(xs, cover, counts):
        domains = [values_of(count) for count in counts]
        is_wide = any(values[-1] - values[0] > 1 for values in domains)
        return NONE if is_wide or len(set(cover)) < len(cover) else without_repeats(level)

    return claimed


def when_counts_are_fixed(level):
    def claimed(xs, cover, counts):
        is_fixed = all(len(values_of(count)) == 1 for count in counts)
        return without_repeats(level) if is_fixed else NONE

    return claimed


def strengths(name, generate, bounds, domain):
    return [
        Entry(name, generate, disentailment=domain, effort=0.5),
        Entry(name, generate, "value_propagation", effort=0.3),
        Entry(name, generate, "bounds", bounds, disentailment=bounds),
        Entry(name, generate, "domain", domain, disentailment=domain),
    ]


ON_BOUNDS = without_repeats(BOUNDS)
LOW_UP = (with_bounds, ON_BOUNDS, without_repeats(DOMAIN))
COUNTS = (with_counts, when_counts_are_fixed(BOUNDS), when_counts_are_plain(DOMAIN))

ENTRIES = [
    *strengths("fzn_global_cardinality", *COUNTS),
    *strengths("fzn_global_cardinality_closed", *COUNTS),
    *strengths("fzn_global_cardinality_low_up", *LOW_UP),
    *strengths("fzn_global_cardinality_low_up_closed", *LOW_UP),
    Entry(
        "pysolver_global_cardinality_bc_plus", with_bounds, "", ON_BOUNDS, disentailment=ON_BOUNDS
    ),
]
