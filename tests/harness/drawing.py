"""Random arguments, with the awkward cases mixed in."""

from random import Random

from fzn_solver.constraints.poster import WIDEST
from fzn_solver.model.intset import IntSet
from harness.problem import Problem

__all__ = ["WIDEST", "Draw"]

_STRETCHES = (
    lambda value, widest: value * 1000,
    lambda value, widest: value * (widest // 4),
    lambda value, widest: value + widest - 3,
    lambda value, widest: value - widest + 1,
    lambda value, widest: value + (widest - 3 if value > 0 else 2 - widest),
)


class Draw(Random):
    """A seeded `random.Random` that also draws the arguments of a constraint.

    Where a method is given `widest`, about one round in five moves its values far apart, or out
    to that magnitude. All the values of a round move alike, so they still meet.
    """

    def __init__(self, seed, plain=False):
        super().__init__(seed)
        self.problem = Problem()
        self.is_wide = self.chance(0.2)
        self._plain = plain  # no variable is defined by another
        self._stretch = self.choice(_STRETCHES)
        self._constants = self.choice((0, 0.1, 0.3))
        self._repeats = self.choice((0, 0, 0, 0.3))
        self._holes = self.choice((0, 0.5, 1))
        self._counted = Random(f"{seed}/sets").choice((0, 0.7, 1, 1))  # how many have `set_card`
        self._mirrors = Random(f"{seed}/mirrors")
        self._drawn = {}

    def chance(self, probability):
        return self.random() < probability

    def length(self, most, least=0):
        """Mostly near `most`, but now and then as short as is allowed."""
        shortest = least if self.chance(0.25) else max(least, most - 1)
        return self.randint(shortest, most)

    # Fixed arguments

    def integer(self, lo, hi, widest=None):
        return self.stretched(self.randint(lo, hi), widest)

    def integers(self, count, lo, hi, widest=None):
        return [self.integer(lo, hi, widest) for _ in range(count)]

    def boolean(self):
        return self.chance(0.5)

    def int_set(self, lo, hi, widest=None):
        """Any subset, the empty one included."""
        values = self.sample(range(lo, hi + 1), self.randint(0, max(0, hi - lo + 1)))
        return IntSet.of(self.stretched(value, widest) for value in values)

    def stretched(self, value, widest):
        if widest is None or not self.is_wide:
            return value
        return max(-widest, min(self._stretch(value, widest), widest))

    # Variables

    def var(self, lo, hi, size=5, widest=None):
        """At most `size` values from lo..hi: a new variable, an earlier one, or a constant."""
        earlier = self._drawn.setdefault((lo, hi, widest), [])
        if earlier and self.chance(self._repeats):
            return self.choice(earlier)
        if self.chance(self._constants):
            return self.integer(lo, hi, widest)
        count = min(max(self.randint(1, size), self.randint(1, size)), hi - lo + 1)
        if self.chance(self._holes):
            values = self.sample(range(lo, hi + 1), count)
        else:
            start = self.randint(lo, hi - count + 1)
            values = range(start, start + count)
        earlier.append(self.new_var([self.stretched(value, widest) for value in values]))
        return earlier[-1]

    def vars(self, count, lo, hi, size=5, widest=None):
        return [self.var(lo, hi, size, widest) for _ in range(count)]

    def new_var(self, values):
        """A variable with exactly these values."""
        if not self._plain and set(values) == {0, 1} and self.chance(0.5):
            lit = self.lit()
            x = self.problem.int_var(values)
            self.problem.post("bool2int", lit, x)
            return x
        if not self._plain and self._mirrors.random() < 0.15:  # the engine holds it as -y
            y = self.problem.int_var([-value for value in values], visible=False)
            x = self.problem.int_var(values)
            self.problem.post("int_negate", y, x)
            return x
        return self.problem.int_var(values)

    def lit(self):
        """A new Boolean, an earlier one or its negation, a comparison, or a constant."""
        earlier = self._drawn.setdefault("literals", [])
        if earlier and self.chance(self._repeats):
            lit = self.choice(earlier)
            return lit if self._plain or self.boolean() else self.negation(lit)
        if self.chance(self._constants):
            return self.boolean()
        if self._plain or self.chance(0.7):
            earlier.append(self.problem.bool_var())
        elif self.boolean():
            earlier.append(self.negation(self.problem.bool_var()))
        else:
            integers = [x for x in self.problem.variables if not x.is_bool]
            earlier.append(self.atom(self.choice(integers or [self.problem.int_var(range(4))])))
        return earlier[-1]

    def lits(self, count):
        return [self.lit() for _ in range(count)]

    def set_var(self, lo, hi, size=3, widest=None):
        """Over at most `size` values from lo..hi: a new set, an earlier one, or a constant."""
        earlier = self._drawn.setdefault("sets", [])
        if earlier and self.chance(self._repeats):
            return self.choice(earlier)
        if self.chance(self._constants):
            return self.constant_set(lo, hi, widest)
        values = self.sample(range(lo, hi + 1), min(self.length(size), hi - lo + 1))
        earlier.append(self.problem.set_var(self.stretched(value, widest) for value in values))
        if not self._plain and self.chance(self._counted):
            sizes = [n for n in range(len(values) + 1) if self.chance(0.8)] or [1]
            self.problem.post("set_card", earlier[-1], self.problem.int_var(sizes, visible=False))
        return earlier[-1]

    def set_vars(self, count, lo, hi, size=3, widest=None):
        return [self.set_var(lo, hi, size, widest) for _ in range(count)]

    def constant_set(self, lo, hi, widest=None):
        """Like `int_set`, but in a wide round it may be an interval too long to list."""
        if self.is_wide and self.boolean():
            return IntSet.between(*sorted(self.integers(2, lo, hi, widest)))
        return self.int_set(lo, hi, widest)

    def negation(self, lit):
        opposite = self.problem.bool_var(visible=False)
        self.problem.post("bool_not", lit, opposite)
        return opposite

    def atom(self, x):
        """A Boolean that says something of the variable `x`."""
        if x.is_bool:
            return x if self.boolean() else self.negation(x)
        lit = self.problem.bool_var(visible=False)
        relation = self.choice(("eq", "ne", "le", "gt"))
        self.problem.post(f"int_{relation}_reif", x, self.choice(x.values), lit)
        return lit
