"""The float variables of one engine, and what a point must satisfy to be a solution.

Propagation only narrows floats, and seldom fixes them. The search ends with a point in what is
left, so every float constraint must be on record here, unless its filter fixes its floats once
the integers are fixed:

- Linear ones record themselves. Post them with `p.post(FLOAT_LIN_EQ, coefficients, xs, limit)`
  or `p.under(lit).post(FLOAT_EQ, x, y)`, from `linear.py`. Those that are implied by a nonlinear
  constraint help the linear programme too.
- Any other calls `Floats.of(p).register(p, xs, accepts)` when it is posted, before it reads the
  bounds of `xs`. If it has one of the `shapes.py`, it also calls `describe`.

`reals.pxd` says how a filter reads and sets bounds, and `tolerance.py` how to write a meaning.
"""

from __future__ import annotations

from math import ceil, inf
from struct import Struct

from fzn_solver.constraints.floats.conversion import Conversion, is_watched, new_constant
from fzn_solver.constraints.floats.linear_filter import FloatInequality
from fzn_solver.constraints.floats.shapes import Graph, Shape
from fzn_solver.constraints.floats.tolerance import LOOSE, ROUNDOFF, STRICT, TINY, rounding
from fzn_solver.lp.certificate import Certificate, Summand
from fzn_solver.standard import TYPE_CHECKING, Callable, NamedTuple

if TYPE_CHECKING:
    from fractions import Fraction

    from fzn_solver.constraints.poster import Poster
    from fzn_solver.model.items import FloatSet

LAST_ORDINAL = 0x7FEF_FFFF_FFFF_FFFF
EXACT_INTEGERS = 2**52  # every integer up to here is a double
AT_MOST, LESS, EQUAL, DIFFERENT = range(4)
# A fraction of an integer meets a bound that it misses by this part of itself.
SHADOW_ERROR = 12 * ROUNDOFF

_DOUBLE, _BITS = Struct("d"), Struct("q")


def ordinal(value: float) -> int:
    size: int = min(_BITS.unpack(_DOUBLE.pack(abs(value)))[0], LAST_ORDINAL)
    return -size if value < 0 else size


def real(place: int) -> float:
    size: float = _DOUBLE.unpack(_BITS.pack(abs(place)))[0]
    return -size if place < 0 else size


class Row(NamedTuple):
    """guard -> sum(a * x for x, a in terms) `relation` limit, over unsigned floats and integers."""

    terms: dict[int, float]
    relation: int
    limit: float
    guard: int

    def flipped(self) -> Row:
        return self._replace(terms={x: -a for x, a in self.terms.items()}, limit=-self.limit)

    def times(self, multiplier: Fraction | float) -> Summand:
        kinds = self.relation == EQUAL, self.relation == LESS
        return Summand(multiplier, self.terms, self.limit, self.guard, *kinds)


class Condition(NamedTuple):
    """guard -> accepts(*values of xs), for a constraint that is not linear."""

    xs: list[int]
    accepts: Callable[..., bool]
    guard: int
    function: Callable[..., float] | None  # gives the last value from the others


class Shadow(NamedTuple):
    """A float that is `integer / divisor`. Linear constraints use the integer in its place."""

    integer: int
    divisor: int
    is_exact: bool  # otherwise the float's own bounds may be off by rounding


class Floats:
    def __init__(self, p: Poster) -> None:
        self.p = p.unguarded()
        self.xs: list[int] = []  # constants aside
        self.rows: list[Row] = []
        self.integer_rows: list[Row] = []  # these hold as soon as the integers are fixed
        self.waiting: list[tuple[Poster, Row]] = []  # to be posted once the model is
        self.conditions: list[Condition] = []
        self.graphs: list[Graph] = []
        self.shadows: dict[int, Shadow] = {}
        self._unlinked: set[int] = set()  # shadows whose bounds nothing keeps up to date
        self._constants: dict[float, int] = {}
        self._all: set[int] = set()

    @staticmethod
    def of(p: Poster) -> Floats:
        floats = p.shared.families.get(Floats)
        if not isinstance(floats, Floats):
            floats = p.shared.families[Floats] = Floats(p)
        return floats

    def declare(self, lo: float = -inf, hi: float = inf) -> int:
        if lo > hi:
            self.p.fail()
        if lo >= hi:
            return self.constant(lo)
        x = self.p.new_var(ordinal(lo), max(ordinal(hi), ordinal(lo) + 1))
        self.xs.append(x)
        self._all.add(x)
        return x

    def constant(self, value: float) -> int:
        x = self._constants.get(value)
        if x is None:
            x = self._constants[value] = new_constant(self.p, ordinal(value))
            self._all.add(x)
        return x

    def restrict(self, x: int, allowed: FloatSet) -> None:
        """Post that x lies in one of the ranges. A Boolean chooses the side of each gap."""
        p, ranges = self.p, allowed.ranges
        if not ranges:
            p.fail()
            return
        p.bound(x, ordinal(ranges[0][0]), ordinal(ranges[-1][1]))
        for at in range(1, len(ranges)):
            above = p.new_lit()
            p.clause([above, p.le(x, ordinal(ranges[at - 1][1]))])
            p.clause([above ^ 1, p.ge(x, ordinal(ranges[at][0]))])

    def register(
        self,
        p: Poster,
        xs: list[int],
        accepts: Callable[..., bool],
        function: Callable[..., float] | None = None,
    ) -> None:
        """Under the guard of `p`, a solution needs `accepts(*values)` for the values of `xs`.

        `xs` may hold signed floats and integers. For a constraint, `accepts` is that its meaning
        is not False; for a negation, that it is not True. The filter must fail on a small enough
        box around any point that is not accepted, or the search cannot be complete.
        """
        for x in xs:
            self.link(x)
        self.conditions.append(Condition(xs, accepts, p.guard, function))

    def describe(self, p: Poster, shape: Shape, *xs: int) -> None:
        """The last of `xs` is that function of the others, which the relaxation may rely on."""
        if not p.is_guarded():
            self.graphs.append(Graph(shape, xs[:-1], xs[-1]))

    def is_float(self, x: int) -> bool:
        return x & ~1 in self._all

    def bounds(self, x: int) -> tuple[float, float]:
        """The present bounds of a float or an integer as doubles; infinite where there is none."""
        shadow = self.shadows.get(x & ~1)
        if shadow is not None:
            lo, hi = self.p.engine.bounds(shadow.integer ^ (x & 1))
            return lo / shadow.divisor, hi / shadow.divisor
        lo, hi = self.p.engine.bounds(x)
        if x & ~1 not in self._all:
            return float(lo), float(hi)
        return -inf if lo == -LAST_ORDINAL else real(lo), inf if hi == LAST_ORDINAL else real(hi)

    def add_shadow(self, x: int, shadow: Shadow) -> None:
        """Define the unsigned `x`. It costs no propagator unless something reads its bounds."""
        self.shadows[x] = shadow
        self._unlinked.add(x)
        self.p.postpone(lambda: self._settle(x))

    def link(self, x: int) -> None:
        """Make sure, at the root, that the engine's bounds of `x` are true to its integer."""
        x &= ~1
        if x in self._unlinked:
            self._unlinked.remove(x)
            if self.shadows[x].is_exact:
                self.p.add(Conversion(x, self.shadows[x].integer))
            else:
                terms = {x: 1.0} | self.without_shadows({x: -1.0})
                self.add_filters(self.p, Row(terms, EQUAL, 0.0, self.p.guard))

    def _settle(self, x: int) -> bool:
        """Once all is posted: link a shadow that is read, or hand its bounds to its integer."""
        if is_watched(self.p, x):
            self.link(x)
            return True
        integer, divisor, is_exact = self.shadows[x]
        for sign in range(2):
            least = real(self.p.lb(x ^ sign))
            least = (least if is_exact else least - SHADOW_ERROR * abs(least)) * divisor
            self.p.clause([self.p.ge(integer ^ sign, ceil(max(-1e19, min(least, 1e19))))])
        return True

    def without_shadows(self, terms: dict[int, float]) -> dict[int, float]:
        replaced: dict[int, float] = {}
        for x, a in terms.items():
            if x in self.shadows:
                integer, divisor, _ = self.shadows[x]
                x, a = integer & ~1, (-a if integer & 1 else a) / divisor
            replaced[x] = replaced.get(x, 0.0) + a
        return {x: a for x, a in replaced.items() if a}

    def add_filters(self, p: Poster, row: Row) -> None:
        """For each side of the row, with the largest coefficients first."""
        margin = STRICT if row.relation == LESS else -LOOSE
        # What a strict inequality loses near zero, the closed one that may be its negation gains.
        gain = LOOSE * rounding(len(row.terms)) * TINY if margin < 0 and p.is_guarded() else 0.0
        for sign in (1, -1) if row.relation == EQUAL else (1,):
            terms = [(abs(a), x ^ (sign * a < 0), x not in self._all) for x, a in row.terms.items()]
            inequality = FloatInequality(sorted(terms)[::-1], sign * row.limit + gain, margin)
            if p.shared.claims is not None:
                inequality.source = Certificate([row.times(sign)], self._all)
            p.add(inequality)
