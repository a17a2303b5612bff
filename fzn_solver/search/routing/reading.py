"""Reads a model's rows and structures into an evaluator, and keeps what always holds."""

from __future__ import annotations

from itertools import combinations

from fzn_solver.budget.steps import paced
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.items import Ref, Row
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import (
    Cell,
    Distinct,
    Element,
    Inverse,
    Maximum,
    Membership,
    Operand,
    Packing,
    Product,
    Structure,
    Tally,
    ValueCount,
    constant,
    negative,
)
from fzn_solver.presolve.objective import Cost
from fzn_solver.search.routing.clues import span_of, tests_in
from fzn_solver.search.routing.evaluator import Evaluator
from fzn_solver.standard import Collection, Container, Iterator, Sequence, defaultdict

_ALWAYS = constant(1)
_SHORT = 4  # terms; a longer row may be a sum over the tour
_MOST_TERMS = 40  # of a row that is evaluated
_WIDEST_SET = 5000
_BATCH = 2000
_WORK_PER_ITEM, _WORK_PER_TERM = 400, 30


class Reading:
    def __init__(self, model: NormalModel) -> None:
        self.model = model
        self.evaluator = Evaluator(model)
        self.incidence = Incidence(model)
        self.cost = Cost({}, 0)
        self.long_rows: list[int] = []
        self.balances: list[int] = []  # those of them that may conserve a flow of integers
        self.tallies: list[Tally] = []
        self.counts: list[ValueCount] = []
        self.inverses: list[Inverse] = []
        self.distinct: list[Distinct] = []
        self.truths: dict[int, float] = {}  # the tests that hold while an integer has other values
        self.priced: set[int] = set()  # the signed variables that raise the objective
        self._undoings: dict[tuple[int, tuple[Operand, ...]], dict[int, Operand]] = defaultdict(
            dict
        )
        self._gaps: dict[int, list[tuple[int, float]]] = defaultdict(list)  # by signed tail
        self._results: dict[int, bool] = {}  # of lookups: whether among variables
        self._shared: dict[int, tuple[object, int]] = {}

    def read(self) -> Iterator[int]:
        """Yields the work of each batch."""
        model = self.model
        for first in range(0, model.item_count, _BATCH):
            places = range(first, min(first + _BATCH, model.item_count))
            terms = sum(self._add_item(place) for place in paced(places))
            yield _WORK_PER_ITEM * len(places) + _WORK_PER_TERM * terms
        self._add_converses()
        tests = tests_in(model)
        for truth, variable, is_equality, value in paced(tests):
            sign, relation = (1, "=") if is_equality else (-1, "<=")
            self.evaluator.add_fact(relation, [(sign, variable, 0)], truth, True, sign * value)
            if is_equality and truth[0] < 0:
                self.truths[truth[1]] = 1
        for tail, head, gap in paced(self.evaluator.settle()):
            self._gaps[tail].append((head, gap))
            self._gaps[head ^ 1].append((tail ^ 1, gap))
        self._unfold_objective()
        for variable, weight in paced(self.cost.weights.items()):
            x = 2 * variable + (weight < 0)
            self.priced.update([x], (y ^ 1 for y in self.later_than(x ^ 1, ())))
        yield _WORK_PER_ITEM * len(tests) // 4 + self.evaluator.work

    def later_than(self, x: int, ends: Container[int]) -> dict[int, float]:
        """The signed variables that always exceed this one, with their gaps. A path is short, and
        stops at a variable among the `ends`."""
        found: dict[int, float] = {}
        front = {x: 0.0}
        for _ in range(_SHORT if x in self._gaps else 0):
            front, former = {}, front
            for tail, lead in former.items():
                for head, gap in paced(self._gaps.get(tail, ())):
                    if head != x and (head not in found or lead + gap > found[head]):
                        found[head] = lead + gap
                        if head >> 1 not in ends:
                            front[head] = lead + gap
        return found

    def unequal(self, variables: Collection[int]) -> Iterator[tuple[int, int]]:
        """The pairs of these that must differ."""
        for (items,) in self.distinct:
            yield from combinations([x for scale, x, _ in items if scale and x in variables], 2)
        for variable in variables:
            for _, row in self.rows_on(variable):
                is_unequal = row.relation == "!=" and sorted(row.terms.values()) == [-1, 1]
                if is_unequal and not row.limit and variable != max(row.terms) in variables:
                    yield variable, max(row.terms)

    def rows_on(self, variable: int) -> Iterator[tuple[int, Row]]:
        """Those without a guard, and their places."""
        for place in paced(self.incidence.constraints_on(variable)):
            row = self.model.row(place) if place < self.model.item_count else None
            if row is not None and row.guard == _ALWAYS:
                yield place, row

    def _unfold_objective(self) -> None:
        """Down to what a leg may determine or a node may hold. `unfold_objective` goes further, as
        from a distance to the difference of two times."""
        goal = self.model.goal
        if (
            not isinstance(goal.objective, Ref)
            or self.model.type_of(goal.objective.variable) == "float"
        ):
            return
        sign = 1 if goal.method == "minimize" else -1
        scale, root, shift = self.model.operand(goal.objective.variable)
        weights, offset = {root: sign * scale}, sign * shift
        queue, spent = [root], set()
        for total in paced(queue):
            if total not in weights or total in self._results or self.model.bounds(total) == (0, 1):
                continue
            if total != root and len(self.incidence.constraints_on(total)) > _SHORT:
                continue
            for place, row in self.rows_on(total):
                is_carried = any(self._results.get(x) for x in row.terms)
                if place in spent or row.relation != "=" or abs(row.terms.get(total, 0)) != 1:
                    continue
                if len(row.terms) > _SHORT or not is_carried:
                    spent.add(place)
                    factor = weights.pop(total) * row.terms.pop(total)
                    offset += factor * row.limit
                    for x, weight in row.terms.items():
                        weights[x] = weights.get(x, 0) - factor * weight
                    queue += row.terms
                    break
        self.cost = Cost({x: weight for x, weight in weights.items() if weight}, offset)

    def _add_item(self, place: int) -> int:
        if (row := self.model.row(place)) is not None:
            self._add_row(place, row)
            return len(row.terms)
        constraint = self.model.constraint_at(place)
        if constraint is None or constraint.structure is None:
            return 0
        _, arguments, guard, is_reified = self.model.global_at(place)
        for structure in constraint.structure(*arguments):
            self._add_structure(structure, guard, is_reified)
        return min(sum(len(each) for each in arguments if isinstance(each, list)), _WIDEST_SET)

    def _add_row(self, place: int, row: Row) -> None:
        is_long = len(row.terms) > _SHORT and not row.guard.scale
        if is_long:
            self.long_rows.append(place)
            signs = sorted(row.terms.values())
            if row.relation == "=" and signs[:2] + signs[-2:] == [-1, -1, 1, 1]:
                self.balances += [] if self._is_count(row) else [place]
        # To read a long row of switches for each of them would take quadratic time.
        if len(row.terms) <= _MOST_TERMS and not (is_long and self._is_count(row)):
            terms = [(weight, variable, 0) for variable, weight in row.terms.items()]
            self.evaluator.add_fact(row.relation, terms, row.guard, row.is_reified, row.limit)
        elif self._is_count(row):
            for cause, (scale, variable, offset) in _implications(row):
                self.evaluator.add_fact("<=", [(-scale, variable, 0)], cause, False, offset - 1)

    def _is_count(self, row: Row) -> bool:
        return all(self.model.bounds(variable) == (0, 1) for variable in row.terms)

    def _add_structure(self, structure: Structure, guard: Operand, is_reified: bool) -> None:
        add = self.evaluator.add_fact

        def look_up(
            result: Operand, index: Operand, first: int, items: tuple[int, int, int]
        ) -> None:
            add("lookup", [result, constant(0), _less(index, first)], guard, is_reified, 0, items)

        match structure:
            case Element(result, selector, first, items):
                look_up(result, selector, first, (self.evaluator.add_items(items), len(items), 1))
                if result[0]:
                    self._results[result[1]] = any(item[0] for item in items)
                elif guard == _ALWAYS:
                    self._undoings[first, tuple(items)][result[2]] = selector
            case Cell(result, row, column, top, left, width, cells) if width:
                shape = self._share(cells), width, len(cells) // width
                indices = [_less(row, top), _less(column, left)]
                add("lookup", [result, *indices], guard, is_reified, 0, shape)
                if result[0]:
                    self._results[result[1]] = isinstance(cells[0], tuple)
            case Membership(item, values) if values:
                span = range(values.ranges[0][0], values.ranges[-1][1] + 1)
                if span.stop - span.start < _WIDEST_SET:
                    first = self.evaluator.add_items([int(value in values) for value in span])
                    look_up(_ALWAYS, item, span.start, (first, len(span), 1))
            case Product(result, left_factor, right_factor):
                add("product", [result, left_factor, right_factor], guard, is_reified)
            case Maximum(result, items) if not is_reified:
                if len(items) <= _SHORT:
                    add("maximum", [result, *items], guard, False)
                for item in items:
                    add("<=", [item, negative(result)], guard, False)
            case Inverse(xs, x_first, ys, y_first) if guard == _ALWAYS:
                self.inverses.append(structure)
                for these, start, those, first in (
                    (xs, x_first, ys, y_first),
                    (ys, y_first, xs, x_first),
                ):
                    for value, x in enumerate(these, start):
                        look_up(constant(value), x, first, (self._share(those), len(those), 1))
            case Tally() if guard == _ALWAYS:
                self.tallies.append(structure)
            case Packing(items, weights, capacity) if guard == _ALWAYS and items:
                lo, hi = span_of(self.model, items)
                bins = range(lo, min(hi + 1, lo + _WIDEST_SET))
                limits = dict.fromkeys(bins, (constant(0), constant(capacity)))
                self.tallies.append(Tally(items, weights, limits))
            case ValueCount() if guard == _ALWAYS:
                self.counts.append(structure)
            case Distinct() if guard == _ALWAYS:
                self.distinct.append(structure)

    def _add_converses(self) -> None:
        """If `xs[ys[v]] = v` for each v, and the xs differ, then `ys[xs[i]] = i`."""
        for (first, xs), ys in self._undoings.items():
            values = range(min(ys), max(ys) + 1)
            if len(ys) == len(values) == len(xs):
                inverse = Inverse(list(xs), first, [ys[value] for value in values], values.start)
                self._add_structure(inverse, _ALWAYS, False)

    def _share(self, items: Sequence[Operand | int]) -> int:
        if id(items) not in self._shared:
            self._shared[id(items)] = items, self.evaluator.add_items(items)
        return self._shared[id(items)][1]


def _implications(row: Row) -> list[tuple[Operand, Operand]]:
    """Of a row that says that something is so if any of its switches is: a node is visited, or a
    vehicle used."""
    terms = row.terms
    plus, minus = ([x for x in terms if terms[x] * sign > 0] for sign in (1, -1))
    if not row.guard.scale:
        plus, minus = (minus, plus) if row.relation == "=" and len(plus) == 1 else (plus, minus)
        is_switched = len(minus) == 1 and row.limit == 0 and row.relation != "!="
        return [((1, x, 0), (1, minus[0], 0)) for x in plus] if is_switched else []
    lows = [(-1, x, 1) for x in plus] + [(1, x, 0) for x in minus]
    if row.relation == "<=" and row.limit == sum(terms[x] for x in minus):
        return [(_denied(low), _denied(row.guard)) for low in lows]
    is_clause = row.relation == "<=" and row.limit == sum(terms[x] for x in plus) - 1
    return [(low, row.guard) for low in lows] if is_clause and row.is_reified else []


def _denied(truth: Operand) -> Operand:
    return -truth[0], truth[1], 1 - truth[2]


def _less(x: Operand, amount: int) -> Operand:
    return x[0], x[1], x[2] - amount
