from harness import DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats

from fzn_solver.model.intset import IntSet

HUGE = 10**18


def soft_automaton(draw):
    """Some letters are outside the alphabet, and some automata accept nothing."""
    states, width = draw.randint(1, 5), draw.randint(1, 3)
    lo, hi = 1 - draw.chance(0.2), width + draw.chance(0.3)
    xs = draw.vars(draw.length(5), lo, hi, 3, widest=WIDEST if draw.chance(0.3) else None)
    moves = [draw.randint(1, states) * draw.chance(0.7) for _ in range(states * width)]
    if draw.chance(0.4):  # a cycle, on which insertions pay
        moves = [
            (state + 1) % states + 1 if letter == state % width else 0
            for state in range(states)
            for letter in range(width)
        ]
    finals = IntSet.of(draw.choices(range(1, states + 1), k=draw.choice((0, 1, 1, 1, 1, 2, 3))))
    cost = draw.choice(xs) if xs and draw.chance(0.1) else draw.var(-1, 4, 4, widest=WIDEST)
    return [xs, states, width, moves, draw.randint(1, states), finals, cost]


def with_one_open_letter(xs, *_):
    is_exact = sum(len(values_of(x)) > 1 for x in xs) <= 1
    return without_repeats(DOMAIN) if is_exact else NONE


def cover_of(draw, most):
    values = draw.sample(range(most), draw.length(most))
    return list(dict.fromkeys(draw.stretched(value, WIDEST) for value in values))


def runs(draw):
    xs = draw.vars(draw.length(7), 0, draw.choice((1, 2)), 3, widest=WIDEST)
    cover = cover_of(draw, 3)
    shortest = [draw.choice((0, 1, 1, 1, 2, 2, 2, 3, len(xs), len(xs) + 1)) for _ in cover]
    longest = [least + draw.choice((0, 0, 1, 1, 2, 3, HUGE)) for least in shortest]
    return [xs, cover, shortest, longest]


def sequence(draw):
    xs = draw.vars(draw.length(6), 0, draw.choice((2, 3)), 3, widest=WIDEST)
    width = draw.choice((1, 2, 2, 3, 3, 4, 7, HUGE))
    least = draw.choice((0, 0, 1, 1, 2))
    most = least + draw.choice((0, 1, 1, 1, 2, HUGE))
    cover = cover_of(draw, 4)
    lower = [draw.choice((0, 0, 0, 1, 1, 2)) for _ in cover]
    upper = [lo + draw.choice((0, 1, 2, 3, 4, HUGE)) for lo in lower]
    return [xs, draw.int_set(0, 3, WIDEST), width, least, most, cover, lower, upper]


EXACT = without_repeats(DOMAIN)

ENTRIES = [
    *[
        Entry(name, soft_automaton, "", EXACT, with_one_open_letter, EXACT, with_one_open_letter)
        for name in ("pysolver_soft_regular_var", "pysolver_soft_regular_edit")
    ],
    *[
        Entry(name, runs, annotation, EXACT, EXACT, EXACT, EXACT)
        for name in ("pysolver_stretch", "pysolver_stretch_cyclic")
        for annotation in ("", "domain")
    ],
    *[Entry("pysolver_global_sequence", sequence, strength) for strength in ("", "domain")],
]
