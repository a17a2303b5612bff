"""Linear rows with integer coefficients that every solution satisfies."""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced, spend
from fzn_solver.lp.relaxer import MOST_VALUES, MakeSeparator, Parts, Sum, added, scaled
from fzn_solver.model.structure import Maximum, Tally
from fzn_solver.search.relaxation.columns import (
    ALWAYS,
    FEW_VALUES,
    NEVER,
    Columns,
    Terms,
    View,
    gather,
    opposite,
)
from fzn_solver.search.relaxation.facts import Fact, Linear, Relaxable
from fzn_solver.search.relaxation.levels import relax_levels
from fzn_solver.search.relaxation.switches import lift_switches
from fzn_solver.search.relaxation.writer import Writer
from fzn_solver.standard import TYPE_CHECKING, Callable, NamedTuple, bisect_right

if TYPE_CHECKING:
    from fzn_solver.search.relaxation.ceilings import Ceilings

_LARGEST_COEFFICIENT = 10**12
_LARGEST_LIMIT = 10**15  # a double holds it exactly


class Row(NamedTuple):
    """`sum <= limit`, or `=`."""

    terms: Terms
    limit: int
    is_equation: bool = False

    def is_usable(self) -> bool:
        """Whether it says something, in numbers that the simplex can work with."""
        largest = max(map(abs, self.terms.values()), default=0)
        return 0 < largest <= _LARGEST_COEFFICIENT and abs(self.limit) <= _LARGEST_LIMIT


class Rows:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self.rows: list[Row] = []
        self.size = 0  # the terms that were handled
        self.separators: list[tuple[MakeSeparator, list[View]]] = []
        # The columns that only name a weighted choice among others, with their equations.
        self.choices: dict[int, int] = {}
        # By column, ways to say it: its value under each of some truths, of which one holds.
        self._selections: dict[int, list[Sum]] = {}
        self._maxima: list[Maximum] = []
        self._writer = Writer(self, columns)
        self._ceilings: Ceilings | None = None
        self.postponed: list[Callable[[], None]] = []

    def add(self, fact: Fact) -> None:
        match fact:
            case Linear():
                self._linear(fact)
            case Relaxable():
                self.size += 5
                fact.relax(self._writer.under(fact.guard), *fact.arguments)
            case Tally():
                self._writer.tally(fact)
            case Maximum():
                self._maxima.append(fact)

    # What the writer uses

    def state(self, parts: Parts, limit: int, is_equation: bool = False) -> None:
        terms, offset = gather(parts)
        self.size += 2 + len(terms) // 2
        self.keep(terms, limit - offset, is_equation)

    def keep(self, terms: Terms, limit: int, is_equation: bool = False) -> None:
        self.size += 4 + len(terms) // 2
        spend(100 + 10 * len(terms))
        if terms and (row := Row(terms, limit, is_equation)).is_usable():
            self.rows.append(row)

    def select(self, x: View, cases: Sum) -> None:
        a, column, b = x
        self._define(x, scaled(cases, -1), 0)
        if a:
            values = [((value - b) * a, truth) for value, truth in cases]
            self._selections.setdefault(column, []).append(values)

    def ceilings(self) -> Ceilings:
        if self._ceilings is None:
            from fzn_solver.search.relaxation.ceilings import Ceilings

            self._ceilings = Ceilings(self.rows, self._columns, self._writer.charge)
        return self._ceilings

    # Finishing

    def link(self) -> None:
        """Ties each column that tests a variable to that variable, and adds the rows that depend
        on the others. This comes last."""
        tests = self._columns.tests
        for maximum in self._maxima:
            if maximum.result[1] in tests or any(item[1] in tests for item in maximum.items):
                relax_levels(self._writer, self._columns, maximum)
        lift_switches(self, self._columns)
        for subject, (equalities, steps) in [*tests.items()]:
            if subject in self._selections:
                self._link_selections(subject, equalities, steps)
            else:
                self._link_tests((1, subject, 0), equalities, steps)
        while self.postponed:
            self.postponed.pop()()

    def _link_selections(
        self, subject: int, equalities: dict[int, View], steps: dict[int, View]
    ) -> None:
        for cases in self._selections[subject]:
            takers: dict[int, list[View]] = {value: [] for value in equalities}
            for value, truth in paced(cases):
                takers.get(value, []).append(truth)
            for value, truths in takers.items():
                self.state([*added(truths), (-1, equalities[value])], 0, True)
            self._link_above(cases, steps)
        if len(equalities) > 1:
            is_whole = self._columns.size((1, subject, 0)) <= MOST_VALUES and all(
                value in equalities for value in self._columns.values((1, subject, 0))
            )
            self.state(added(equalities.values()), 1, is_whole)

    def _link_tests(self, x: View, equalities: dict[int, View], steps: dict[int, View]) -> None:
        if equalities and steps:
            self._writer.cases(x, FEW_VALUES)  # which names the other equalities
        if equalities and self._link_values(x, equalities):
            self._link_above([*equalities.items()], steps)
        elif steps:
            self._link_steps(x, {**steps, **self._end_steps(x, equalities)})
            self._link_bands(equalities, steps)

    def _end_steps(self, x: View, equalities: dict[int, View]) -> dict[int, View]:
        """To take the least or the greatest value is a step too."""
        lo, hi = self._columns.range(x)
        bounds = [lo + 1] * (lo in equalities) + [hi] * (hi in equalities)
        return {bound: self._columns.at_least(x, bound) for bound in bounds}

    def _link_bands(self, equalities: dict[int, View], steps: dict[int, View]) -> None:
        """A value lies beyond one step, and short of the next."""
        bounds = sorted(steps)
        truths = [ALWAYS, *[steps[bound] for bound in bounds], NEVER]
        bands: dict[int, list[View]] = {}
        for value, truth in equalities.items():
            bands.setdefault(bisect_right(bounds, value), []).append(truth)
        for at, band in bands.items():
            self.state([*added(band), (-1, truths[at]), (1, truths[at + 1])], 0)

    def _link_above(self, cases: Sum, steps: dict[int, View]) -> None:
        """Each step is the next one and the cases between the two."""
        cases = sorted(cases)
        higher: Sum = []
        for bound in sorted(steps, reverse=True):
            while cases and cases[-1][0] >= bound:
                higher.append((1, cases.pop()[1]))
            self.state([*higher, (-1, steps[bound])], 0, True)
            higher = [(1, steps[bound])]

    def _link_values(self, x: View, equalities: dict[int, View]) -> bool:
        """True if every value has its column."""
        columns = self._columns
        lo, hi = columns.range(x)
        if columns.size(x) <= MOST_VALUES:
            others = [value for value in columns.values(x) if value not in equalities]
        else:
            others = [lo + (lo in equalities), hi - (hi in equalities)]
        self.state([(1, truth) for truth in equalities.values()], 1, not others)
        for sign, rest in [(1, others[-1]), (-1, others[0])] if others else [(1, lo)]:
            parts = [(sign * (rest - value), truth) for value, truth in equalities.items()]
            if others:
                self.state([(sign, x), *parts], sign * rest)
            else:
                self._define(x, parts, rest)
        return not others

    def _link_steps(self, x: View, steps: dict[int, View]) -> None:
        lo, hi = self._columns.range(x)
        bounds = sorted(steps)
        truths = [steps[bound] for bound in bounds]
        rises = [b - a for a, b in zip([lo, *bounds], [*bounds, hi + 1], strict=True)]
        self.state([(-1, x), *zip(rises, truths, strict=False)], -lo)
        self.state(
            [(1, x), *zip([-rise for rise in rises[1:]], truths, strict=True)], bounds[0] - 1
        )
        for lower, higher in pairwise(truths):
            self.state([(1, higher), (-1, lower)], 0)

    def _define(self, x: View, parts: Parts, total: int) -> None:
        """x + parts = total, where the parts may later take the place of x."""
        place = len(self.rows)
        self.state([(1, x), *parts], total, True)
        if len(self.rows) > place and abs(self.rows[place].terms.get(x[1], 0)) == 1:
            self.choices.setdefault(x[1], place)

    def _linear(self, fact: Linear) -> None:
        terms, lo, hi, is_inside, guard, is_reified = fact
        if guard == ALWAYS and is_inside:
            self._plain(terms, lo, hi)
            return
        sides = [(guard, is_inside), (opposite(guard), not is_inside)]
        for truth, is_between in sides[: 1 + is_reified]:
            if is_between:
                self._writer.under(truth).between(terms, lo, hi)
            elif lo <= hi:
                self._writer.under(truth).outside(terms, lo, hi)

    def _plain(self, terms: Terms, lo: int, hi: int) -> None:
        if lo == hi:
            self.keep(terms, hi, True)
            return
        least, most = self._columns.reach(terms)
        if hi < most:
            self.keep(terms, hi)
        if lo > least:
            self.keep({column: -a for column, a in terms.items()}, -lo)
