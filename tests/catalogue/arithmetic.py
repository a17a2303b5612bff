"""Products, quotients, powers, absolute values and extrema."""

import operator

from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats

from fzn_solver.constraints.builtins.division import quotient_of, remainder_of
from fzn_solver.constraints.builtins.power import power_of


def _result(draw, evaluate, *operands):
    """Some of the function's values and their neighbours, or now and then an operand."""
    if draw.chance(0.1):
        return draw.choice(operands)
    values = set()
    for _ in range(draw.randint(1, 5)):
        value = evaluate(*[draw.choice(values_of(x)) for x in operands]) or 0
        values.add(max(-WIDEST, min(value + draw.choice((0, 0, 0, 1, -1)), WIDEST)))
    lo, hi = min(values), max(values)
    return draw.new_var(range(lo, hi + 1) if hi - lo < 12 and draw.boolean() else sorted(values))


def _operand(draw, size=6):
    lo, hi = draw.choice([(-4, 4), (-4, 4), (0, 1), (0, 7), (-7, 0)])
    return draw.var(lo, hi, size, draw.choice((None, 2**31, WIDEST)))


def _long(draw):
    """Too many values for a table."""
    start = draw.choice((-280, -140, 0, 17))
    return draw.new_var(range(start, start + 270))


def binary(evaluate):
    def generate(draw):
        x, y = _operand(draw), _operand(draw)
        return x, y, _result(draw, evaluate, x, y)

    return generate


def long_binary(evaluate, small=(-9, 9)):
    def generate(draw):
        x, y = _long(draw), draw.var(*small, size=3)
        if draw.chance(0.3):
            x, y = y, x
        return x, y, draw.new_var(values_of(_result(draw, evaluate, x, y))[:3])

    return generate


def absolute(draw):
    x = _operand(draw, size=9)
    return x, _result(draw, abs, x)


def fixed_power(draw):
    x = _operand(draw, size=9)
    exponent = draw.choice([*range(-3, 6), 2, 3, 31, 62, 63, 64, 65, WIDEST])
    return x, exponent, _result(draw, lambda base: power_of(base, exponent), x)


def three(draw):
    return draw.vars(3, -3, 4, size=6, widest=WIDEST)


def extremum(draw):
    lo, hi = draw.choice([(-3, 4), (-3, 4), (0, 1)])
    m, *xs = draw.vars(1 + draw.length(4), lo, hi, widest=WIDEST)
    return m, xs


def _domain_if_narrow(*xs):
    """Under a guard, a long gap is a clause on the bounds rather than holes."""
    return DOMAIN if all(values_of(x)[-1] - values_of(x)[0] < 16 for x in xs) else NONE


_LONG = {"most_assignments": 2500, "effort": 0.3}
_DISTINCT_BOUNDS = without_repeats(BOUNDS)

ENTRIES = [
    Entry("int_times", binary(operator.mul)),
    Entry("int_div", binary(quotient_of)),
    Entry("int_div", long_binary(quotient_of), **_LONG),
    Entry("int_mod", binary(remainder_of), consistency=_domain_if_narrow),
    Entry("int_mod", long_binary(remainder_of), **_LONG),
    Entry("int_pow", binary(power_of)),
    Entry("int_pow", long_binary(power_of, (-2, 3)), **_LONG),
    Entry("int_pow_fixed", fixed_power),
    Entry("int_abs", absolute, consistency=_DISTINCT_BOUNDS),
    Entry("int_max", three, consistency=_DISTINCT_BOUNDS),
    Entry("int_min", three, consistency=_DISTINCT_BOUNDS),
    Entry("array_int_maximum", extremum, consistency=_DISTINCT_BOUNDS),
    Entry("array_int_minimum", extremum, consistency=_DISTINCT_BOUNDS),
]
