"""x div y and x mod y. The quotient is rounded towards zero, so the remainder has the sign of x.

Both post x = y * quotient + remainder, which is linear for a fixed divisor. That filters bounds,
in constant time. Small cases are tables, and so domain consistent.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.absolute import absolute_of
from fzn_solver.constraints.builtins.comparison import INT_LT, INT_PLUS
from fzn_solver.constraints.builtins.envelopes import product_planes, relax_by_values
from fzn_solver.constraints.builtins.functional import (
    Interval,
    auxiliary,
    ends,
    function,
    is_small,
    link_values,
    magnitude,
    span_of,
    tabulate,
)
from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE
from fzn_solver.constraints.builtins.times import TIMES, fits_a_sum
from fzn_solver.constraints.definition import SOME_INTEGER, VAR, Linear, Span
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model import structure
from fzn_solver.model.structure import Operand
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def _truncated(x: int, y: int) -> int:
    return x // y if (x < 0) == (y < 0) else -(-x // y)


def quotient_of(x: int, y: int) -> int | None:
    return _truncated(x, y) if y else None


def remainder_of(x: int, y: int) -> int | None:
    return x - y * _truncated(x, y) if y else None


def quotient_image(x: Span, y: Span) -> Interval:
    lo, hi = ends(y)
    divisors = [divisor for divisor in (lo, -1, 1, hi) if divisor and lo <= divisor <= hi]
    corners = [_truncated(end, divisor) for end in ends(x) for divisor in divisors] or [0]
    return min(corners), max(corners)


def remainder_image(x: Span, y: Span) -> Interval:
    lo, hi = ends(x)
    most = max(magnitude(y) - 1, 0)
    return max(min(lo, 0), -most), min(max(hi, 0), most)


def dividend_bounds(x: Span, y: Span, quotient: Span) -> None:
    most = magnitude(y) * (magnitude(quotient) + 1)
    x.supply(-most, most)


def _rest_pieces(x: object, weights: list[int], terms: list[object], y: int) -> list[list[Linear]]:
    """The sum is a remainder: smaller than y, and not of the other sign than x."""
    clauses = []
    for sign in (1, -1):
        rest = [sign * weight for weight in weights]
        clauses.append([Linear(rest, terms, "<=", abs(y) - 1)])
        clauses.append([Linear([-sign], [x], "<=", -1), Linear(rest, terms, "<=", 0)])
    return clauses


def quotient_pieces(x: object, y: object, quotient: object) -> list[list[Linear]] | None:
    return _rest_pieces(x, [1, -y], [x, quotient], y) if isinstance(y, int) else None


def remainder_pieces(x: object, y: object, remainder: object) -> list[list[Linear]] | None:
    if not isinstance(y, int):
        return None
    multiple = Linear([1, -1, -y], [x, remainder, SOME_INTEGER], "=", 0)
    return [[multiple], *_rest_pieces(x, [1], [remainder], y)]


def relax_quotient(rows: Relaxer, x: Operand, y: Operand, quotient: Operand) -> None:
    if relax_by_values(rows, quotient_of, x, y, quotient):
        return
    lo, hi = rows.range(x)
    if not y[0]:
        rows.at_most([(1, x), (-y[2], quotient)], abs(y[2]) - 1 if hi > 0 else 0)
        rows.at_most([(-1, x), (y[2], quotient)], abs(y[2]) - 1 if lo < 0 else 0)
    elif lo >= 0 and rows.range(y)[0] >= 0:  # y * quotient <= x < y * quotient + y
        for sign, plane, limit in product_planes(rows, y, quotient):
            rest = [(-1, x)] if sign > 0 else [(1, x), (-1, y)]
            rows.at_most([*plane, *rest], limit - (sign < 0))


def relax_remainder(rows: Relaxer, x: Operand, y: Operand, remainder: Operand) -> None:
    if relax_by_values(rows, remainder_of, x, y, remainder):
        return
    lo, hi = rows.range(x)
    if y[2] and not y[0]:  # the multiple of y rises with x
        rows.at_most([(1, x), (-1, remainder)], y[2] * _truncated(hi, y[2]))
        rows.at_most([(-1, x), (1, remainder)], -y[2] * _truncated(lo, y[2]))
    elif lo >= 0 and rows.range(y)[0] >= 0:
        rows.at_most([(1, remainder), (-1, x)], 0)
        rows.at_most([(1, remainder), (-1, y)], -1)


def is_divisible(p: Poster, x: int, y: int) -> int:
    return p.eq(y, 0) ^ 1


def post_quotient(p: Poster, x: int, y: int, quotient: int) -> None:
    p.clause([is_divisible(p, x, y)])
    p.bound(quotient, *quotient_image(span_of(p, x), span_of(p, y)))
    if p.is_fixed(x) and is_small(p, [y]):
        tabulate(p, quotient_of, [x, y], quotient)
    elif fits_a_sum(p, y, quotient):
        _post_fixed_divisor(p, x, abs(p.lb(y)), quotient ^ (p.lb(y) < 0))
        link_values(p, quotient_of, [x, y], quotient)
    else:
        remainder = auxiliary(p, *remainder_image(span_of(p, x), span_of(p, y)))
        _post_division(p, x, y, quotient, remainder)


def _post_fixed_divisor(p: Poster, x: int, divisor: int, quotient: int) -> None:
    """x - divisor * quotient is less than the divisor, and not positive unless x is."""
    for sign in range(2):
        terms = [x ^ sign, quotient ^ sign]
        if p.ub(x ^ sign) > 0:
            p.post(LINEAR_LE, [1, -divisor], terms, divisor - 1)
        p.under(p.le(x ^ sign, 0)).post(LINEAR_LE, [1, -divisor], terms, 0)


def post_remainder(p: Poster, x: int, y: int, remainder: int) -> None:
    if is_small(p, [x, y]):
        tabulate(p, remainder_of, [x, y], remainder)
        return
    p.clause([is_divisible(p, x, y)])
    p.bound(remainder, *remainder_image(span_of(p, x), span_of(p, y)))
    quotient = auxiliary(p, *quotient_image(span_of(p, x), span_of(p, y)))
    _post_division(p, x, y, quotient, remainder)


def _post_division(p: Poster, x: int, y: int, quotient: int, remainder: int) -> None:
    size = absolute_of(p, y)
    for sign in range(2):
        p.clause([p.ge(x ^ sign, 1), p.le(remainder ^ sign, 0)])
        p.post(INT_LT, remainder ^ sign, size)
    if fits_a_sum(p, y, quotient):
        p.post(LINEAR_EQ, [p.lb(y), 1, -1], [quotient, remainder, x], 0)
    else:
        multiple = auxiliary(p, min(p.lb(x), 0), max(p.ub(x), 0))
        p.post(TIMES, y, quotient, multiple)
        p.post(INT_PLUS, multiple, remainder, x)


_THREE = (VAR, VAR, VAR)
QUOTIENT = function(
    "int_div",
    _THREE,
    quotient_of,
    post_quotient,
    quotient_image,
    defined=is_divisible,
    operand_bounds=dividend_bounds,
    pieces=quotient_pieces,
    relax=relax_quotient,
    structure=lambda x, y, z: [structure.Quotient(z, x, y)],
)
REMAINDER = function(
    "int_mod",
    _THREE,
    remainder_of,
    post_remainder,
    remainder_image,
    defined=is_divisible,
    pieces=remainder_pieces,
    relax=relax_remainder,
    structure=lambda x, y, z: [structure.Remainder(z, x, y)],
)

CONSTRAINTS = [QUOTIENT, REMAINDER]
