"""The unknowns of the linear tactics: the engine's variables, and the truth of `x = v` or `x >= v`.
An *auxiliary* column is a function of earlier ones, for a formulation that needs more.

Naming a column leaves the engine as it is, so a tactic that gives up has cost it nothing.
"""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.builtins.linear import LINEAR_LE
from fzn_solver.constraints.poster import Poster
from fzn_solver.lp.relaxer import MOST_VALUES
from fzn_solver.lp.relaxer import opposite as opposite
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import constant, negative
from fzn_solver.search.relaxation import origins
from fzn_solver.standard import Any, Iterable

VARIABLE, EQUALS, AT_LEAST = range(3)
# The auxiliary kinds: the truth of some clauses, and max(0, sum - value).
CLAUSES, EXCESS = -1, -2
FEW_VALUES = 32  # of a variable whose tests are best put in terms of its values

View = tuple[int, int, int]  # (a, column, b) is a * column + b, where a is 1 or -1, or else 0
Terms = dict[int, int]  # coefficients by column
Tests = dict[int, tuple[dict[int, View], dict[int, View]]]

NEVER: View = (0, 0, 0)
ALWAYS: View = (0, 0, 1)


def gather(parts: Iterable[tuple[int, View]], start: Terms | None = None) -> tuple[Terms, int]:
    """A weighted sum of views, and of any terms to start from, as terms and an offset."""
    terms: Terms = dict(start) if start else {}
    offset = 0
    for weight, (a, column, b) in paced(parts):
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
        self.tests: Tests = {}  # by column and v, the truths of `= v` and `>= v` that are named
        self._values: dict[int, list[int]] = {}
        self._auxiliaries: dict[tuple[int, Any, int], int] = {}
        self._made: dict[int, int] = {}  # the engine's variable for an auxiliary column
        self._disjunctions: dict[tuple[View, ...], int] = {}  # and its literal for some truths
        self.definitions: list[Any] = []  # the clauses or the terms of each auxiliary column
        # The kind; the engine's variable, the column that is tested, or the place of the
        # definition; and the value.
        self.keys = [(VARIABLE, poster.constant(0), 0)]
        self.ranges = [(0, 0)]
        self.copies: dict[int, int] = {}
        self.cores: dict[int, list[int]] = {}  # by column, the only values that are worth naming

    def of_variable(self, x: int) -> View:
        if x not in self._views:
            self._views[x] = negative(self.of_variable(x ^ 1)) if x & 1 else self._name(x)
        return self._views[x]

    def own(self, x: int) -> int:
        """A column that is the unsigned variable with no sign or offset. One that is not the usual
        view of it is listed in `copies`."""
        view = self.of_variable(x)
        if view[0] == 1 and not view[2]:
            return view[1]
        if x not in self.copies:
            self.copies[x] = len(self.keys)
            self.keys.append((VARIABLE, x, 0))
            self.ranges.append((self._poster.lb(x), self._poster.ub(x)))
        return self.copies[x]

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
        if column not in self.tests:
            self.tests[column] = {}, {}
        named = self.tests[column][kind == AT_LEAST]
        if value not in named:
            named[value] = 1, len(self.keys), 0
            self.keys.append((kind, column, value))
            self.ranges.append((0, 1))
        return named[value]

    def equals(self, view: View, value: int) -> View:
        a, column, b = view
        if not a:
            return ALWAYS if value == b else NEVER
        value = (value - b) * a
        lo, hi = self.ranges[column]
        if not lo <= value <= hi:
            return NEVER
        if hi - lo == 1:
            return (1, column, -lo) if value == hi else (-1, column, hi)
        if not self._poster.contains(self.keys[column][1], value):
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
        if hi - lo == 1:
            return 1, column, -lo
        if value == hi:
            return self.equals((1, column, 0), hi)
        if value == lo + 1:
            return opposite(self.equals((1, column, 0), lo))
        return self._test(AT_LEAST, column, value)

    def within(self, view: View, values: IntSet) -> list[View] | None:
        """Truths that add up to that of `view in values`, unless it takes too many."""
        least, most = self.range(view)
        spend(20 * len(values.ranges))
        parts = [(max(lo, least), min(hi, most)) for lo, hi in values.ranges]
        parts = [(lo, hi) for lo, hi in parts if lo <= hi]
        if parts == [(least, most)]:
            return [ALWAYS]
        if len(parts) == 1 and self.size(view) > FEW_VALUES:
            if parts[0][1] == most:
                return [self.at_least(view, parts[0][0])]
            if parts[0][0] == least:
                return [opposite(self.at_least(view, parts[0][1] + 1))]
        if (common := IntSet(parts)).size() <= MOST_VALUES:
            return [self.equals(view, value) for value in common]
        if self.size(view) <= MOST_VALUES:
            return [self.equals(view, value) for value in self.values(view) if value in values]
        return None

    def all_of(self, alternatives: list[list[View]]) -> View:
        """The truth that one holds in each list."""
        clauses = tuple(
            tuple([truth for truth in truths if truth != NEVER])
            for truths in alternatives
            if ALWAYS not in truths
        )
        if not clauses or not all(clauses):
            return NEVER if clauses else ALWAYS
        if len(clauses) == len(clauses[0]) == 1:
            return clauses[0][0]
        return self._auxiliary(CLAUSES, clauses, 0, 1)

    def excess(self, terms: Terms, limit: int) -> View:
        """max(0, sum - limit). It is never to be tested."""
        most = self.reach(terms)[1] - limit
        if most <= 0 or not terms:
            return constant(max(most, 0))
        return self._auxiliary(EXCESS, tuple(terms.items()), limit, most)

    def _auxiliary(self, kind: int, definition: Any, value: int, most: int) -> View:
        column = self._auxiliaries.setdefault((kind, definition, value), len(self.keys))
        if column == len(self.keys):
            self.keys.append((kind, len(self.definitions), value))
            self.ranges.append((0, most))
            self.definitions.append(definition)
        return 1, column, 0

    def is_binary(self, column: int) -> bool:
        lo, hi = self.ranges[column]
        return hi - lo == 1

    def range(self, view: View) -> tuple[int, int]:
        a, column, b = view
        lo, hi = self.ranges[column]
        return (lo + b, hi + b) if a >= 0 else (b - hi, b - lo)

    def reach(self, terms: Terms) -> tuple[int, int]:
        ranges = self.ranges
        least = most = 0
        for column, a in paced(terms.items()):
            lo, hi = ranges[column]
            if a > 0:
                least += a * lo
                most += a * hi
            else:
                least += a * hi
                most += a * lo
        return least, most

    def exclusive_groups(self, terms: Terms) -> list[Terms]:
        """The terms one by one, but for the values of one variable, which stay together."""
        groups: dict[int, Terms] = {}
        for column, a in terms.items():
            kind, subject, _ = self.keys[column]
            groups.setdefault(-subject if kind == EQUALS else column, {})[column] = a
        return [*groups.values()]

    def exclusive_reach(self, terms: Terms) -> tuple[int, int]:
        """Like `reach`, knowing that a variable takes only one value."""
        if len(terms) < 2:
            return self.reach(terms)
        keys = self.keys
        subjects = [keys[column][1] for column in terms if keys[column][0] == EQUALS]
        if len(set(subjects)) == len(subjects):
            return self.reach(terms)
        least = most = 0
        for group in self.exclusive_groups(terms):
            ends = self.reach(group) if len(group) == 1 else (0, *group.values())
            least += min(ends)
            most += max(ends)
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
        if kind in (CLAUSES, EXCESS):
            self._make(column)
            return self._made[column]
        x = self.keys[subject][1]
        return p.as_var(p.eq(x, value) if kind == EQUALS else p.ge(x, value))

    def _make(self, wanted: int) -> None:
        """Posts the definition of an auxiliary column, after those of the ones that it names. A
        chain of them may be too long for recursion."""
        stack = [wanted]
        while stack:
            kind, place, value = self.keys[column := stack.pop()]
            if column in self._made:
                continue
            definition = self.definitions[place]
            if kind == EXCESS:
                named = [at for at, _ in definition]
            else:
                named = [at for truths in definition for _, at, _ in truths]
            auxiliaries = [at for at in named if self.keys[at][0] in (CLAUSES, EXCESS)]
            if missing := [at for at in auxiliaries if at not in self._made]:
                stack += [column, *missing]
            elif kind == EXCESS:
                self._made[column] = self._post_excess(definition, value, self.ranges[column][1])
            else:
                lit = self._poster.all_of([*map(self._disjunction, definition)])
                self._made[column] = self._poster.as_var(lit)

    def _disjunction(self, truths: tuple[View, ...]) -> int:
        p = self._poster
        if truths not in self._disjunctions:
            lits = [p.ge(self.in_engine(column) ^ (a < 0), 1 - b) for a, column, b in truths]
            self._disjunctions[truths] = p.any_of(lits)
        return self._disjunctions[truths]

    def _post_excess(self, terms: tuple[tuple[int, int], ...], limit: int, most: int) -> int:
        p = self._poster
        weights, xs = [a for _, a in terms], [self.in_engine(column) for column, _ in terms]
        excess = p.new_var(0, most)
        p.equate(p.le(excess, 0), LINEAR_LE, weights, xs, limit)
        p.post(LINEAR_LE, [*weights, -1], [*xs, excess], limit)
        p.under(p.ge(excess, 1)).post(LINEAR_LE, [*[-a for a in weights], 1], [*xs, excess], -limit)
        return excess
