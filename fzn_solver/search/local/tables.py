"""Collapses a function of at most two small expressions into one lookup.

A model repeats a few formulas over many pairs. So what a formula gives is remembered by its shape,
and all its instances share a table.
"""

from __future__ import annotations

from math import gcd

from fzn_solver.budget.steps import spend
from fzn_solver.model.structure import Operand
from fzn_solver.search.local.expression import WIDEST, Expression, Operation, Table, UnfitError
from fzn_solver.standard import Any, Callable, Hashable, Sequence

Function = Callable[[tuple[int, ...]], int]

_MOST_ENTRIES = 1 << 14
_MOST_VALUES = 1024  # of one axis
_FARTHEST = 2**30  # of an axis from zero
# Entries that may be computed, times their arguments. Tables that prove to be shared earn more.
_ALLOWANCE = 500_000
_REWARD = 150
_ENTRIES_PER_TERM = 16  # take about as long as handling one term


class Tables:
    def __init__(self, expressions: list[Expression]) -> None:
        self._expressions = expressions
        self._allowance = _ALLOWANCE
        self._tables: dict[Hashable, Table] = {}
        self._lookups: dict[Hashable, int] = {}
        # By shape: a scale, a table, an offset, the place of (0, 0) and the two strides.
        self._known: dict[Hashable, tuple[int, Table | None, int, int, int, int]] = {}
        self.handled = 0

    def of(self, entries: Sequence[int]) -> Table:
        """A long list that is given again is recognised at once."""
        key = id(entries) if len(entries) >= 64 and type(entries) is list else tuple(entries)
        if key not in self._tables:
            self.handled += len(entries) // _ENTRIES_PER_TERM
            spend(len(entries))
            table = Table(entries, min(entries), max(entries))
            if max(table.most, -table.least) > WIDEST:
                raise UnfitError
            self._tables[key] = table
        return self._tables[key]

    def lookup(self, table: Table, place: int, x: int, x_stride: int, y: int, y_stride: int) -> int:
        """The entry at `place + x * x_stride + y * y_stride`, which is always in the table."""
        if x == y:
            x_stride, y, y_stride = x_stride + y_stride, 0, 0
        elif not x or 0 < y < x:
            x, x_stride, y, y_stride = y, y_stride, x, x_stride
        key = id(table), place, x, x_stride, y, y_stride
        if key not in self._lookups:
            axes = (x, x_stride), (y, y_stride)
            made = Expression(Operation.LOOKUP, table.least, table.most, axes, place)
            made.table = table
            self._lookups[key] = len(self._expressions)
            self._expressions.append(made)
        return self._lookups[key]

    def axes(self, expression: int) -> tuple[int, int]:
        each = self._expressions[expression]
        return (each.children[0][0], each.children[1][0]) if each.table else (expression, 0)

    def collapse(self, name: Hashable, function: Function, xs: list[Operand]) -> Operand | None:
        """Over what the operands look up, if that is little. `name` identifies the function."""
        axes = {0}
        for a, x, _ in xs:
            if a:
                axes.update(self.axes(x))
                if len(axes) > 3:
                    return None
        return self._tabulate(name, function, xs, axes)

    def apply(self, name: Hashable, function: Function, xs: list[Operand]) -> Operand | None:
        """The same, or else over the operands themselves."""
        if found := self.collapse(name, function, xs):
            return found
        axes = {0, *[x for a, x, _ in xs if a]}
        return self._tabulate(name, function, xs, axes) if len(axes) <= 3 else None

    def _tabulate(
        self, name: Hashable, function: Function, xs: list[Operand], axes: set[int]
    ) -> Operand | None:
        _, x, y, *_ = *sorted(axes), 0, 0
        down, across = self._expressions[x], self._expressions[y]
        rows, columns = down.hi - down.lo + 1, across.hi - across.lo + 1
        if rows * columns > _MOST_ENTRIES or rows > _MOST_VALUES or columns > _MOST_VALUES:
            return None
        shapes = [self._shape(each, x, y) for each in xs]
        key = name, down.lo, rows, across.lo, columns, *shapes
        if (known := self._known.get(key)) is None:
            effort = rows * columns * (len(xs) + 1)
            if effort > max(self._allowance, 64) or abs(down.lo) + abs(across.lo) > _FARTHEST:
                return None
            self._allowance -= effort
            self.handled += 10 + effort // _ENTRIES_PER_TERM
            spend(500 + 5 * effort)
            spans = range(down.lo, down.hi + 1), range(across.lo, across.hi + 1)
            values = [self._spread(*each, *spans) for each in zip(xs, shapes, strict=True)]
            entries = [*map(function, zip(*values, strict=True))]
            known = self._known[key] = self._condense(entries, *spans)
        else:
            self._allowance += _REWARD
        scale, table, offset, place, x_stride, y_stride = known
        x, y = x if x_stride else 0, y if y_stride else 0
        if table is None:
            return scale, x or y, offset
        return scale, self.lookup(table, place, x, x_stride, y, y_stride), offset

    def _shape(self, operand: Operand, x: int, y: int) -> tuple[int, ...]:
        """How it depends on the axes: its scale and offset, a table, a place and two strides."""
        a, at, b = operand
        if not a or at in (x, y):
            return a, b, 0, 0, at == x, at == y
        each = self._expressions[at]
        (first, stride), (_, other_stride) = each.children
        strides = (stride, other_stride) if first == x else (other_stride, stride)
        return a, b, id(each.table), each.offset, *strides

    def _spread(self, operand: Operand, shape: Any, rows: range, columns: range) -> list[int]:
        a, b, is_looked_up, place, down, across = shape
        places = [place + i * down + j * across for i in rows for j in columns]
        table = self._expressions[operand[1]].table
        if is_looked_up and table is not None:
            entries = table.entries
            return [a * entries[at] + b for at in places]
        return [a * at + b for at in places]

    def _condense(
        self, entries: list[int], rows: range, columns: range
    ) -> tuple[int, Table | None, int, int, int, int]:
        """Leaves out an axis that does not matter, and the table if it is a straight line."""
        width = len(columns)
        down, across = width, 1
        if entries[:width] * len(rows) == entries:
            entries, down = entries[:width], 0
        if all(entries[at::width] == entries[::width] for at in range(1, width)):
            entries, down, across = entries[::width], min(down, 1), 0
        place = -rows[0] * down - columns[0] * across
        if len(entries) == 1:
            return 0, None, int(entries[0]), 0, 0, 0
        slope = entries[1] - entries[0]
        if not (down and across) and all(
            e == entries[0] + slope * at for at, e in enumerate(entries)
        ):
            return slope, None, entries[0] + slope * place, 0, down, across
        least = min(entries)
        scale = gcd(*[entry - least for entry in set(entries)])
        table = self.of(tuple([(entry - least) // scale for entry in entries]))
        return scale, table, int(least), place, down, across
