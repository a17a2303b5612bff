"""Constraints among the modes of several tasks, each as a budget that the modes spend."""

from __future__ import annotations

from itertools import pairwise

from fzn_solver.budget.steps import paced, spend
from fzn_solver.model.incidence import Incidence
from fzn_solver.model.normal import NormalModel
from fzn_solver.model.structure import Distinct, Operand, Tally, constant, negative
from fzn_solver.search.scheduling.instance import Instance
from fzn_solver.search.structures import structures_of
from fzn_solver.standard import Iterable

Amounts = dict[int, list[int]]  # by task and mode


class Budgets:
    """`owners` gives a task all of whose modes fix a variable. Any other variable is lenient."""

    def __init__(self, instance: Instance, model: NormalModel, owners: dict[int, int]) -> None:
        self._instance = instance
        self._model = model
        self._owners = owners

    def add_rows(self, incidence: Incidence, skipped: set[int]) -> None:
        places = {place for index in self._owners for place in incidence.constraints_on(index)}
        for place in paced(sorted(places - skipped)):
            row = self._model.row(place) if place < self._model.item_count else None
            if row is None or row.guard != constant(1):
                continue
            terms = [(weight, index, 0) for index, weight in row.terms.items()]
            if row.relation != "!=":
                self._add_sum(terms, row.limit)
            if row.relation == "=":
                self._add_sum(map(negative, terms), -row.limit)
            elif row.relation == "!=" and len(terms) == 2:
                self._add_distinct([terms[0], (-terms[1][0], terms[1][1], row.limit)])

    def add_counts(self) -> None:
        for distinct in structures_of(self._model, Distinct):
            self._add_distinct(distinct.items)
        for items, weights, limits in structures_of(self._model, Tally):
            if all(not x[0] or x[1] in self._owners for x in items):
                for value, (least, most) in limits.items():
                    self._add_count(items, weights, value, -self._least(negative(most)))
                    self._add_count(items, [-each for each in weights], value, -self._least(least))

    def add_ties(self, choices: list[list[int]]) -> None:
        """Tasks that share a choice, as those of a job may, must agree on it."""
        sharers: dict[int, list[int]] = {}
        for task, indices in enumerate(choices):
            for index in indices:
                sharers.setdefault(index, []).append(task)
        for index, tasks in sharers.items():
            for one, other in pairwise(tasks):
                for sign in (1, -1):
                    amounts = {one: self._column((sign, index, 0), one)}
                    self._add(amounts | {other: self._column((-sign, index, 0), other)}, 0)

    def _column(self, x: Operand, task: int) -> list[int]:
        return [x[0] * mode.values[x[1]] + x[2] for mode in self._instance.tasks[task].modes]

    def _least(self, x: Operand) -> int:
        return x[2] + (x[0] and x[0] * self._model.bounds(x[1])[x[0] < 0])

    def _add_sum(self, terms: Iterable[Operand], limit: int) -> None:
        amounts: Amounts = {}
        for x in terms:
            if (task := self._owners.get(x[1])) is None:
                limit -= self._least(x)
            else:
                _accumulate(amounts, task, self._column(x, task))
        self._add(amounts, limit)

    def _add_distinct(self, items: list[Operand]) -> None:
        owned = [x for x in items if x[0] and x[1] in self._owners]
        for value in sorted({v for x in owned for v in self._column(x, self._owners[x[1]])}):
            self._add_count(owned, [1] * len(owned), value, 1)

    def _add_count(self, items: list[Operand], weights: list[int], value: int, limit: int) -> None:
        amounts: Amounts = {}
        for x, weight in zip(items, weights, strict=True):
            if x[0]:
                task = self._owners[x[1]]
                _accumulate(amounts, task, [weight * (v == value) for v in self._column(x, task)])
            else:
                limit -= weight * (x[2] == value)
        self._add(amounts, limit)

    def _add(self, amounts: Amounts, limit: int) -> None:
        """Each task's cheapest mode is made free. A budget that always suffices is left out."""
        spend(50 * len(amounts))
        if sum(map(max, amounts.values())) <= limit:
            return
        budgets = self._instance.budgets
        for task, column in amounts.items():
            least = min(column)
            limit -= least
            for mode, amount in zip(self._instance.tasks[task].modes, column, strict=True):
                if amount > least:
                    mode.spending[len(budgets)] = amount - least
        budgets.append(limit)


def _accumulate(amounts: Amounts, task: int, column: list[int]) -> None:
    earlier = amounts.get(task, [0] * len(column))
    amounts[task] = [one + other for one, other in zip(earlier, column, strict=True)]
