"""Models over all the integers, whose truth is known by construction.

A model is put together from parts that share no variable. Each part has a gain, and knows how many
solutions it has and the greatest gain among them.
"""

from itertools import product
from math import gcd, inf
from typing import NamedTuple

from differential.written import Truth, Writer, Written

_ASSUMED = 10**18
_FAR = (0, 7, 10**9, _ASSUMED - 1, _ASSUMED, _ASSUMED + 1, 3 * _ASSUMED, 2**62, 2**63 - 99)


class Part(NamedTuple):
    gain: str
    count: int | float
    best: int | float | None
    is_plain: bool = False  # its constraints bound each variable, well within the assumed range


def draw_unbounded(seed):
    d = _Draw(seed)
    goal = d.choice(("satisfy", "minimize", "maximize"))
    part = d.choice((d.part, d.part, d.both, d.either))()
    d.declarations["objective"] = "int"
    d.row("eq", {"objective": -1 if goal == "minimize" else 1, part.gain: -1}, 0)
    truth = Truth(part.count, part.best if part.count else None, part.is_plain)
    return Written(seed, "unbounded integers", d.text(goal), goal, truth)


class _Draw(Writer):
    guard = None  # of the rows that are being written

    def integer(self):
        return self.declare("int", "x")

    def far(self):
        return self.choice(_FAR) * self.choice((1, -1))

    def row(self, relation, terms, side):
        arguments = list(terms.values()), list(terms), side
        if self.guard is None:
            self.post(f"int_lin_{relation}", *arguments)
        elif self.chance(0.5):
            self.post(f"int_lin_{relation}_imp", *arguments, self.guard)
        else:
            self.post(f"int_lin_{relation}_reif", *arguments, truth := self.declare("bool", "b"))
            self.post("bool_clause", [truth], [self.guard])

    def between(self, low, high):
        x = self.integer()
        self.row("le", {x: -1}, -low)
        self.row("le", {x: 1}, high)
        return x

    def defined(self, name, *operands):
        """By a total function, which needs no guard."""
        self.post(name, *operands, result := self.integer())
        return result

    # Ways to combine parts

    def part(self):
        kinds = (self.box, self.box, self.ray, self.cycle, self.parity, self.square, self.multiple)
        return self.choice((*kinds, self.false_ray))()

    def both(self):
        one, other, gain = self.part(), self.part(), self.integer()
        self.row("eq", {one.gain: 1, other.gain: 1, gain: -1}, 0)
        if not (one.count and other.count):
            return Part(gain, 0, None, one.is_plain and other.is_plain)
        is_plain = one.is_plain and other.is_plain
        return Part(gain, one.count * other.count, one.best + other.best, is_plain)

    def either(self):
        """The variables of the part that is not chosen are free."""
        guards, gain, bests = [self.declare("bool", "b") for _ in range(2)], self.integer(), []
        self.post("bool_clause", guards, [])
        for self.guard in guards:
            part = self.part()
            self.row("eq", {part.gain: 1, gain: -1}, 0)
            bests += [part.best] * bool(part.count)
        self.guard = None
        return Part(gain, inf if bests else 0, max(bests, default=None))

    # Parts

    def box(self):
        """A few points near an offset, under rows that may leave none."""
        offset, size = self.far(), self.randint(2, 3)
        origin = self.between(offset, offset)
        xs = [self.between(offset, offset + 2) for _ in range(size)]
        points = [*product(range(3), repeat=size)]
        for _ in range(self.randint(1, 3)):
            weights = self.choices((-3, -2, -1, 1, 2, 3), k=size)
            relation, side = self.choice(("le", "le", "eq", "ne")), self.randint(-2, 3)
            self.row(relation, dict(zip(xs, weights, strict=True)) | {origin: -sum(weights)}, side)
            test = getattr(int, f"__{relation}__")
            points = [each for each in points if test(sum(map(int.__mul__, weights, each)), side)]
        best = max([offset + point[0] for point in points], default=None)
        return Part(xs[0], len(points), best, abs(offset) <= 10**9)

    def ray(self):
        """Multiples of a direction from a point. The gain rises along it for ever, or falls."""
        start, step = self.far(), self.choice((-7, -2, -1, 1, 2, 3))
        steps, x = self.integer(), self.integer()
        self.row("le", {steps: -1}, 0)
        self.row("eq", {x: 1, steps: -step}, start)
        if self.chance(0.5):  # a follower, which must move too
            self.row("le", {steps: self.randint(1, 5), self.integer(): -1}, self.randint(-3, 3))
        return Part(x, inf, inf if step > 0 else start)

    def false_ray(self):
        """The rows alone have a ray, which another constraint ends."""
        x, end = self.integer(), abs(self.far())
        self.row("le", {x: -1}, 0)
        name, *others = self.choice((["int_abs"], ["int_max", 0], ["int_times", 1]))
        self.row("le", {self.defined(name, x, *others): 1}, end)
        return Part(x, end + 1, end)

    def cycle(self):
        """Of differences. Its length decides whether there is a solution, wherever it lies."""
        xs = [self.integer() for _ in range(self.randint(2, 4))]
        lengths = [self.randint(-2, 2) for _ in xs]
        for x, following, length in zip(xs, [*xs[1:], xs[0]], lengths, strict=True):
            self.row("le", {x: 1, following: -1}, length)
        best = inf
        if self.chance(0.5):
            self.row("le", {xs[1]: 1}, end := self.far())
            best = end + lengths[0]
        return Part(xs[0], inf if sum(lengths) >= 0 else 0, best)

    def parity(self):
        """`a * x + b * y = c` has solutions if the divisors agree, and then beyond every bound."""
        x, y = self.integer(), self.integer()
        a, b, c = *self.choices((2, 3, 4, 6, -2, -4, -9), k=2), self.randint(-4, 4)
        self.row("eq", {x: a, y: b}, c)
        end, sign = self.far(), self.choice((1, -1))
        self.row("le", {x: sign}, sign * end)
        if c % gcd(a, b):
            return Part(x, 0, None)
        nearest = next(v for v in range(end, end - 10, -1) if (c - a * v) % b == 0)
        return Part(x, inf, nearest if sign > 0 else inf)

    def square(self):
        """Of a number that fits, though its square may not."""
        least = self.choice((3, 10**9 - 1, 10**9, 2 * 10**9, 3_037_000_499, 4 * 10**9, _ASSUMED))
        if self.chance(0.5):
            x, count, best = self.between(least, least + 2), 3, least + 2
        else:
            x, count, best = self.integer(), inf, inf
            self.row("le", {x: -1}, -least)
        self.row("eq", {self.defined("int_times", x, x): 1, self.integer(): -1}, 1)
        return Part(x, count, best, count == 3 and least == 3)

    def multiple(self):
        """Of a number that fits, so that some of the solutions may lie beyond 64 bits."""
        factor, low = self.choice((10, 10**9, 2**31)), self.choice((1, 10**9 - 1, 2**32 - 2, 2**40))
        x, y = self.between(low, low + 3), self.integer()
        self.row("eq", {x: factor, y: -1}, 0)
        return Part(y, 4, factor * (low + 3), low == 1)
