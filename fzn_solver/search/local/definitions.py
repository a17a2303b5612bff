"""Chooses the facts that compute unknowns, so that only the other unknowns are searched.

A poor choice may hide solutions from the local search, but it cannot make a wrong one.
"""

from __future__ import annotations

from collections import Counter

from fzn_solver.budget.steps import paced, spend
from fzn_solver.model import structure as kinds
from fzn_solver.model.items import Row
from fzn_solver.model.structure import Operand
from fzn_solver.search.local.facts import ALWAYS, Fact, Facts, Guarded, unknowns_of
from fzn_solver.standard import Iterator, NamedTuple

_MOST_CHOICES = 1000


class Choice(NamedTuple):
    """At most one of the truths holds, so one input can tell which. It is -1 for none."""

    truths: dict[int, Operand]  # by that input's value
    may_be_none: bool


class Cases(NamedTuple):
    """The first equation whose conditions all hold gives the value."""

    cases: list[tuple[list[Operand], Row]]


class Envelope(NamedTuple):
    """`sign` times the unknown is as low as these facts allow."""

    sign: int
    limits: list[Row | Guarded]


Rule = Fact | Choice | Cases | Envelope


class Definition:
    __slots__ = ("facts", "operands", "results", "rule")

    def __init__(self, results: list[int], rule: Rule, operands: list[int], facts: list[Fact]):
        self.results = results
        self.rule = rule
        self.operands = operands
        self.facts = facts  # which then hold by themselves


class Definitions:
    def __init__(self, facts: Facts, objective: int | None) -> None:
        self.facts = facts
        self.of: dict[int, Definition] = {}
        self._objective = objective
        self._decisions = facts.decisions - {objective}

    def choose(self) -> Iterator[int]:
        """From the surest to the least sure. It pauses with the terms that it has handled."""
        rows = self.facts.rows
        for structure in self.facts.structures:
            yield self._offer_structure(structure)
        for row in rows:
            if row.is_reified and row.guard[0]:
                self.offer([row.guard[1]], row, [*row.terms], [row])
                yield 1
        plain = [row for row in paced(rows) if row.guard == ALWAYS and row.relation != "!="]
        equations = [row for row in paced(plain) if row.relation == "=" and not self._choose(row)]
        yield len(rows) // 2
        for patience in range(3):
            if patience == 1:
                self._find_cases(plain)
                yield len(plain)
            yield sum([1 + len(row.terms) // 4 for row in equations])
            equations = [row for row in paced(equations) if not self._solve(row, patience)]
        longest = [row for row in paced(plain) if row.relation == "<=" and len(row.terms) > 2]
        for row in sorted(longest, key=lambda row: -len(row.terms)):
            yield 1
            if self._decisions.issuperset(row.terms):
                self._choose(row)

    def offer(self, results: list[int], rule: Rule, operands: list[int], facts: list[Fact]) -> None:
        """It defines those of the results that are still free."""
        definition = Definition([x for x in results if x not in self.of], rule, operands, facts)
        spend(50)
        for x in definition.results:
            self.of[x] = definition

    def _offer_structure(self, fact: kinds.Structure | Guarded) -> int:
        operands = unknowns_of(fact)
        spend(10 * len(operands))
        if isinstance(fact, Guarded):
            if fact.is_reified and fact.guard[0]:
                self.offer([fact.guard[1]], fact, operands[:-1], [fact])
        elif isinstance(fact, kinds.Tally):
            loads = [low[1] for low, high in fact.limits.values() if low[0] and low == high]
            self.offer([*dict.fromkeys(loads)], fact, _unknowns(fact.items), [])
        elif isinstance(fact, kinds.Inverse):
            self._offer_inverse(fact)
        elif (result := result_of(fact)) is not None and result[0]:
            operands = unknowns_of(fact)
            operands.remove(result[1])
            if isinstance(fact, kinds.ValueCount):
                operands.remove(result[1])
            self.offer([result[1]], fact, operands, [fact])
        return 2 + len(operands) // 4

    def _offer_inverse(self, fact: kinds.Inverse) -> None:
        """The side that the model says more about is searched."""
        xs, ys = _unknowns(fact.xs), _unknowns(fact.ys)
        if len(self.facts.rows) + len(self.facts.structures) < 1000 * len(xs):
            every: list[Fact] = [*self.facts.rows, *self.facts.structures]
            uses = Counter([x for each in paced(every) for x in unknowns_of(each)])
            if sum([uses[y] for y in ys]) > sum([uses[x] for x in xs]):
                fact, xs, ys = kinds.Inverse(*fact[2:], *fact[:2]), ys, xs
        if not any(y in self.of for y in ys) and set(xs).isdisjoint(ys):
            self.offer(ys, fact, xs, [])

    def _choose(self, row: Row) -> bool:
        """Whether the row makes a choice among free truths."""
        if not 2 <= len(row.terms) <= _MOST_CHOICES or not self.of.keys().isdisjoint(row.terms):
            return False
        for sign in (1, -1) if row.relation == "=" else (1,):
            truths = self._truths(row, sign)
            if truths is not None and sign * row.limit + sum([b for _, _, b in truths]) == 1:
                self.offer(
                    [*row.terms], Choice(dict(enumerate(truths)), row.relation != "="), [], [row]
                )
                return True
        return False

    def _truths(self, row: Row, sign: int) -> list[Operand] | None:
        """The terms, times the sign and but for a constant, if each is a literal."""
        truths = []
        for x, a in sorted(row.terms.items()):
            if abs(a) != 1 or self.facts.bounds[x] != (0, 1):
                return None
            truths.append((1, x, 0) if sign * a > 0 else (-1, x, 1))
        return truths

    def _solve(self, equation: Row, patience: int) -> bool:
        """Whether it is done with. At the last it takes what looks like a total or a slack."""
        terms = equation.terms
        free = [x for x, a in terms.items() if abs(a) == 1 and x not in self.of]
        fit = [x for x in free if x not in self._decisions]
        if patience < 2 and len(fit) != 1:
            return not free
        if not fit:
            rising = sum([a > 0 for a in terms.values()])
            fit = [x for x in free if (rising if terms[x] > 0 else len(terms) - rising) == 1]
        if fit or 0 < len(free) <= 2:
            result = max(fit or free, key=self._likelihood)
            self.offer([result], equation, [x for x in terms if x != result], [equation])
        return True

    def _likelihood(self, x: int) -> tuple[bool, bool, int]:
        """Of being the result of an equation. MiniZinc declares one after its operands."""
        model = self.facts.model
        return x == self._objective, x < model.variable_count and model.is_defined(x), x

    def _find_cases(self, plain: list[Row]) -> None:
        """A conditional expression arrives as equations under conditions that leave no gap."""
        guarded = [row for row in paced(self.facts.rows) if row.relation == "=" and row.guard[0]]
        equations = {tuple(row.guard): row for row in paced(guarded)}
        found: list[tuple[list[Operand], Row]] = [([row.guard], row) for row in paced(guarded)]
        found = [case for case in paced(found) if not self._is_defined_by(case[1])]
        for row in paced(plain if equations else ()):
            falsities = self._truths(row, 1) if row.relation == "<=" else None
            if falsities and row.limit + sum([b for _, _, b in falsities]) == len(falsities) - 1:
                for a, x, b in falsities if len(falsities) < 8 else ():
                    if equation := equations.get((-a, x, 1 - b)):
                        found.append(([each for each in falsities if each[1] != x], equation))
        by_result: dict[int, list[tuple[list[Operand], Row]]] = {}
        for case in paced(found):
            for x, a in case[1].terms.items():
                if abs(a) == 1 and x not in self.of:
                    by_result.setdefault(x, []).append(case)
        for x, cases in paced(by_result.items()):
            if len(cases) > 1 and self._leave_no_gap([conditions for conditions, _ in cases]):
                operands = {
                    y for conditions, row in cases for y in (*row.terms, *_unknowns(conditions))
                }
                self.offer([x], Cases(cases), sorted(operands - {x}), [])

    def _is_defined_by(self, row: Row) -> bool:
        definition = self.of.get(row.guard[1])
        return definition is not None and definition.rule is row

    def _leave_no_gap(self, alternatives: list[list[Operand]]) -> bool:
        """Plausibly: all ask about one unknown, and their chances add up to 1."""
        subjects: list[set[int]] = []
        total = 0.0
        for conditions in {tuple(each) for each in alternatives}:
            chance = 1.0
            subjects.append(set())
            for a, x, _ in conditions:
                rule = self.of[x].rule if x in self.of else None
                odds = 0.5
                if isinstance(rule, Row) and rule.relation == "=" and len(rule.terms) == 1:
                    [x] = rule.terms
                    odds = 1 / self.facts.domain(x).size()
                    odds = odds if a == rule.guard[0] else 1 - odds
                chance *= odds
                subjects[-1].add(x)
            total += chance
        return 0.999 < total < 1.001 and bool(set.intersection(*subjects))

    def in_order(self) -> Iterator[Definition]:
        """Each after those of its operands. One that closes a cycle is withdrawn."""
        done: set[Definition] = set()
        roots = sorted(self.of, key=lambda x: x not in self._decisions)
        for root in roots:
            if (first := self.of.get(root)) is None or first in done:
                continue
            path = {first: iter(first.operands)}
            while path:
                last = next(reversed(path))
                spend(30)
                for x in path[last]:
                    if (needed := self.of.get(x)) is None or needed in done:
                        continue
                    if needed not in path:
                        path[needed] = iter(needed.operands)
                        break
                    if self._decisions.issuperset([*last.results, *needed.results]):
                        self.withdraw(last)
                    self.withdraw(needed)
                else:
                    del path[last]
                    done.add(last)
                    if last.results:
                        yield last

    def withdraw(self, definition: Definition) -> None:
        for x in definition.results:
            del self.of[x]
        definition.results = []


def result_of(fact: kinds.Structure) -> Operand | None:
    """Of a structure that is a function."""
    if isinstance(fact, kinds.ValueCount):
        return fact.least if fact.least == fact.most else None
    result: Operand | None = getattr(fact, "result", None)
    return result


def _unknowns(operands: list[Operand]) -> list[int]:
    return [x for a, x, _ in operands if a]
