"""Builds the local search's graph from facts. A fact that defines a column computes it, so that
only the other columns are searched; every other fact becomes a requirement."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from fzn_solver.budget.steps import paced, spend
from fzn_solver.model.structure import Element, Maximum, Product, Tally, constant
from fzn_solver.search.branching.brancher import Experience
from fzn_solver.search.local.invariant_graph import (
    ELEMENT,
    INSIDE,
    MAXIMUM,
    PRODUCT,
    SUM,
    InvariantGraph,
)
from fzn_solver.search.relaxation.columns import (
    ALWAYS,
    EQUALS,
    VARIABLE,
    Columns,
    View,
    gather,
    opposite,
)
from fzn_solver.search.relaxation.facts import Fact, Linear

_WIDEST = 2**58
_WINDOW = 2**24  # an input stays this near to its value closest to zero
_MOST_VALUES = 4096  # that are listed for an input
_MOST_CELLS = 50_000
_DEEPEST = 60  # definitions within definitions; one beyond becomes a requirement


class _TooWideError(Exception):
    """A node's values might not fit."""


class Invariants:
    """Its views are of nodes, where those of the facts are of columns."""

    def __init__(self, columns: Columns, decisions: set[int], random: Experience) -> None:
        self._columns = columns
        self._decisions = decisions
        self._random = random
        self.graph = InvariantGraph(random)
        self.inputs: dict[int, int] = {}  # the node of each column that is searched
        self.size = 0  # the terms that were handled
        self._ranges = {self.graph.add(SUM, 0, 0, [], 0): (0, 0)}
        self._views: dict[int, View] = {0: constant(0)}
        self._definitions: dict[int, tuple[Fact, int]] = {}  # with the value, for a tally
        self._plain: dict[View, int] = {}
        self._tallies: dict[int, tuple[int, int]] = {}  # by identity: a cell and its value
        self._values: dict[View, int] = {}  # the cell for a view's least value
        self._depth = 0
        self._postponed: list[Fact] = []

    def build(self, facts: list[Fact]) -> Iterator[None]:
        """Pauses after each fact."""
        self._choose_definitions(facts)
        defining = {id(fact) for fact, _ in self._definitions.values() if type(fact) is not Tally}
        for column in sorted(self._definitions):
            self._column(column)
            yield
        for fact in [fact for fact in facts if id(fact) not in defining] + self._postponed:
            self._enforce(fact)
            yield
        self.graph.start()

    def _choose_definitions(self, facts: list[Fact]) -> None:
        equations, implications = [], dict[int, list[Linear]]()
        for fact in paced(facts):
            if isinstance(fact, Element | Maximum | Product):
                self._offer(fact.result[1], fact)
            elif isinstance(fact, Tally):
                for value, (lower, upper) in paced(fact.limits.items()):
                    if lower[0] and lower == upper:
                        self._offer(lower[1], fact, value)
            elif not isinstance(fact, Linear):
                continue
            elif fact.is_reified:
                self._offer(fact.guard[1], fact)
            elif fact.guard != ALWAYS:
                implications.setdefault(fact.guard[1], []).append(fact)
            elif fact.is_inside and fact.lo == fact.hi:
                equations.append(fact)
        for column, guarded in paced(implications.items()):
            if len(guarded) == 1 and column not in self._decisions:
                self._offer(column, guarded[0])
        for is_last_round in False, False, True:
            equations = [each for each in equations if not self._solve_for_one(each, is_last_round)]
        self.size += len(facts)

    def _is_free(self, column: int) -> bool:
        is_variable = column > 0 and self._columns.keys[column][0] == VARIABLE
        return is_variable and column not in self._definitions

    def _offer(self, column: int, fact: Fact, value: int = 0) -> None:
        if self._is_free(column):
            self._definitions[column] = fact, value

    def _solve_for_one(self, equation: Linear, may_choose: bool) -> bool:
        units = [column for column, a in paced(equation.terms.items()) if abs(a) == 1]
        free = [
            column
            for column in paced(units)
            if column not in self._decisions and self._is_free(column)
        ]
        if len(free) == 1 or (free and may_choose):
            self._offer(max(free), equation)
        return len(free) <= 1

    # Columns

    def _view(self, view: View) -> View:
        spend(20)
        a, column, b = view
        inner, node, offset = self._views.get(column) or self._column(column)
        return a * inner, node, a * offset + b

    def _column(self, column: int) -> View:
        spend(20)
        if column in self._views:
            return self._views[column]
        kind, subject, value = self._columns.keys[column]
        if kind != VARIABLE:
            x, last = self._column(subject), self._columns.ranges[subject][1] + _WIDEST
            view = self._equals(x, value) if kind == EQUALS else self._test([(1, x)], value, last)
            return self._views.setdefault(column, view)
        # With its definition taken away, a column that is met again in a cycle becomes an input.
        definition = self._definitions.pop(column, None)
        if definition is not None and self._depth < _DEEPEST:
            self._depth += 1
            try:
                view = self._define(column, *definition)
                if column in self._views:
                    self._require([(1, view), (-1, self._views[column])], 0, 0)
                else:
                    self._require([(1, view)], *self._columns.ranges[column])
                return self._views.setdefault(column, view)
            except _TooWideError:
                return self._column(column)
            finally:
                self._depth -= 1
        self._views[column] = self._input(column)
        if definition is not None:
            self._postponed.append(definition[0])
        return self._views[column]

    def _input(self, column: int) -> View:
        """The node holds the distance from the value that is closest to zero."""
        columns, x = self._columns, (1, column, 0)
        lo, hi = columns.ranges[column]
        domain = columns.values(x) if columns.size(x) <= _MOST_VALUES else []
        origin = 0 if -_WINDOW < lo and hi < _WINDOW else max(lo, min(0, hi))
        if origin or hi - lo > _WINDOW:
            lo, hi = max(lo - origin, -_WINDOW), min(hi - origin, _WINDOW)
            domain = [value - origin for value in domain if lo <= value - origin <= hi]
        start = max(lo, min(0, hi))
        if len(domain) > 2:
            start = domain[self._random.random_below(len(domain))]
        node = self.inputs[column] = self.graph.add_input(lo, hi, domain, start)
        self._ranges[node] = lo, hi
        self.size += 4 + len(domain) // 16
        return 1, node, origin

    def best_value(self, column: int) -> int:
        """Of an input."""
        return self.graph.best_value(self.inputs[column]) + self._views[column][2]

    def _define(self, column: int, fact: Fact, value: int) -> View:
        if isinstance(fact, Linear) and fact.guard == ALWAYS:
            sign = fact.terms[column]
            rest = [(-sign * a, self._column(at)) for at, a in fact.terms.items() if at != column]
            return self._sum([*rest, (sign, constant(fact.lo))])
        if isinstance(fact, Tally):
            (a, _, b), found = fact.limits[value][0], self._load(fact, value)
        elif isinstance(fact, Linear):
            (a, _, b), found = fact.guard, self._truth(fact)
        else:
            assert isinstance(fact, Element | Maximum | Product)
            (a, _, b), found = fact.result, self._function(fact)
        return a * found[0], found[1], a * (found[2] - b)

    # Facts

    def _enforce(self, fact: Fact) -> None:
        try:
            if isinstance(fact, Linear):
                self._enforce_linear(fact)
            elif isinstance(fact, Tally):
                self._enforce_tally(fact)
            elif isinstance(fact, Element | Maximum | Product):
                self._require([(1, self._function(fact)), (-1, self._view(fact.result))], 0, 0)
        except _TooWideError:
            pass

    def _enforce_linear(self, fact: Linear) -> None:
        if fact.guard != ALWAYS:
            parts = [(1, self._truth(fact)), (-1, self._view(fact.guard))]
            self._require(parts, 0, 0 if fact.is_reified else 1)
        elif fact.is_inside:
            self._require([(a, self._column(at)) for at, a in fact.terms.items()], fact.lo, fact.hi)
        else:
            self._require([(1, self._truth(fact))], 1, 1)

    def _enforce_tally(self, fact: Tally) -> None:
        for value, (lower, upper) in fact.limits.items():
            load = self._load(fact, value)
            if not lower[0] and not upper[0]:
                self._require([(1, load)], lower[2], upper[2])
            else:
                self._require([(1, load), (-1, self._view(lower))], 0, _WIDEST)
                self._require([(1, load), (-1, self._view(upper))], -_WIDEST, 0)

    def _truth(self, fact: Linear) -> View:
        parts = [(a, self._column(at)) for at, a in fact.terms.items()]
        truth = self._test(parts, fact.lo, fact.hi)
        return truth if fact.is_inside else opposite(truth)

    def _function(self, fact: Element | Maximum | Product) -> View:
        views = [fact.left, fact.right] if isinstance(fact, Product) else fact.items
        nodes = [self._node(self._view(view)) for view in views]
        children = [(node, 0) for node in nodes]
        ends = [end for node in nodes for end in self._ranges[node]] or [_WIDEST]
        if isinstance(fact, Element):
            a, node, b = selector = self._view(fact.selector)
            self._require([(1, selector)], fact.first, fact.first + len(nodes) - 1)
            return self._add(ELEMENT, min(ends), max(ends), [(node, a), *children], b - fact.first)
        if isinstance(fact, Product):
            ends = [left * right for left in ends[:2] for right in ends[2:]]
        kind = PRODUCT if isinstance(fact, Product) else MAXIMUM
        return self._add(kind, min(ends), max(ends), children, 0)

    def _load(self, fact: Tally, value: int) -> View:
        if id(fact) not in self._tallies:
            first, last = min(fact.limits), max(fact.limits)
            items = [*zip(map(self._view, fact.items), fact.weights, strict=False)]
            self._tallies[id(fact)] = self._cells(items, first, last), first
        base, first = self._tallies[id(fact)]
        return 1, base + value - first, 0

    # Nodes

    def _cells(self, items: list[tuple[View, int]], first: int, last: int) -> int:
        heaviest = sum([abs(weight) for _, weight in items])
        if last - first > _MOST_CELLS or heaviest > _WIDEST:
            raise _TooWideError
        if any(abs(view[2] - first) > _WIDEST for view, _ in items):
            raise _TooWideError
        members = [(a, node, b - first, weight) for (a, node, b), weight in paced(items)]
        base = self.graph.add_tally(members, last - first + 1)
        least = sum([min(weight, 0) for _, weight in items])
        cells = range(base, base + last - first + 1)
        self._ranges |= dict.fromkeys(cells, (least, least + heaviest))
        spend(20 * len(cells))
        self.size += len(items) + len(cells) // 8
        return base

    def _equals(self, x: View, value: int) -> View:
        """Through cells, a change of `x` touches two of its tests and not all."""
        lo, hi = self._reach({x[1]: x[0]}, x[2])
        if not lo <= value <= hi or hi - lo > 200:
            return self._test([(1, x)], value, value)
        if x not in self._values:
            self._values[x] = self._cells([(x, 1)], lo, hi)
        return 1, self._values[x] + value - lo, 0

    def _reach(self, terms: dict[int, int], offset: int) -> tuple[int, int]:
        least = most = offset
        for node, a in paced(terms.items()):
            lo, hi = self._ranges[node]
            least += a * (lo if a > 0 else hi)
            most += a * (hi if a > 0 else lo)
        return least, most

    def _add(
        self, kind: int, lo: int, hi: int, children: list[tuple[int, int]], offset: int
    ) -> View:
        ranges = self._ranges
        reach = sum(
            [abs(a) * max(1, -ranges[node][0], ranges[node][1]) for node, a in paced(children)]
        )
        if max(-lo, hi, reach + abs(offset)) >= _WIDEST:
            raise _TooWideError
        node = self.graph.add(kind, lo, hi, children, offset)
        ranges[node] = (0, 1) if kind == INSIDE else (lo, hi)
        self.size += 3 + len(children)
        return 1, node, 0

    def _node(self, view: View) -> int:
        """One that has the view's value."""
        a, node, b = view
        if (a, b) != (1, 0) and view not in self._plain:
            terms = {node: a} if a else {}
            self._plain[view] = self._add(SUM, *self._reach(terms, b), [*terms.items()], b)[1]
        return self._plain.get(view, node)

    def _sum(self, parts: Iterable[tuple[int, View]]) -> View:
        terms, offset = gather(parts)
        if len(terms) <= 1:
            node, a = next(iter(terms.items()), (0, 0))
            if abs(a) <= 1:
                return a, node, offset
        return 1, self._add(SUM, *self._reach(terms, 0), [*terms.items()], 0)[1], offset

    def _test(self, parts: Iterable[tuple[int, View]], lo: int, hi: int) -> View:
        terms, offset = gather(parts)
        least, most = self._reach(terms, 0)
        lo, hi = max(lo - offset, least), min(hi - offset, most)
        if lo > hi or (lo, hi) == (least, most):
            return constant(int(lo <= hi))
        # An end that the sum cannot pass must not look like a way out.
        lo, hi = 1 - _WIDEST if lo == least else lo, _WIDEST - 1 if hi == most else hi
        return self._add(INSIDE, lo, hi, [*terms.items()], 0)

    def _require(self, parts: Iterable[tuple[int, View]], lo: int, hi: int) -> None:
        a, node, b = self._sum(parts)
        lo, hi = (lo - b, hi - b) if a > 0 else (b - hi, b - lo)
        least, most = self._ranges[node]
        self.size += 1
        if a and lo <= most and hi >= least:
            self.graph.require(node, max(lo, least), min(hi, most))
