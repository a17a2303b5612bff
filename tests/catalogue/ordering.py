from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, without_repeats

EXACT = without_repeats(DOMAIN)
ALL_EXACT = {"consistency": EXACT, "negation": EXACT, "disentailment": EXACT, "entailment": EXACT}


def integers(draw):
    """A drift upwards keeps both outcomes common."""
    drift = draw.choice((0, 1, 1))
    count = draw.length(5)
    return [[draw.var(drift * at - 2, drift * at + 2, 4, WIDEST) for at in range(count)]]


def booleans(draw):
    return [draw.lits(draw.length(draw.choice((2, 5))))]


def optionals(draw):
    count = draw.length(4)
    return [flags(draw, count), draw.vars(count, -1, 3, size=3, widest=WIDEST)]


def flags(draw, count):
    """Booleans that are independent of the variables."""
    return [draw.problem.bool_var() if draw.chance(0.6) else draw.chance(0.8) for _ in range(count)]


def two_lengths(draw, most):
    count = draw.length(most)
    return count, count if draw.chance(0.6) else draw.length(most)


def two_words(draw):
    return [draw.vars(count, -1, 1, size=3, widest=WIDEST) for count in two_lengths(draw, 4)]


def two_boolean_words(draw):
    return [draw.lits(count) for count in two_lengths(draw, 4)]


def sequence(draw):
    return [draw.vars(draw.length(5), -1, 4, size=4, widest=WIDEST)]


def chain_of(draw):
    """A run of integers, any distinct ones, or some that may repeat."""
    count = draw.length(4)
    start = draw.randint(-1, 2)
    chain = draw.choice(
        (range(start, 4), draw.sample(range(-1, 4), count), draw.integers(count, -1, 3))
    )
    return [draw.stretched(value, WIDEST) for value in chain]


def chain(draw):
    return [chain_of(draw), draw.vars(draw.length(5), -1, 3, size=4, widest=WIDEST)]


def pair(draw):
    return [*draw.integers(2, -1, 2, WIDEST), draw.vars(draw.length(5), -1, 2, 3, WIDEST)]


def optional_chain(draw):
    return [chain_of(draw), *optionals(draw)]


def unless_chain_repeats(chain, *_):
    return EXACT if len(set(chain)) == len(chain) else NONE


def unsorted_and_sorted(draw):
    count = draw.length(draw.choice((3, 4)))
    return [draw.vars(count, -1, 3, size=4 if count < 4 else 3, widest=WIDEST) for _ in range(2)]


def values_and_order(draw):
    count = draw.length(3)
    first = draw.randint(-2, 1)
    order = draw.vars(count, first - draw.chance(0.2), first + count - draw.chance(0.8), size=3)
    return [draw.vars(count, -1, 2, size=3, widest=WIDEST), first, order]


TESTED = {"disentailment": EXACT, "entailment": EXACT}
SORTED = without_repeats(BOUNDS)

ENTRIES = [
    *[
        entry
        for name in ("increasing", "strictly_increasing")
        for entry in (
            Entry(f"fzn_{name}_int", integers, **ALL_EXACT),
            Entry(f"fzn_{name}_bool", booleans),
            Entry(f"pysolver_{name}_opt", optionals, consistency=EXACT, disentailment=EXACT),
        )
    ],
    *[
        entry
        for name in ("fzn_lex_less", "fzn_lex_lesseq")
        for entry in (
            Entry(f"{name}_int", two_words, **ALL_EXACT),
            Entry(f"{name}_bool", two_boolean_words),
        )
    ],
    Entry("fzn_seq_precede_chain_int", sequence, consistency=EXACT, **TESTED),
    Entry("fzn_value_precede_int", pair, consistency=EXACT, **TESTED),
    Entry("fzn_value_precede_chain_int", chain, consistency=unless_chain_repeats, **TESTED),
    Entry("pysolver_value_precede_chain_opt", optional_chain, consistency=unless_chain_repeats),
    Entry("fzn_sort", unsorted_and_sorted, consistency=SORTED, disentailment=SORTED),
    Entry("pysolver_arg_sort", values_and_order),
]
