from harness import BOUNDS, NONE, Entry, without_repeats

HUGE = 2**61


def amounts(draw, count, least, most):
    """Mostly constants, to leave room for the starts."""
    varying = draw.choice((0, 0.3, 0.6))
    return [
        draw.var(least, most, size=3, widest=HUGE)
        if draw.chance(varying)
        else draw.integer(min(0, least + 1) if draw.chance(0.2) else 1, most, widest=HUGE)
        for _ in range(count)
    ]


def presences(draw, count):
    return [draw.lit() if draw.chance(0.5) else True for _ in range(count)]


def cumulative(draw):
    count = draw.length(4)
    least = -1 if draw.chance(0.15) else 0
    return [
        draw.vars(count, -1, 4, size=4, widest=HUGE),
        amounts(draw, count, least, 4),
        amounts(draw, count, least, 3),
        draw.var(2 * least + 1, 4, size=3, widest=HUGE),
    ]


def crowded_cumulative(draw):
    """Low tasks in narrow windows, which only their energy shows to be too many."""
    count = draw.randint(4, 6)
    starts = [draw.new_var(range(lo, lo + draw.randint(2, 4))) for lo in draw.integers(count, 0, 1)]
    demands = [draw.choice((1, 1, 1, 2)) for _ in range(count)]
    return [starts, amounts(draw, count, 0, 2), demands, draw.var(2, 3, size=2)]


def optional_cumulative(draw):
    *tasks, capacity = cumulative(draw)
    return [*tasks, presences(draw, len(tasks[0])), capacity]


def cumulatives(draw):
    count = draw.length(3)
    machines = draw.length(2)
    first = draw.integer(-1, 1)
    last = first + machines - 1 + draw.chance(0.2)
    least = draw.choice((-3, -3, 0))
    return [
        draw.vars(count, 0, 3, size=3, widest=HUGE),
        amounts(draw, count, -1 if draw.chance(0.1) else 0, 3),
        amounts(draw, count, least, 3),
        draw.vars(count, first, max(first, last), size=2),
        draw.vars(machines, least // 2, 3, size=2, widest=HUGE),
        draw.boolean(),
        first,
    ]


def disjunctive(draw):
    count = draw.length(4)
    starts = draw.vars(count, -1, 2 * count, size=draw.choice((4, 6)), widest=HUGE)
    return [starts, amounts(draw, count, -1 if draw.chance(0.15) else 0, 3)]


def optional_disjunctive(draw):
    starts, durations = disjunctive(draw)
    return [starts, durations, presences(draw, len(starts))]


def if_well_formed(level):
    """Claimed for distinct variables, and no negative duration, demand or capacity."""

    def claimed(starts, *amounts):
        flat = [x for part in amounts for x in (part if isinstance(part, list) else [part])]
        is_signed = any(min(getattr(x, "values", [x])) < 0 for x in flat)
        return NONE if is_signed else without_repeats(level)

    return claimed


ENTRIES = [
    Entry("fzn_cumulative", cumulative, entailment=if_well_formed(BOUNDS)),
    Entry("fzn_cumulative", cumulative, "value_propagation", effort=0.5),
    Entry("fzn_cumulative", crowded_cumulative, "bounds", effort=0.3),
    Entry("pysolver_cumulative_opt", optional_cumulative),
    Entry("pysolver_cumulative_opt", optional_cumulative, "domain", effort=0.5),
    Entry("fzn_cumulatives", cumulatives),
    Entry("fzn_disjunctive", disjunctive),
    Entry("fzn_disjunctive_strict", disjunctive, entailment=if_well_formed(BOUNDS)),
    Entry("fzn_disjunctive_strict", disjunctive, "value_propagation", effort=0.5),
    Entry("pysolver_disjunctive_opt", optional_disjunctive, "bounds"),
    Entry("pysolver_disjunctive_strict_opt", optional_disjunctive, "bounds"),
]
