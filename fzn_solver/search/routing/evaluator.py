"""Partial evaluation of a model under a few values, such as `next[i] = j`.

Where the engine would only move bounds, this also tells what is left of each constraint: the
differences `t[j] >= t[i] + 7`, whether a lookup, an implication or a big-M row says so. It looks
only near the values that it is given, and its findings only advise. `2 * x + 1` stands for `-x`.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, Keyed, Value, sort, vector
from cython.cimports.fzn_solver.search.routing.records import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    LOOKUP,
    MAXIMUM,
    NOWHERE,
    PRODUCT,
    Difference,
    Entry,
    Fact,
    Operand,
    floor,
)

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
_FEW = cython.declare(Index, 8)  # tests or guarded facts, which a variable then wakes all of
_HUB = cython.declare(Index, 48)  # readers; a variable with more says little about one leg
_PATIENCE = cython.declare(Index, 400)  # facts that are read for one assumption
_ROOT_PASSES = 3


class Evaluator:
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
        trail: vector[Entry]
        fixed: vector[Index]  # from `given` on, by the choice
        queue: vector[Index]
        touched: vector[Index]
        is_touched: vector[int]
        differences: vector[Difference]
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
        self.given = self.work = 0
        self.limit = 0.0
        self.is_at_root = False

    # Building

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

    def settle(self) -> list[tuple[int, int, float]]:
        """Tightens the bounds for good, and gives the differences that always hold."""
        for variable in range(self.tests.size()):
            sort(self.tests[variable].begin(), self.tests[variable].end())
        self.is_touched.resize(self.facts.size())
        self.is_at_root = True
        for _ in range(_ROOT_PASSES):
            for at in range(self.facts.size()):
                spend(5)
                self._read(cython.address(self.facts[at]))
                self.trail.clear()
                self.queue.clear()
        self.is_at_root = False
        for at in range(self.facts.size()):
            self.touched.push_back(at)
        self._collect_differences()
        return self.found()

    def mind(self, variable: Index, value: Value) -> None:
        """Its test against that value is read whichever value it takes."""
        for test in self.tests[variable]:
            if test.key == value:
                self.readers[variable].push_back(test.index)

    # Asking

    def assume(self, context: list[tuple[int, int]], choice: list[tuple[int, int]]) -> bool:
        """Gives variables these values instead of the last ones; False if that cannot be."""
        self._undo()
        if not self._grant(context):
            return False
        self.given = self.fixed.size()
        if not self._grant(choice):
            return False
        self._collect_differences()
        return True

    def retract(self) -> None:
        self._undo()

    def lowest(self, x: Index) -> float:
        return self.least[x]

    def is_fixed(self, variable: Index) -> cython.bint:
        return self.least[2 * variable] + self.least[2 * variable + 1] >= 0

    def use_count(self, variable: Index) -> int:
        return self.uses[variable]

    def values(self) -> dict[int, float]:
        return {variable: self.least[2 * variable] for variable in self.fixed}

    def found(self) -> list[tuple[int, int, float]]:
        """The tail, head and gap of each difference between two variables."""
        return [(each.tail, each.head, each.gap) for each in self.differences if each.tail >= 0]

    # Propagation

    def _grant(self, wishes: Sequence[tuple[int, int]]) -> cython.bint:
        variable: Index
        value: float
        for variable, value in wishes:
            if not (self._raise(2 * variable, value) and self._raise(2 * variable + 1, -value)):
                return False
        return self._propagate(_PATIENCE + 8 * len(wishes))

    def _undo(self) -> cython.void:
        while not self.trail.empty():
            self.least[self.trail.back().index] = self.trail.back().value
            self.trail.pop_back()
        for at in self.touched:
            self.is_touched[at] = False
        self.touched.clear()
        self.queue.clear()
        self.fixed.clear()

    def _raise(self, x: Index, bound: float) -> cython.bint:
        if bound <= self.least[x]:
            return True
        if bound > -self.least[x ^ 1]:
            return False
        self.trail.push_back(Entry(self.least[x], x))
        self.least[x] = bound
        if self.is_fixed(x >> 1):
            self._wake(x >> 1)
        return True

    def _wake(self, variable: Index) -> cython.void:
        self.fixed.push_back(variable)
        if self.readers[variable].size() <= _HUB:
            for at in self.readers[variable]:
                self.queue.push_back(at)
        if self.bystanders[variable].size() <= _FEW:
            for at in self.bystanders[variable]:
                self.queue.push_back(at)
        tests = cython.address(self.tests[variable])
        first: Index = 0
        end: Index = tests.size()
        value: float = self.least[2 * variable]
        while tests.size() > _FEW and first < end:
            middle: Index = (first + end) // 2
            if tests[0][middle].key < value:
                first = middle + 1
            else:
                end = middle
        for at in range(first, tests.size()):
            if tests.size() > _FEW and tests[0][at].key != value:
                break
            self.queue.push_back(tests[0][at].index)

    def _propagate(self, patience: Index) -> cython.bint:
        done: Index = 0
        while done < min(self.queue.size(), patience):
            at: Index = self.queue[done]
            done += 1
            if not self.is_touched[at]:
                self.is_touched[at] = True
                self.touched.push_back(at)
            if not self._read(cython.address(self.facts[at])):
                return False
        self.queue.clear()
        return True

    def _read(self, fact: cython.pointer[Fact]) -> cython.bint:
        relation = self._linearise(fact)
        if relation == NOWHERE:
            return True
        is_met: cython.bint = self.terms.empty() and self.limit == 0
        is_broken: cython.bint = self._lowest(1) > self.limit
        if relation == AT_MOST:
            is_met = -self._lowest(-1) <= self.limit
        else:
            is_broken |= -self._lowest(-1) < self.limit
        if relation == DIFFERENT:
            is_met, is_broken = is_broken, is_met
        guard: Index = fact.guard
        if guard != NOWHERE and not self.is_fixed(guard >> 1):
            if is_broken:
                return self._raise(guard ^ 1, guard & 1)
            return not (is_met and fact.is_reified) or self._raise(guard, 1 - (guard & 1))
        if is_broken or is_met or relation == DIFFERENT:
            return not is_broken
        return self._tighten(1) and (relation == AT_MOST or self._tighten(-1))

    def _tighten(self, sign: float) -> cython.bint:
        """Away from the root, bounds on several integers would only repeat a difference."""
        slack: float = sign * self.limit - self._lowest(sign)
        for term in self.terms:
            x: Index = term.index ^ (sign < 0)
            if self.is_at_root or self.terms.size() == 1 or self.is_switch[x >> 1]:
                if not self._raise(x ^ 1, -self.least[x] - floor(slack / term.value)):
                    return False
        return True

    def _lowest(self, sign: float) -> float:
        total: float = 0
        for term in self.terms:
            total += term.value * self.least[term.index ^ (sign < 0)]
        return total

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

    def _collect_differences(self) -> cython.void:
        self.differences.clear()
        for entry in self.trail:
            x: Index = entry.index
            if not self.is_switch[x >> 1] and self.uses[x >> 1] > 1:
                self.differences.push_back(Difference(self.least[x], NOWHERE, x))
        for at in self.touched:
            fact = cython.address(self.facts[at])
            if fact.guard == NOWHERE or self.is_fixed(fact.guard >> 1):
                relation = self._linearise(fact)
                if relation == AT_MOST or relation == EQUAL:
                    self._note_difference(1)
                if relation == EQUAL:
                    self._note_difference(-1)

    def _note_difference(self, sign: float) -> cython.void:
        """Between the two integers that are used most. The others, such as a wait, are slack."""
        first = second = Entry(0, NOWHERE)
        for term in self.terms:
            uses: Index = self.uses[term.index >> 1]
            if self.is_switch[term.index >> 1]:
                continue
            if first.index == NOWHERE or uses > self.uses[first.index >> 1]:
                first, second = term, first
            elif second.index == NOWHERE or uses > self.uses[second.index >> 1]:
                second = term
        if second.index == NOWHERE or first.value != second.value:
            return
        room: float = sign * self.limit
        for term in self.terms:
            if term.index != first.index and term.index != second.index:
                if self.is_result[term.index >> 1] and not self.is_switch[term.index >> 1]:
                    return  # of another leg
                room -= term.value * self.least[term.index ^ (sign < 0)]
        tail: Index = first.index ^ (sign < 0)
        head: Index = second.index ^ (sign > 0)
        gap: float = -floor(room / first.value)
        if tail >> 1 != head >> 1 and self.least[head] < gap - self.least[tail ^ 1]:
            self.differences.push_back(Difference(gap, tail, head))
