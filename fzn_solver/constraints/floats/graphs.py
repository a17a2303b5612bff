"""What the constraints `result = f(operands)` on floats share. Where f is undefined they are false.

A double stands for the reals around it, and where f is steep those have very different values. So
a result also counts as near when f takes it a few doubles away from the operands.
"""

from __future__ import annotations

from itertools import product
from math import copysign, inf
from typing import TYPE_CHECKING

from fzn_solver.constraints.definition import FVAR, Constraint
from fzn_solver.constraints.floats.linear import FLOAT_NE
from fzn_solver.constraints.floats.tolerance import Verdict, at_most, equal
from fzn_solver.constraints.floats.variables import LAST_ORDINAL, Floats, ordinal, real

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster

NEARBY = 16  # doubles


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


def switch(p: Poster, lit: int) -> int:
    """A Boolean of its own for `lit`. The search decides Booleans, but not the bounds of floats."""
    if p.is_true(lit) or p.is_false(lit):
        return lit
    copy = p.new_lit()
    p.unguarded().same(copy, lit)
    return copy


def is_nonzero(p: Poster, x: int) -> int:
    return p.any_of([switch(p, p.ge(x, 1)), switch(p, p.le(x, -1))])


def compare(evaluate: Callable[..., float], operands: list[float], result: float) -> Verdict:
    """Is `result` the value at `operands`? `evaluate` gives the limit at a pole or at infinity."""
    verdict = equal(evaluate(*operands), result)
    if verdict is not False:
        return verdict
    values = [evaluate(*corner) for corner in product(*map(around, operands))]
    lo, hi = real(ordinal(min(values))), real(ordinal(max(values)))
    return False if False in (at_most(lo, result), at_most(result, hi)) else None


def around(value: float) -> tuple[float, float]:
    """The ends of a short run of doubles of one sign."""
    size = ordinal(abs(value))
    if not size:
        return 0.0, 0.0
    outer = inf if size + NEARBY > LAST_ORDINAL else real(size + NEARBY)
    return copysign(real(max(size - NEARBY, 0)), value), copysign(outer, value)
