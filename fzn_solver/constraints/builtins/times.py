"""x * y = z.

Once the sign of a factor is known, negated variables reduce every case to two rules on bounds,
whose lazy reasons are weakened to the bound that is needed. Each run takes constant time.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.poster import Poster
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Link, Priority, Var
from cython.cimports.fzn_solver.native import Index, Value, ceil_div, narrow, wide

from fzn_solver.constraints.builtins.comparison import INT_LE
from fzn_solver.constraints.builtins.envelopes import product_planes, relax_convex
from fzn_solver.constraints.builtins.functional import (
    Interval,
    ends,
    function,
    magnitude,
    span_of,
)
from fzn_solver.constraints.builtins.linear import LINEAR_EQ
from fzn_solver.constraints.builtins.power import POWER_FIXED, base_bounds, fixed_power_image
from fzn_solver.constraints.definition import VAR, Linear, Span
from fzn_solver.lp.relaxer import Relaxer
from fzn_solver.model import structure
from fzn_solver.model.structure import Operand
from fzn_solver.standard import operator

# The bits of a payload: how the arguments were turned, and which rule was applied to them.
_NEGATED_X = cython.declare(Index, 1)
_NEGATED_Y = cython.declare(Index, 2)
_SWAPPED = cython.declare(Index, 4)
_DIVIDED = cython.declare(Index, 8)


def product_image(x: Span, y: Span) -> Interval:
    if x is y:
        return fixed_power_image(x, 2)
    corners = [a * b for a in ends(x) for b in ends(y)]
    return min(corners), max(corners)


def factor_bounds(x: Span, y: Span, z: Span) -> None:
    if x is y:
        base_bounds(x, 2, z)
    for factor, other in ((x, y), (y, x)):
        if _excludes_zero(other) or _excludes_zero(z):
            factor.supply(-magnitude(z), magnitude(z))


def _excludes_zero(span: Span) -> bool:
    lo, hi = ends(span)
    return not lo <= 0 <= hi


def product_pieces(x: object, y: object, z: object) -> list[list[Linear]] | None:
    factor, other = (x, y) if isinstance(x, int) else (y, x)
    return [[Linear([factor, -1], [other, z], "=", 0)]] if isinstance(factor, int) else None


def relax_product(rows: Relaxer, x: Operand, y: Operand, z: Operand) -> None:
    """McCormick's envelope is exact when a factor has two values."""
    if x == y and x[0]:
        relax_convex(rows, lambda value: value * value, x, z)
        return
    for sign, plane, limit in product_planes(rows, x, y):
        rows.at_most([(-sign, z), *plane], limit)


def fits_a_sum(p: Poster, x: Var, y: Var) -> bool:
    """Is `x` fixed, and x * y a term that a linear constraint accepts?"""
    return p.is_fixed(x) and (magnitude(span_of(p, y)) * abs(p.lb(x))).bit_length() < 124


def post_times(p: Poster, x: Var, y: Var, z: Var) -> None:
    if p.size(y) < p.size(x):
        x, y = y, x
    if fits_a_sum(p, x, y):
        p.post(LINEAR_EQ, [p.lb(x), -1], [y, z], 0)
    elif p.lb(x) == 0 and p.ub(x) == 1 and p.lb(y) >= 0:
        _post_switch(p, x, y, z)
    elif p.lb(x) == 0 and p.ub(x) == 1 and p.ub(y) <= 0:
        _post_switch(p, x, y ^ 1, z ^ 1)
    elif x >> 1 == y >> 1:
        p.post(POWER_FIXED, x, 2, z ^ x ^ y)
    else:
        p.add(Product(x, y, z))


def _post_switch(p: Poster, switch: Var, y: Var, z: Var) -> None:
    """z is y, which is not negative, or 0."""
    on = p.ge(switch, 1)
    p.bound(z, 0, p.ub(y))
    p.clause([on, p.le(z, 0)])
    if p.ub(y) == 1:
        p.clause([p.ge(y, 1), p.le(z, 0)])
        p.clause([on ^ 1, p.le(y, 0), p.ge(z, 1)])
    else:
        p.post(INT_LE, z, y)
        p.under(on).post(INT_LE, y, z)


@cython.final
@cython.cclass
class Product(Propagator):
    first: Var
    second: Var
    product: Var
    # The arguments as `_turn` left them: x * y = z, and x is not negative.
    x: Var
    y: Var
    z: Var

    def __init__(self, first: Var, second: Var, product: Var) -> None:
        self.first = first
        self.second = second
        self.product = product

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.first)
        d.watch_bounds(self.second)
        d.watch_bounds(self.product)
        return CHEAP

    @cython.cfunc
    def _turn(self, turn: Index) -> cython.void:
        negate_x: Index = turn & _NEGATED_X != 0
        negate_y: Index = turn & _NEGATED_Y != 0
        self.x = (self.second if turn & _SWAPPED else self.first) ^ negate_x
        self.y = (self.first if turn & _SWAPPED else self.second) ^ negate_y
        self.z = self.product ^ negate_x ^ negate_y

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if _is_mixed(d, self.first) and _is_mixed(d, self.second):
            return self._enclose(d, 0) and self._enclose(d, _NEGATED_Y)
        return self._scale_by(d, self.first, 0) and self._scale_by(d, self.second, _SWAPPED)

    @cython.cfunc
    def _scale_by(self, d: Domains, factor: Var, turn: Index) -> cython.bint:
        if _is_mixed(d, factor):
            return True
        if d.lb(factor) < 0:
            turn |= _NEGATED_X
        return self._raise(d, turn) and self._raise(d, turn | _NEGATED_Y)

    @cython.cfunc
    def _raise(self, d: Domains, turn: Index) -> cython.bint:
        """The lower bounds of z and y."""
        self._turn(turn)
        x, y, z = self.x, self.y, self.z
        least = narrow(wide(d.lb(y)) * (d.lb(x) if d.lb(y) >= 0 else d.ub(x)))
        if least > d.lb(z) and not d.set_lb(z, least, d.lazy(turn)):
            return False
        divisor = d.ub(x) if d.lb(z) > 0 else d.lb(x)
        if divisor == 0 or wide(d.lb(y)) * divisor >= d.lb(z):
            return True
        return d.set_lb(y, ceil_div(d.lb(z), divisor), d.lazy(turn | _DIVIDED))

    @cython.cfunc
    def _enclose(self, d: Domains, turn: Index) -> cython.bint:
        """Both factors may have either sign."""
        self._turn(turn)
        x, y, z = self.x, self.y, self.z
        least = narrow(min(wide(d.lb(x)) * d.ub(y), wide(d.ub(x)) * d.lb(y)))
        if least > d.lb(z):
            for sign in range(2):
                d.because_lb(x ^ sign)
                d.because_lb(y ^ sign)
            return d.set_lb(z, least, d.reason())
        return d.lb(z) <= 0 or (_divides(d, x, z) and _divides(d, y, z))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        self._turn(payload)
        if payload & _DIVIDED:
            _explain_factor(d, self.x, self.z, bound)
        else:
            _explain_product(d, self.x, self.y, bound)

    @cython.cfunc
    def link(self, d: Domains, payload: Index) -> Link:
        self._turn(payload)
        x, y = self.x, self.y
        is_positive: cython.bint = d.past_lb(y) > 0
        if not payload & _DIVIDED and is_positive:
            if d.event_of(x, d.past_lb(x)) > d.event_of(y, d.past_lb(y)):
                x, y = y, x
        # Which bound of x makes x * y largest, or least, depends on the sign of y.
        if d.past_lb(x) < d.past_ub(x) and d.past_lb(y) < 0 < d.past_ub(y):
            return Link(NONE, 1, 1, 0)
        is_upper: cython.bint = (d.past_lb(y) >= 0) == (payload & _DIVIDED != 0)
        factor = d.past_ub(x) if is_upper else d.past_lb(x)
        if factor <= 0:
            return Link(NONE, 1, 1, 0)
        if d.past_lb(x) == d.past_ub(x):
            d.because_lb(x)
            d.because_ub(x)
        else:
            d.because_lb(x ^ is_upper)
            d.because_ge(y ^ (d.past_lb(y) < 0), 0)
        return Link(self.z, factor, 1, 0) if payload & _DIVIDED else Link(y, 1, factor, 0)


@cython.cfunc
@cython.inline
def _is_mixed(d: Domains, x: Var) -> cython.bint:
    return d.lb(x) < 0 < d.ub(x)


@cython.cfunc
def _divides(d: Domains, x: Var, z: Var) -> cython.bint:
    """A factor of a positive number is no larger than it, and not 0."""
    if d.contains(x, 0):
        d.because_ge(z, 1)
        if not d.remove(x, 0, d.reason()):
            return False
    most = d.ub(z)
    if max(d.ub(x), -d.lb(x)) <= most:
        return True
    d.because_ge(z, 1)
    d.because_le(z, most)
    why = d.reason()
    return d.set_ub(x, most, why) and d.set_lb(x, -most, why)


@cython.cfunc
def _explain_product(d: Domains, x: Var, y: Var, bound: Value) -> cython.void:
    """Why x * y >= bound."""
    least = d.past_lb(y)
    if bound > 0:
        needed = ceil_div(bound, least)
        d.because_ge(x, needed)
        d.because_ge(y, ceil_div(bound, needed))
        return
    d.because_ge(x, 0)
    if least >= 0:
        d.because_ge(y, 0)
        return
    most = d.past_ub(x)
    d.because_le(x, most)
    if most > 0:
        d.because_ge(y, ceil_div(bound, most))


@cython.cfunc
def _explain_factor(d: Domains, x: Var, z: Var, bound: Value) -> cython.void:
    """Why z / x >= bound: the product would be too small if the other factor were one less."""
    factor = d.past_ub(x) if bound > 0 else d.past_lb(x)
    d.because_ge(x, 0 if bound > 0 else factor)
    if bound > 1:
        d.because_le(x, factor)
    d.because_ge(z, narrow((wide(bound) - 1) * factor + 1))


TIMES = function(
    "int_times",
    (VAR, VAR, VAR),
    operator.mul,
    post_times,
    product_image,
    operand_bounds=factor_bounds,
    pieces=product_pieces,
    structure=lambda x, y, z: [structure.Product(z, x, y)],
    relax=relax_product,
)._replace(interchangeable=(0, 1))

CONSTRAINTS = [TIMES]
