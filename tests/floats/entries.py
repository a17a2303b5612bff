"""Each float constraint: what it means over the reals, and how to draw arguments for it."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from operator import add, mul
from typing import NamedTuple

import mpmath

from floats.exact import all_of, any_of, at_most, different, equal, less, precisely
from floats.planting import evaluated
from fzn_solver.model.items import FloatSet

_FARTHEST = Fraction(1e300)  # of a breakpoint


class Entry(NamedTuple):
    name: str
    standing: Callable  # from exact arguments to a `Standing`
    generate: Callable  # from a `Planting` to the arguments, often on the border
    # From the arguments to the place of one number, and the value that puts it on the border.
    border: Callable

    def __str__(self):
        return self.name


def _nudged(draw, value):
    return (
        value if draw.chance(0.55) else value + draw.number() * draw.choice((1, Fraction(1, 999)))
    )


def function(name, evaluate, operands, result_at=-1):
    def split(arguments):
        rest = list(arguments)
        return rest.pop(result_at), rest

    def standing(*arguments):
        result, rest = split(arguments)
        return equal(evaluate(*rest), result)

    def generate(draw):
        rest = operands(draw)
        value = evaluate(*evaluated(rest))
        result = draw.around(draw.number() if value is None else _nudged(draw, value))
        return [*rest, result] if result_at else [result, *rest]

    def border(*arguments):
        return (result_at,), evaluate(*split(arguments)[1])

    return Entry(name, standing, generate, border)


def comparison(name, relation):
    def generate(draw):
        x = draw.operand()
        return [x, draw.operand() if draw.chance(0.3) else draw.around(_nudged(draw, evaluated(x)))]

    return Entry(name, relation, generate, lambda x, y: ((1,), x))


def linear(name, relation):
    def standing(coefficients, xs, limit):
        terms = list(map(mul, coefficients, xs))
        return relation(sum(terms), limit, *terms)

    def border(coefficients, xs, limit):
        if not xs or not coefficients[-1]:
            return (), None
        return (1, -1), (limit - sum(map(mul, coefficients, xs[:-1]))) / coefficients[-1]

    def generate(draw):
        xs, limit = draw.operands(0, 3), draw.double()
        coefficients = [draw.double() for _ in range(len(xs) + 1)]
        _, last = border(coefficients, [*evaluated(xs), 0], limit)
        return [coefficients, [*xs, draw.around(_nudged(draw, last or 0))], limit]

    return Entry(name, standing, generate, border)


def membership(name, ranges_of, from_ends, most):
    def standing(x, *rest):
        ranges = [(Fraction(lo), Fraction(hi)) for lo, hi in ranges_of(*rest) if lo <= hi]
        return any_of([all_of([at_most(lo, x), at_most(x, hi)]) for lo, hi in ranges])

    def generate(draw):
        ends = [draw.double() for _ in range(2 * draw.randint(most == 1, most))]
        x = draw.around(_nudged(draw, draw.choice(ends or [Fraction(0)])))
        return [x, *from_ends(ends)]

    return Entry(name, standing, generate, lambda *arguments: ((), None))


def rounding(name, rounded, standing):
    def generate(draw):
        x = draw.around(Fraction(draw.randint(-12, 12), draw.choice((1, 2, 2, 3))))
        return [x, draw.integer(rounded(evaluated(x)) + draw.choice((0, 0, 1, -1)))]

    return Entry(name, standing, generate, lambda *arguments: ((), None))


def _nearest(x):
    return math.floor(abs(x) + Fraction(1, 2)) * (-1 if x < 0 else 1)


def _is_nearest(x, n):
    half = Fraction(1, 2)
    above, below = (at_most if n > 0 else less), (at_most if n < 0 else less)
    return all_of([above(n - half, x), below(x, n + half)])


def _pairs(ends):
    return list(zip(ends[::2], ends[1::2], strict=True))


def _float_set(ends):
    """FlatZinc can write one range, or single values."""
    ends = sorted(map(float, ends))
    return [FloatSet(tuple(_pairs(ends[:2])))]


def _entry(index, first, array):
    return array[index - first] if 0 <= index - first < len(array) else None


def _cell(row, column, top, left, width, array):
    line = _entry(row, top, [array[at : at + width] for at in range(0, len(array), width)])
    return None if line is None else _entry(column, left, line)


def _elements(kind, member, names):
    def vector(draw, first):
        array = [member(draw) for _ in range(draw.randint(0, 4))]
        return [draw.integer(first + draw.randint(0, len(array))), first, array]

    def matrix(draw):
        top, left, height, width = (draw.randint(1, 3) for _ in range(4))
        row, column = top + draw.randint(0, height), left + draw.randrange(width)
        array = [member(draw) for _ in range(height * width)]
        return [draw.integer(row), draw.integer(column), top, left, width, array]

    return [
        function(
            f"pysolver_{kind}_element", _entry, lambda draw: vector(draw, draw.randint(-2, 2))
        ),
        function(f"pysolver_{kind}_element2d", _cell, matrix),
        *[
            function(
                name, lambda index, xs: _entry(index, 1, xs), lambda draw: vector(draw, 1)[::2]
            )
            for name in names
        ],
    ]


def piecewise(name, ends_of, draw_arrays):
    """`ends_of` gives the two ends of each segment."""

    def on_segment(x, y, start, end):
        (left, first), (right, last) = start, end
        run, rise = right - left, last - first
        sides = [at_most(min(left, right), x), at_most(x, max(left, right))]
        sides += [at_most(min(first, last), y), at_most(y, max(first, last))]
        if run and rise:
            terms = [rise * left, rise * right, run * first, run * last]
            sides.append(equal(rise * (x - left), run * (y - first), *terms))
        return all_of(sides)

    def standing(x, y, *arrays):
        return any_of([on_segment(x, y, *ends) for ends in ends_of(*arrays)])

    def generate(draw):
        pool = [max(-_FARTHEST, min(draw.double(), _FARTHEST)) for _ in range(5)]
        arrays = draw_arrays(partial(draw.choices, pool, k=draw.choice((0, 1, 2, 2, 3, 3, 4, 5))))
        ends = draw.choice(ends_of(*arrays) or [((0, 0), (1, 1))])
        share = draw.choice((0, 1, Fraction(1, 2), Fraction(draw.randint(-1, 8), 7)))
        across, up = (start + share * (end - start) for start, end in zip(*ends, strict=True))
        x = draw.operand() if draw.chance(0.15) else draw.around(across)
        return [x, x if draw.chance(0.1) else draw.around(_nudged(draw, up)), *arrays]

    def border(x, y, *arrays):
        heights = [
            first + (last - first) * (x - left) / (right - left)
            for (left, first), (right, last) in ends_of(*arrays)
            if left != right and min(left, right) <= x <= max(left, right)
        ]
        return (1,), min(heights, key=lambda height: abs(height - y), default=None)

    return Entry(name, standing, generate, border)


def _between_knots(xs, ys):
    knots = list(zip(xs, ys, strict=True))
    return list(pairwise(knots)) or [(knot, knot) for knot in knots]


def _over_intervals(*arrays):
    return [
        ((left, first), (right, first if left == right else last))
        for left, right, first, last in zip(*arrays, strict=True)
    ]


def _intervals(numbers):
    one, other = numbers(), numbers()
    return [list(map(min, one, other)), list(map(max, one, other)), numbers(), numbers()]


def _one(draw):
    return draw.operands(1, 1)


def _two(draw):
    return draw.operands(2, 2)


def _several(draw):
    return [draw.operands(0, 4)]


def _base_and_exponent(draw):
    return [
        draw.operand(),
        draw.operand() if draw.chance(0.5) else draw.around(draw.randint(-3, 4)),
    ]


def _power(x, y):
    if x < 0:
        return None if y.denominator > 1 else _power(-x, y) * (-1 if y % 2 else 1)
    return precisely(mpmath.power)(x, y)


_RELATIONS = {"eq": equal, "ne": different, "le": at_most, "lt": less}
_CURVES = "sqrt exp ln log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split()

ENTRIES = [
    *[comparison(f"float_{name}", relation) for name, relation in _RELATIONS.items()],
    *[linear(f"float_lin_{name}", relation) for name, relation in _RELATIONS.items()],
    *[function(f"float_{name}", precisely(getattr(mpmath, name)), _one) for name in _CURVES],
    function("float_log2", precisely(lambda x: mpmath.log(x, 2)), _one),
    function("int2float", Fraction, lambda draw: [draw.integer(draw.randint(-5, 5))]),
    function("float_plus", add, _two),
    function("float_times", mul, _two),
    function("float_div", lambda x, y: x / y if y else None, _two),
    function("float_pow", _power, _base_and_exponent),
    function("float_abs", abs, _one),
    function("float_min", min, _two),
    function("float_max", max, _two),
    function("array_float_minimum", lambda xs: min(xs, default=None), _several, result_at=0),
    function("array_float_maximum", lambda xs: max(xs, default=None), _several, result_at=0),
    *_elements("float", lambda draw: draw.double(), ["array_float_element"]),
    *_elements(
        "var_float",
        lambda draw: draw.operand(),
        ["array_var_float_element", "array_var_float_element_nonshifted"],
    ),
    membership("float_in", lambda lo, hi: [(lo, hi)], lambda ends: ends, 1),
    membership("float_dom", _pairs, lambda ends: [ends], 3),
    membership("float_set_in", lambda members: members.ranges, _float_set, 1),
    piecewise("fzn_piecewise_linear", _between_knots, lambda numbers: [numbers(), numbers()]),
    piecewise("fzn_piecewise_linear_non_continuous", _over_intervals, _intervals),
    rounding("float_floor", math.floor, lambda x, n: all_of([at_most(n, x), less(x, n + 1)])),
    rounding("float_ceil", math.ceil, lambda x, n: all_of([less(n - 1, x), at_most(x, n)])),
    rounding("float_round", _nearest, _is_nearest),
]
BY_NAME = {entry.name: entry for entry in ENTRIES}
