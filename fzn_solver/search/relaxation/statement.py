"""Puts the rows of integers and of floats together, over one numbering of the columns."""

from __future__ import annotations

from collections import Counter

from fzn_solver.budget.steps import paced, spend
from fzn_solver.lp.pool import Pool
from fzn_solver.search.relaxation.columns import Columns, View
from fzn_solver.search.relaxation.rows import Row, Rows
from fzn_solver.search.workspace import Workspace
from fzn_solver.standard import TYPE_CHECKING, Iterator, Mapping

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.float_rows import FloatRow
    from fzn_solver.search.relaxation.nonlinear.reading import NonlinearReading

NO_GOAL = -1
_FEW_USES = 3

# A column of `Columns`; or, for a float, the complement of the engine's unsigned variable.
Name = int


class Statement:
    """Made at the root. The `goal` is a column of the `pool`, and `sense` times it is maximised."""

    def __init__(self, space: Workspace, columns: Columns, rows: Rows) -> None:
        self.space, self._columns = space, columns
        self._numbers: dict[Name, int] = {}
        self.pool = Pool()
        self.size = 0  # the coefficients
        self._floats = floats = space.variables.floats
        self.nonlinear: NonlinearReading | None = None
        float_rows = self._float_rows(space.objective)
        # The signed variable behind the goal: for a float that follows an integer, that integer.
        self.objective, self.has_float_goal = space.objective, space.has_float_objective
        if floats is not None and (shadow := floats.shadows.get(self.objective & ~1)):
            self.objective, self.has_float_goal = shadow.integer ^ (self.objective & 1), False
        sense, goal, _ = self._goal()
        for x, copy in columns.copies.items():
            rows.state([(1, (1, copy, 0)), (-1, columns.of_variable(x))], 0, True)
        rows.link()
        kept = {goal, *[name for _, xs in rows.separators for a, name, _ in xs if a]}
        curved: set[Name] = self.nonlinear.names() if self.nonlinear else set()
        kept |= curved
        substituted = _substituted(rows, kept.union(*[row.terms for row in float_rows]))
        for row in substituted:
            self._add(*row)
        for float_row in float_rows:
            self._add(*float_row)
        for name in sorted(curved):
            self.number(name)
            self.size += 1
        self.goal = self._numbers.get(goal, NO_GOAL) if sense else NO_GOAL
        self.sense = sense or 1
        self.has_floats = min(self._numbers, default=0) < 0
        for name in sorted(kept - {0}):
            self.number(name)
        # Those of the constraints, with their operands over the pool.
        self.separators = [(make, [*map(self.in_pool, paced(xs))]) for make, xs in rows.separators]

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

    def goal_range(self) -> tuple[float, float]:
        """At the root, signed: what a better solution must reach, and what any can."""
        if self._floats is not None and self.has_float_goal:
            return self._floats.bounds(self.objective)
        return self.space.engine.root_bounds(self.objective)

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
            assert self._floats is not None
            return self._floats.bounds(~name)
        lo, hi = self._columns.ranges[name]
        return lo - (abs(lo) >> 52), hi + (abs(hi) >> 52)  # outward, even as doubles

    def _goal(self) -> View:
        x = self.objective
        if self.has_float_goal:
            return -1 if x & 1 else 1, ~(x & ~1), 0
        if self.space.poster.is_fixed(x):
            return 0, 0, 0
        return -1 if x & 1 else 1, self._columns.own(x & ~1), 0

    def _float_rows(self, objective: int) -> list[FloatRow]:
        if self._floats is None:
            return []
        from fzn_solver.search.relaxation.float_rows import float_rows

        if not self._floats.graphs:
            return list(float_rows(self._floats, self._columns))
        from fzn_solver.search.relaxation.nonlinear.reading import NonlinearReading

        self.nonlinear = NonlinearReading(self._floats, self._columns, objective)
        rows = list(float_rows(self._floats, self._columns, self.nonlinear.absorbed))
        self.nonlinear.note_switches(rows)
        return rows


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
