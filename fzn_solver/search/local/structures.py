"""What each kind of structure means, in expressions."""

from __future__ import annotations

from functools import reduce
from itertools import combinations, product
from math import prod

from fzn_solver.budget.steps import paced, spend
from fzn_solver.lp.relaxer import Sum, added, opposite
from fzn_solver.model import structure as kinds
from fzn_solver.model.structure import Operand, constant
from fzn_solver.search.local.algebra import Algebra
from fzn_solver.search.local.definitions import result_of
from fzn_solver.search.local.expression import UnfitError
from fzn_solver.search.local.requirements import ENDLESS, Requirements
from fzn_solver.standard import Any, Iterator

Condition = tuple[Sum, int, int]  # a sum with its range

_MOST_TERMS = 20_000  # of a decomposition
_MOST_PAIRS = 1500
_SMALL_BOX = 1024  # of the items of a table, in which each tuple has an entry
_FEW_SQUARES = 6  # in a rectangle, on average
_STEEPEST = 8  # power


def _less(x: Operand, amount: int) -> Operand:
    return x[0], x[1], x[2] - amount


def _holds(truth: Operand) -> Condition:
    return [(1, truth)], 1, 1


class Structures:
    """Its operands are of expressions. Where a function has no value, something is violated."""

    def __init__(self, algebra: Algebra, requirements: Requirements) -> None:
        self._algebra = algebra
        self._require = requirements
        self._rows: dict[tuple[int, int], frozenset[tuple[int, ...]]] = {}  # by table and arity
        self._room = _MOST_TERMS  # for the tables that are spelt out

    def value(self, fact: kinds.Structure) -> Operand:
        """Of a structure that has a result."""
        algebra = self._algebra
        match fact:
            case kinds.Element(_, selector, first, items):
                if not any(a for a, _, _ in items):
                    return self._cell(
                        constant(0),
                        _less(selector, first),
                        len(items),
                        tuple([b for _, _, b in items]),
                    )
                return self._cell(constant(0), _less(selector, first), len(items), items)
            case kinds.Cell(_, row, column, top, left, width, entries):
                return self._cell(_less(row, top), _less(column, left), width, entries)
            case kinds.Maximum(_, items):
                return algebra.maximum(items)
            case kinds.Product(_, left, right):
                return algebra.product(left, right)
            case kinds.Quotient(_, dividend, divisor) | kinds.Remainder(_, dividend, divisor):
                self._require.different([(1, divisor)], 0)
                quotient = algebra.quotient(dividend, divisor)
                if isinstance(fact, kinds.Quotient):
                    return quotient
                return algebra.sum([(1, dividend), (-1, algebra.product(quotient, divisor))])
            case kinds.Power(_, base, (0, _, exponent)) if 0 <= exponent <= _STEEPEST:
                return reduce(algebra.product, [base] * exponent, constant(1))
            case kinds.ValueCount(items):
                loads = algebra.loads(items, [1] * len(items)).values()
                return algebra.sum([(1, algebra.test([(1, x)], 1, ENDLESS)) for x in paced(loads)])
            case kinds.Automaton():
                return self._run(fact)
        raise UnfitError

    def conditions(self, fact: kinds.Structure) -> Iterator[Condition]:
        algebra = self._algebra
        match fact:
            case kinds.Membership(item, values):
                yield _holds(self._require.membership(item, values))
            case kinds.Member(item, truths):
                first, last = min(truths, default=0) - 1, max(truths, default=0) + 1
                if last - first > _MOST_TERMS:
                    raise UnfitError
                padded = [truths.get(value, constant(0)) for value in range(first, last + 1)]
                yield _holds(algebra.element(_less(item, first), padded))
            case kinds.Distinct(items):
                yield from self._distinct(items)
            case kinds.Inverse(xs, _, ys, _):
                for y, place in zip(ys, self.inverse(fact), strict=True):
                    yield [(1, y), (-1, place)], 0, 0
                yield from (([(1, x)], fact.y_first, fact.y_first + len(ys) - 1) for x in xs)
            case kinds.Tally(items, weights, limits):
                loads = algebra.loads(items, weights)
                for value, (least, most) in paced(limits.items()):
                    yield from self._within(loads.get(value, constant(0)), least, most)
            case kinds.ValueCount(_, least, most):
                yield from self._within(self.value(fact), least, most)
            case kinds.Tuples(items, cells):
                yield self._tuples(items, cells)
            case kinds.Precedence(chain, items):
                yield from self._precedence(chain, items)
            case kinds.Resource():
                yield from self._resource(fact)
            case kinds.Apart():
                yield from self._apart(fact)
            case _:
                yield [(1, self.value(fact)), (-1, result_of(fact) or constant(0))], 0, 0

    def inverse(self, fact: kinds.Inverse) -> list[Operand]:
        """What each of `ys` must be, while `xs` are distinct."""
        loads = self._algebra.loads(fact.xs, range(1, len(fact.xs) + 1))
        places = [loads.get(at + fact.y_first, constant(0)) for at in range(len(fact.ys))]
        return [_less(place, 1 - fact.x_first) for place in places]

    def _within(self, x: Operand, least: Operand, most: Operand) -> Iterator[Condition]:
        if least == most:
            yield [(1, x), (-1, least)], 0, 0
        else:
            yield [(1, x), (-1, least)], 0, ENDLESS
            yield [(1, x), (-1, most)], -ENDLESS, 0

    def _cell(self, row: Operand, column: Operand, width: int, entries: Any) -> Operand:
        algebra = self._algebra
        if not entries:
            raise UnfitError
        self._require.between([(1, row)], 0, len(entries) // width - 1)
        self._require.between([(1, column)], 0, width - 1)
        if isinstance(entries[0], tuple):
            return algebra.element(algebra.sum([(width, row), (1, column)]), entries)
        return algebra.cell(row, column, width, entries)

    def _distinct(self, xs: list[Operand]) -> Iterator[Condition]:
        algebra = self._algebra
        ends = [end for x in paced(xs) for end in algebra.range(x)] or [0]
        pairs = len(xs) * (len(xs) - 1) // 2
        if pairs < min(max(ends) - min(ends), _MOST_PAIRS):
            for x, y in combinations(xs, 2):
                yield _holds(opposite(algebra.test([(1, x), (-1, y)], 0, 0)))
        else:
            loads = algebra.loads(xs, [1] * len(xs))
            yield from (([(1, x)], int(len(loads) == len(xs)), 1) for x in loads.values())

    def _tuples(self, xs: list[Operand], cells: list[int]) -> Condition:
        """In a large box, the violation is the Hamming distance to the nearest tuple."""
        algebra = self._algebra
        if not xs or not cells:
            raise UnfitError
        if (key := (id(algebra.tables.of(cells)), len(xs))) not in self._rows:
            spend(10 * len(cells))
            columns = [cells[at :: len(xs)] for at in range(len(xs))]
            self._rows[key] = frozenset(zip(*columns, strict=True))
        rows = self._rows[key]
        if found := algebra.tables.apply(("tuples", key), rows.__contains__, xs):
            return _holds(found)
        ranges = [range(lo, hi + 1) for lo, hi in map(algebra.range, xs)]
        if (size := prod([each.stop - each.start for each in ranges])) <= _SMALL_BOX:
            spend(20 * size)
            algebra.handled += size // 8
            truths = tuple([int(row in rows) for row in product(*ranges)])
            strides = [prod(map(len, ranges[at + 1 :])) for at in range(len(xs))]
            offsets = [_less(x, each.start) for x, each in zip(xs, ranges, strict=True)]
            place = algebra.sum(zip(strides, offsets, strict=True))
            return _holds(algebra.cell(constant(0), place, size, truths))
        if len(cells) > self._room:
            raise UnfitError
        self._room -= len(cells)
        matches = [
            algebra.sum([(1, algebra.test([(1, x)], v, v)) for x, v in zip(xs, row, strict=True)])
            for row in sorted(rows)
        ]
        algebra.handled += 2 * len(cells)
        return [(1, algebra.maximum(matches))], len(xs), ENDLESS

    def _run(self, automaton: kinds.Automaton) -> Operand:
        """Its cost. After a letter that fails it goes on as if the word began there, so that each
        fault counts, and a change soon stops mattering."""
        algebra = self._algebra
        _, word, first, width, moves, start, finals, weights = automaton
        fresh = [to or start for to in moves[(start - 1) * width :][:width]]
        onwards = tuple([to or fresh[at % width] for at, to in enumerate(paced(moves))])
        fails = tuple([int(not to) for to in moves])
        state, costs = constant(start), []
        for letter in word:
            place = _less(state, 1), _less(letter, first), width
            algebra.handled += 10 + len(moves) // 32
            self._require.between([(1, self._cell(*place, fails))], 0, 0)
            costs += [algebra.cell(*place, tuple(weights))] if weights else []
            state = algebra.cell(*place, onwards)
        self._require.truth(self._require.membership(state, finals))
        return algebra.sum(added(costs))

    def _precedence(self, chain: list[int] | None, xs: list[Operand]) -> Iterator[Condition]:
        algebra = self._algebra
        ranks = {value: rank for rank, value in enumerate(chain or (), 1)}
        highest = constant(0)
        for x in xs:
            rank = (
                algebra.tables.apply(tuple(ranks), lambda vs: ranks.get(vs[0], 0), [x])
                if chain
                else x
            )
            if rank is None:
                raise UnfitError
            yield [(1, rank), (-1, highest)], -ENDLESS, 1
            highest = algebra.maximum([highest, rank])

    def _resource(self, resource: kinds.Resource) -> Iterator[Condition]:
        """Each instant of each task is an item of a tally."""
        algebra = self._algebra
        demands = resource.demands or []
        longest = [algebra.range(duration)[1] for duration in resource.durations]
        if not demands or any(a for a, _, _ in demands) or sum(longest) > _MOST_TERMS // 4:
            raise UnfitError
        never = min([algebra.range(start)[0] for start in resource.starts]) - 1
        instants, weights = [], []
        for at, start in enumerate(resource.starts):
            truths = [resource.presences[at]] if resource.presences else []
            if resource.machines:
                truths += [algebra.test([(1, resource.machines[at])], *[resource.machine] * 2)]
            for step in range(longest[at]):
                runs = algebra.test([(1, resource.durations[at])], step + 1, ENDLESS)
                counts = algebra.all_of([*truths, runs])
                instants.append(algebra.element(counts, [constant(never), _less(start, -step)]))
                weights.append(demands[at][2])
        for instant, load in algebra.loads(instants, weights).items():
            if instant != never:
                yield [(1, load), (-1, resource.capacity)], -ENDLESS, 0

    def _apart(self, boxes: kinds.Apart) -> Iterator[Condition]:
        """Small rectangles take distinct squares. Otherwise the violation of two boxes is the
        least shift that parts them."""
        algebra, (axes, origins, sizes, _) = self._algebra, boxes
        firsts = range(0, len(origins), axes or 1)
        if axes == 2 and origins and all(not a and b > 0 for a, _, b in sizes):
            if sum([sizes[at][2] * sizes[at + 1][2] for at in firsts]) <= _FEW_SQUARES * len(
                firsts
            ):
                yield from self._distinct([*self._squares(origins, sizes)])
                return
        if len(firsts) ** 2 > 2 * _MOST_PAIRS:
            raise UnfitError
        for one, other in combinations(firsts, 2):
            gaps = [
                algebra.sum([(1, origins[b + at]), (-1, origins[a + at]), (-1, sizes[a + at])])
                for a, b in ((one, other), (other, one))
                for at in range(axes)
            ]
            yield [(1, algebra.maximum(gaps))], 0, ENDLESS

    def _squares(self, origins: list[Operand], sizes: list[Operand]) -> Iterator[Operand]:
        """The numbers of those that the rectangles cover."""
        algebra = self._algebra
        ends = [end for y in paced(origins[1::2]) for end in algebra.range(y)]
        height = max(ends) - min(ends) + max([size for _, _, size in sizes[1::2]])
        for at in range(0, len(origins), 2):
            a, corner, b = algebra.sum([(height, origins[at]), (1, origins[at + 1])])
            for right, up in product(range(sizes[at][2]), range(sizes[at + 1][2])):
                yield a, corner, b + right * height + up
