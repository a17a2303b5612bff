"""Mends the latest solution of a large model after a small change, at a cost that follows that.

The variables round the violated constraints are freed, and a model of those alone is solved: one
step of LNS (Shaw 1998). If it has no solution the neighbourhood grows.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

from fzn_solver.budget.budget import Budget
from fzn_solver.flatzinc import writing
from fzn_solver.model.editor import Editor
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Goal, Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.question import Question
from fzn_solver.options import Options
from fzn_solver.search.worker import Worker
from fzn_solver.verify.faults import SolverError

if TYPE_CHECKING:
    from fzn_solver.solver.incremental import Incremental

SHARE = 1 / 200  # of the model's terms, that a neighbourhood may have
_FEW = 100  # new variables, whose values are guessed whatever the size of the model
_WORK = 200_000

Calls = dict[int, tuple[str, list[Any]]]  # by place


class Repair:
    """Of a model without floats. The hinted variables keep their hints."""

    def __init__(self, base: Incremental, question: Question, budget: Budget) -> None:
        self._base, self._model = base, base.model
        self._question = question
        self._budget = budget
        self._room = SHARE * self._model.term_count

    def solution(self) -> Solution | None:
        base, model, hint = self._base, self._model, self._question.hint
        if base.latest is None or model.variable_count - len(base.latest) > max(self._room, _FEW):
            return None
        added = range(len(base.latest), model.variable_count)
        guess = base.latest.resized(model.variable_count)
        for index in added:
            is_set = model.type_of(index) == "set of int"
            guess.assign(index, IntSet([]) if is_set else model.domain(index).ranges[0][0])
        for index, value in hint.items():
            guess.assign(index, value)
        doubted = {*range(base.checked, model.constraint_count), *base.occurrences.calls_on(hint)}
        violated, unmet = base.checker.violated(guess, doubted), self._unmet(guess)
        if violated is None or not (violated or unmet):
            return None if violated is None else guess
        for free, calls in self._neighbourhoods({*added, *unmet}, violated):
            if self._mend(guess, free, calls):
                if base.checker.violated(guess, calls) != [] or self._unmet(guess):
                    raise SolverError("a repaired solution failed its check")
                return guess
        return None

    def _unmet(self, guess: Solution) -> list[int]:
        assumptions = self._question.assumptions
        return [each.variable for each in assumptions if not each.is_met_by(guess[each.variable])]

    def _neighbourhoods(
        self, seeds: set[int], violated: list[int]
    ) -> Iterator[tuple[set[int], Calls]]:
        """Ever larger sets of variables, with the calls on them. Each has what those define."""
        base, model, fixed = self._base, self._model, self._question.hint.keys()
        calls: Calls = {}
        named: set[int] = set()

        def take(places: Iterable[int]) -> bool:
            new = sorted(filter(base.is_live, {*places} - calls.keys()))
            self._room -= base.occurrences.size_of(new)
            for at in new if self._room >= 0 else ():
                calls[at] = model.constraint(at)
                named.update(_variables_in(calls[at][1]))
            return self._room >= 0

        if not take(violated):
            return
        free: set[int] = set()
        joining = (seeds | named) - fixed
        while joining:
            free |= joining
            if not take(base.occurrences.calls_on(joining)):
                return
            joining = {*filter(model.is_defined, named - free - fixed)}
            if not joining:
                yield free, calls
                joining = named - free - fixed

    def _mend(self, guess: Solution, free: set[int], calls: Calls) -> bool:
        model, editor = self._model, Editor(Model())
        copies = {index: editor.add_copy(model, index) for index in sorted(free)}

        def translated(term: Any) -> Any:
            if type(term) is list:
                return [*map(translated, term)]
            if type(term) is not Ref:
                return term
            return copies[term.variable] if term.variable in free else guess.value(model, *term)

        for name, arguments in calls.values():
            editor.add_call(name, translated(arguments))
        for assumption in self._question.assumptions:
            if assumption.variable in free:
                writing.add_fact(editor, assumption._replace(variable=copies[assumption[0]][0]))
            elif not assumption.is_met_by(guess[assumption.variable]):
                return False
        own = [index for index in copies if not model.is_defined(index)]
        start = writing.warm_start({copies[x].variable: guess.value(model, x) for x in own})
        editor.model.goal, editor.model.source = Goal("satisfy", None, (start,)), model.source
        worker = Worker(editor.model, Options(no_presolve=True), lambda _: None, self._budget)
        worker.pause_when(lambda: worker.space.engine.work() > _WORK)
        found = next(worker.solutions(), None)
        if found is None:
            return False
        for index, copy in copies.items():
            guess.assign(index, found.value(editor.model, copy.variable))
        return True


def _variables_in(arguments: list[Any]) -> Iterator[int]:
    for argument in arguments:
        for term in argument if type(argument) is list else [argument]:
            if type(term) is Ref:
                yield term.variable
