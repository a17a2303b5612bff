"""Linear constraints, comparisons and membership."""

from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats


def _limit(draw, coefficients, xs):
    """Near a value that the sum can take."""
    total = sum(a * draw.choice(values_of(x)) for a, x in zip(coefficients, xs, strict=True))
    return max(-WIDEST, min(total + draw.choice((0, 0, 0, 1, -1)), WIDEST))


def weighted_sum(most_terms):
    def generate(draw):
        count = draw.length(most_terms)
        largest = draw.choice((1, 2, 5))
        coefficients = draw.integers(count, -largest, largest, draw.choice((None, None, 2**56)))
        xs = draw.vars(count, *draw.choice([(-3, 4), (-3, 4), (0, 1)]), widest=WIDEST)
        return coefficients, xs, _limit(draw, coefficients, xs)

    return generate


def boolean_sum(draw):
    count = draw.length(5)
    return draw.integers(count, -3, 4, 2**59), draw.lits(count), draw.var(-3, 6, widest=2**60)


def integers(count):
    return lambda draw: draw.vars(count, -3, 4, size=6, widest=WIDEST)


def membership(draw):
    reach = draw.choice((4, 4, 50))
    return draw.var(-reach, reach, 2 * reach, WIDEST), draw.int_set(-reach, reach, WIDEST)


def _bounds_if_unit(coefficients, xs, limit):
    return without_repeats(BOUNDS) if all(abs(a) <= 1 for a in coefficients) else NONE


def _domain_if_narrow(*arguments):
    """Under a guard, a long gap is a clause on the bounds rather than holes."""
    xs = arguments[1] if isinstance(arguments[0], list) else arguments
    return DOMAIN if all(values_of(x)[-1] - values_of(x)[0] < 16 for x in xs) else NONE


_INEQUALITY = {"consistency": DOMAIN, "negation": DOMAIN}
_INEQUALITY |= {"disentailment": DOMAIN, "entailment": DOMAIN}
_DISTINCT_BOUNDS = without_repeats(BOUNDS)

ENTRIES = [
    Entry("int_lin_le", weighted_sum(4), effort=3, **_INEQUALITY),
    Entry("int_lin_eq", weighted_sum(4), "", _bounds_if_unit, DOMAIN, effort=3),
    Entry("int_lin_eq", weighted_sum(3), "domain", _domain_if_narrow, DOMAIN, effort=2),
    Entry("int_lin_ne", weighted_sum(4), "", DOMAIN, _bounds_if_unit),
    Entry("bool_lin_le", boolean_sum, **_INEQUALITY),
    Entry("bool_lin_eq", boolean_sum, negation=DOMAIN),
    Entry("bool_lin_ne", boolean_sum, consistency=DOMAIN),
    *[Entry(f"int_{name}", integers(2), **_INEQUALITY) for name in ("le", "lt", "ge", "gt")],
    Entry("int_eq", integers(2), "", BOUNDS, DOMAIN, disentailment=BOUNDS, entailment=DOMAIN),
    Entry("int_eq", integers(2), "domain", _domain_if_narrow, DOMAIN),
    Entry("int_ne", integers(2), "", DOMAIN, BOUNDS, disentailment=DOMAIN, entailment=BOUNDS),
    Entry("int_negate", integers(2), "", BOUNDS, DOMAIN),
    Entry("int_plus", integers(3), "", _DISTINCT_BOUNDS, DOMAIN),
    Entry("int_plus", integers(3), "domain", _domain_if_narrow, DOMAIN),
    Entry("int_minus", integers(3), "", _DISTINCT_BOUNDS, DOMAIN),
    Entry("set_in", membership, "", BOUNDS, BOUNDS, disentailment=BOUNDS, entailment=BOUNDS),
]
