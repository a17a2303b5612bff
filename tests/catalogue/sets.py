"""Set variables. DOMAIN means that each undecided element can be both in and out."""

from harness import DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats

_DOMAIN = without_repeats(DOMAIN)


def sets(count, size):
    return lambda draw: draw.set_vars(count, 0, size, size, WIDEST)


def membership(draw):
    return draw.var(-1, 4, 4, WIDEST), draw.set_var(0, 4, 4, WIDEST)


def cardinality(draw):
    return draw.set_var(-1, 4, 5, WIDEST), draw.var(-1, 4)


def constant_entries(draw):
    array = [draw.constant_set(0, 3, WIDEST) for _ in range(draw.length(4))]
    return draw.var(0, len(array) + 1, 6), array, draw.set_var(0, 3, 4, WIDEST)


def variable_entries(draw):
    array = draw.set_vars(draw.length(3), 0, 2, 2, WIDEST)
    return draw.var(0, len(array) + 1), array, draw.set_var(0, 2, 3, WIDEST)


def family(draw):
    if draw.chance(0.2):
        return [draw.set_vars(8, 0, 0, 1)]
    return [draw.set_vars(draw.length(3), 0, 3, 3, WIDEST)]


def partition(draw):
    return draw.set_vars(draw.length(3), 0, 2, 3, WIDEST), draw.constant_set(0, 2, WIDEST)


def two_values(draw):
    return *draw.integers(2, 0, 2, WIDEST), draw.set_vars(draw.length(4), 0, 2, 2, WIDEST)


def chain(draw):
    values = draw.integers(draw.length(4), 0, 2, WIDEST)
    return values, draw.set_vars(draw.length(3), 0, 2, 3, WIDEST)


def growing(draw):
    sets = [draw.set_var(0, at + 2, 3, WIDEST) for at in range(draw.length(3))]
    return sets, draw.boolean()


def _if_narrow(x, s):
    """Under a guard, a long gap in the set is not made of holes."""
    return DOMAIN if values_of(x)[-1] - values_of(x)[0] < 16 else NONE


_EXACT = dict.fromkeys(("consistency", "negation", "disentailment", "entailment"), _DOMAIN)

ENTRIES = [
    Entry("set_in", membership, consistency=_if_narrow, negation=_if_narrow),
    Entry("set_card", cardinality),
    *[Entry(f"set_{name}", sets(2, 4), **_EXACT) for name in ("subset", "superset", "eq", "ne")],
    *[Entry(f"set_{name}", sets(2, 4), effort=0.5) for name in ("le", "lt")],
    *[
        Entry(f"set_{name}", sets(3, 3), consistency=_DOMAIN)
        for name in ("union", "intersect", "diff", "symdiff")
    ],
    Entry("array_set_element", constant_entries, consistency=DOMAIN),
    Entry("array_var_set_element", variable_entries),
    Entry("array_var_set_element_nonshifted", variable_entries, effort=0.2),
    Entry("fzn_value_precede_set", two_values, consistency=_DOMAIN, negation=_DOMAIN),
    Entry("fzn_value_precede_chain_set", chain),
    Entry("pysolver_seq_precede_chain_set", growing),
    Entry("fzn_all_disjoint", family, consistency=_DOMAIN),
    Entry("fzn_partition_set", partition, consistency=_DOMAIN),
]
