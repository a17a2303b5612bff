"""m = max(xs), and with negated variables the minimum and the absolute value.

Rounding keeps the order, so the integer filter is exact on ordinals. Beside it, a Boolean for each
entry claims the maximum, which leaves linear constraints once the search has decided them.
"""

from __future__ import annotations

from fzn_solver.constraints.builtins.extremum import MAXIMUM
from fzn_solver.constraints.definition import FVAR, FVARS, Constraint, Type
from fzn_solver.constraints.floats.linear import FLOAT_LE, FLOAT_LT
from fzn_solver.constraints.floats.tolerance import Verdict, equal
from fzn_solver.constraints.floats.variables import Floats
from fzn_solver.standard import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.poster import Poster


def is_maximum(m: float, values: list[float]) -> Verdict:
    return bool(values) and equal(max(values), m)


def is_minimum(m: float, values: list[float]) -> Verdict:
    return bool(values) and equal(min(values), m)


def post_maximum(p: Poster, m: int, xs: list[int]) -> None:
    xs = list(dict.fromkeys(xs))
    for x in [m, *xs]:
        Floats.of(p).link(x)
    p.post(MAXIMUM, m, xs)
    for x, claim in zip(xs, _alternatives(p, len(xs)), strict=True):
        p.post(FLOAT_LE, x, m)
        p.under(claim).post(FLOAT_LE, m, x)


def post_not_maximum(p: Poster, m: int, xs: list[int]) -> None:
    """Either `m` is above them all, or one is above `m`."""
    is_above, *claims = _alternatives(p, len(xs) + 1)
    above = p.under(is_above)
    for x, claim in zip(xs, claims, strict=True):
        above.post(FLOAT_LT, x, m)
        p.under(claim).post(FLOAT_LT, m, x)


def _alternatives(p: Poster, count: int) -> list[int]:
    """Fresh literals of which at least one is true."""
    if count == 2:
        first = p.new_lit()
        return [first, first ^ 1]
    lits = [p.new_lit() for _ in range(count)]
    p.clause(lits)
    return lits


def _as_maximum(
    name: str,
    signature: tuple[Type, ...],
    meaning: Callable[..., Verdict],
    arrange: Callable[..., tuple[int, list[int]]],
) -> Constraint:
    def post(p: Poster, *arguments: Any) -> None:
        post_maximum(p, *arrange(*arguments))

    def negation(p: Poster, *arguments: Any) -> None:
        post_not_maximum(p, *arrange(*arguments))

    return Constraint(name, signature, meaning, post, negation)


CONSTRAINTS = [
    Constraint("array_float_maximum", (FVAR, FVARS), is_maximum, post_maximum, post_not_maximum),
    _as_maximum(
        "array_float_minimum", (FVAR, FVARS), is_minimum, lambda m, xs: (m ^ 1, [x ^ 1 for x in xs])
    ),
    _as_maximum(
        "float_max", (FVAR,) * 3, lambda x, y, m: equal(max(x, y), m), lambda x, y, m: (m, [x, y])
    ),
    _as_maximum(
        "float_min",
        (FVAR,) * 3,
        lambda x, y, m: equal(min(x, y), m),
        lambda x, y, m: (m ^ 1, [x ^ 1, y ^ 1]),
    ),
    _as_maximum(
        "float_abs", (FVAR,) * 2, lambda x, m: equal(abs(x), m), lambda x, m: (m, [x, x ^ 1])
    ),
]
