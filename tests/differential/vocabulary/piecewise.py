"""Piecewise linear relations between integers that pass for floats."""

from itertools import pairwise

from differential.vocabulary.entries import Open, predicate


def is_on_segment(x, y, left, right, first, last):
    is_within = (x - left) * (x - right) <= 0 and (y - first) * (y - last) <= 0
    return is_within and (x - left) * (last - first) == (y - first) * (right - left)


def is_between_knots(x, y, knots):
    return any(
        is_on_segment(x, y, left, right, first, last)
        for (left, first), (right, last) in pairwise(knots * 2 if len(knots) == 1 else knots)
    )


def is_over_interval(x, y, intervals):
    return any(
        is_on_segment(x, y, min(a, b), max(a, b), first, first if a == b else last)
        for a, b, first, last in intervals
    )


def _draw(width):
    def draw(d):
        low, high = d.pool[0] - 1, d.pool[-1] + 1
        rows = tuple(tuple(d.numbers(width, low, high)) for _ in range(d.randint(1, 4)))
        return Open(d.choice(d.pool)), Open(d.choice(d.pool)), rows

    return draw


def _call(*columns):
    """In tenths, which doubles do not hold exactly. The variables are named first,
    since MiniZinc 2.6.4 forgets that the operand of a product may be undefined."""
    arrays = ", ".join([f"[{each} / 10.0 | k in index_set_1of2({{2}})]" for each in columns])
    ends = "array [1..2] of var int: uv = [{0}, {1}]"
    return f"(let {{{{ {ends} }}}} in piecewise_linear(0.1 * uv[1], 0.1 * uv[2], {arrays}))"


predicate(
    "piecewise_linear",
    _draw(2),
    is_between_knots,
    "ours rigid",
    call=_call("{2}[k, 1]", "{2}[k, 2]"),
)
predicate(
    "piecewise_linear_non_continuous",
    _draw(4),
    is_over_interval,
    "ours rigid",
    call=_call("min({2}[k, 1], {2}[k, 2])", "max({2}[k, 1], {2}[k, 2])", "{2}[k, 3]", "{2}[k, 4]"),
)
