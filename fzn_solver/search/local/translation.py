"""Gives each unknown its expression, and requires the facts that do not define one."""

from __future__ import annotations

from fzn_solver.budget.steps import paced, spend
from fzn_solver.lp.relaxer import Sum, opposite
from fzn_solver.model import structure as kinds
from fzn_solver.model.items import Row
from fzn_solver.model.structure import Operand, constant
from fzn_solver.search.local.algebra import Algebra
from fzn_solver.search.local.definitions import (
    Cases,
    Choice,
    Definition,
    Definitions,
    Envelope,
    result_of,
)
from fzn_solver.search.local.expression import WIDEST, Operation, UnfitError
from fzn_solver.search.local.facts import ALWAYS, Fact, Guarded
from fzn_solver.search.local.requirements import ENDLESS, Requirements
from fzn_solver.search.local.structures import Structures
from fzn_solver.standard import Any, Iterator

_WINDOW = 2**24  # an input stays this near to its value closest to zero
_MOST_VALUES = 4096  # that are listed for an input


class Translation:
    def __init__(self, definitions: Definitions, cost: Operand) -> None:
        self._definitions = definitions
        self._facts = definitions.facts
        self._cost = cost
        self.algebra = Algebra()
        self._require = Requirements(self.algebra)
        self._structures = Structures(self.algebra, self._require)
        self._operands: dict[int, Operand] = {}
        # By the expression of each input: an unknown with its offset, or the choice that it makes.
        self.inputs: dict[int, tuple[int, int] | Choice] = {}
        self.objective = 0
        self.peaks: list[int] = []  # of an objective that is a maximum

    def translate(self) -> Iterator[int]:
        """It pauses with the terms that it has handled. If it fails, it leaves no inputs."""
        facts = self._facts
        settled: set[int] = set()
        for definition in self._definitions.in_order():
            try:
                self._define(definition)
                settled.update(map(id, definition.facts))
            except UnfitError:  # unless it got as far as a result, its facts are required instead
                facts.lacking += definition.results[0] in self._operands
            yield 6 + len(definition.operands) + self._collect()
        every: list[Fact] = [*facts.rows, *facts.structures]
        for fact in every:
            if id(fact) not in settled:
                try:
                    for _ in self._enforce(fact):
                        yield 2 + self._collect()
                except UnfitError:
                    facts.lacking += 1
                yield 5 + len(fact.terms if isinstance(fact, Row) else ()) + self._collect()
        try:
            self._add_objective()
            for _ in self._require.finish():
                yield 3 + self._collect()
        except UnfitError:
            self.inputs.clear()

    def _add_objective(self) -> None:
        """It has bounds of its own, since a clamp on its parts would keep them from merging."""
        algebra, x = self.algebra, self._cost[1]
        self.objective = algebra.flattened(self.operand(self._cost))
        self.peaks = algebra.peaks(self.objective)
        total = algebra.expressions[self.objective]
        total.lo, total.hi = (
            max(-WIDEST, min(end, WIDEST)) for end in self._facts.range(self._cost)
        )
        if self._cost[0]:
            self._avoid_holes(x, self._unknown(x))

    def _collect(self) -> int:
        handled = self.algebra.handled + self.algebra.tables.handled
        self.algebra.handled = self.algebra.tables.handled = 0
        return handled

    # Operands

    def operand(self, x: Operand) -> Operand:
        a, unknown, b = x
        if not a:
            return 0, 0, b
        scale, at, offset = self._operands.get(unknown) or self._unknown(unknown)
        return a * scale, at, a * offset + b

    def _unknown(self, x: int) -> Operand:
        """One that has no expression when it is first needed is an input."""
        if x not in self._operands:
            lo, hi = self._facts.bounds[x]
            self._operands[x] = constant(lo) if lo == hi else self._input(x, lo, hi)
        return self._operands[x]

    def _input(self, x: int, lo: int, hi: int) -> Operand:
        nearest = max(lo, min(0, hi))
        origin = 0 if abs(nearest) < _WINDOW else nearest
        lo, hi = max(lo, nearest - _WINDOW) - origin, min(hi, nearest + _WINDOW) - origin
        at = self.algebra.make(Operation.INPUT, lo, hi)
        made = self.algebra.expressions[at]
        if x in self._facts.holed and (domain := self._facts.domain(x)).size() <= _MOST_VALUES:
            made.domain = [value - origin for value in domain if lo <= value - origin <= hi] or None
        if made.domain is None and not 1 < hi - lo < _MOST_VALUES:
            made.start = nearest - origin
        self.inputs[at] = x, origin
        if made.domain is None:
            self._avoid_holes(x, (1, at, origin))
        return 1, at, origin

    def _parts(self, row: Row, without: int = -1) -> Sum:
        known = self._operands
        spend(20 * len(row.terms))
        return [(a, known.get(x) or self._unknown(x)) for x, a in row.terms.items() if x != without]

    def _convert(self, part: Any) -> Any:
        if isinstance(part, tuple):
            return self.operand(part) if isinstance(part[0], int) else (*map(self.operand, part),)
        if isinstance(part, dict):
            return {key: self._convert(value) for key, value in paced(part.items())}
        if isinstance(part, list) and part and isinstance(part[0], tuple):
            self.algebra.handled += len(part) // 4
            return [*map(self.operand, paced(part))]
        return part

    def _converted(self, structure: Any, **blanks: Any) -> Any:
        """Over expressions."""
        return type(structure)(*map(self._convert, structure._replace(**blanks)))

    # Definitions

    def _define(self, definition: Definition) -> None:
        rule, x, algebra = definition.rule, definition.results[0], self.algebra
        if isinstance(rule, Row) and rule.guard == ALWAYS:
            self._bind((1, x, 0), self._solution(rule, x))
        elif isinstance(rule, Row | Guarded):
            self._bind(rule.guard, self._truth(rule))
        elif isinstance(rule, Envelope):
            self._bind((rule.sign, x, 0), self._lowest(rule, x))
        elif isinstance(rule, Choice):
            at = algebra.make(Operation.INPUT, -rule.may_be_none, max(rule.truths))
            if len(rule.truths) <= max(rule.truths):
                algebra.expressions[at].domain = [-1] * rule.may_be_none + sorted(rule.truths)
            self.inputs[at] = rule
            for position, truth in rule.truths.items():
                self._bind(truth, algebra.test([(1, (1, at, 0))], position, position))
        elif isinstance(rule, Cases):
            value = self._solution(rule.cases[-1][1], x)
            for conditions, row in reversed(rule.cases[:-1]):
                applies = algebra.all_of([*map(self.operand, conditions)])
                value = algebra.element(applies, [value, self._solution(row, x)])
            self._bind((1, x, 0), value)
        elif isinstance(rule, kinds.Tally):
            loads = algebra.loads(self._convert(rule.items), rule.weights)
            results = set(definition.results)
            for number, (least, most) in rule.limits.items():
                if least[0] and least == most and least[1] in results:
                    self._bind(least, loads.get(number, constant(0)))
        elif isinstance(rule, kinds.Inverse):
            places = self._structures.inverse(self._converted(rule, ys=[ALWAYS] * len(rule.ys)))
            for y, place in zip(rule.ys, places, strict=True):
                self._bind(y, place)
        else:
            fields = ["least", "most"] if isinstance(rule, kinds.ValueCount) else ["result"]
            known = self._converted(rule, **dict.fromkeys(fields, ALWAYS))
            self._bind(result_of(rule) or ALWAYS, self._structures.value(known))

    def _bind(self, result: Operand, value: Operand) -> None:
        a, x, b = result
        if abs(a) == 1 and x not in self._operands:
            value = self._operands[x] = a * value[0], value[1], a * (value[2] - b)
            if x != self._cost[1] or not self._cost[0]:
                (lo, hi), (least, most) = self._facts.bounds[x], self.algebra.range(value)
                if least < lo or most > hi:
                    self._require.between([(1, value)], lo, hi)
                self._avoid_holes(x, value)
        else:
            self._require.between([(1, value), (-1, self.operand(result))], 0, 0)

    def _avoid_holes(self, x: int, value: Operand) -> None:
        if x in self._facts.holed:
            self.algebra.handled += 10
            try:
                self._require.truth(self._require.membership(value, self._facts.domain(x)))
            except UnfitError:
                self._facts.lacking += 1

    def _solution(self, equation: Row, x: int) -> Operand:
        sign = equation.terms[x]
        a, at, b = self.algebra.sum(self._parts(equation, x))
        return -sign * a, at, sign * (equation.limit - b)

    def _lowest(self, envelope: Envelope, x: int) -> Operand:
        algebra = self.algebra
        lo, hi = self._facts.range((envelope.sign, x, 0))
        rises = [self._rise(fact, x, lo, hi - lo) for fact in envelope.limits]
        if hi - lo == 1:
            a, at, b = opposite(algebra.all_of([*map(opposite, rises)]))
        else:
            a, at, b = algebra.maximum([constant(0), *rises])
        return a, at, b + lo

    def _rise(self, fact: Row | Guarded, x: int, lo: int, room: int) -> Operand:
        """How far from its end the fact keeps the unknown."""
        algebra = self.algebra
        if isinstance(fact, Guarded) or x not in fact.terms:
            return opposite(self._truth(fact))
        weight, guard = abs(fact.terms[x]), self.operand(fact.guard)
        excess = [*self._parts(fact, x), (1, constant(-fact.limit - weight * lo))]
        if room > 1:
            rounded = algebra.sum([*excess, (1, constant(weight - 1))])
            return algebra.product(guard, algebra.quotient(rounded, constant(weight)))
        self._imply(guard, excess, -ENDLESS, weight)
        return algebra.all_of([guard, algebra.test(excess, 1, ENDLESS)])

    # Requirements

    def _truth(self, fact: Row | Guarded) -> Operand:
        """Of its body."""
        algebra = self.algebra
        if isinstance(fact, Guarded):
            conditions = self._structures.conditions(self._converted(fact.structure))
            return algebra.all_of([algebra.test(*each) for each in conditions])
        truth = algebra.test(self._parts(fact), *_ends(fact))
        return opposite(truth) if fact.relation == "!=" else truth

    def _imply(self, guard: Operand, parts: Sum, lo: int, hi: int) -> None:
        if guard == ALWAYS:
            self._require.between(parts, lo, hi)
        else:
            self._require.between([(1, self.algebra.test(parts, lo, hi)), (-1, guard)], 0, 1)

    def _enforce(self, fact: Fact) -> Iterator[None]:
        """Pauses between the parts of a structure."""
        if not isinstance(fact, Row | Guarded):
            for condition in self._structures.conditions(self._converted(fact)):
                self._require.between(*condition)
                yield
        elif isinstance(fact, Row) and fact.guard == ALWAYS and fact.relation != "!=":
            self._require.between(self._parts(fact), *_ends(fact))
        else:
            gap = [(1, self._truth(fact)), (-1, self.operand(fact.guard))]
            self._require.between(gap, 0, 0 if fact.is_reified else 1)


def _ends(row: Row) -> tuple[int, int]:
    return -ENDLESS if row.relation == "<=" else row.limit, row.limit
