"""The filters for y = f(x), where f is monotone, even or periodic.

All take constant time, and narrow both variables to the hull of the curve within their bounds.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.constraints.floats.intervals import (
    confine,
    hull,
    loosened,
    magnitude,
    negated,
    nothing,
    reals_of,
)
from cython.cimports.fzn_solver.constraints.floats.libm import (
    INFINITY,
    Function,
    Interval,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    cos,
    cosh,
    exp,
    fabs,
    log,
    log2,
    log10,
    raised,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)
from cython.cimports.fzn_solver.engine.domains import Domains
from cython.cimports.fzn_solver.engine.propagator import Propagator
from cython.cimports.fzn_solver.engine.reals import raise_to, raises
from cython.cimports.fzn_solver.engine.records import CHEAP, NONE, Priority, Var

_PI = cython.declare(cython.double, 3.141592653589793)
# Relative to the angles that go into it, the error of a difference of phases is below this.
_PHASE_ERROR = cython.declare(cython.double, 2.0**-49)


@cython.cfunc
def _square(x: cython.double) -> cython.double:
    return x * x


@cython.cfunc
def _exp2(x: cython.double) -> cython.double:
    return raised(2, x)  # Wine 8's `exp2` overflows too early


@cython.cfunc
def _exp10(x: cython.double) -> cython.double:
    return raised(10, x)


@cython.cfunc
@cython.exceptval(check=True)
def _function(name: str) -> Function:
    if name == "square":
        return _square
    if name == "sqrt":
        return sqrt
    if name == "exp":
        return exp
    if name == "ln":
        return log
    if name == "exp2":
        return _exp2
    if name == "log2":
        return log2
    if name == "exp10":
        return _exp10
    if name == "log10":
        return log10
    if name == "sin":
        return sin
    if name == "asin":
        return asin
    if name == "cos":
        return cos
    if name == "acos":
        return acos
    if name == "tan":
        return tan
    if name == "atan":
        return atan
    if name == "sinh":
        return sinh
    if name == "asinh":
        return asinh
    if name == "cosh":
        return cosh
    if name == "acosh":
        return acosh
    if name == "tanh":
        return tanh
    return atanh


@cython.cfunc
def _least_value(f: Function, x: cython.double, sign: cython.double) -> cython.double:
    """A lower bound on sign * f(x)."""
    value = sign * f(x)
    return 0.0 if x == 0 and value == 0 else loosened(value)


@cython.cfunc
def _values_at(f: Function, x: cython.double) -> Interval:
    return Interval(_least_value(f, x, 1), -_least_value(f, x, -1))


@cython.cclass
class Curve(Propagator):
    x: Var
    y: Var

    def __init__(self, x: Var, y: Var) -> None:
        self.x = x
        self.y = y

    @cython.cfunc
    def attach(self, d: Domains) -> Priority:
        d.watch_bounds(self.x)
        d.watch_bounds(self.y)
        return CHEAP


@cython.final
@cython.cclass
class Monotone(Curve):
    """The two functions, given by name, are each other's inverses between `domain` and `image`.
    Other constraints keep the variables within those."""

    forward: Function
    backward: Function
    domain: Interval
    image: Interval
    falls: Var  # 1 or 0, to flip a sign with

    def __init__(
        self,
        names: tuple[str, str],
        domain: tuple[float, float],
        image: tuple[float, float],
        x: Var,
        y: Var,
    ) -> None:
        self.forward = _function(names[0])
        self.backward = _function(names[1])
        self.domain = Interval(domain[0], domain[1])
        self.image = Interval(image[0], image[1])
        self.falls = self.forward(self.domain.lo) > self.forward(self.domain.hi)
        super().__init__(x, y)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return self._carry(d, self.forward, self.domain, self.x, self.y) and self._carry(
            d, self.backward, self.image, self.y, self.x
        )

    @cython.cfunc
    def _carry(
        self, d: Domains, f: Function, domain: Interval, source: Var, target: Var
    ) -> cython.bint:
        """Each bound of the source gives one of the target."""
        for side in range(2):
            reals = reals_of(d, source)
            if (reals.hi >= domain.hi) if side else (reals.lo <= domain.lo):
                continue
            end = max(reals.hi, domain.lo) if side else min(reals.lo, domain.hi)
            sign: Var = side ^ self.falls
            bound = _least_value(f, end, -1 if sign else 1)
            if raises(d, target ^ sign, bound):
                d.because_lb(source ^ side)
                if not raise_to(d, target ^ sign, bound, d.reason()):
                    return False
        return True


@cython.final
@cython.cclass
class Even(Curve):
    """y = f(|x|), where f rises from zero on and has the second name's function as its inverse."""

    forward: Function
    backward: Function

    def __init__(self, names: tuple[str, str], x: Var, y: Var) -> None:
        self.forward = _function(names[0])
        self.backward = _function(names[1])
        super().__init__(x, y)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        values = _rising_image(self.forward, magnitude(reals_of(d, self.x)), 0)
        if not confine(d, self.y, values, nothing(), self.x, NONE):
            return False
        sizes = _rising_image(self.backward, reals_of(d, self.y), self.forward(0))
        return confine(d, self.x, negated(sizes), sizes, self.y, NONE)


@cython.cfunc
def _rising_image(f: Function, xs: Interval, start: cython.double) -> Interval:
    return Interval(_least_value(f, max(xs.lo, start), 1), -_least_value(f, max(xs.hi, start), -1))


@cython.final
@cython.cclass
class Periodic(Curve):
    """The sine, cosine or tangent. Turning points and phases come from libm's own sine and
    cosine, which reduce any argument exactly, and never from a multiple of an inexact pi."""

    f: Function
    is_cosine: cython.bint
    is_tangent: cython.bint

    def __init__(self, name: str, x: Var, y: Var) -> None:
        self.f = _function(name)
        self.is_cosine = name == "cos"
        self.is_tangent = name == "tan"
        super().__init__(x, y)

    @cython.cfunc
    def propagate(self, d: Domains) -> cython.bint:
        return self._bound_value(d) and self._advance(d, 0) and self._advance(d, 1)

    @cython.cfunc
    def _bound_value(self, d: Domains) -> cython.bint:
        xs = reals_of(d, self.x)
        if not self.is_tangent:
            return confine(d, self.y, self._wave(xs.lo, xs.hi), nothing(), self.x, NONE)
        if xs.hi - xs.lo >= _PI:
            return True
        lo = _least_value(tan, xs.lo, 1)
        hi = -_least_value(tan, xs.hi, -1)
        if cos(xs.lo) * cos(xs.hi) > 0:
            return confine(d, self.y, Interval(lo, hi), nothing(), self.x, NONE)
        return confine(d, self.y, Interval(-INFINITY, hi), Interval(lo, INFINITY), self.x, NONE)

    @cython.cfunc
    def _wave(self, lo: cython.double, hi: cython.double) -> Interval:
        """Within less than half a period, the slope changes its sign at a turning point."""
        if hi - lo >= 3:
            middle = lo / 2 + hi / 2
            if hi - lo > 2 * _PI or not lo < middle < hi:
                return Interval(-1, 1)
            return hull(self._wave(lo, middle), self._wave(middle, hi))
        ends = hull(_values_at(self.f, lo), _values_at(self.f, hi))
        before = -sin(lo) if self.is_cosine else cos(lo)
        after = -sin(hi) if self.is_cosine else cos(hi)
        return Interval(
            -1.0 if before < 0 < after else ends.lo, 1.0 if after < 0 < before else ends.hi
        )

    @cython.cfunc
    def _advance(self, d: Domains, sign: Var) -> cython.bint:
        """Raise a bound of x to where the curve next enters the bounds of y."""
        x = self.x ^ sign
        y = self.y if self.is_cosine else self.y ^ sign
        start = reals_of(d, x).lo
        if start == -INFINITY:
            return True
        values = _values_at(self.f, start)
        allowed = reals_of(d, y)
        if values.hi < allowed.lo:
            distance = self._distance(start, allowed.lo, True)
        elif values.lo > allowed.hi:
            distance = self._distance(start, allowed.lo if self.is_tangent else allowed.hi, False)
        else:
            return True
        bound = loosened(start + distance)
        if not raises(d, x, bound):
            return True
        d.because_lb(x)
        d.because_lb(y)
        d.because_ub(y)
        return raise_to(d, x, bound, d.reason())

    @cython.cfunc
    def _distance(
        self, start: cython.double, level: cython.double, is_below: cython.bint
    ) -> cython.double:
        """At most the way from `start` to where the curve comes to `level` from the side that it
        is on; a tangent above its bounds comes back from below, past the pole."""
        if self.is_tangent:
            phase = atan(tan(start))
            target = atan(level) + (0.0 if is_below else _PI)
            return target - phase - (fabs(target) + fabs(phase)) * _PHASE_ERROR
        phase = atan2(sin(start), cos(start))
        level = max(-1.0, min(level, 1.0))
        if self.is_cosine:
            target = -acos(level) if is_below else acos(level)
        elif is_below:
            target = asin(level)
        else:
            target = (_PI if phase > -_PI / 2 else -_PI) - asin(level)
        error = (fabs(target) + fabs(phase)) * _PHASE_ERROR
        if target - phase < -error:
            target += 2 * _PI
            error += 2 * _PI * _PHASE_ERROR
        elif target - phase > 2 * _PI - error:
            return 0
        return target - phase - error
