"""A model's rows and definitions in flat arrays, and what is left of each under given bounds.

`2 * x + 1` stands for `-x`.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, Keyed, Value, vector
from cython.cimports.fzn_solver.search.routing.records import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    LOOKUP,
    MAXIMUM,
    NOWHERE,
    PRODUCT,
    Entry,
    Fact,
    Operand,
)

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    from fzn_solver.model import structure

_KINDS = {
    "<=": AT_MOST,
    "=": EQUAL,
    "!=": DIFFERENT,
    "lookup": LOOKUP,
    "product": PRODUCT,
    "maximum": MAXIMUM,
}


class Facts:
    if TYPE_CHECKING:
        least: vector[float]  # by signed variable
        is_switch: vector[int]  # these three by variable; a switch is 0 or 1
        is_result: vector[int]  # of a lookup
        uses: vector[Index]
        facts: vector[Fact]
        operands: vector[Operand]
        readers: vector[vector[Index]]  # the facts that a variable wakes when it is fixed
        bystanders: vector[vector[Index]]  # those that also have a guard
        tests: vector[vector[Keyed]]  # those that compare it with a value
        terms: vector[Entry]  # with `limit`, the open part of the fact at hand

    def __init__(self, model: NormalModel) -> None:
        count: Index = model.variables.size()
        for index in range(count):
            self.least.push_back(model.variables[index].lo)
            self.least.push_back(-cython.cast(cython.double, model.variables[index].hi))
            self.is_switch.push_back(model.is_binary(index))
        self.is_result.resize(count)
        self.uses.resize(count)
        self.readers.resize(count)
        self.bystanders.resize(count)
        self.tests.resize(count)
        self.work = 0
        self.limit = 0.0

    def add_items(self, items: Sequence[structure.Operand | int]) -> Index:
        first: Index = self.operands.size()
        spend(len(items))
        for item in items:
            scale, variable, offset = item if isinstance(item, tuple) else (0, 0, item)
            self.operands.push_back(Operand(scale, offset, variable))
            self.uses[variable] += scale != 0
        return first

    def add_fact(
        self,
        kind: str,
        operands: Sequence[structure.Operand],
        guard: structure.Operand,
        is_reified: bool,
        limit: int = 0,
        items: tuple[int, int, int] = (0, 0, 0),
    ) -> None:
        """A lookup's `items` are the first, the width and the height."""
        if not guard[0] and not guard[2]:
            return
        at: Index = self.facts.size()
        fact = cython.address(self.facts.emplace_back())
        fact.kind, fact.limit, fact.is_reified = _KINDS[kind], limit, is_reified
        fact.first, fact.count = self.add_items(operands), len(operands)
        fact.first_item, fact.width, fact.height = items
        fact.guard = 2 * guard[1] + (guard[0] < 0) if guard[0] else NOWHERE
        is_test: cython.bint = is_reified and fact.count == 1 and EQUAL <= fact.kind <= DIFFERENT
        if guard[0]:
            self.readers[guard[1]].push_back(at)
        for place in range(fact.first + (fact.kind >= LOOKUP), fact.first + fact.count):
            operand = self.operands[place]
            if not operand.scale:
                continue
            if is_test:
                value = cython.cast(Value, min(max(fact.limit / operand.scale, -1e18), 1e18))
                self.tests[operand.variable].push_back(Keyed(value, at))
            elif (
                guard[0]
                and fact.kind < LOOKUP
                and not (is_reified and self.is_switch[operand.variable])
            ):
                self.bystanders[operand.variable].push_back(at)
            else:
                self.readers[operand.variable].push_back(at)
        if fact.kind == LOOKUP and operands[0][0]:
            self.is_result[operands[0][1]] = True

    def mind(self, variable: Index, value: Value) -> None:
        """Its test against that value is read whichever value it takes."""
        for test in self.tests[variable]:
            if test.key == value:
                self.readers[variable].push_back(test.index)

    def lowest(self, x: Index) -> float:
        return self.least[x]

    def is_constant(self, variable: Index) -> bool:
        return self.is_fixed(variable)

    def is_fixed(self, variable: Index) -> cython.bint:
        return self.least[2 * variable] + self.least[2 * variable + 1] >= 0

    def use_count(self, variable: Index) -> int:
        return self.uses[variable]

    def _is_true(self, guard: Index) -> cython.bint:
        return guard == NOWHERE or self.least[guard] >= 1 - (guard & 1)

    # What is left of a fact

    def _linearise(self, fact: cython.pointer[Fact]) -> Index:
        """Sets `terms` and `limit`, and gives their relation; NOWHERE if there is none yet."""
        operands = cython.address(self.operands[fact.first])
        is_denied: cython.bint = fact.guard != NOWHERE and self._is_true(fact.guard ^ 1)
        self.work += 3 + fact.count
        self.terms.clear()
        self.limit = fact.limit
        if is_denied and not fact.is_reified:
            return NOWHERE
        if fact.kind < LOOKUP:
            sign: float = -1 if is_denied and fact.kind == AT_MOST else 1
            self.limit = fact.limit if sign > 0 else -fact.limit - 1
            for at in range(fact.count):
                self._add(operands[at], sign)
            if is_denied and fact.kind != AT_MOST:
                return DIFFERENT if fact.kind == EQUAL else EQUAL
            return cython.cast(Index, fact.kind)
        self._add(operands[0], 1)
        if fact.kind == PRODUCT:
            known: Index = 1 if self._is_known(operands[1]) else 2
            if not self._is_known(operands[known]):
                return NOWHERE
            self._add(operands[3 - known], -self._value(operands[known]))
            return DIFFERENT if is_denied else EQUAL
        largest: float = -1e300
        for at in range(1, fact.count):
            if not self._is_known(operands[at]):
                return NOWHERE
            largest = max(largest, self._value(operands[at]))
        if fact.kind == MAXIMUM:
            self.limit += largest
        else:
            row, column = self._value(operands[1]), self._value(operands[2])
            if 0 <= row < fact.height and 0 <= column < fact.width:
                item = fact.first_item + cython.cast(Index, row * fact.width + column)
                self._add(self.operands[item], -1)
            else:
                self.terms.clear()
                self.limit = -1
        return DIFFERENT if is_denied else EQUAL

    def _add(self, operand: Operand, weight: float) -> cython.void:
        """A term has a positive weight on a signed variable."""
        scale: float = weight * operand.scale
        if not scale or self.is_fixed(operand.variable):
            self.limit -= weight * self._value(operand)
        else:
            self.limit -= weight * operand.offset
            self.terms.push_back(Entry(abs(scale), 2 * operand.variable + (scale < 0)))

    def _value(self, operand: Operand) -> float:
        return operand.scale * self.least[2 * operand.variable] + operand.offset

    def _is_known(self, operand: Operand) -> cython.bint:
        return not operand.scale or self.is_fixed(operand.variable)
