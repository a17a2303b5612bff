"""Puts the rows of integers and of floats together, over one numbering of the columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import NamedTuple

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.definition import TRUE
from fzn_solver.lp.pool import Pool
from fzn_solver.search.relaxation import origins
from fzn_solver.search.relaxation.columns import Columns, View
from fzn_solver.search.relaxation.rows import Row, Rows
from fzn_solver.search.workspace import Workspace

NO_GOAL = -1
_LARGEST_SWITCH = 1e7  # a big-M, over the largest coefficient of its row
_FEW_USES = 3

# A column of `Columns`; or, for a float, the complement of the engine's unsigned variable.
Name = int


class FloatRow(NamedTuple):
    terms: dict[Name, float]
    limit: float
    is_equation: bool = False
    condition: tuple[int, int] | None = (
        None  # a bound of the engine, without which it need not hold
    )


class Statement:
    """Made at the root. The `goal` is a column of the `pool`, and `sense` times it is maximised."""

    def __init__(
        self, space: Workspace, columns: Columns, rows: Rows, pinned: Iterable[View] = ()
    ) -> None:
        """The `pinned` get columns even if no row has them."""
        self._space, self._columns = space, columns
        self._numbers: dict[Name, int] = {}
        self.pool = Pool()
        self.size = 0  # the coefficients
        float_rows = list(self._float_rows())
        # The signed variable behind the goal: for a float that follows an integer, that integer.
        self.objective, self.has_float_goal = space.objective, space.has_float_objective
        if self.has_float_goal and (
            shadow := space.variables.floats.shadows.get(self.objective & ~1)
        ):
            self.objective, self.has_float_goal = shadow.integer ^ (self.objective & 1), False
        sense, goal, _ = self._goal()
        for x, copy in columns.copies.items():
            rows.equal([(1, (1, copy, 0)), (-1, columns.of_variable(x))], 0)
        rows.link()
        kept = {goal, *[name for _, name, _ in pinned]}
        substituted = _substituted(rows, kept.union(*[row.terms for row in float_rows]))
        for row in [*substituted, *float_rows]:
            self._add(*row)
        self.goal = self._numbers.get(goal, NO_GOAL) if sense else NO_GOAL
        self.sense = sense or 1
        self.has_floats = min(self._numbers, default=0) < 0
        for name in sorted(kept - {0}):
            self.number(name)

    def number(self, name: Name) -> int:
        """Its column in the pool. A new one can be added only until the programme is made."""
        if name not in self._numbers:
            self._numbers[name] = len(self._numbers)
            self.pool.add_column(*self._range(name), name < 0)
        return self._numbers[name]

    def in_pool(self, view: View) -> View:
        return (view[0], self.number(view[1]), view[2]) if view[0] else view

    def variables(self) -> list[int]:
        """The engine's, by column. Those that test a value are made now."""
        in_engine = self._columns.in_engine
        return [~name if name < 0 else in_engine(name) for name in paced(self._numbers)]

    def _add(
        self,
        terms: Mapping[Name, float],
        limit: float,
        is_equation: bool,
        condition: tuple[int, int] | None = None,
    ) -> None:
        spend(50 + 10 * len(terms))
        self.size += len(terms)
        numbers, number = self._numbers, self.number
        numbered = {numbers.get(name) or number(name): a for name, a in terms.items()}
        self.pool.add_row(numbered, limit, is_equation, condition)

    def _range(self, name: Name) -> tuple[float, float]:
        if name < 0:
            lo, hi = self._space.variables.floats.bounds(~name)
            return lo, hi
        lo, hi = self._columns.ranges[name]
        return lo - (abs(lo) >> 52), hi + (abs(hi) >> 52)  # outward, even as doubles

    def _goal(self) -> View:
        x = self.objective
        if self.has_float_goal:
            return -1 if x & 1 else 1, ~(x & ~1), 0
        if self._space.poster.is_fixed(x):
            return 0, 0, 0
        return -1 if x & 1 else 1, self._columns.own(x & ~1), 0

    def _float_rows(self) -> Iterator[FloatRow]:
        """Strict ones count as closed."""
        floats = self._space.variables.floats
        if floats is None:
            return
        from fzn_solver.constraints.floats.variables import DIFFERENT, EQUAL

        for row in paced(floats.rows + floats.integer_rows):
            if row.relation == DIFFERENT or floats.p.is_true(row.guard ^ 1):
                continue
            terms, limit = self._named(floats.without_shadows(row.terms)), row.limit
            if not terms or not all(1e-100 < abs(a) < 1e100 for a in terms.values()):
                continue
            if row.guard == TRUE or floats.p.is_true(row.guard):
                yield FloatRow(terms, limit, row.relation == EQUAL)
                continue
            yield from self._guarded(terms, limit, row.guard)
            if row.relation == EQUAL:
                yield from self._guarded({at: -a for at, a in terms.items()}, -limit, row.guard)

    def _named(self, terms: dict[int, float]) -> dict[Name, float]:
        """A constant stays a term, as in the limit it would lose its share of the tolerance."""
        is_float = self._space.variables.floats.is_float
        spend(50 * len(terms))
        return {~x if is_float(x) else self._columns.own(x): a for x, a in terms.items()}

    def _guarded(self, terms: dict[Name, float], limit: float, guard: int) -> Iterator[FloatRow]:
        """With a big-M if that is sound to work with, or else under a condition."""
        parts = [a * self._range(name)[a > 0] for name, a in terms.items()]
        switch = sum(parts) - limit + 1e-12 * (sum(map(abs, parts)) + abs(limit))
        if not -inf < switch < _LARGEST_SWITCH * max(map(abs, terms.values())):
            yield FloatRow(terms, limit, False, origins.bound_of(self._space.poster, guard))
        elif switch > 0:
            sign, name, offset = self._columns.of_literal(guard)
            if sign and name not in terms:
                yield FloatRow(terms | {name: sign * switch}, limit + switch * (1 - offset))


def _substituted(rows: Rows, pinned: set[Name]) -> Iterator[Row]:
    """Without the columns that only name a weighted choice among others, and have few uses."""
    uses = Counter([column for row in paced(rows.rows) for column in row.terms])
    choices = {at: rows.rows[place] for at, place in rows.choices.items() if uses[at] <= _FEW_USES}
    pinned.update(other for at, row in choices.items() for other in row.terms if other != at)
    choices = {at: row for at, row in choices.items() if at not in pinned}
    for row in rows.rows:
        if not choices.keys().isdisjoint(row.terms):
            terms, limit = dict(row.terms), row.limit
            for column in [column for column in terms if column in choices]:
                factor = terms[column] * choices[column].terms[column]
                limit -= factor * choices[column].limit
                for other, a in paced(choices[column].terms.items()):
                    terms[other] = terms.get(other, 0) - factor * a
            row = Row({column: a for column, a in terms.items() if a}, limit, row.is_equation)
            if not row.is_usable():
                continue
        yield row
