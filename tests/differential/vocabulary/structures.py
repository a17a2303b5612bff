"""Globals about schedules, packings, permutations and sets."""

from itertools import combinations

from differential.vocabulary.entries import Natural, Open, distinct, measured, predicate

# Scheduling


def tasks(starts, *others):
    return [task for task in zip(starts, *others, strict=True) if task[0] is not None]


def peak(starts, durations, demands):
    rows = tasks(starts, durations, demands)
    loads = [sum(r for s, d, r in rows if s <= time < s + d) for time, _, _ in rows]
    return max(loads, default=0)


def draw_cumulative(d, is_optional=False):
    starts = d.optional(d.values()) if is_optional else d.values()
    durations, demands = d.sizes(len(starts)), d.sizes(len(starts))
    return starts, durations, demands, Natural(peak(starts, durations, demands) + d.chance(0.2))


def fits(starts, durations, demands, capacity):
    return peak(starts, durations, demands) <= capacity


def machine_loads(starts, durations, demands, machines, machine):
    """At each time when it has a task. A load changes only where a task starts or ends."""
    rows = [task for task in tasks(starts, durations, demands, machines) if task[3] == machine]
    times = {time for s, d, _, _ in rows for time in (s, s + d)}
    running = [[r for s, d, r, _ in rows if s <= time < s + d] for time in times]
    return [sum(demands) for demands in running if demands]


def draw_cumulatives(d):
    starts, first, is_upper = tuple(d.values()), d.first(), d.chance(0.6)
    count = len(starts)
    demands = d.sizes(count) if d.chance(0.5) else map(Open, d.numbers(count, -2, 3))
    machines = map(Open, d.numbers(count, first, first + 1))
    columns = starts, tuple(d.sizes(count)), tuple(demands), tuple(machines)
    loads = [machine_loads(*columns, machine) or [1] for machine in (first, first + 1)]
    return *columns, tuple([Open((max if is_upper else min)(x)) for x in loads]), is_upper, first


def machines_cope(starts, durations, demands, machines, limits, is_upper, first):
    return all(0 <= machine - first < len(limits) for machine in machines) and all(
        load <= limit if is_upper else load >= limit
        for machine, limit in enumerate(limits, first)
        for load in machine_loads(starts, durations, demands, machines, machine)
    )


def draw_disjunctive(d):
    durations, time, starts = d.sizes(d.length()), d.pool[0], []
    for duration in durations:
        starts.append(Open(time))
        time += duration + d.chance(0.2)
    order = d.sample(range(len(starts)), len(starts))
    return [starts[at] for at in order], [durations[at] for at in order]


def are_apart(origins, sizes, is_strict):
    """Of boxes in any number of dimensions. Unless strict, an empty box may be anywhere."""
    boxes = [box for box in zip(origins, sizes, strict=True) if is_strict or all(box[1])]
    return all(
        any(x + w <= y or y + v <= x for x, w, y, v in zip(*one, *other, strict=True))
        for one, other in combinations(boxes, 2)
    )


predicate("cumulative", draw_cumulative, fits, "wide")
predicate("cumulative_opt", lambda d: draw_cumulative(d, True), fits, call="cumulative")
predicate("fzn_cumulatives", draw_cumulatives, machines_cope, "wide ours bare")
for name, is_strict in {"disjunctive": False, "disjunctive_strict": True}.items():

    def take_turns(starts, durations, *, is_strict=is_strict):
        rows = tasks(starts, durations)
        return are_apart([[s] for s, _ in rows], [[d] for _, d in rows], is_strict)

    predicate(name, draw_disjunctive, take_turns, "wide")
    predicate(
        f"{name}_opt",
        lambda d: (d.optional((drawn := draw_disjunctive(d))[0]), drawn[1]),
        take_turns,
        call=name,
    )

# Packing


def draw_boxes(d, dimensions):
    origins, sizes = [], []
    for _ in range(d.length() * 2):
        origin, size = d.values(dimensions), d.sizes(dimensions)
        if len(origins) < d.length() and are_apart([*origins, origin], [*sizes, size], True):
            origins.append(origin)
            sizes.append(size)
    return origins, sizes


def draw_rectangles(d):
    return [list(column) for rows in draw_boxes(d, 2) for column in zip(*rows, strict=True)]


for name, is_strict in {"diffn": True, "diffn_nonstrict": False}.items():
    predicate(
        name,
        draw_rectangles,
        lambda xs, ys, widths, heights, *, is_strict=is_strict: are_apart(
            zip(xs, ys, strict=True), zip(widths, heights, strict=True), is_strict
        ),
        "wide",
    )
    predicate(
        f"{name}_k",
        lambda d: draw_boxes(d, d.randint(1, 3)),
        lambda origins, sizes, *, is_strict=is_strict: are_apart(origins, sizes, is_strict),
        "wide",
    )


def load(bins, weights, which):
    return sum(weight for chosen, weight in zip(bins, weights, strict=True) if chosen == which)


def draw_loads(d, convert):
    indices = d.keyed(range(d.randint(2, 3)))
    bins = [Open(at) for at in d.choices([*indices], k=d.length())]
    weights = d.numbers(len(bins), 0, 5)
    return {at: convert(load(bins, weights, at)) for at in indices}, bins, weights


def draw_bins(d):
    bins = d.values()
    weights = d.numbers(len(bins), 0, 5)
    return max(load(bins, weights, at) for at in bins) + d.chance(0.3), bins, weights


def draw_knapsack(d):
    counts = [Natural(count) for count in d.numbers(d.length(), 0, 2)]
    weights, profits = d.numbers(len(counts), 0, 5), d.numbers(len(counts), 0, 5)
    return weights, profits, counts, Open(dot(weights, counts)), Open(dot(profits, counts))


def dot(weights, xs):
    return sum(weight * x for weight, x in zip(weights, xs, strict=True))


predicate(
    "bin_packing",
    draw_bins,
    lambda capacity, bins, weights: all(load(bins, weights, at) <= capacity for at in bins),
    "wide",
)
predicate(
    "bin_packing_capa",
    lambda d: draw_loads(d, lambda total: total + d.randint(0, 2)),
    lambda limits, bins, weights: all(
        at in limits and load(bins, weights, at) <= limits[at] for at in bins
    ),
)
predicate(
    "bin_packing_load",
    lambda d: draw_loads(d, Open),
    lambda loads, bins, weights: (
        set(bins) <= set(loads) and all(load(bins, weights, at) == loads[at] for at in loads)
    ),
)
predicate(
    "knapsack",
    draw_knapsack,
    lambda weights, profits, counts, weight, profit: (
        min(counts) >= 0 and (dot(weights, counts), dot(profits, counts)) == (weight, profit)
    ),
)

# Permutations


def cycle_lengths(successors):
    """None unless it is a permutation."""
    if set(successors.values()) != set(successors):
        return None
    left, lengths = dict(successors), []
    while left:
        node, size = next(iter(left)), len(left)
        while node in left:
            node = left.pop(node)
        lengths.append(size - len(left))
    return lengths


def draw_cycles(d, next_length):
    """`next_length` gets the number of nodes left, and whether this cycle is the first."""
    successors = d.keyed(range(max(d.length(), 2)))
    left = d.sample([*successors], len(successors))
    while left:
        length = next_length(len(left), len(left) == len(successors))
        ring, left = left[:length], left[length:]
        successors.update(zip(ring, map(Open, ring[1:] + ring[:1]), strict=True))
    return successors


def draw_permutation(d):
    return draw_cycles(d, lambda left, _: d.randint(1, left))


def draw_subcircuit(d):
    return draw_cycles(d, lambda left, is_first: d.randint(1, left) if is_first else 1)


def draw_inverse(d, strays=0.0):
    """With a chance of `strays`, a pair points outside the arrays instead."""
    forth, first = draw_permutation(d), d.first()
    forth = {at: Open(to - min(forth) + first) for at, to in forth.items()}
    back = dict(sorted((int(to), Open(at)) for at, to in forth.items()))
    for at, to in [*forth.items()]:
        if d.chance(strays):
            forth[at], back[to] = Open(min(back) - 1), Open(max(forth) + 1)
    return forth, back


def answers(forth, back):
    return all(back[to] == at for at, to in forth.items() if to in back)


def are_inverse(forth, back):
    return {to: at for at, to in forth.items()} == back and len(forth) == len(back)


predicate(
    "circuit",
    lambda d: [draw_cycles(d, lambda left, _: left)],
    lambda successors: len(successors) > 1 and cycle_lengths(successors) == [len(successors)],
    "root",
)
predicate(
    "subcircuit",
    lambda d: [draw_subcircuit(d)],
    lambda successors: sum(length > 1 for length in cycle_lengths(successors) or (2, 2)) <= 1,
    "root",
)
measured(
    "cycle",
    lambda d: [draw_permutation(d)],
    lambda successors: len(cycle_lengths(successors) or ()) or None,
    call="cycle({1}, {0})",
)
predicate(
    "symmetric_all_different",
    lambda d: [draw_cycles(d, lambda left, _: d.choice((1, 2, 2)))],
    lambda partners: are_inverse(partners, partners),
)
predicate("inverse", draw_inverse, are_inverse)
predicate(
    "inverse_in_range",
    lambda d: draw_inverse(d, 0.3),
    lambda forth, back: answers(forth, back) and answers(back, forth),
)

# Sets


def are_disjoint(sets):
    return distinct([member for each in sets for member in each])


def draw_partition(d):
    universe = d.constant_set()
    owners = {member: d.randrange(3) for member in sorted(universe)}
    return [d.open_set(x for x in owners if owners[x] == at) for at in range(3)], universe


def draw_channel(d):
    sets = d.keyed(range(2))
    xs = d.keyed([Open(at) for at in d.choices([*sets], k=d.randint(2, 3))])
    return xs, {j: d.open_set(i for i in xs if xs[i] == j) for j in sets}


predicate("all_disjoint", lambda d: draw_partition(d)[:1], are_disjoint, "wide")
predicate(
    "partition_set",
    draw_partition,
    lambda sets, universe: are_disjoint(sets) and frozenset().union(*sets) == universe,
    "wide",
)
predicate(
    "all_different_set",
    lambda d: [[d.open_set(d.constant_set()) for _ in range(3)]],
    distinct,
    "wide",
    call="all_different",
)
predicate(
    "int_set_channel",
    draw_channel,
    lambda xs, sets: {*xs.items()} == {(i, j) for j, members in sets.items() for i in members},
)
measured(
    "sum_set",
    lambda d: (cover := d.cover([]), d.numbers(len(cover), -2, 4), d.open_set(d.constant_set())),
    lambda cover, weights, members: dot(weights, [value in members for value in cover]),
    traits="wide root",
)
