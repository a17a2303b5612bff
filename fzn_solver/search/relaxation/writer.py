"""The `Relaxer`: turns what a constraint says, under any guards, into rows."""

from __future__ import annotations

from itertools import repeat

from fzn_solver.budget.steps import spend
from fzn_solver.lp.relaxer import MOST_TERMS, MOST_VALUES, MakeSeparator, Parts, Sum, added, scaled
from fzn_solver.model.intset import IntSet
from fzn_solver.model.structure import Tally, constant
from fzn_solver.search.relaxation.columns import ALWAYS, NEVER, Columns, Terms, View, gather
from fzn_solver.standard import TYPE_CHECKING, Callable, Sequence

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.rows import Rows

_LARGEST_SWITCH = 10**7  # a larger big-M brings only numerical trouble
_LARGEST_VIEW = 2**40  # for a separator, whose doubles must be exact
_MOST_AUXILIARIES = 8000  # in all the extended formulations of a model


class Writer:
    """Its rows hold where all the `guards` are true."""

    def __init__(self, rows: Rows, columns: Columns, guards: tuple[View, ...] = ()) -> None:
        self._rows = rows
        self._columns = columns
        self._guards = guards

    def under(self, truth: View) -> Writer:
        if truth == ALWAYS or truth in self._guards:
            return self
        return Writer(self._rows, self._columns, (*self._guards, truth))

    # Rows

    def at_most(self, parts: Parts, limit: int) -> None:
        terms, offset = gather(parts)
        self._rows.size += 3 + len(terms) // 2
        if self._guards:
            self._switched(terms, limit - offset)
        elif self._columns.reach(terms)[1] > limit - offset:
            self._rows.keep(terms, limit - offset)

    def equal(self, parts: Parts, total: int) -> None:
        terms, offset = gather(parts)
        self._rows.size += 3 + len(terms) // 2
        if self._guards:
            self.between(terms, total - offset, total - offset)
        else:
            self._rows.keep(terms, total - offset, True)

    def between(self, terms: Terms, lo: int, hi: int) -> None:
        if lo > hi:
            self._forbid()
        else:
            self._switched(terms, hi)
            self._switched({column: -a for column, a in terms.items()}, -lo)

    def outside(self, terms: Terms, lo: int, hi: int) -> None:
        """This is linear only if one side is out of reach."""
        least, most = self._columns.exclusive_reach(terms)
        if lo <= least:
            self._switched({column: -a for column, a in terms.items()}, -hi - 1)
        elif hi >= most:
            self._switched(terms, lo - 1)

    def _switched(self, terms: Terms, limit: int) -> None:
        if NEVER in self._guards:
            return
        self._rows.size += 6 + len(terms)
        least, most = self._columns.exclusive_reach(terms)
        if most <= limit:
            return
        if limit < least:
            self._forbid()
        elif not self._guards:
            self._rows.keep(terms, limit)
        elif limit == least and len(terms) > 1:  # a conjunction is tighter term by term
            for group in self._columns.exclusive_groups(terms):
                self._big_m(group, *self._columns.exclusive_reach(group))
        else:
            self._big_m(terms, limit, most)

    def _big_m(self, terms: Terms, limit: int, most: int) -> None:
        if (slack := most - limit) <= _LARGEST_SWITCH:
            row, offset = gather(added(self._guards, slack), terms)
            self._rows.keep(row, limit + slack * len(self._guards) - offset)

    def _forbid(self) -> None:
        self._rows.state(added(self._guards), len(self._guards) - 1)

    def select(self, x: View, cases: Sum) -> None:
        if self._guards:
            self.equal([(-1, x), *cases], 0)
        else:
            self._rows.select(x, cases)

    def tally(self, tally: Tally) -> None:
        if len(tally.items) * len(tally.limits) > MOST_TERMS:
            return
        for value, (lower, upper) in tally.limits.items():
            truths = [self._columns.equals(item, value) for item in tally.items]
            load = [*zip(tally.weights, truths, strict=False)]
            self.charge(len(truths))
            if lower == upper:
                self.equal([*load, (-1, upper)], 0)
            else:
                self.at_most([*load, (-1, upper)], 0)
                if lower != NEVER:
                    self.at_most([*scaled(load, -1), (1, lower)], 0)

    # Cuts

    def is_guarded(self) -> bool:
        return bool(self._guards)

    def separate(self, make: MakeSeparator, operands: list[View]) -> None:
        assert not self._guards
        self._rows.size += len(operands)
        if all(abs(a) + abs(b) <= _LARGEST_VIEW for a, _, b in operands):
            self._rows.separators.append((make, operands))

    # The variables and their tests

    def range(self, x: View) -> tuple[int, int]:
        return self._columns.range(x)

    def size(self, x: View) -> int:
        return self._columns.size(x)

    def values(self, x: View) -> list[int]:
        return self._columns.values(x)

    def equals(self, x: View, value: int) -> View:
        self._rows.size += 1
        return self._columns.equals(x, value)

    def within(self, x: View, values: IntSet) -> list[View] | None:
        truths = self._columns.within(x, values)
        self.charge(5 + len(truths or ()))
        return truths

    def cases(self, x: View, most: int = MOST_VALUES) -> dict[int, View] | None:
        columns = self._columns
        if columns.size(x) > most or x[1] in columns.cores:
            return None
        values = columns.values(x)
        self.charge(len(values))
        return {value: columns.equals(x, value) for value in values}

    def core(self, x: View) -> dict[int, View] | None:
        a, column, b = x
        if column not in self._columns.cores:
            return None
        values = [a * value + b for value in self._columns.cores[column]]
        self.charge(len(values))
        return {value: self._columns.equals(x, value) for value in values}

    def loads(self, xs: list[View], weights: Sequence[int] = ()) -> dict[int, Sum] | None:
        sizes = [*map(self._columns.size, xs)]
        if max(sizes, default=0) > MOST_VALUES or sum(sizes) > MOST_TERMS:
            return None
        loads: dict[int, Sum] = {}
        for x, weight in zip(xs, weights or repeat(1), strict=False):
            if (truths := self.cases(x)) is None:
                return None
            for value, truth in truths.items():
                loads.setdefault(value, []).append((weight, truth))
        return loads

    # Auxiliary columns

    def any_of(self, truths: list[View]) -> View:
        count = len(self._columns.keys)
        some = self._columns.all_of([truths])
        if some[1] >= count:
            self._rows.state([(1, some), *added(truths, -1)], 0)
            for truth in truths:
                self._rows.state([(1, truth), (-1, some)], 0)
        return some

    def excess(self, parts: Parts, limit: int) -> View:
        terms, offset = gather(parts)
        count = len(self._columns.keys)
        excess = self._columns.excess(terms, limit - offset)
        if excess[1] >= count:
            self._rows.keep({**terms, excess[1]: -1}, limit - offset)
        return excess

    def all_of(self, alternatives: list[list[View]]) -> View:
        self.charge(8 + sum(map(len, alternatives)))
        return self._columns.all_of(alternatives)

    def has_room(self, count: int) -> bool:
        return not self._guards and len(self._columns.definitions) + count <= _MOST_AUXILIARIES

    # Looking at the other constraints

    def later(self, write: Callable[[], None]) -> None:
        self._rows.postponed.append(write)

    def ceilings(self, sums: list[Sum]) -> tuple[int, list[Sum]]:
        highest, lines = self._rows.ceilings().common([*map(gather, sums)])
        return highest, [[(a, (1, column, 0)), (1, constant(b))] for a, column, b in lines]

    def charge(self, terms: int) -> None:
        self._rows.size += terms
        spend(100 * terms)
