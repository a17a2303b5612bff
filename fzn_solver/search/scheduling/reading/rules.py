"""What the model says of one task's time, or of two, once its auxiliary Booleans are resolved away.

However a disjunction was written (reified, half-reified, with a Boolean for the order, with a big
M), resolution leaves a clause of conditions on the modes and one or two differences of times.
"""

from __future__ import annotations

import cython

from fzn_solver.budget.steps import paced
from fzn_solver.search.scheduling.reading.statements import Statement, Statements
from fzn_solver.standard import Iterator, Mapping, NamedTuple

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


_Draft = tuple[tuple[Statement, ...], tuple[Difference, ...], bool]  # a rule, but quicker to make


@cython.final
@cython.cclass
class Resolver:
    _statements: Statements
    _task_of: dict[int, int]
    _excuses: dict[int, Statement | None]
    _amounts: set[int]
    _partners: set[int]
    _steps: cython.int
    resolved = cython.declare(set[int], visibility="readonly")  # places

    def __init__(
        self, statements: Statements, task_of: Mapping[int, int], amounts: set[int]
    ) -> None:
        self._statements = statements
        self._task_of = {**task_of, ORIGIN: ORIGIN}
        self._amounts = amounts
        self._excuses = {}
        self._partners = set()
        self._steps = 0
        self.resolved = set()

    def rules(self, rows: list[Statement]) -> Iterator[Rule]:
        for row in paced(rows):
            if id(row) not in self._partners:
                for differences in self._differences(row):
                    found: list[Rule] = []
                    self._steps = _MOST_STEPS
                    rule = ((), differences, row.relation == "=")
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
        rule: _Draft,
        pending: tuple[int, ...],
        met: tuple[int, ...],
        places: tuple[int, ...],
        found: list[Rule],
    ) -> None:
        """Adds the rules that come of replacing each pending literal by what it implies."""
        while pending and (truth := self._excuse(pending[0])) is not None:
            rule, pending = ((*rule[0], truth), rule[1], rule[2]), pending[1:]
        if not pending:
            found.append(Rule(*rule))
            self.resolved.update(places)
            return
        negation = pending[0] ^ 1
        for step in self._statements.implied_by(pending[0]):
            place, escapes, terms, relation, _ = step
            if (
                self._steps <= 0
                or place in places
                or (fresh := _fresh(escapes, negation, met)) is None
            ):
                continue
            count = len(found)
            for wider in [rule] if terms is None else self._widened(rule, step):
                self._steps -= 1
                self._resolve(wider, fresh + pending[1:], met + fresh, (*places, place), found)
            if len(found) > count and relation == "<=":
                self._partners.add(id(step))

    def _widened(self, rule: _Draft, row: Statement) -> list[_Draft]:
        """A second difference must put the same tasks the other way round."""
        assert row.terms is not None
        if self._task_of.keys().isdisjoint(row.terms):
            return [((*rule[0], row), rule[1], rule[2])]
        if len(rule[1]) > 1 or rule[2] or row.relation != "<=":
            return []
        task_of, first = self._task_of, rule[1][0]
        return [
            (rule[0], (first, second), False)
            for (second,) in self._differences(row)
            if task_of[first.earlier] == task_of[second.later]
            and task_of[first.later] == task_of[second.earlier]
        ]

    def _excuse(self, literal: int) -> Statement | None:
        """Its truth, if it says how a task is done, and not when."""
        if literal not in self._excuses:
            index = literal >> 1
            is_choice = index in self._amounts or self._is_choice(index)
            truth = Statement(0, (), {index: 1}, "=", 1 - (literal & 1)) if is_choice else None
            self._excuses[literal] = truth
        return self._excuses[literal]

    def _is_choice(self, index: int) -> bool:
        if not self._statements.is_counted(index):
            return False
        row = self._statements.definer(index)
        return row is None or self._task_of.keys().isdisjoint(row.terms)


def _fresh(escapes: tuple[int, ...], resolved: int, met: tuple[int, ...]) -> tuple[int, ...] | None:
    """Those that a resolvent gains; None if it is a tautology."""
    fresh: tuple[int, ...] = ()
    for each in escapes:
        if each != resolved and each not in met:
            if each ^ 1 in met:
                return None
            fresh += (each,)
    return fresh
