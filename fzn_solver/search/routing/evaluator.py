"""Partial evaluation of a model under a few values, such as `next[i] = j`.

Where the engine would only move bounds, this also tells what is left of each constraint: the
differences `t[j] >= t[i] + 7`, whether a lookup, an implication or a big-M row says so. It looks
only near the values that it is given, and its findings only advise.
"""

from __future__ import annotations

import cython
from cython.cimports.fzn_solver.budget.steps import spend
from cython.cimports.fzn_solver.model.normal import NormalModel
from cython.cimports.fzn_solver.native import Index, sort, vector
from cython.cimports.fzn_solver.search.routing.facts import Facts
from cython.cimports.fzn_solver.search.routing.records import (
    AT_MOST,
    DIFFERENT,
    EQUAL,
    NOWHERE,
    Difference,
    Entry,
    Fact,
    floor,
)

from fzn_solver.standard import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence


_FEW = cython.declare(Index, 8)  # tests or guarded facts, which a variable then wakes all of
_HUB = cython.declare(Index, 48)  # readers; a variable with more says little about one leg
_PATIENCE = cython.declare(Index, 400)  # facts that are read for one assumption
_ROOT_PASSES = 3


class Evaluator(Facts):
    if TYPE_CHECKING:
        trail: vector[Entry]
        fixed: vector[Index]  # from `given` on, by the choice
        queue: vector[Index]
        touched: vector[Index]
        is_touched: vector[int]
        differences: vector[Difference]

    def __init__(self, model: NormalModel) -> None:
        super().__init__(model)
        self.given = 0
        self.is_at_root = False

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

    def values(self) -> dict[int, float]:
        return {variable: self.least[2 * variable] for variable in self.fixed}

    def narrowed(self) -> set[int]:
        """The open integers whose bounds have moved, or that now follow another."""
        return {each.head >> 1 for each in self.differences if not self.is_fixed(each.head >> 1)}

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

    # Differences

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
        if self.terms.size() == 1 and first.index != NOWHERE:
            # A lookup is not read again when its result is fixed, as by `max` after a depot.
            x: Index = first.index ^ (sign > 0)
            bound: float = -floor(sign * self.limit / first.value)
            if bound > self.least[x]:
                self.differences.push_back(Difference(bound, NOWHERE, x))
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
