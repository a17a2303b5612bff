from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, without_repeats


def one_array(draw):
    """From too few values to plenty, so that Hall sets and disjoint domains both occur."""
    count = draw.length(5)
    hi = count + draw.choice((-3, -2, -2, -1, 0, 3))
    return [draw.vars(count, -1, max(hi, 0), size=draw.choice((2, 3, 5)), widest=WIDEST)]


def array_and_exemptions(draw):
    lo = draw.randint(-1, 2)
    return [*one_array(draw), draw.int_set(lo, lo + draw.choice((0, 1, 2)), widest=WIDEST)]


def count_and_array(draw):
    (xs,) = one_array(draw)
    if xs and draw.chance(0.15):
        return [draw.choice(xs), xs]
    if draw.chance(0.2):
        return [draw.var(-1, 3, size=3, widest=WIDEST), xs]
    return [draw.var(0, len(xs) + 1, size=3), xs]


def first_index(draw):
    return draw.choice((WIDEST - 7, 1 - WIDEST)) if draw.is_wide else draw.randint(-2, 2)


def pointers(draw, targets, first, count, size):
    """Variables over the indices of an array, most of which can take their planted target."""
    xs = []
    for target in targets:
        if draw.chance(0.2):
            xs.append(draw.var(first - 1, first + count, size))
        else:
            others = [draw.randrange(max(count, 1)) for _ in range(size)]
            xs.append(draw.new_var(sorted({first + at for at in [target, *others[1:]]})))
    return xs


def two_arrays(draw):
    count = draw.length(4)
    x_first, y_first = first_index(draw), first_index(draw)
    forth = draw.sample(range(count), count)
    back = sorted(range(count), key=forth.__getitem__)
    if draw.chance(0.15):
        back = back[1:]
    xs = pointers(draw, forth, y_first, len(back), draw.choice((2, 4)))
    if draw.chance(0.1):
        return [xs, draw.choice((x_first, y_first)), xs, y_first]
    return [xs, x_first, pointers(draw, back, x_first, count, draw.choice((2, 4))), y_first]


def graph(draw):
    """Mostly the edges of an undirected graph, so that odd cycles occur."""
    count, first = draw.length(6), first_index(draw)
    if draw.chance(0.3):
        return [pointers(draw, range(count), first, count, 3), first]
    neighbours = [{at} if draw.chance(0.25) else set() for at in range(count)]
    for a in range(count):
        for b in draw.sample(range(count), min(count, draw.randint(1, 2))):
            if a != b or not neighbours[a]:
                neighbours[a].add(b)
                neighbours[b].add(a)
    return [[draw.new_var(sorted(first + at for at in near)) for near in neighbours], first]


def claims(**levels):
    return {name: without_repeats(level) for name, level in levels.items()}


def all_different(annotation, **levels):
    name = "fzn_all_different_int"
    return Entry(name, one_array, annotation, negation=DOMAIN, entailment=DOMAIN, **levels)


def all_different_except(annotation, **levels):
    levels |= claims(negation=DOMAIN, entailment=DOMAIN)
    return Entry("fzn_alldifferent_except", array_and_exemptions, annotation, **levels)


def pairing(name, generate, annotation, consistency=NONE, disentailment=DOMAIN):
    levels = claims(consistency=consistency, disentailment=disentailment, negation=DOMAIN)
    return Entry(f"pysolver_{name}", generate, annotation, entailment=DOMAIN, **levels)


def half_of_nvalue(name, own, opposite):
    levels = claims(consistency=own, disentailment=own, negation=opposite, entailment=opposite)
    return Entry(f"pysolver_{name}_nvalue", count_and_array, **levels)


ENTRIES = [
    all_different("", disentailment=DOMAIN),
    all_different("value_propagation"),
    all_different("bounds", consistency=BOUNDS, disentailment=DOMAIN),
    all_different("domain", consistency=DOMAIN, disentailment=DOMAIN),
    all_different_except("", disentailment=DOMAIN),
    all_different_except("bounds", consistency=BOUNDS, disentailment=DOMAIN),
    all_different_except("domain", consistency=DOMAIN, disentailment=DOMAIN),
    pairing("symmetric_all_different", graph, ""),
    pairing("symmetric_all_different", graph, "value_propagation", disentailment=NONE),
    pairing("symmetric_all_different", graph, "domain", DOMAIN),
    pairing("inverse", two_arrays, ""),
    pairing("inverse", two_arrays, "domain", DOMAIN),
    Entry("pysolver_inverse_in_range", two_arrays),
    Entry("fzn_nvalue", count_and_array),
    Entry("fzn_nvalue", count_and_array, "domain"),
    half_of_nvalue("at_least", DOMAIN, BOUNDS),
    half_of_nvalue("at_most", BOUNDS, DOMAIN),
]
