"""Comparisons, sums of two, and membership of a set.

The first two kinds are linear constraints, and have the strengths of linear.py. Membership of a
constant set cuts the domain at posting, or under a guard becomes a clause for each gap.
"""

from __future__ import annotations

from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.records import FALSE, NONE, Lit, Var

from fzn_solver.constraints.builtins.linear import LINEAR_EQ, LINEAR_LE, LINEAR_NE
from fzn_solver.constraints.definition import SET, SETVAR, VAR, Constraint, Span
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Member, Membership, Operand, constant
from fzn_solver.standard import TYPE_CHECKING, Any, operator

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.sets.variable import SetVar
    from fzn_solver.lp.relaxer import Members, Relaxer


def _as_linear(
    name: str, meaning: Callable[..., bool], linear: Any, coefficients: list[int], limit: int
) -> Constraint:
    """A constraint whose arguments are the variables of a linear one."""

    def adapted(function: Any) -> Callable[..., Any]:
        return lambda p, *xs: function(p, coefficients, list(xs), limit)

    def bounds(*spans: Span) -> None:
        if linear.bounds is not None:
            linear.bounds(coefficients, list(spans), limit)

    post, negation, literal = map(adapted, (linear.post, linear.negation, linear.literal))
    signature = (VAR,) * len(coefficients)
    return Constraint(
        name,
        signature,
        meaning,
        post,
        negation,
        literal,
        bounds,
        linear=lambda *xs: linear.linear(coefficients, list(xs), limit),
    )


INT_EQ = _as_linear("int_eq", operator.eq, LINEAR_EQ, [1, -1], 0)
INT_NE = _as_linear("int_ne", operator.ne, LINEAR_NE, [1, -1], 0)
INT_LE = _as_linear("int_le", operator.le, LINEAR_LE, [1, -1], 0)
INT_LT = _as_linear("int_lt", operator.lt, LINEAR_LE, [1, -1], -1)
INT_GE = _as_linear("int_ge", operator.ge, LINEAR_LE, [-1, 1], 0)
INT_GT = _as_linear("int_gt", operator.gt, LINEAR_LE, [-1, 1], -1)
INT_PLUS = _as_linear("int_plus", lambda x, y, z: x + y == z, LINEAR_EQ, [1, 1, -1], 0)
INT_MINUS = _as_linear("int_minus", lambda x, y, z: x - y == z, LINEAR_EQ, [1, -1, -1], 0)
INT_NEGATE = _as_linear("int_negate", lambda x, y: x == -y, LINEAR_EQ, [1, 1], 0)


def is_member(value: int, allowed: IntSet) -> bool:
    return value in allowed


def post_member(p: Poster, x: Var, allowed: IntSet) -> None:
    p.restrict(x, allowed)
    if p.is_guarded() and allowed.size() <= 64:
        # Bounds alone would not notice that every member has become a hole.
        p.clause([p.eq(x, value) for value in allowed])


def post_not_member(p: Poster, x: Var, excluded: IntSet) -> None:
    post_member(p, x, excluded.complement(p.lb(x), p.ub(x)))


def member_literal(p: Poster, x: Var, allowed: IntSet) -> Lit:
    parts = [(lo, hi) for lo, hi in allowed.ranges if lo <= p.ub(x) and hi >= p.lb(x)]
    if len(parts) != 1:
        return NONE if parts else FALSE
    lo, hi = parts[0]
    if lo <= p.lb(x):
        return p.le(x, hi)
    if hi >= p.ub(x):
        return p.ge(x, lo)
    return p.eq(x, lo) if lo == hi else NONE


def member_bounds(span: Span, allowed: IntSet) -> None:
    ranges = allowed.ranges or [(0, 0)]
    hull = Span.written(ranges[0][0], ranges[-1][1])
    span.supply(hull.lo, hull.hi)


SET_IN = Constraint(
    "set_in", (VAR, SET), is_member, post_member, post_not_member, member_literal, member_bounds
)


def post_in_set(p: Poster, x: Var, s: SetVar) -> None:
    if s.is_constant:
        post_member(p, x, s.universe)
    else:
        from fzn_solver.constraints.sets.membership import post_inside

        post_inside(p, x, s)


def post_not_in_set(p: Poster, x: Var, s: SetVar) -> None:
    if s.is_constant:
        post_not_member(p, x, s.universe)
    else:
        from fzn_solver.constraints.sets.membership import post_outside

        post_outside(p, x, s)


def relax_in_set(rows: Relaxer, x: Operand, s: Members, holds: bool = True) -> None:
    """A constant set gets its rows from the structure."""
    if isinstance(s, dict):
        for value, truth in (rows.cases(x) or {}).items():
            member = s.get(value, constant(0))
            rows.at_most([(1, truth), (-1 if holds else 1, member)], 0 if holds else 1)


def in_set_literal(p: Poster, x: Var, s: SetVar) -> Lit:
    if s.is_constant:
        return member_literal(p, x, s.universe)
    return s.lit(p.lb(x)) if p.is_fixed(x) else NONE


# `SET_IN` is for other constraints, whose sets are constants. FlatZinc's may be a variable.
_IN_SET_VARIABLE = SET_IN._replace(
    signature=(VAR, SETVAR),
    post=post_in_set,
    negation=post_not_in_set,
    literal=in_set_literal,
    structure=lambda x, s: [Membership(x, s) if isinstance(s, IntSet) else Member(x, s)],
    relax=relax_in_set,
    relax_negation=lambda rows, x, s: relax_in_set(rows, x, s, False),
    is_tight=True,
)

CONSTRAINTS = [
    *(INT_EQ, INT_NE, INT_LE, INT_LT, INT_GE, INT_GT),
    *(INT_PLUS, INT_MINUS, INT_NEGATE, _IN_SET_VARIABLE),
]
