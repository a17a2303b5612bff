from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, without_repeats

EXACT = without_repeats(DOMAIN)


def is_fixed(x):
    return isinstance(x, int) or len(x.values) == 1


def is_narrow(*arrays):
    """Nothing was stretched, so every gap between values is short enough to become holes."""
    xs = [x for array in arrays for x in array]
    return all(abs(value) < 16 for x in xs for value in ([x] if isinstance(x, int) else x.values))


def members(draw, most=4):
    return draw.vars(draw.length(most), -1, 3, size=3, widest=WIDEST)


def a_value(draw):
    if draw.boolean():
        return draw.integer(-1, 3, WIDEST)
    return draw.var(-1, 3, size=3, widest=WIDEST)


def a_count(draw):
    """Drawn like the members, and so now and then one of them."""
    return draw.var(-1, 3, size=4, widest=WIDEST if draw.chance(0.3) else None)


def one_array(draw):
    if draw.chance(0.3):
        return [draw.vars(draw.length(7), 0, 1)]
    return [draw.vars(draw.length(4), -1, 3, widest=WIDEST)]


def counted(draw):
    return [members(draw), a_value(draw), a_count(draw)]


def counted_booleans(draw):
    return [draw.lits(draw.length(5)), draw.lit(), a_count(draw)]


def for_a_fixed_value(xs, value, *rest):
    return EXACT if is_fixed(value) else NONE


def among(draw):
    return [a_count(draw), members(draw), draw.int_set(-1, 3, WIDEST)]


def with_short_gaps(n, xs, values):
    return EXACT if is_narrow(xs) else NONE


def positions(kind, is_optional):
    def generate(draw):
        count = draw.length(3 if is_optional else 4)
        widest = WIDEST - 1 if is_optional else WIDEST
        xs = draw.lits(count) if kind == "bool" else draw.vars(count, -1, 3, 4, widest)
        first = draw.choice((1, 0, 0, -1))
        index = draw.var(-1, 3, widest=widest if draw.chance(0.3) else None)
        return [draw.lits(count)] * is_optional + [xs, first, index]

    return generate


def arg_entries(extreme):
    name = f"pysolver_arg_{extreme}"
    exact = {"consistency": EXACT, "negation": EXACT, "disentailment": EXACT, "entailment": EXACT}
    return [
        Entry(f"{name}_int", positions("int", False), **exact),
        Entry(f"{name}_bool", positions("bool", False), effort=0.5),
        Entry(f"{name}_int_opt", positions("int", True), effort=0.5),
        Entry(f"{name}_bool_opt", positions("bool", True), effort=0.5),
    ]


def binary_windows(draw):
    width = draw.randint(0, 5)
    low = draw.randint(0, width)
    up = low + draw.choice((-1, 0, 0, 0, 1, 1, 1, 2))
    return [low, up, width, draw.vars(draw.length(9), 0, 1)]


def windows(draw):
    xs = draw.vars(draw.length(5), -2, 3, size=4, widest=WIDEST)
    low, up = sorted(draw.integers(2, -2, 3, WIDEST))
    return [low, up, draw.randint(0, 4), xs]


TIGHT = without_repeats(BOUNDS)

ENTRIES = [
    Entry(
        "fzn_all_equal_int",
        one_array,
        consistency=lambda xs: DOMAIN if is_narrow(xs) else BOUNDS,
        negation=DOMAIN,
        disentailment=DOMAIN,
        entailment=DOMAIN,
    ),
    Entry(
        "fzn_member_int",
        lambda draw: [members(draw), a_value(draw)],
        consistency=for_a_fixed_value,
        negation=DOMAIN,
        disentailment=for_a_fixed_value,
        entailment=for_a_fixed_value,
    ),
    Entry("fzn_member_int", lambda draw: [members(draw), a_value(draw)], "domain"),
    Entry("fzn_member_bool", lambda draw: [draw.lits(draw.length(5)), draw.lit()]),
    Entry("fzn_among", among, consistency=with_short_gaps, negation=with_short_gaps),
    Entry("fzn_count_eq", counted, "domain", for_a_fixed_value),
    *(
        entry
        for relation in ("eq", "neq", "leq", "lt", "geq", "gt")
        for entry in (
            Entry(
                f"fzn_count_{relation}",
                counted,
                consistency=for_a_fixed_value,
                negation=for_a_fixed_value,
                disentailment=NONE if relation == "eq" else for_a_fixed_value,
                entailment=NONE if relation == "neq" else for_a_fixed_value,
                effort=0.5,
            ),
            Entry(f"fzn_count_{relation}_bool", counted_booleans, effort=0.3),
        )
    ),
    *arg_entries("max"),
    *arg_entries("min"),
    Entry("fzn_sliding_sum", binary_windows, "", EXACT, disentailment=EXACT, entailment=EXACT),
    Entry("fzn_sliding_sum", windows, "value_propagation"),
    Entry("fzn_sliding_sum", windows, "bounds", TIGHT, disentailment=TIGHT, entailment=TIGHT),
]
