"""What the file of `--warm-start` has for a model, and how much of that was of use."""

from __future__ import annotations

import os
from collections.abc import Iterable
from math import isclose
from typing import Any

from fzn_solver.budget.budget import Budget
from fzn_solver.budget.steps import paced
from fzn_solver.flatzinc.assignments import value_of
from fzn_solver.flatzinc.matching import admits, is_member, kind_of, matches, targets_of
from fzn_solver.flatzinc.saved import Saved, last_solution
from fzn_solver.model.files import read_whole
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.model.question import Value
from fzn_solver.options import Options
from fzn_solver.plugins.files import read_plugins

_OBJECTIVE = "_objective"  # as MiniZinc calls it
_NAMES_SHOWN = 5

Arrays = dict[str, list[tuple[Any, str]]]  # by the name in the file: terms, with their words


class WarmStart:
    """A value is *matched* if it has found a variable of its type, be it outside the domain.
    `values` has those inside, by variable, with decisions ahead of what may follow from them."""

    def __init__(self, model: Model, named: Iterable[int], options: Options, budget: Budget):
        self._model, self._path = model, options.warm_start
        saved = last_solution(read_whole(os.path.expanduser(self._path), "the warm start"))
        objective = saved.pop(_OBJECTIVE, None)
        saved.pop("_output", None)  # the text of the output item
        self._read = {name: len(entry.words) for name, entry in saved.items()}
        arrays = dict(matches(model, targets_of(model, named), saved))
        enums = _listed_members(saved)
        self._match(arrays, enums)
        if uses := _unknown_members(model, arrays, enums):
            from fzn_solver.solver.enums import number_members

            if options.plugin:
                options = options.replace(plugin_files=read_plugins(options.plugin))
            self._match(arrays, enums | number_members(model, uses, self.values, options, budget))
        if self.values and objective and isinstance(goal := model.goal.objective, Ref):
            for word in objective.words[:1]:
                if (value := value_of(word, kind_of(model, goal), {})) is not None:
                    self.values.setdefault(goal.variable, value)

    def _match(self, arrays: Arrays, enums: dict[str, int]) -> None:
        model = self._model
        self._matched: dict[str, list[tuple[Any, Value]]] = {}
        for name, array in paced(arrays.items()):
            pairs = [(x, value_of(word, kind_of(model, x), enums)) for x, word in paced(array)]
            self._matched[name] = [(x, value) for x, value in pairs if value is not None]
        self.values: dict[int, Value] = {}
        self._outside = 0
        for pairs_of_one in sorted(self._matched.values(), key=self._rank):
            for term, value in paced(pairs_of_one):
                if not admits(model, term, value):
                    self._outside += 1
                elif isinstance(term, Ref):
                    self.values.setdefault(term.variable, value)

    def _rank(self, pairs: list[tuple[Any, Value]]) -> tuple[bool, int]:
        """Totals and times tend to have wider domains than the choices that they follow from."""
        model = self._model
        indices = [term.variable for term, _ in pairs if isinstance(term, Ref)]
        widths = [
            2**64 if model.type_of(index) == "float" else model.domain(index).size()
            for index in indices[:: 1 + len(indices) // 20]
        ]
        return all(map(model.is_defined, indices)), max(widths, default=0).bit_length()

    def _counts(self) -> tuple[int, int]:
        return sum(self._read.values()), sum(map(len, self._matched.values()))

    def _unmatched(self) -> str:
        names = [
            name for name, size in self._read.items() if len(self._matched.get(name, ())) < size
        ]
        return ", ".join(names[:_NAMES_SHOWN]) + ", ..." * (len(names) > _NAMES_SHOWN)

    def doubts(self) -> list[str]:
        """Warnings. The search goes on, since a script may pass whatever its last run left."""
        read, matched = self._counts()
        advice = "save it with `--output-mode dzn` or `json`"
        if not read:
            return [f"{self._path}: the warm start has no solution, and is ignored; {advice}"]
        if matched == self._outside:
            cause = f"the model's outputs lack {self._unmatched()}"
            cause = "each is outside its domain" if matched else cause
            return [f"{self._path}: no value of the warm start fits, so it is ignored: {cause}"]
        return []

    def summary(self) -> str:
        read, matched = self._counts()
        line = f"warm start: read {read} values, matched {matched}"
        line += f", {self._outside} of them outside their domains" * bool(self._outside)
        return line + f"; skipped some of {self._unmatched()}" * (matched < read)

    def outcome(self, first: Solution) -> str:
        kept = 0
        for pairs in self._matched.values():
            for term, value in pairs:
                now = first.value(self._model, term.variable) if isinstance(term, Ref) else term
                if isinstance(now, float) and isinstance(value, float):
                    kept += isclose(now, value, rel_tol=1e-6, abs_tol=1e-9)
                else:
                    kept += now == value
        return f"warm start: kept {kept} of {self._counts()[0]} values in the first solution"


def _listed_members(saved: Saved) -> dict[str, int]:
    """An array that is indexed by an enum lists it in order. The longest list is the whole."""
    lists = sorted([axis.labels for entry in saved.values() for axis in entry.axes], key=len)
    return {member: number for members in lists for number, member in enumerate(members, 1)}


def _unknown_members(
    model: Model, arrays: Arrays, enums: dict[str, int]
) -> list[list[tuple[Ref | int, str]]]:
    uses = [
        [
            (term, word.strip("'"))
            for term, word in paced(array)
            if is_member(word) and word.strip("'") not in enums and kind_of(model, term) == "int"
        ]
        for array in arrays.values()
    ]
    return [array for array in uses if array]
