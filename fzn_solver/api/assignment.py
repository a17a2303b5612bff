"""A solution of a `Problem`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

from fzn_solver.api.results import Solution
from fzn_solver.flatzinc.values import plain
from fzn_solver.model import model
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import Expression, SetVariable, Variable, value_of
from fzn_solver.modelling.flattening import Flattener


class Assignment(Mapping[str, Any]):
    """The value of each named variable. It can also be indexed by a variable, an expression or a
    list of those. Values are looked up as they are asked for; a pickle is a plain `Solution`."""

    def __init__(
        self,
        found: model.Solution,
        objectives: tuple[float, ...],
        owner: Flattener,
        named: dict[str, Any],
    ) -> None:
        self.objective, self.objectives = found.objective, objectives
        self._found, self._owner = found, owner
        self._named, self._count = named, len(named)  # later names join at the end

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, str):
            return self._value(key)
        try:
            return self._value(self._named[key])
        except ValueError:
            raise KeyError(key) from None

    def _value(self, item: Any) -> Any:
        if isinstance(item, Expression | SetVariable) or not isinstance(item, Iterable):
            return plain(value_of(item, self._lookup))
        return plain(item) if isinstance(item, IntSet) else [self._value(each) for each in item]

    def _lookup(self, variable: Variable | SetVariable) -> Any:
        index = self._owner.own(variable).variable
        if index >= len(self._found):
            raise ValueError(f"`{variable}` is newer than this solution; solve again")
        return self._found.value(self._owner.editor.model, index)

    def __iter__(self) -> Iterator[str]:
        return iter([*islice(self._named, self._count)])

    def __len__(self) -> int:
        return self._count

    def __repr__(self) -> str:
        return repr(dict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Solution, (dict(self), self.objective, self.objectives)
