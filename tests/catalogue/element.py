"""Element, over constants and variables, in one and two dimensions."""

from harness import BOUNDS, DOMAIN, NONE, WIDEST, Entry, values_of, without_repeats
from harness.problem import variables_in


def integers(draw, count):
    return draw.integers(count, -1, 4, WIDEST), draw.var(-1, 4, 6, WIDEST)


def variables(draw, count):
    open_count = min(count, 4)
    xs = draw.vars(open_count, -1, 4, 4, WIDEST) + draw.integers(count - open_count, -1, 4, WIDEST)
    draw.shuffle(xs)
    return xs, draw.var(-1, 4, 5, WIDEST)


def truths(draw, count):
    return [draw.boolean() for _ in range(count)], draw.lit()


def literals(draw, count):
    return draw.lits(count), draw.lit()


def _index(draw, first, count, size=6):
    if first == 1 and draw.chance(0.2):
        return draw.var(-1, 4, 4, WIDEST)  # may also be in the array
    return draw.var(first - 1, first + count, size)


def _first(draw):
    return draw.choice((0, 1, -3, 5, WIDEST - 8, 1 - WIDEST))


def from_one(contents):
    def generate(draw):
        count = draw.length(4)
        return _index(draw, 1, count), *contents(draw, count)

    return generate


def vector(contents):
    def generate(draw):
        first, count = _first(draw), draw.length(4)
        return _index(draw, first, count), first, *contents(draw, count)

    return generate


def matrix(contents, height=2, width=3):
    def generate(draw):
        top, left = _first(draw), _first(draw)
        rows, columns = draw.length(height), draw.length(width)
        indices = _index(draw, top, rows, height + 2), _index(draw, left, columns, width + 1)
        return *indices, top, left, columns, *contents(draw, rows * columns)

    return generate


def long_literals(draw):
    lits = draw.lits(4)
    return draw.new_var(range(41)), [draw.choice(lits) for _ in range(40)], draw.lit()


def _if_independent(level):
    """Literals may be comparisons of one variable, or negations of each other."""

    def claimed(*arguments):
        return level if all(x.is_visible for x in variables_in(arguments)) else NONE

    return without_repeats(claimed)


def _if_narrow(level):
    """A long gap in the result is not made of holes."""

    def claimed(*arguments):
        values = values_of(arguments[-1])
        return level if values[-1] - values[0] < 16 else NONE

    return claimed


_DOMAIN = _if_narrow(_if_independent(DOMAIN))
_CONTENTS = {
    "int": (integers, _DOMAIN),
    "bool": (truths, _DOMAIN),
    "var_int": (variables, without_repeats(BOUNDS)),
    "var_bool": (literals, _DOMAIN),
}

ENTRIES = [
    *[
        Entry(name.format(kind), shape(contents), consistency=level, effort=effort)
        for kind, (contents, level) in _CONTENTS.items()
        for name, shape, effort in [
            ("array_{}_element", from_one, 1),
            ("pysolver_{}_element", vector, 0.5),
            ("pysolver_{}_element2d", matrix, 0.5),
        ]
    ],
    Entry("array_var_int_element", from_one(variables), "domain", _DOMAIN),
    Entry("pysolver_int_element2d", matrix(integers, 4, 5), "bounds", without_repeats(BOUNDS)),
    Entry("array_var_bool_element", long_literals, effort=0.3),
    Entry("array_var_int_element_nonshifted", from_one(variables), effort=0.2),
    Entry("array_var_bool_element_nonshifted", from_one(literals), effort=0.2),
]
