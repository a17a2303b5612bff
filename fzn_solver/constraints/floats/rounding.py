"""n is x rounded down, up, or to the nearest integer with halves away from zero.

Each is a pair of linear constraints on the excess x - n.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from fzn_solver.constraints.definition import FVAR, VAR, Constraint
from fzn_solver.constraints.floats.graphs import switch
from fzn_solver.constraints.floats.linear import FLOAT_LIN_LE, FLOAT_LIN_LT, INT2FLOAT
from fzn_solver.constraints.floats.tolerance import Verdict, at_most, less
from fzn_solver.constraints.floats.variables import Floats

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


class Side(NamedTuple):
    """sign * (x - n) is below `limit`, or may reach it."""

    sign: int
    limit: float
    is_closed: bool | None  # None: only where n has the other sign

    def holds(self, x: float, n: int) -> Verdict:
        is_closed = self.sign * n < 0 if self.is_closed is None else self.is_closed
        return (at_most if is_closed else less)(self.sign * (x - n), self.limit, abs(x))

    def post(self, p: Poster, x: int, n: int, rounded: int, holds: bool) -> None:
        if self.is_closed is None:
            closed = switch(p, p.le(n ^ (self.sign < 0), -1))
        else:
            closed = p.any_of([]) ^ self.is_closed
        arguments = ([float(self.sign), float(-self.sign)], [x, rounded], self.limit)
        for lit, order in ((closed, FLOAT_LIN_LE), (closed ^ 1, FLOAT_LIN_LT)):
            (p.under(lit).post if holds else p.under(lit).post_negation)(order, *arguments)


def _as_float(p: Poster, n: int) -> int:
    rounded = Floats.of(p).declare()
    p.unguarded().post(INT2FLOAT, n, rounded)
    return rounded


def _rounding(name: str, lower: Side, upper: Side) -> Constraint:
    def meaning(x: float, n: int) -> Verdict:
        verdicts = lower.holds(x, n), upper.holds(x, n)
        return False not in verdicts and (None if None in verdicts else True)

    def post(p: Poster, x: int, n: int) -> None:
        rounded = _as_float(p, n)
        lower.post(p, x, n, rounded, True)
        upper.post(p, x, n, rounded, True)

    def negation(p: Poster, x: int, n: int) -> None:
        rounded = _as_float(p, n)
        is_below = p.new_lit()
        lower.post(p.under(is_below), x, n, rounded, False)
        upper.post(p.under(is_below ^ 1), x, n, rounded, False)

    return Constraint(name, (FVAR, VAR), meaning, post, negation)


CONSTRAINTS = [
    _rounding("float_floor", Side(-1, 0.0, True), Side(1, 1.0, False)),
    _rounding("float_ceil", Side(-1, 1.0, False), Side(1, 0.0, True)),
    _rounding("float_round", Side(-1, 0.5, None), Side(1, 0.5, None)),
]
