"""Models whose variables are drawn around a known point."""

from fractions import Fraction
from math import inf, pi
from random import Random

from floats.exact import LARGEST, is_double, place_of
from fzn_solver.constraints.floats.variables import real
from fzn_solver.model.items import FloatSet

_LANDMARKS = (0, 0, 1, 1, 2, 3, 0.5, 0.1, pi / 2, pi, 10)
_EXTREMES = (5e-324, 1e-300, 1e-17, 1 - 2**-53, 1 + 2**-52, 710, 1e9, 2**53, 1e22, 1e155, 1e308)


class Unknown:
    """A variable and its planted value: a Fraction, an int or a bool."""

    def __init__(self, index, value, lo=-inf, hi=inf):
        self.index = index
        self.value = value
        self.lo = lo
        self.hi = hi
        self.kind = {Fraction: "float", int: "int", bool: "bool"}[type(value)]

    def __repr__(self):
        return f"x{self.index}"

    def declaration(self):
        domain = self.kind if self.lo == -inf else f"{self.lo!r}..{self.hi!r}"
        return f"var {domain}: {self} :: output_var; % {written(self.value)}"


def written(term):
    if isinstance(term, FloatSet):
        return " union ".join(f"{lo!r}..{hi!r}" for lo, hi in term.ranges) or "{}"
    if isinstance(term, list):
        return f"[{', '.join(map(written, term))}]"
    if isinstance(term, Fraction):
        return repr(real(place_of(term)))
    return str(term).lower()


def evaluated(term, value_of=lambda x: x.value):
    if isinstance(term, list):
        return [evaluated(member, value_of) for member in term]
    return value_of(term) if isinstance(term, Unknown) else term


class Planting(Random):
    """A seeded `random.Random` that builds a model. Only a wild one draws extreme magnitudes."""

    def __init__(self, seed, is_wild=False, repeats=0.1):
        super().__init__(seed)
        self.is_wild = is_wild
        self.unknowns = []
        self.calls = []
        self._repeats = repeats

    def chance(self, probability):
        return self.random() < probability

    def number(self):
        """Often not a double."""
        sign = self.choice((1, 1, -1))
        if self.is_wild and self.chance(0.4):
            size = Fraction(self.choice(_EXTREMES))
            return sign * size * self.choice((1, 1, Fraction(self.randint(1, 12), 7)))
        if self.chance(0.3):
            return sign * Fraction(self.choice(_LANDMARKS))
        return sign * Fraction(self.randint(0, 60), self.choice((4, 7, 10, 61)))

    def double(self):
        return Fraction(real(place_of(self.number())))

    def operand(self):
        """A new variable, an earlier one or a constant."""
        earlier = [x for x in self.unknowns if x.kind == "float"]
        if earlier and self.chance(self._repeats):
            return self.choice(earlier)
        return self.around(self.number())

    def operands(self, least, most):
        return [self.operand() for _ in range(self.randint(least, most))]

    def around(self, value):
        """A float variable that may take the value, or the value itself."""
        value = Fraction(value)
        if is_double(value) and self.chance(0.2):
            return value
        if value.denominator == 1 and abs(value) < 100 and self.chance(0.25):
            x = self._declare(value)
            self.calls.append(("int2float", [self.integer(int(value)), x]))
            return x
        if self.chance(0.15) or abs(value) >= LARGEST:
            return self._declare(value)
        return self._declare(value, self._below(value), 0.0 - self._below(-value))

    def _below(self, value):
        reach = self.choice((0, 0, 1e-9, 0.3, 1, 5, 20, 1e300 if self.is_wild else 100))
        bound = max(value - Fraction(reach), -LARGEST)
        if value >= 0 and self.chance(0.2):
            bound = 0
        place = place_of(bound)
        return real(place - (real(place) > bound))

    def integer(self, value):
        if self.chance(0.15):
            return value
        return self._declare(value, value - self.randint(0, 3), value + self.randint(0, 3))

    def boolean(self, value):
        return self._declare(value)

    def _declare(self, value, *bounds):
        self.unknowns.append(Unknown(len(self.unknowns), value, *bounds))
        return self.unknowns[-1]

    def text(self, goal="satisfy"):
        calls = [
            f"constraint {name}({', '.join(map(written, arguments))});"
            for name, arguments in self.calls
        ]
        return "\n".join([*map(Unknown.declaration, self.unknowns), *calls, f"solve {goal};", ""])
