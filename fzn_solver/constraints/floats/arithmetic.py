"""Products, quotients and powers of floats. The filters are in `products.py`.

A negative base has only integer powers, and zero has no negative ones; 0 ** 0 is 1.
"""

from __future__ import annotations

import math
from operator import mul

from fzn_solver.constraints.definition import FVAR, Constraint
from fzn_solver.constraints.floats.graphs import graph, is_nonzero, record, record_function, switch
from fzn_solver.constraints.floats.linear import FLOAT_EQ, FLOAT_LIN_EQ
from fzn_solver.constraints.floats.products import Power, Product, Wholeness
from fzn_solver.constraints.floats.shapes import EXPONENTIAL, POWER, PRODUCT, Shape
from fzn_solver.constraints.floats.tolerance import Verdict, is_value
from fzn_solver.constraints.floats.unary import SQUARE
from fzn_solver.constraints.floats.variables import Floats, ordinal, real
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_FEW_VALUES = 32
_LEAST_RATE = 0.02  # nearer to 1, the rounding of a base changes its logarithm too much


def _quotient(x: float, y: float) -> float:
    return x / y if y else math.nan


def _power(x: float, y: float) -> float:
    try:
        return math.pow(x, y)
    except (ValueError, OverflowError):
        return math.nan


def is_product(x: float, y: float, z: float) -> Verdict:
    return is_value(mul, (x, y), z)


def is_quotient(x: float, y: float, z: float) -> Verdict:
    return is_value(_quotient, (x, y), z)


def is_power(x: float, y: float, z: float) -> Verdict:
    return is_value(_power, (x, y), z)


def post_times(p: Poster, x: int, y: int, z: int) -> None:
    floats = Floats.of(p)
    for factor, other in ((x, y), (y, x)):
        lo, hi = floats.bounds(factor)
        if lo == hi:
            p.post(FLOAT_LIN_EQ, [lo, -1.0], [other, z], 0.0)
            return
    if x & ~1 == y & ~1:
        SQUARE.post(p, x, z ^ x ^ y)
        return

    def settle() -> bool:
        if not (_post_cases(p, _cases(p, x), y, z) or _post_cases(p, _cases(p, y), x, z)):
            record_function(p, mul, x, y, z)
        return True

    _add_product(p, x, y, z)
    floats.describe(p, Shape(PRODUCT), x, y, z)
    p.postpone(settle)


def post_division(p: Poster, x: int, y: int, z: int) -> None:
    def settle() -> bool:
        cases = [(lit, 1 / value) for lit, value in _cases(p, y) if value]
        if not _post_cases(p, cases, x, z):
            record_function(p, _quotient, x, y, z)
        return True

    _add_product(p, z, y, x)
    floats = Floats.of(p)
    if p.is_fixed(x) and p.lb(x):
        floats.describe(p, Shape(POWER, -1, real(p.lb(x))), y, z)
    else:
        floats.describe(p, Shape(PRODUCT), z, y, x)
    p.clause([is_nonzero(p, y)])
    if x & ~1 == y & ~1:
        p.post(FLOAT_EQ, z ^ x ^ y, Floats.of(p).constant(1.0))
    p.postpone(settle)


def _add_product(p: Poster, x: int, y: int, z: int) -> None:
    for each in (x, y, z):
        Floats.of(p).link(each)
    p.add(Product(x, y, z))


def _post_cases(p: Poster, cases: list[tuple[int, float]], x: int, z: int) -> bool:
    """Under each literal, z is a multiple of x. False if that would not help the search."""
    if not cases or x & ~1 in Floats.of(p).shadows or any(math.isinf(a) for _, a in cases):
        return False
    for lit, factor in cases:
        p.under(lit).post(FLOAT_LIN_EQ, [factor, -1.0], [x, z], 0.0)
    return True


def _cases(p: Poster, x: int) -> list[tuple[int, float]]:
    """Each value of a float after its literal, if it has few once the whole model is posted."""
    shadow = Floats.of(p).shadows.get(x & ~1)
    source = x if shadow is None else shadow.integer ^ (x & 1)
    if p.size(source) > _FEW_VALUES or (shadow is None and not p.is_encoded(x)):
        return []
    return [
        (p.eq(source, value), real(value) if shadow is None else value / shadow.divisor)
        for value in p.values(source)
    ]


def has_quotient(p: Poster, x: int, y: int) -> int:
    return is_nonzero(p, y)


def post_power(p: Poster, x: int, y: int, z: int) -> None:
    floats = Floats.of(p)
    if p.lb(y) == p.ub(y) == ordinal(2.0):
        post_times(p, x, x, z)
        return
    record_function(p, _power, x, y, z)
    p.clause([has_power(p, x, y)])
    if p.is_fixed(y):
        floats.describe(p, Shape(POWER, real(p.lb(y))), x, z)
    elif p.is_fixed(x) and p.lb(x) > 0 and abs(rate := math.log(real(p.lb(x)))) > _LEAST_RATE:
        floats.describe(p, Shape(EXPONENTIAL, inner=rate), y, z)
    shadow = floats.shadows.get(x & ~1)
    is_integer = shadow is not None and shadow.is_exact
    p.add(Power(x, y, z, floats.bounds(x), is_integer))


def has_power(p: Poster, x: int, y: int) -> int:
    finite = p.ge(y, 0) if p.lb(y) >= 0 else p.any_of([switch(p, p.ge(y, 0)), is_nonzero(p, x)])
    if p.lb(x) >= 0:
        return finite
    return p.all_of([finite, p.any_of([switch(p, p.ge(x, 0)), p.reify(_WHOLE, y)])])


def _post_wholeness(p: Poster, x: int, is_whole: bool) -> None:
    if p.is_fixed(x):
        if real(p.lb(x)).is_integer() != is_whole:
            p.fail()
    else:
        record(p, lambda value: value.is_integer() == is_whole, x)
        p.add(Wholeness(x, is_whole))


_WHOLE = Constraint(
    "whole exponent",
    (FVAR,),
    float.is_integer,
    lambda p, x: _post_wholeness(p, x, True),
    lambda p, x: _post_wholeness(p, x, False),
)

CONSTRAINTS = [
    graph("float_times", 2, is_product, post_times),
    graph("float_div", 2, is_quotient, post_division, has_quotient),
    graph("float_pow", 2, is_power, post_power, has_power),
]
