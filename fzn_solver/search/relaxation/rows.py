"""Linear rows with integer coefficients that every solution satisfies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from fzn_solver.budget.steps import paced, spend
from fzn_solver.lp.relaxer import Parts
from fzn_solver.model.structure import Tally, Tour
from fzn_solver.search.relaxation.columns import (
    ALWAYS,
    AT_LEAST,
    EQUALS,
    Columns,
    Terms,
    View,
    gather,
    opposite,
)
from fzn_solver.search.relaxation.facts import Fact, Linear, Relaxable

_LARGEST_COEFFICIENT = 10**12
_LARGEST_LIMIT = 10**15  # a double holds it exactly
_LARGEST_SWITCH = 10**7  # a larger big-M brings only numerical trouble
_MOST_VALUES = 500  # of a variable that gets a column for each
_MOST_CELLS = 50_000  # of a tally


class Row(NamedTuple):
    """`sum <= limit`, or `=`."""

    terms: Terms
    limit: int
    is_equation: bool = False

    def is_usable(self) -> bool:
        """Whether it says something, in numbers that HiGHS can work with."""
        largest = max(map(abs, self.terms.values()), default=0)
        return 0 < largest <= _LARGEST_COEFFICIENT and abs(self.limit) <= _LARGEST_LIMIT


class Rows:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self.rows: list[Row] = []
        self.size = 0  # the terms that were handled
        # For each circuit, the truth of each arc by its two nodes.
        self.tours: list[dict[tuple[int, int], View]] = []
        # The columns that only name a weighted choice among others, with their equations.
        self._choices: dict[int, int] = {}

    def add(self, fact: Fact) -> None:
        match fact:
            case Linear():
                self._linear(fact.terms, fact.lo, fact.hi, fact.is_inside, fact.guard)
                if fact.is_reified:
                    otherwise = opposite(fact.guard)
                    self._linear(fact.terms, fact.lo, fact.hi, not fact.is_inside, otherwise)
            case Relaxable():
                fact.relax(self, *fact.arguments)
            case Tally():
                self._tally(fact)
            case Tour(may_skip=False):
                self._tour(fact)

    # What a constraint's `relax` uses

    def at_most(self, parts: Parts, limit: int) -> None:
        self._state(parts, limit)

    def equal(self, parts: Parts, total: int, guard: View = ALWAYS) -> None:
        terms, offset = gather(parts)
        self._linear(terms, total - offset, total - offset, True, guard)

    def define(self, x: View, parts: Parts, total: int) -> None:
        place = len(self.rows)
        self._state([(1, x), *parts], total, True)
        if len(self.rows) > place and abs(self.rows[place].terms.get(x[1], 0)) == 1:
            self._choices.setdefault(x[1], place)

    def range(self, x: View) -> tuple[int, int]:
        return self._columns.range(x)

    def cases(self, x: View) -> dict[int, View] | None:
        columns = self._columns
        if columns.size(x) > _MOST_VALUES:
            return None
        return {value: columns.equals(x, value) for value in columns.values(x)}

    # Finishing

    def link(self) -> None:
        """Ties each column that tests a variable to that variable. This comes last."""
        tests: dict[int, tuple[dict[int, View], dict[int, View]]] = {}
        for column, (kind, subject, value) in enumerate(paced(self._columns.keys)):
            if kind in (EQUALS, AT_LEAST):
                tests.setdefault(subject, ({}, {}))[kind == AT_LEAST][value] = 1, column, 0
        for subject, (equalities, steps) in tests.items():
            x = 1, subject, 0
            if equalities and self._link_values(x, equalities):
                for bound, step in steps.items():
                    above = [(1, truth) for value, truth in equalities.items() if value >= bound]
                    self._state([*above, (-1, step)], 0, True)
            elif steps:
                self._link_steps(x, steps)

    def compact(self, goal: int) -> list[int]:
        """Substitutes the choices that have few uses, and numbers the columns that are left afresh.
        Returns their old numbers, of which the second is `goal`."""
        uses = Counter(column for row in self.rows for column in paced(row.terms))
        arcs = [column for tour in self.tours for _, column, _ in tour.values()]
        choices = {at: self.rows[place] for at, place in self._choices.items() if uses[at] <= 3}
        pinned = {goal, *arcs}
        pinned.update(other for at, row in choices.items() for other in row.terms if other != at)
        choices = {at: row for at, row in choices.items() if at not in pinned}
        numbers = {0: 0, goal: 1}
        rows, self.rows = self.rows, []
        for terms, limit, is_equation in rows:
            if gone := [column for column in terms if column in choices]:
                terms = dict(terms)
                for column in gone:
                    factor = terms[column] * choices[column].terms[column]
                    limit -= factor * choices[column].limit
                    for other, a in choices[column].terms.items():
                        terms[other] = terms.get(other, 0) - factor * a
            terms = {numbers.setdefault(at, len(numbers)): a for at, a in paced(terms.items()) if a}
            self._keep(terms, limit, is_equation)
        for tour in self.tours:
            for arc, (a, column, b) in tour.items():
                tour[arc] = a, numbers.setdefault(column, len(numbers)), b
        return [*numbers]

    def _link_values(self, x: View, equalities: dict[int, View]) -> bool:
        """True if every value has its column."""
        columns = self._columns
        lo, hi = columns.range(x)
        if columns.size(x) <= _MOST_VALUES:
            others = [value for value in columns.values(x) if value not in equalities]
        else:
            others = [lo + (lo in equalities), hi - (hi in equalities)]
        self._state([(1, truth) for truth in equalities.values()], 1, not others)
        for sign, rest in [(1, others[-1]), (-1, others[0])] if others else [(1, lo)]:
            parts = [(sign * (rest - value), truth) for value, truth in equalities.items()]
            if others:
                self._state([(sign, x), *parts], sign * rest)
            else:
                self.define(x, parts, rest)
        return not others

    def _link_steps(self, x: View, steps: dict[int, View]) -> None:
        lo, hi = self._columns.range(x)
        bounds = sorted(steps)
        truths = [steps[bound] for bound in bounds]
        rises = [b - a for a, b in zip([lo, *bounds], [*bounds, hi + 1], strict=True)]
        self._state([(-1, x), *zip(rises, truths, strict=False)], -lo)
        self._state(
            [(1, x), *zip([-rise for rise in rises[1:]], truths, strict=True)], bounds[0] - 1
        )
        for lower, higher in pairwise(truths):
            self._state([(1, higher), (-1, lower)], 0)

    def _state(
        self, parts: Iterable[tuple[int, View]], limit: int, is_equation: bool = False
    ) -> None:
        terms, offset = gather(parts)
        self._keep(terms, limit - offset, is_equation)

    def _keep(self, terms: Terms, limit: int, is_equation: bool = False) -> None:
        self.size += len(terms) + 2
        spend(100 + 10 * len(terms))
        if (row := Row(terms, limit, is_equation)).is_usable():
            self.rows.append(row)

    def _linear(self, terms: Terms, lo: int, hi: int, is_inside: bool, guard: View) -> None:
        least, most = self._columns.reach(terms)
        if not is_inside:
            if lo > hi or (least < lo and hi < most):
                return
            lo, hi = (hi + 1, most) if lo <= least else (least, lo - 1)
        if lo > hi or lo > most or hi < least:
            self._state([(1, guard)], 0)
        elif lo == hi and guard == ALWAYS:
            self._keep(terms, hi, True)
        else:
            if hi < most:
                self._at_most(terms, hi, least, most, guard)
            if lo > least:
                self._at_most({at: -a for at, a in terms.items()}, -lo, -most, -least, guard)

    def _at_most(self, terms: Terms, limit: int, least: int, most: int, guard: View) -> None:
        if guard == ALWAYS:
            self._keep(terms, limit)
        elif limit == least and len(terms) > 1:  # a conjunction is tighter term by term
            for column, a in terms.items():
                term = {column: 1 if a > 0 else -1}
                lo, hi = self._columns.reach(term)
                self._at_most(term, lo, lo, hi, guard)
        elif most - limit <= _LARGEST_SWITCH:
            parts = [(a, (1, column, 0)) for column, a in terms.items()]
            self._state([*parts, (most - limit, guard)], most)

    def _tally(self, fact: Tally) -> None:
        columns = self._columns
        if len(fact.items) * len(fact.limits) > _MOST_CELLS:
            return
        for value, (lower, upper) in fact.limits.items():
            truths = [columns.equals(item, value) for item in fact.items]
            load = [*zip(fact.weights, truths, strict=False)]
            self.size += len(truths) // 4
            if lower == upper:
                self._state([*load, (-1, upper)], 0, True)
                continue
            for sign, limit in (1, upper), (-1, lower):
                terms, offset = gather([*[(sign * a, truth) for a, truth in load], (-sign, limit)])
                if columns.reach(terms)[1] > -offset:
                    self._keep(terms, -offset)

    def _tour(self, fact: Tour) -> None:
        nodes = range(len(fact.successors))
        if len(nodes) ** 2 <= _MOST_CELLS:
            arcs = {
                (tail, head): self._columns.equals(successor, head + fact.first)
                for tail, successor in enumerate(fact.successors)
                for head in nodes
            }
            self.size += len(arcs)
            self.tours.append(arcs)
