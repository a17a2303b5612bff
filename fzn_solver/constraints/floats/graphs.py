"""What the constraints `result = f(operands)` on floats share. Where f is undefined they are false.

The filters keep every real solution, but the meanings look at the doubles alone. Where f overflows,
or is so steep that no double comes within tolerance, the search can neither accept nor refute.
"""

from __future__ import annotations

from fzn_solver.constraints.definition import FVAR, Constraint
from fzn_solver.constraints.floats.linear import FLOAT_NE
from fzn_solver.constraints.floats.tolerance import Verdict, is_value
from fzn_solver.constraints.floats.variables import LESS, Floats, Row
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster


def graph(
    name: str,
    arity: int,
    meaning: Callable[..., Verdict],
    post: Callable[..., None],
    defined: Callable[..., int] | None = None,
) -> Constraint:
    """`defined` takes a poster and the operands, and gives a literal: f has a value there."""

    def negation(p: Poster, *xs: int) -> None:
        """Compute into a fresh variable, which must differ from the result."""
        *operands, result = xs
        floats = Floats.of(p)
        floats.register(p, list(xs), lambda *values: meaning(*values) is not True)
        if defined is not None:
            p = p.under(switch(p, defined(p, *operands)))
        value = floats.declare()
        p.unguarded().clause([p.guard, p.ge(value, 0)])
        p.unguarded().clause([p.guard, p.le(value, 0)])
        p.post(constraint, *operands, value)
        p.post(FLOAT_NE, value, result)

    constraint = Constraint(name, (FVAR,) * (arity + 1), meaning, post, negation)
    return constraint


def record(p: Poster, meaning: Callable[..., Verdict], *xs: int) -> None:
    """Have the search check its point against a constraint that is not linear."""
    Floats.of(p).register(p, list(xs), lambda *values: meaning(*values) is not False)


def record_function(p: Poster, function: Callable[..., float], *xs: int) -> None:
    """As `record`, where the last variable is that function of the others."""

    def accepts(*values: float) -> bool:
        return is_value(function, values[:-1], values[-1]) is not False

    Floats.of(p).register(p, list(xs), accepts, function)


def switch(p: Poster, lit: int) -> int:
    """A Boolean of its own for `lit`. The search decides Booleans, but not the bounds of floats."""
    if p.is_true(lit) or p.is_false(lit):
        return lit
    copy = p.new_lit()
    p.unguarded().same(copy, lit)
    return copy


def is_nonzero(p: Poster, x: int) -> int:
    """The rows tell the search that a rounding error is not enough."""
    sides = {-1.0: switch(p, p.ge(x, 1)), 1.0: switch(p, p.le(x, -1))}
    if not p.is_fixed(x):
        for a, side in sides.items():
            Floats.of(p).rows.append(Row({x & ~1: -a if x & 1 else a}, LESS, 0.0, side))
    return p.any_of(list(sides.values()))
