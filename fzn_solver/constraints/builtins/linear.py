"""The linear builtins: sum(a[i] * x[i]) is at most, equal to, or different from a limit."""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.builtins.sums import Sum
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import FALSE, NONE, TRUE, Lit, Var

from fzn_solver.constraints.builtins.equation import post_disequation, post_equation
from fzn_solver.constraints.builtins.inequality import post_inequality
from fzn_solver.constraints.builtins.partial_sums import LONG_SUM, post_in_parts
from fzn_solver.constraints.definition import (
    INT,
    INTS,
    LITS,
    VAR,
    VARS,
    ArgumentError,
    Constraint,
    Linear,
    Span,
)
from fzn_solver.standard import Any


@cython.cfunc
def _dot(coefficients: list[int], values: list[int]) -> int:
    total: int = 0
    for at in range(len(values)):
        if values[at]:
            total += coefficients[at] * values[at]
    return total


def is_at_most(coefficients: list[int], values: list[int], limit: int) -> bool:
    return _dot(coefficients, values) <= limit


def is_equal(coefficients: list[int], values: list[int], limit: int) -> bool:
    return _dot(coefficients, values) == limit


def is_different(coefficients: list[int], values: list[int], limit: int) -> bool:
    return _dot(coefficients, values) != limit


def post_at_most(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> None:
    post_inequality(p, Sum(p.d, coefficients, xs, limit))


def post_above(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> None:
    total = Sum(p.d, coefficients, xs, limit)
    total.negate()
    total.limit -= 1
    post_inequality(p, total)


def post_equal(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> None:
    if len(xs) <= LONG_SUM or not post_in_parts(p, LINEAR_EQ, coefficients, xs, limit):
        post_equation(p, Sum(p.d, coefficients, xs, limit))


def post_different(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> None:
    post_disequation(p, Sum(p.d, coefficients, xs, limit))


@cython.cfunc
def _is_unary(p: Poster, xs: list[Var]) -> cython.bint:
    count = 0
    for x in xs:
        count += not p.d.is_fixed(x)
    return count <= 1


def at_most_literal(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> Lit:
    if not _is_unary(p, xs):
        return NONE
    total = Sum(p.d, coefficients, xs, limit)
    if total.terms.empty():
        return TRUE if total.limit >= 0 else FALSE
    return p.le(total.terms[0].var, total.limit)


def equal_literal(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> Lit:
    if not _is_unary(p, xs):
        return NONE
    total = Sum(p.d, coefficients, xs, limit)
    if total.terms.empty():
        return TRUE if total.limit == 0 else FALSE
    return p.eq(total.terms[0].var, total.limit) if total.is_exact else FALSE


def different_literal(p: Poster, coefficients: list[int], xs: list[Var], limit: int) -> Lit:
    lit: Lit = equal_literal(p, coefficients, xs, limit)
    return NONE if lit == NONE else lit ^ 1


def at_most_bounds(coefficients: list[int], spans: list[Span], limit: int) -> None:
    terms = [(a, span) for a, span in zip(coefficients, spans, strict=False) if a]
    ends = [span.lo if a > 0 else span.hi for a, span in terms]
    least = [None if end is None else a * end for (a, _), end in zip(terms, ends, strict=True)]
    unknown = least.count(None)
    room = limit - sum([product for product in least if product is not None])
    for (a, span), product in zip(terms, least, strict=True):
        if unknown == (product is None):
            most = (room + (product or 0)) // abs(a)
            span.supply(None if a > 0 else -most, most if a > 0 else None)


def equal_bounds(coefficients: list[int], spans: list[Span], limit: int) -> None:
    at_most_bounds(coefficients, spans, limit)
    at_most_bounds([-a for a in coefficients], spans, -limit)


_LINEAR = (INTS, VARS, INT)
LINEAR_LE = Constraint(
    "int_lin_le",
    _LINEAR,
    is_at_most,
    post_at_most,
    post_above,
    at_most_literal,
    at_most_bounds,
    linear=lambda a, xs, limit: Linear(a, xs, "<=", limit),
)
LINEAR_EQ = Constraint(
    "int_lin_eq",
    _LINEAR,
    is_equal,
    post_equal,
    post_different,
    equal_literal,
    equal_bounds,
    linear=lambda a, xs, limit: Linear(a, xs, "=", limit),
)
LINEAR_NE = Constraint(
    "int_lin_ne",
    _LINEAR,
    is_different,
    post_different,
    post_equal,
    different_literal,
    linear=lambda a, xs, limit: Linear(a, xs, "!=", limit),
)


def _with_limit(
    p: Poster, coefficients: list[int], lits: list[Lit], limit: Var
) -> tuple[list[int], list[Var], int]:
    if len(coefficients) != len(lits):
        raise ArgumentError(f"there are {len(coefficients)} coefficients, but {len(lits)} terms")
    return [*coefficients, -1], [p.as_var(lit) for lit in lits] + [limit], 0


def _over_booleans(name: str, linear: Constraint) -> Constraint:
    """The limit is a variable here, and becomes the last term."""

    def post(p: Poster, coefficients: list[int], lits: list[Lit], limit: Var) -> None:
        p.post(linear, *_with_limit(p, coefficients, lits, limit))

    def negation(p: Poster, coefficients: list[int], lits: list[Lit], limit: Var) -> None:
        p.post_negation(linear, *_with_limit(p, coefficients, lits, limit))

    def bounds(coefficients: list[int], lits: list[Span], limit: Span) -> None:
        if linear.bounds is not None:
            linear.bounds([*coefficients, -1], [*lits, limit], 0)

    def as_linear(coefficients: list[int], lits: list[Any], limit: Any) -> Linear:
        assert linear.linear is not None
        return linear.linear([*coefficients, -1], [*lits, limit], 0)

    signature = (INTS, LITS, VAR)
    return Constraint(
        name, signature, linear.meaning, post, negation, bounds=bounds, linear=as_linear
    )


CONSTRAINTS = [
    LINEAR_LE,
    LINEAR_EQ,
    LINEAR_NE,
    _over_booleans("bool_lin_le", LINEAR_LE),
    _over_booleans("bool_lin_eq", LINEAR_EQ),
    _over_booleans("bool_lin_ne", LINEAR_NE),
]
