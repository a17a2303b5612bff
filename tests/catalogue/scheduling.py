from harness import Entry

HUGE = 2**61


def cumulative(draw):
    count = draw.length(4)
    least = -1 if draw.chance(0.15) else 0
    return [
        draw.vars(count, -1, 4, size=4, widest=HUGE),
        amounts(draw, count, least, 4),
        amounts(draw, count, least, 3),
        draw.var(2 * least + 1, 4, size=3, widest=HUGE),
    ]


def amounts(draw, count, least, most):
    """Mostly constants, to leave room for the starts."""
    varying = draw.choice((0, 0.3, 0.6))
    return [
        draw.var(least, most, size=3, widest=HUGE)
        if draw.chance(varying)
        else draw.integer(0 if draw.chance(0.2) else 1, most, widest=HUGE)
        for _ in range(count)
    ]


def presences(draw, count):
    return [draw.lit() if draw.chance(0.5) else True for _ in range(count)]


def optional_cumulative(draw):
    *tasks, capacity = cumulative(draw)
    return [*tasks, presences(draw, len(tasks[0])), capacity]


ENTRIES = [
    Entry("fzn_cumulative", cumulative),
    Entry("pysolver_cumulative_opt", optional_cumulative),
]
