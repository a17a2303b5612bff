"""Globals about order, tables and automata."""

import operator
from itertools import groupby, pairwise
from math import inf

from differential.vocabulary.entries import Open, measured, predicate, present

# Order

for name, relation in {
    "increasing": operator.le,
    "decreasing": operator.ge,
    "strictly_increasing": operator.lt,
    "strictly_decreasing": operator.gt,
}.items():
    is_strict, is_falling = not relation(0, 0), relation(1, 0)

    def ordered(xs, *, relation=relation):
        return all(relation(x, y) for x, y in pairwise(present(xs)))

    def draw(d, is_strict=is_strict, is_falling=is_falling):
        return sorted(d.different() if is_strict else d.values(), reverse=is_falling)

    predicate(name, lambda d, draw=draw: [draw(d)], ordered, "wide")
    predicate(f"{name}_bool", lambda d: [d.flags(d.randint(2, 3))], ordered, call=name)
    predicate(
        f"{name}_opt", lambda d, draw=draw: [d.optional(draw(d))], ordered, "recent", call=name
    )


def draw_words(d, letters):
    """Two that start alike, and may differ in length."""
    xs = letters()
    ys = xs[: d.randint(0, len(xs))] + letters()
    return xs, ys[: len(xs) + d.choice((0, 0, 0, 1, -1)) or 1]


def draw_grid(d):
    return [d.values(2) for _ in range(d.randint(2, 3))]


def columns(rows):
    return list(zip(*rows, strict=True))


for name, relation in {
    "lex_less": lambda xs, ys: xs < ys,
    "lex_lesseq": lambda xs, ys: xs <= ys,
    "lex_greater": lambda xs, ys: xs > ys,
    "lex_greatereq": lambda xs, ys: xs >= ys,
}.items():
    predicate(name, lambda d: draw_words(d, d.values), relation, "wide")
    predicate(f"{name}_bool", lambda d: draw_words(d, d.flags), relation, call=name)

predicate(
    "lex2",
    lambda d: [sorted(draw_grid(d))],
    lambda rows: rows == sorted(rows) and columns(rows) == sorted(columns(rows)),
    "wide",
)


def precedes(chain, xs):
    return all(
        earlier in xs[: xs.index(later)] for earlier, later in pairwise(chain) if later in xs
    )


def draw_chain(d):
    xs = d.values()
    cover = d.cover(xs)
    return sorted(cover, key=lambda value: [*xs, value].index(value)), xs


def draw_growth(d):
    xs = [Open(d.randint(0, 1))]
    for _ in range(d.length() - 1):
        xs.append(Open(d.randint(0, max(xs) + 1)))
    return [xs]


predicate("value_precede_chain", draw_chain, precedes, "wide root")
predicate(
    "value_precede_chain_opt",
    lambda d: ((drawn := draw_chain(d))[0], d.optional(drawn[1])),
    precedes,
    "root",
    call="value_precede_chain",
)
predicate(
    "value_precede",
    lambda d: (*d.sample(d.pool, 2), d.values()),
    lambda earlier, later, xs: precedes([earlier, later], xs),
    "wide root",
)
predicate(
    "seq_precede_chain",
    draw_growth,
    lambda xs: all(x <= 1 or x - 1 in xs[:at] for at, x in enumerate(xs)),
    "root",
)


def precedes_in_sets(chain, sets):
    return all(
        any(earlier in other and later not in other for other in sets[:at])
        for earlier, later in pairwise(chain)
        for at, members in enumerate(sets)
        if later in members and earlier not in members
    )


def grows_in_sets(first, others):
    sets = [first, *others]
    return all(others) and all(
        x <= 1 or any(x - 1 in other for other in sets[:at])
        for at, members in enumerate(sets)
        for x in members
    )


def draw_sets(d):
    return [d.open_set(d.constant_set()) for _ in range(d.randint(1, 3))]


def draw_growing_sets(d):
    first, *others = [
        d.open_set(x for x in range(at + 2) if d.chance(0.6)) for at in range(d.randint(2, 3))
    ]
    return first, tuple(others)


predicate(
    "value_precede_set",
    lambda d: (*d.choices(d.pool, k=2), draw_sets(d)),
    lambda earlier, later, sets: precedes_in_sets([earlier, later], sets),
    "wide root",
    call="value_precede",
)
predicate(
    "value_precede_chain_set",
    lambda d: (d.choices(d.pool, k=d.randint(1, 4)), draw_sets(d)),
    precedes_in_sets,
    "wide root",
    call="value_precede_chain",
)
# Whether the first set may be empty depends on the universes, unless a constant settles it.
predicate(
    "seq_precede_chain_set",
    draw_growing_sets,
    grows_in_sets,
    "root",
    call="seq_precede_chain([{0}] ++ {1} ++ [0..0])",
)
predicate("sort", lambda d: (xs := d.values(), sorted(xs)), lambda xs, ys: sorted(xs) == ys, "wide")
predicate(
    "arg_sort",
    lambda d: (xs := d.keyed(d.values()), tuple(map(Open, sorted(xs, key=xs.get)))),
    lambda xs, order: sorted(xs, key=xs.get) == order,
    "wide",
)
for name, best in {
    "maximum_arg": lambda xs: max(xs, key=xs.get),
    "minimum_arg": lambda xs: min(xs, key=xs.get),
}.items():
    measured(name, lambda d: [d.keyed(d.values())], best, traits="wide")
    measured(f"{name}_bool", lambda d: [d.keyed(d.flags())], best, call=name)

# Tables


def draw_table(d, xs, others, convert):
    rows = [xs] + [others(len(xs)) for _ in range(d.randint(1, 4 * len(xs)))]
    d.shuffle(rows)
    return tuple(xs), tuple([tuple(map(convert, row)) for row in rows])


def is_row(xs, rows):
    return xs in rows


predicate("table", lambda d: draw_table(d, d.values(), d.values, int), is_row, "wide root")
predicate(
    "table_bool", lambda d: draw_table(d, d.flags(), d.flags, bool), is_row, "root", call="table"
)

# Automata. State 0 fails.


def draw_automaton(d):
    states, letters = d.randint(2, 4), d.randint(2, 3)
    moves = tuple([tuple(d.numbers(letters, d.chance(0.5), states)) for _ in range(states)])
    final = frozenset(d.sample(range(1, states + 1), d.randint(1, states - 1)))
    word = [Open(letter) for letter in d.numbers(d.length(), 1, letters)]
    return word, states, letters, moves, d.randint(1, states), final


def path_cost(xs, states, letters, moves, state, final, costs=None):
    total = 0
    for x in xs:
        if not (state and 1 <= x <= letters):
            return None
        total += costs[state - 1][x - 1] if costs else 0
        state = moves[state - 1][x - 1]
    return total if state in final else None


def accepts(xs, states, letters, moves, start, final):
    return path_cost(xs, states, letters, moves, start, final) is not None


def draw_costs(d):
    _, states, letters, *_ = automaton = draw_automaton(d)
    return *automaton, tuple([tuple(d.numbers(letters, -2, 4)) for _ in range(states)])


def draw_alphabet(d):
    word, states, _, moves, start, final = draw_automaton(d)
    first = d.first()
    moves = {state: dict(enumerate(row, first)) for state, row in enumerate(moves, 1)}
    return [Open(x + first - 1) for x in word], states, first, max(moves[1]), moves, start, final


def accepts_from(xs, states, first, last, moves, start, final):
    rows = [[*row.values()] for row in moves.values()]
    return accepts([x - first + 1 for x in xs], states, last - first + 1, rows, start, final)


def draw_nfa(d):
    word, states, letters, moves, start, final = draw_automaton(d)
    moves = [[frozenset({to, d.randint(0, states)} - {0}) for to in row] for row in moves]
    return word, states, letters, tuple(map(tuple, moves)), start, final


def nfa_accepts(xs, states, letters, moves, start, final):
    reached = {start}
    for x in xs:
        reached = {to for state in reached if 1 <= x <= letters for to in moves[state - 1][x - 1]}
    return bool(reached & final)


def distance(xs, moves, start, final, gap):
    """To an accepted word. An insertion or a deletion costs `gap`."""
    arcs = [(q, x, to) for q, row in enumerate(moves, 1) for x, to in enumerate(row, 1) if to]

    def with_insertions(costs):
        for _ in moves[1:] if gap < inf else ():
            for state, _, to in arcs:
                costs[to] = min(costs[to], costs[state] + gap)
        return costs

    costs = with_insertions([0 if state == start else inf for state in range(len(moves) + 1)])
    for x in xs:
        after = [cost + gap for cost in costs]
        for state, letter, to in arcs:
            after[to] = min(after[to], costs[state] + (letter != x))
        costs = with_insertions(after)
    best = min([costs[state] for state in final], default=inf)
    return best if best < inf else None


predicate("regular", draw_automaton, accepts, "rigid root")
predicate(
    "regular_set",
    draw_alphabet,
    accepts_from,
    "rigid root",
    call="regular({}, {}, {}..{}, {}, {}, {})",
)
predicate("regular_nfa", draw_nfa, nfa_accepts, "rigid root")
measured("cost_regular", draw_costs, path_cost, traits="rigid root")
for name, gap in {"soft_regular_var": inf, "soft_regular_edit": 1}.items():
    measured(
        name,
        draw_automaton,
        lambda xs, q, s, moves, start, final, *, gap=gap: distance(xs, moves, start, final, gap),
        int.__le__,
        "rigid",
    )

# Decision diagrams. Node 1 is the root, and node 0 the end.


def draw_diagram(d, is_deterministic=True):
    """Its arguments, and a cost for each edge."""
    xs = d.values()
    layers = [[1]]
    for _ in xs[1:]:
        layers.append([layers[-1][-1] + 1 + at for at in range(d.randint(1, 2))])
    edges = []
    for x, (layer, below) in zip(xs, pairwise([*layers, [0]]), strict=True):
        for node in layer:
            labels = {to: set() for to in below}
            for value in {int(x), *d.constant_set()}:
                for to in d.choices(below, k=1 if is_deterministic else 2):
                    labels[to].add(value)
            edges += [(node, frozenset(label), to) for to, label in labels.items() if label]
    levels = tuple([level for level, layer in enumerate(layers, 1) for _ in layer])
    return tuple(xs), len(levels), levels, len(edges), *zip(*edges, strict=True)


def path_costs(xs, tails, labels, heads, costs):
    reached = {(1, 0)}
    edges = list(zip(tails, labels, heads, costs, strict=True))
    for x in xs:
        reached = {
            (head, total + cost)
            for node, total in reached
            for tail, label, head, cost in edges
            if tail == node and x in label
        }
    return [total for _, total in reached]


def has_path(xs, nodes, levels, edges, tails, labels, heads):
    return bool(path_costs(xs, tails, labels, heads, [0] * edges))


predicate("mdd", draw_diagram, has_path, "rigid wide root")
predicate("mdd_nondet", lambda d: draw_diagram(d, False), has_path, "rigid wide root")
measured(
    "cost_mdd",
    lambda d: (*(diagram := draw_diagram(d)), tuple(d.numbers(diagram[3], -2, 4))),
    lambda xs, nodes, levels, edges, tails, labels, heads, costs: min(
        path_costs(xs, tails, labels, heads, costs), default=None
    ),
    traits="rigid wide root",
    call="cost_mdd({0}, {1}, {2}, {3}, {4}, {5}, {7}, {6}, {8})",
)

# Runs


def runs(xs, is_ring=False):
    found = [(value, len([*run])) for value, run in groupby(xs)]
    if is_ring and len(found) > 1 and xs[0] == xs[-1]:
        return [(xs[0], found[0][1] + found[-1][1]), *found[1:-1]]
    return found


for name, is_ring in {"stretch": False, "stretch_cyclic": True}.items():

    def draw_runs(d, is_ring=is_ring):
        xs = [x for x in d.values() for _ in range(d.randint(1, 2))][: d.length() + 1]
        cover = d.cover(xs)
        lengths = [[n for x, n in runs(xs, is_ring) if x == value] or [2] for value in cover]
        shortest = [min(each) - d.chance(0.3) for each in lengths]
        return xs, cover, shortest, [max(each) + d.chance(0.3) for each in lengths]

    def stretches(xs, cover, shortest, longest, *, is_ring=is_ring):
        limits = dict(zip(cover, zip(shortest, longest, strict=True), strict=True))
        return all(limits[x][0] <= n <= limits[x][1] for x, n in runs(xs, is_ring) if x in limits)

    predicate(name, draw_runs, stretches, "wide")
