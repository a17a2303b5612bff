from itertools import product

from harness import DOMAIN, WIDEST, Entry, without_repeats

from fzn_solver.model.intset import IntSet


def table(draw):
    """From no row to all but a few, so that every way of posting occurs."""
    width = draw.length(4, 1)
    rows = list(product(range(-1, 3), repeat=width))
    count = draw.choice((0, 1, 4, 12, len(rows) // 2, len(rows) - 2, len(rows) - 1))
    cells = [cell for row in draw.choices(rows, k=2) * (count > 1) for cell in row]
    cells += [cell for row in draw.sample(rows, min(count, len(rows))) for cell in row]
    xs = draw.vars(width, -1, draw.choice((2, 2, 3)), size=4, widest=WIDEST)
    return [xs, [draw.stretched(cell, WIDEST) for cell in cells]]


def boolean_table(draw):
    width = draw.length(5, 1)
    return [draw.lits(width), [draw.boolean() for _ in range(width * draw.randint(0, 2**width))]]


def optional_table(draw):
    width = draw.length(3, 1)
    size = width * draw.randint(0, 4)
    given = [draw.chance(0.75) for _ in range(size)]
    xs = draw.vars(width, 0, 3, size=3, widest=WIDEST)
    return [draw.lits(width), xs, given, draw.integers(size, 0, 3, WIDEST)]


def automaton(draw, move, most=5):
    states, width, first = draw.randint(1, 4), draw.randint(1, 4), draw.randint(-1, 1)
    xs = draw.vars(draw.length(most), first - draw.chance(0.3), first + width - draw.chance(0.7), 3)
    moves = [move(states) for _ in range(states * width)]
    finals = IntSet.of(state for state in range(1, states + 1) if draw.chance(0.6))
    return [xs, states, first, moves, draw.randint(1, states), finals]


def dfa(draw, most=5):
    return automaton(draw, lambda states: draw.randint(1, states) * draw.chance(0.8), most)


def nfa(draw):
    return automaton(draw, lambda states: draw.int_set(1, states))


def with_costs(draw, arguments, count):
    scale = draw.choice((1, 1, 1, 10**17))
    weights = [scale * weight for weight in draw.integers(count, -1, 3)]
    totals = draw.sample(range(-2, 8), draw.randint(1, 6))
    if scale == 1 and arguments[0] and draw.chance(0.15):
        return [*arguments, weights, draw.choice(arguments[0])]
    return [*arguments, weights, draw.new_var([scale * total for total in totals])]


def weighted_dfa(draw):
    arguments = dfa(draw, 4)
    return with_costs(draw, arguments, len(arguments[3]))


def diagram(draw, is_deterministic=False):
    depth = draw.length(4)
    levels = [1] + [level for level in range(2, depth + 1) for _ in range(draw.randint(1, 3))]
    edges = []
    for tail, level in enumerate(levels if depth else (), 1):
        below = [node for node, other in enumerate(levels, 1) if other == level + 1] or [0]
        unused = {draw.stretched(value, WIDEST) for value in range(4)}
        for _ in range(draw.randint(1, 3)):
            label = {value for value in sorted(unused) if draw.chance(0.6)}
            unused -= label if is_deterministic else set()
            edges.append((tail, IntSet.of(label), draw.choice(below)))
    draw.shuffle(edges)
    xs = draw.vars(depth, 0, 3, size=4, widest=WIDEST)
    return [xs, levels, *([edge[at] for edge in edges] for at in range(3))]


def weighted_diagram(draw):
    arguments = diagram(draw, is_deterministic=True)
    return with_costs(draw, arguments, len(arguments[2]))


def exact(name, generate, level):
    claims = dict.fromkeys(("consistency", "negation", "disentailment", "entailment"), level)
    return [Entry(name, generate, annotation, **claims) for annotation in ("", "domain")]


ENTRIES = [
    *exact("pysolver_table_int", table, DOMAIN),
    *exact("pysolver_table_bool", boolean_table, DOMAIN),
    *exact("pysolver_table_opt", optional_table, without_repeats(DOMAIN)),
    *exact("pysolver_regular", dfa, without_repeats(DOMAIN)),
    *exact("pysolver_regular_nfa", nfa, without_repeats(DOMAIN)),
    *exact("pysolver_mdd", diagram, without_repeats(DOMAIN)),
    Entry("pysolver_cost_regular", weighted_dfa),
    Entry("pysolver_cost_regular", weighted_dfa, "domain"),
    Entry("pysolver_cost_mdd", weighted_diagram),
]
