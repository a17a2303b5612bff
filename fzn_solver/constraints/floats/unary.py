"""y = f(x) for the root, the exponential, logarithms, and the circular and hyperbolic functions.

The filters are in `curves.py`.
"""

from __future__ import annotations

import math
from math import copysign, inf, nan, nextafter, pi

from fzn_solver.constraints.floats.curves import Even, Monotone, Periodic
from fzn_solver.constraints.floats.graphs import graph, record_function
from fzn_solver.constraints.floats.shapes import COSINE, EXPONENTIAL, LOGARITHM, POWER, SINE, Shape
from fzn_solver.constraints.floats.tolerance import Verdict, is_value
from fzn_solver.constraints.floats.variables import Floats, ordinal, real
from fzn_solver.standard import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from collections.abc import Callable

    from fzn_solver.constraints.definition import Constraint
    from fzn_solver.constraints.poster import Poster

_LIBM_ERROR = 4  # doubles


class Range(NamedTuple):
    lo: float
    hi: float
    is_open: bool = False

    def doubles(self) -> tuple[float, float]:
        """The first and the last."""
        if self.is_open:
            return nextafter(self.lo, inf), nextafter(self.hi, -inf)
        return self.lo, self.hi

    def ordinals(self) -> tuple[int, int]:
        lo, hi = self.doubles()
        return ordinal(lo), ordinal(hi)


_ALL = Range(-inf, inf)
_POSITIVE = Range(0, inf, is_open=True)
_FROM_ZERO = Range(0, inf)
_FROM_ONE = Range(1, inf)
_UNIT = Range(-1, 1)
_HALF_TURN = Range(-pi / 2, pi / 2)


class Curve(NamedTuple):
    name: str
    function: Callable[[float], float]
    inverse: str | None  # none for a periodic function
    domain: Range = _ALL
    image: Range = _ALL
    is_even: bool = False
    shape: Shape | None = None

    def value(self, x: float) -> float:
        lo, hi = self.domain.doubles()
        try:
            return self.function(x) if lo <= x <= hi and abs(x) < inf else nan
        except OverflowError:
            return inf if self.is_even else copysign(inf, x)

    def meaning(self, x: float, y: float) -> Verdict:
        return is_value(self.value, (x,), y)

    def defined(self, p: Poster, x: int) -> int:
        lo, hi = self.domain.ordinals()
        return p.all_of([p.ge(x, lo), p.le(x, hi)])

    def post(self, p: Poster, x: int, y: int) -> None:
        record_function(p, self.value, x, y)
        is_given = p.is_fixed(x)
        if self.shape is not None and not is_given:
            Floats.of(p).describe(p, self.shape, x, y)
        p.bound(x, *self.domain.ordinals())
        p.bound(y, *self.image.ordinals())
        if is_given:
            self._post_value(p, x, y)
        elif self.inverse is None:
            p.add(Periodic(self.name, x, y))
        elif not self.is_even:
            p.add(Monotone((self.name, self.inverse), self.domain[:2], self.image[:2], x, y))
        elif p.lb(x) < 0 < p.ub(x):
            p.add(Even((self.name, self.inverse), x, y))
        else:
            size = x ^ (p.lb(x) < 0)
            p.add(Monotone((self.name, self.inverse), _FROM_ZERO[:2], self.image[:2], size, y))

    def _post_value(self, p: Poster, x: int, y: int) -> None:
        """An operand that the model gives is that very double, however steep the function."""
        operand = real(p.lb(x))
        lo, hi = self.domain.doubles()
        value = self.value(max(lo, min(operand, hi)))  # outside the domain, posting has failed
        error = 0 if value == 0 and operand in (0, 1) else _LIBM_ERROR
        p.bound(y, ordinal(value) - error, ordinal(value) + error)

    def constraint(self) -> Constraint:
        return graph(f"float_{self.name}", 1, self.meaning, self.post, self.defined)


SQUARE = Curve(
    "square", lambda x: x * x, "sqrt", image=_FROM_ZERO, is_even=True, shape=Shape(POWER, 2)
)

_CURVES = [
    Curve("sqrt", math.sqrt, "square", _FROM_ZERO, _FROM_ZERO, shape=Shape(POWER, 0.5)),
    Curve("exp", math.exp, "ln", image=_POSITIVE, shape=Shape(EXPONENTIAL)),
    Curve("ln", math.log, "exp", _POSITIVE, shape=Shape(LOGARITHM)),
    Curve("log2", math.log2, "exp2", _POSITIVE, shape=Shape(LOGARITHM, outer=1 / math.log(2))),
    Curve("log10", math.log10, "exp10", _POSITIVE, shape=Shape(LOGARITHM, outer=1 / math.log(10))),
    Curve("sin", math.sin, None, image=_UNIT, shape=Shape(SINE)),
    Curve("cos", math.cos, None, image=_UNIT, shape=Shape(COSINE)),
    Curve("tan", math.tan, None),
    Curve("asin", math.asin, "sin", _UNIT, _HALF_TURN),
    Curve("acos", math.acos, "cos", _UNIT, Range(0, pi)),
    Curve("atan", math.atan, "tan", image=_HALF_TURN),
    Curve("sinh", math.sinh, "asinh"),
    Curve("cosh", math.cosh, "acosh", image=_FROM_ONE, is_even=True),
    Curve("tanh", math.tanh, "atanh", image=_UNIT),
    Curve("asinh", math.asinh, "sinh"),
    Curve("acosh", math.acosh, "cosh", _FROM_ONE, _FROM_ZERO),
    Curve("atanh", math.atanh, "tanh", Range(-1, 1, is_open=True)),
]

CONSTRAINTS = [curve.constraint() for curve in _CURVES]
