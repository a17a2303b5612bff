from harness import BOUNDS, DOMAIN, WIDEST, Entry


def one_array(draw):
    """From too few values to plenty, so that Hall sets and disjoint domains both occur."""
    count = draw.length(5)
    hi = count + draw.choice((-3, -2, -2, -1, 0, 3))
    return [draw.vars(count, -1, max(hi, 0), size=draw.choice((2, 3, 5)), widest=WIDEST)]


def all_different(annotation, **claims):
    name = "fzn_all_different_int"
    return Entry(name, one_array, annotation, negation=DOMAIN, entailment=DOMAIN, **claims)


ENTRIES = [
    all_different("", disentailment=DOMAIN),
    all_different("value_propagation"),
    all_different("bounds", consistency=BOUNDS, disentailment=DOMAIN),
    all_different("domain", consistency=DOMAIN, disentailment=DOMAIN),
]
