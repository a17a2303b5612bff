"""What the model says of one task's time, or of two, once its auxiliary Booleans are resolved away.

However a disjunction was written (reified, half-reified, with a Boolean for the order, with a big
M), resolution leaves a clause of conditions on the modes and one or two differences of times.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fzn_solver.budget.steps import paced
from fzn_solver.search.scheduling.reading.statements import Statement, Statements

ORIGIN = -1  # the time zero
_MOST_STEPS = 60  # of resolution, from one row


class Difference(NamedTuple):
    """earlier + sum(extras) - limit <= later"""

    earlier: int
    later: int
    extras: dict[int, int]
    limit: int


class Rule(NamedTuple):
    """Unless one of the excuses holds, one of the differences does."""

    excuses: tuple[Statement, ...]
    differences: tuple[Difference, ...]
    is_equation: bool = False


class Resolver:
    def __init__(
        self, statements: Statements, task_of: Mapping[int, int], amounts: set[int]
    ) -> None:
        self._statements = statements
        self._task_of = {**task_of, ORIGIN: ORIGIN}
        self._choices = dict.fromkeys(amounts, True)
        self._partners: set[int] = set()
        self._steps = 0
        self.resolved: set[int] = set()  # places

    def rules(self, rows: list[Statement]) -> Iterator[Rule]:
        for row in paced(rows):
            if id(row) not in self._partners:
                for differences in self._differences(row):
                    found: list[Rule] = []
                    self._steps = _MOST_STEPS
                    rule = Rule((), differences, row.relation == "=")
                    self._resolve(rule, row.escapes, row.escapes, (row.place,), found)
                    yield from found

    def _differences(self, row: Statement) -> list[tuple[Difference, ...]]:
        """The row as clauses of them."""
        earlier = later = ORIGIN
        extras = {}
        for index, weight in (row.terms or {}).items():
            if index not in self._task_of:
                extras[index] = weight
            elif weight == 1 and earlier == ORIGIN:
                earlier = index
            elif weight == -1 and later == ORIGIN:
                later = index
            else:
                return []
        if earlier == later:
            return []
        if row.relation == "<=":
            return [(Difference(earlier, later, extras, row.limit),)]
        margin, negated = row.relation == "!=", {x: -weight for x, weight in extras.items()}
        below = Difference(earlier, later, extras, row.limit - margin)
        above = Difference(later, earlier, negated, -row.limit - margin)
        return [(below, above)] if margin else [(below,), (above,)]

    def _resolve(
        self,
        rule: Rule,
        pending: tuple[int, ...],
        met: tuple[int, ...],
        places: tuple[int, ...],
        found: list[Rule],
    ) -> None:
        """Adds the rules that come of replacing each pending literal by what it implies."""
        while pending and self._is_choice(pending[0] >> 1):
            truth = Statement(0, (), {pending[0] >> 1: 1}, "=", 1 - (pending[0] & 1))
            rule, pending = Rule((*rule[0], truth), rule[1], rule[2]), pending[1:]
        if not pending:
            found.append(rule)
            self.resolved.update(places)
            return
        negation = pending[0] ^ 1
        for step in self._statements.implied_by(pending[0]):
            if step.place in places or self._steps <= 0:
                continue
            fresh = tuple([each for each in step.escapes if each != negation and each not in met])
            if fresh and any(each ^ 1 in met for each in fresh):
                continue
            count = len(found)
            for wider in [rule] if step.terms is None else self._widened(rule, step):
                self._steps -= 1
                self._resolve(wider, fresh + pending[1:], met + fresh, (*places, step.place), found)
            if len(found) > count and step.relation == "<=":
                self._partners.add(id(step))

    def _widened(self, rule: Rule, row: Statement) -> list[Rule]:
        """A second difference must put the same tasks the other way round."""
        assert row.terms is not None
        if self._task_of.keys().isdisjoint(row.terms):
            return [Rule((*rule[0], row), rule[1], rule[2])]
        if len(rule.differences) > 1 or rule.is_equation or row.relation != "<=":
            return []
        task_of, first = self._task_of, rule.differences[0]
        return [
            Rule(rule.excuses, (first, second))
            for (second,) in self._differences(row)
            if task_of[first.earlier] == task_of[second.later]
            and task_of[first.later] == task_of[second.earlier]
        ]

    def _is_choice(self, index: int) -> bool:
        """Whether a Boolean says how a task is done, and not when."""
        if (is_choice := self._choices.get(index)) is None:
            is_choice = self._statements.is_counted(index)
            if is_choice and (row := self._statements.definer(index)) is not None:
                is_choice = self._task_of.keys().isdisjoint(row.terms)
            self._choices[index] = is_choice
        return is_choice
