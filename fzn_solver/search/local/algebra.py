"""Arithmetic that makes expressions. Its operands are of expressions, and not of unknowns."""

from __future__ import annotations

from heapq import heappop, heappush
from math import gcd, prod

from fzn_solver.budget.steps import paced, spend
from fzn_solver.constraints.builtins.division import quotient_of
from fzn_solver.lp.relaxer import Parts, added
from fzn_solver.model.structure import Operand, constant
from fzn_solver.search.local.expression import WIDEST, Expression, Operation, UnfitError, gather
from fzn_solver.search.local.tables import Tables
from fzn_solver.standard import Any, Hashable, Iterable, Sequence

Terms = dict[int, int]

_MOST_CELLS = 50_000


class Algebra:
    """Any method may raise `UnfitError`."""

    def __init__(self) -> None:
        self.expressions = [Expression(Operation.SUM, 0, 0)]
        self.tables = Tables(self.expressions)
        self._made: dict[Hashable, int] = {}
        self._tallies: dict[Hashable, dict[int, Operand]] = {}
        self.handled = 0

    def range(self, x: Operand) -> tuple[int, int]:
        a, at, b = x
        each = self.expressions[at]
        return (a * each.lo + b, a * each.hi + b) if a > 0 else (a * each.hi + b, a * each.lo + b)

    def reach(self, terms: Terms) -> tuple[int, int]:
        least = most = 0
        for at, a in terms.items():
            each = self.expressions[at]
            least += a * (each.lo if a > 0 else each.hi)
            most += a * (each.hi if a > 0 else each.lo)
        return least, most

    def make(
        self, operation: Operation, lo: int, hi: int, children: Sequence[Any] = (), offset: int = 0
    ) -> int:
        bulk = abs(offset)
        for child in children:
            each = self.expressions[child[0]]
            bulk += abs(child[1]) * max(1, -each.lo, each.hi)
        if max(-lo, hi, bulk) > WIDEST:
            raise UnfitError
        spend(50 + 20 * len(children))
        self.handled += 2 + len(children) // 2
        self.expressions.append(Expression(operation, lo, hi, children, offset))
        return len(self.expressions) - 1

    # Sums

    def sum(self, parts: Parts) -> Operand:
        terms, offset = gather(parts)
        if len(terms) > 1 and (found := self._collapse(terms)):
            return found[0], found[1], found[2] + offset
        terms, shift = self.merged(terms)
        a, at = self.linear(terms)
        return a, at, offset + shift

    def linear(self, terms: Terms) -> tuple[int, int]:
        """A scale and an expression, which equal sums share."""
        at, a = next(iter(terms.items()), (0, 0))
        if len(terms) <= 1:
            return a, at
        sign = 1 if a > 0 else -1
        terms = terms if a > 0 else {at: -a for at, a in terms.items()}
        return sign, self._shared_sum(terms, 0)

    def _shared_sum(self, terms: Terms, offset: int) -> int:
        key = offset, children = offset, tuple(terms.items())
        if key not in self._made:
            least, most = self.reach(terms)
            made = self.make(Operation.SUM, least + offset, most + offset, children, offset)
            self._made[key] = made
        return self._made[key]

    def plain(self, x: Operand) -> int:
        """An expression that has the operand's value."""
        a, at, b = x
        return at if (a, b) == (1, 0) else self._shared_sum({at: a} if a else {}, b)

    def _collapse(self, terms: Terms) -> Operand | None:
        scale = gcd(*terms.values())
        found = self.tables.collapse("sum", sum, [(a // scale, at, 0) for at, a in terms.items()])
        return found and (scale * found[0], found[1], scale * found[2])

    def merged(self, terms: Terms) -> tuple[Terms, int]:
        """With one term for all the lookups on the same axes, and an offset."""
        if len(terms) < 3:
            return terms, 0
        groups: dict[tuple[int, int], Terms] = {}
        for at, a in paced(terms.items()):
            groups.setdefault(self.tables.axes(at), {})[at] = a
        self.handled += len(terms) // 2
        if len(groups) == len(terms):
            return terms, 0
        parts: list[Operand] = []
        for group in paced(groups.values()):
            found = self._collapse(group) if len(group) > 1 else None
            parts += [found] if found else [(a, at, 0) for at, a in group.items()]
        return gather(added(parts))

    def flattened(self, x: Operand) -> int:
        """A sum of its own, in which no term is a sum that it can do without."""
        terms, offset = gather([(1, x)])
        pending = [-at for at in terms]  # a heap, so that each sum comes before its terms
        while pending:
            each = self.expressions[at := -heappop(pending)]
            spend(20)
            if each.operation == Operation.SUM and not each.is_required:
                a = terms.pop(at)
                offset += a * each.offset
                for child, weight in paced(each.children):
                    if child not in terms:
                        heappush(pending, -child)
                    terms[child] = terms.get(child, 0) + a * weight
        terms, shift = self.merged({at: a for at, a in terms.items() if a})
        return self.make(Operation.SUM, -WIDEST, WIDEST, [*terms.items()], offset + shift)

    def peaks(self, total: int) -> list[int]:
        """If a flattened sum is only a maximum, a sum of its own for each way of reaching that."""
        each = self.expressions[total]
        if len(each.children) != 1:
            return []
        pending, found = [(*each.children[0], each.offset)], set()
        for at, a, b in pending:
            each = self.expressions[at]
            spend(50)
            if each.operation == Operation.MAXIMUM and a > 0 and len(pending) < _MOST_CELLS:
                pending += [(child, a, b) for child, _ in each.children]
            elif each.operation == Operation.SUM and len(each.children) == 1:
                pending += [
                    (child, a * weight, a * each.offset + b) for child, weight in each.children
                ]
            else:
                found.add((a, at, b))
        if len(found) < 2:
            return []
        peaks = [self.flattened(x) for x in sorted(found)]
        for at in peaks:
            self.expressions[at].is_required = True
        return peaks

    # Truths

    def test(self, parts: Parts, lo: int, hi: int) -> Operand:
        """The truth of `lo <= sum <= hi`."""
        terms, offset = gather(parts)
        least, most = self.reach(terms)
        lo, hi = max(lo - offset, least), min(hi - offset, most)
        if lo > hi or (lo, hi) == (least, most):
            return constant(int(lo <= hi))
        xs = [(a, at, 0) for at, a in terms.items()]
        if found := self.tables.apply(("test", lo, hi), lambda vs: lo <= sum(vs) <= hi, xs):
            return found
        at = self.make(Operation.TEST, 0, 1, [*terms.items()])
        # An end that the sum cannot pass must not look like a way out.
        self.expressions[at].limits = -WIDEST if lo == least else lo, WIDEST if hi == most else hi
        return 1, at, 0

    def all_of(self, truths: list[Operand]) -> Operand:
        return truths[0] if len(truths) == 1 else self.test(added(truths), len(truths), len(truths))

    # Functions

    def maximum(self, xs: list[Operand]) -> Operand:
        ranges = [*map(self.range, paced(xs))]
        if not xs:
            raise UnfitError
        lo, hi = max([lo for lo, _ in ranges]), max([hi for _, hi in ranges])
        xs = [x for x, ends in zip(xs, ranges, strict=True) if ends[1] > lo or ends[0] == lo]
        if len(xs) == 1:
            return xs[0]
        return self.tables.apply("max", max, xs) or self._function(Operation.MAXIMUM, lo, hi, xs)

    def product(self, x: Operand, y: Operand) -> Operand:
        if not x[0] or not y[0]:
            return self.sum([(y[2], x) if x[0] else (x[2], y)])
        if found := self.tables.apply("product", prod, [x, y]):
            return found
        ends = [left * right for left in self.range(x) for right in self.range(y)]
        return self._function(Operation.PRODUCT, min(ends), max(ends), [x, y])

    def quotient(self, x: Operand, y: Operand) -> Operand:
        """Rounded towards zero, and 0 if y is."""
        if y == constant(1):
            return x
        if found := self.tables.apply("quotient", lambda vs: quotient_of(*vs) or 0, [x, y]):
            return found
        (lo, hi), (least, most) = self.range(x), self.range(y)
        divisors = [each for each in (least, -1, 0, 1, most) if least <= each <= most]
        ends = [quotient_of(end, divisor) or 0 for end in (lo, hi) for divisor in divisors]
        return self._function(Operation.QUOTIENT, min(ends), max(ends), [x, y])

    def _function(self, operation: Operation, lo: int, hi: int, xs: list[Operand]) -> Operand:
        return 1, self.make(operation, lo, hi, [(self.plain(x), 1) for x in paced(xs)]), 0

    def element(self, position: Operand, xs: list[Operand]) -> Operand:
        """A position counts from 0, and one beyond an end stands for that end."""
        last = len(xs) - 1

        def select(values: tuple[int, ...]) -> int:
            return values[1 + max(0, min(values[0], last))]

        if not position[0]:
            return xs[max(0, min(position[2], last))]
        if found := self.tables.apply("element", select, [position, *xs]):
            return found
        items = [(self.plain(x), 0) for x in paced(xs)]
        lo = min([self.expressions[at].lo for at, _ in items])
        hi = max([self.expressions[at].hi for at, _ in items])
        a, selector, b = position
        return 1, self.make(Operation.ELEMENT, lo, hi, [(selector, a), *items], b), 0

    def cell(self, row: Operand, column: Operand, width: int, entries: Sequence[int]) -> Operand:
        """Likewise, of a matrix of constants."""
        table, last = self.tables.of(entries), len(entries) // width - 1

        def select(values: tuple[int, ...]) -> int:
            return entries[max(0, min(values[0], last)) * width + max(0, min(values[1], width - 1))]

        is_nested = self.expressions[row[1]].table or self.expressions[column[1]].table
        if is_nested or not (row[0] and column[0]):
            if found := self.tables.collapse((id(table), width), select, [row, column]):
                return found
        (a, x, b), (c, y, d) = self._clamped(row, last), self._clamped(column, width - 1)
        if max(abs(a * width), abs(b), abs(c), abs(d)) > 2**30:
            raise UnfitError
        return 1, self.tables.lookup(table, b * width + d, x, a * width, y, c), 0

    def _clamped(self, x: Operand, last: int) -> Operand:
        lo, hi = self.range(x)
        if not x[0] or lo == hi:
            return constant(max(0, min(lo, last)))
        if lo >= 0 and hi <= last:
            return x
        at = self.make(Operation.SUM, 0, last, [(x[1], x[0])], x[2])
        self.expressions[at].is_required = True
        return 1, at, 0

    def loads(self, xs: list[Operand], weights: Iterable[int]) -> dict[int, Operand]:
        """By value, the weight of the items that take it."""
        key = tuple(zip(xs, weights, strict=False))
        if key not in self._tallies:
            ends = [end for x in paced(xs) for end in self.range(x)] or [0]
            first, last = min(ends), max(ends)
            if last - first > _MOST_CELLS or max(-first, last) > WIDEST // 2:
                raise UnfitError
            items = [
                (at, weight, b - first) if a in (0, 1) else (self.plain((a, at, b)), weight, -first)
                for (a, at, b), weight in paced(key)
                if weight
            ]
            lo, hi = (sum([pick(weight, 0) for _, weight in key]) for pick in (min, max))
            cells = {}
            for number in range(last - first + 1):
                at = self.make(Operation.CELL, lo, hi, () if number else items)
                self.expressions[at].limits = number, last - first
                cells[first + number] = 1, at, 0
            self._tallies[key] = cells
        return self._tallies[key]
