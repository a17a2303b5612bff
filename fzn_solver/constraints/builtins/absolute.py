"""|x| = z, posted as z = max(x, -x). Bounds consistent."""

from __future__ import annotations

from fzn_solver.constraints.builtins.comparison import INT_EQ
from fzn_solver.constraints.builtins.envelopes import relax_chord
from fzn_solver.constraints.builtins.extremum import MAXIMUM
from fzn_solver.constraints.builtins.functional import (
    Interval,
    ends,
    function,
    link_values,
    span_of,
)
from fzn_solver.constraints.definition import VAR, Linear, Span
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model.structure import Maximum, Operand, negative
from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster


def absolute_image(x: Span) -> Interval:
    lo, hi = ends(x)
    return max(lo, -hi, 0), max(-lo, hi)


def operand_bounds(x: Span, z: Span) -> None:
    x.supply(-ends(z)[1], ends(z)[1])


def absolute_pieces(x: object, z: object) -> list[list[Linear]]:
    reached = [Linear([sign, 1], [x, z], "<=", 0) for sign in (1, -1)]
    return [reached, *[[Linear([sign, -1], [x, z], "<=", 0)] for sign in (1, -1)]]


def relax_absolute(rows: Relaxer, x: Operand, z: Operand) -> None:
    for sign in 1, -1:
        rows.at_most([(sign, x), (-1, z)], 0)
    relax_chord(rows, abs, x, z)


def post_absolute(p: Poster, x: int, z: int) -> None:
    if p.lb(x) >= 0 or p.ub(x) <= 0:
        p.post(INT_EQ, absolute_of(p, x), z)
    else:
        p.clause([p.ge(z, 0)])
        p.post(MAXIMUM, z, [x, x ^ 1])
        link_values(p, abs, [x], z)


def absolute_of(p: Poster, x: int) -> int:
    """A variable that equals |x|, whatever the guard."""
    if p.lb(x) >= 0 or p.ub(x) <= 0:
        return x ^ (p.lb(x) < 0)
    z = p.new_var(*absolute_image(span_of(p, x)))
    p.unguarded().post(ABSOLUTE, x, z)
    return z


ABSOLUTE = function(
    "int_abs",
    (VAR, VAR),
    abs,
    post_absolute,
    absolute_image,
    operand_bounds=operand_bounds,
    pieces=absolute_pieces,
    structure=lambda x, z: [Maximum(z, [x, negative(x)])],
    relax=relax_absolute,
)

CONSTRAINTS = [ABSOLUTE]
