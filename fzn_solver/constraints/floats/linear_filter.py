"""sum(a[i] * x[i]) <= limit over floats and integers, bounds consistent up to rounding.

Rather than round each operation outward, every product and the limit are moved by a fraction
`bias` of their size that exceeds all rounding errors together. The same fraction carries the
margin of a strict inequality. Reasons are lazy and weakened, as for integers.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import (
    least_real,
    ordinal,
    raises,
    real,
)
from cython.cimports.fzn_solver.engine.records import (
    CHEAP,
    LINEAR,
    NONE,
    Lit,
    Priority,
    Reason,
    Var,
)
from cython.cimports.fzn_solver.native import Index, Value, vector

from fzn_solver.constraints.floats.tolerance import TINY, rounding

# Products beyond this count as unbounded, so that no sum overflows.
_HUGE = cython.declare(cython.double, 1e300)
# Below 1e-300 an error is not a fraction of the result, but at most this.
_UNDERFLOW = cython.declare(cython.double, 2e-323)
_INFINITY = cython.declare(cython.double, float("inf"))


@cython.final
@cython.cclass
class FloatInequality(Propagator):
    """`terms` are a positive coefficient, a signed variable and whether that is an integer.
    `margin` counts rounding errors: a positive one makes the inequality strict, and a negative one
    loosens it. `source` is its `Certificate`, if reasons are checked."""

    source = cython.declare(object, visibility="public")
    coefficients: vector[cython.double]
    xs: vector[Var]
    is_integer: vector[cython.char]
    limit: cython.double
    error: cython.double
    bias: cython.double
    is_strict: cython.bint
    # As `_is_violated` left them. The largest product is kept apart, or it would drown the others.
    least: vector[cython.double]
    largest: Index
    rest: cython.double

    def __init__(self, terms: list[tuple[float, Var, bool]], limit: float, margin: int) -> None:
        for coefficient, x, is_integer in terms:
            self.coefficients.push_back(coefficient)
            self.xs.push_back(x)
            self.is_integer.push_back(is_integer)
        self.least.resize(len(terms))
        self.error = rounding(len(terms))
        self.bias = margin * self.error
        self.is_strict = margin > 0
        self.limit = limit - self.bias * (abs(limit) + (TINY if self.is_strict else 0))
        self.idempotent = True

    def certificate(self) -> object:
        return self.source

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        for x in self.xs:
            d.watch_lb(x)
        return CHEAP if self.xs.size() <= 3 else LINEAR

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        if self._is_violated(d):
            return d.fail(d.lazy(NONE))
        for at in range(self.xs.size()):
            bound = self._new_ub(d, at)
            if bound < d.ub(self.xs[at]) and not d.set_ub(self.xs[at], bound, d.lazy(at)):
                return False
        return True

    @cython.cfunc
    def refute(self, d: Domains) -> Reason:
        return d.lazy(NONE) if self._is_violated(d) else NONE

    def is_violated(self, d: Domains) -> bool:
        return self._is_violated(d)

    def implied_bounds(self, d: Domains) -> list[tuple[Var, Value]]:
        """Upper bounds on its variables, unless it is violated."""
        count: Index = 0 if self._is_violated(d) else self.xs.size()
        return [(self.xs[at], self._new_ub(d, at)) for at in range(count)]

    def check(self, d: Domains, guards: list[Lit]) -> bool:
        """For an inequality that the engine does not keep, and that `guards` imply: False, with an
        eager reason, if it is violated."""
        if not self._is_violated(d):
            return True
        self.explain(d, NONE, NONE, 0)
        for guard in guards:
            d.because(guard)
        return d.fail(d.reason())

    @cython.cfunc
    @cython.inline
    def _product(self, at: Index, bound: Value) -> cython.double:
        """The least that a term adds when its variable is at least `bound`."""
        value: cython.double = bound if self.is_integer[at] else least_real(bound)
        product: cython.double = min(self.coefficients[at] * value, _HUGE)
        if abs(product) < 1e-300 and value:
            return product - _UNDERFLOW
        return product + self.bias * abs(product) if product > -_HUGE else -_INFINITY

    @cython.cfunc
    def _is_violated(self, d: Domains) -> cython.bint:
        rest: cython.double = 0
        large: cython.double = 0
        self.largest = NONE
        for at in range(self.xs.size()):
            product = self._product(at, d.lb(self.xs[at]))
            self.least[at] = product
            if abs(product) > abs(large):
                self.largest = at
                large, product = product, large
            rest += product
        self.rest = rest
        return rest + large >= self.limit if self.is_strict else rest + large > self.limit

    @cython.cfunc
    @cython.inline
    def _new_ub(self, d: Domains, at: Index) -> Value:
        """After `_is_violated` said no. The present bound, if there is none worth having."""
        x = self.xs[at]
        ub = d.ub(x)
        if ub == d.lb(x):
            return ub
        room: cython.double = self.limit - self.rest
        if at != self.largest and self.largest != NONE:
            room += self.least[at] - self.least[self.largest]
        if not room < _HUGE:
            return ub
        coefficient = self.coefficients[at]
        room -= self.bias * abs(room)
        if room >= coefficient * (ub if self.is_integer[at] else real(ub)):
            return ub
        most: cython.double = room / coefficient
        if abs(most) < 1e-300 and room:
            most += _UNDERFLOW
        if not self.is_integer[at]:
            return max(ordinal(most), d.lb(x)) if raises(d, x ^ 1, -most) else ub
        whole = cython.cast(Value, max(-9e18, min(most, 9e18)))
        return ub if most > 9e18 else max(whole - (whole > most), d.lb(x))

    @cython.cfunc
    def explain(self, d: Domains, payload: Index, x: Var, bound: Value) -> cython.void:
        spare: cython.double = -self.limit
        magnitude: cython.double = abs(self.limit)
        for at in range(self.xs.size()):
            # The pruned term is supposed to be just beyond its new bound.
            product = self._product(at, 1 - bound if at == payload else d.past_lb(self.xs[at]))
            spare += product
            magnitude += abs(product)
        spare -= 3 * self.error * magnitude
        weakest: Index = NONE
        place: Index = 0
        # Small terms go first, so that as many as possible are dropped.
        for at in range(self.xs.size() - 1, -1, -1):
            lb = d.past_lb(self.xs[at])
            if at == payload or lb == d.root_lb(self.xs[at]):
                continue
            rise = self._product(at, lb) - self._product(at, d.root_lb(self.xs[at]))
            if rise < spare:
                spare -= rise
                continue
            if not self.is_integer[at] or self.coefficients[at] < spare:
                weakest = at
                place = d.premises.size()
            d.because_ge(self.xs[at], lb)
        if weakest != NONE and spare > 0:
            lb = d.premises[place].value
            fall: cython.double = spare * (1 - 1e-9) / self.coefficients[weakest]
            if self.is_integer[weakest]:
                d.premises[place].value -= cython.cast(Value, min(fall, 1e18))
            else:
                d.premises[place].value = min(lb, ordinal(real(lb) - fall) + 1)
