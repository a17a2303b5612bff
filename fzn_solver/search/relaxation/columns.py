"""The unknowns of the linear tactics: the engine's variables, and the truth of `x = v` or `x >= v`.

Naming a column leaves the engine as it is, so a tactic that gives up has cost it nothing.
"""

from __future__ import annotations

from collections.abc import Iterable

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.poster import Poster
from fzn_solver.model.structure import constant, negative
from fzn_solver.search.relaxation import origins

VARIABLE, EQUALS, AT_LEAST = range(3)

View = tuple[int, int, int]  # (a, column, b) is a * column + b, where a is 1 or -1, or else 0
Terms = dict[int, int]  # coefficients by column

NEVER: View = (0, 0, 0)
ALWAYS: View = (0, 0, 1)


def opposite(truth: View) -> View:
    return -truth[0], truth[1], 1 - truth[2]


def gather(parts: Iterable[tuple[int, View]]) -> tuple[Terms, int]:
    """A weighted sum of views, as terms and an offset."""
    terms: Terms = {}
    offset = 0
    for weight, (a, column, b) in parts:
        spend(20)
        offset += weight * b
        if total := terms.pop(column, 0) + weight * a:
            terms[column] = total
    return terms, offset


class Columns:
    """To be used at the root. A column's range is what it was when the column was named."""

    def __init__(self, poster: Poster) -> None:
        self._poster = poster
        self._twins = origins.twins(poster)
        self._views: dict[int, View] = {}
        self._tests: dict[tuple[int, int, int], int] = {}
        self._values: dict[int, list[int]] = {}
        # The kind; the engine's variable, or else the column that is tested; and the value.
        self.keys = [(VARIABLE, poster.constant(0), 0)]
        self.ranges = [(0, 0)]

    def of_variable(self, x: int) -> View:
        if x not in self._views:
            self._views[x] = negative(self.of_variable(x ^ 1)) if x & 1 else self._name(x)
        return self._views[x]

    def of_literal(self, lit: int) -> View:
        x, value = origins.bound_of(self._poster, lit)
        return self.at_least(self.of_variable(x), value)

    def _name(self, x: int) -> View:
        p = self._poster
        if p.is_fixed(x):
            return constant(p.lb(x))
        if x in self._twins:
            return self.of_literal(self._twins[x])
        if equality := origins.equality_of(p, x):
            return self.equals(self.of_variable(equality[0]), equality[1])
        self.keys.append((VARIABLE, x, 0))
        self.ranges.append((p.lb(x), p.ub(x)))
        return 1, len(self.keys) - 1, 0

    def _test(self, kind: int, column: int, value: int) -> View:
        key = kind, column, value
        if key not in self._tests:
            self._tests[key] = len(self.keys)
            self.keys.append(key)
            self.ranges.append((0, 1))
        return 1, self._tests[key], 0

    def equals(self, view: View, value: int) -> View:
        spend(20)
        a, column, b = view
        if not a:
            return constant(int(value == b))
        value = (value - b) * a
        lo, hi = self.ranges[column]
        if hi - lo == 1 and lo <= value <= hi:
            return (1, column, -lo) if value == hi else (-1, column, hi)
        if not lo <= value <= hi or not self._poster.contains(self.keys[column][1], value):
            return NEVER
        return self._test(EQUALS, column, value)

    def at_least(self, view: View, value: int) -> View:
        a, column, b = view
        if a < 0:
            return opposite(self.at_least(negative(view), 1 - value))
        value -= b
        lo, hi = self.ranges[column]
        if not lo < value <= hi:
            return constant(int(value <= lo))
        if value == hi:
            return self.equals((1, column, 0), hi)
        if value == lo + 1:
            return opposite(self.equals((1, column, 0), lo))
        return self._test(AT_LEAST, column, value)

    def is_variable(self, column: int, x: int) -> bool:
        """Whether the column is that variable of the engine, up to its sign."""
        return self.keys[column] == (VARIABLE, x & ~1, 0)

    def range(self, view: View) -> tuple[int, int]:
        a, column, b = view
        lo, hi = self.ranges[column]
        return (lo + b, hi + b) if a >= 0 else (b - hi, b - lo)

    def reach(self, terms: Terms) -> tuple[int, int]:
        least = most = 0
        for column, a in paced(terms.items()):
            lo, hi = self.ranges[column]
            least += a * (lo if a > 0 else hi)
            most += a * (hi if a > 0 else lo)
        return least, most

    def size(self, view: View) -> int:
        kind, x, _ = self.keys[view[1]]
        return self._poster.size(x) if kind == VARIABLE else 2

    def values(self, view: View) -> list[int]:
        """The domain, whose size the caller has checked."""
        a, column, b = view
        if column not in self._values:
            kind, x, _ = self.keys[column]
            self._values[column] = self._poster.values(x) if kind == VARIABLE else [0, 1]
        spend(5 * len(self._values[column]))
        return [a * value + b for value in self._values[column]]

    def in_engine(self, column: int) -> int:
        """The engine's variable for a column, made now if need be."""
        p = self._poster
        kind, subject, value = self.keys[column]
        if kind == VARIABLE:
            return subject
        x = self.keys[subject][1]
        return p.as_var(p.eq(x, value) if kind == EQUALS else p.ge(x, value))
