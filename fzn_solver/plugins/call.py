"""One call of a plugin's predicate: from the engine's variables to its arguments."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.constraints.definition import Type
from fzn_solver.constraints.sets.variable import SetVar
from fzn_solver.verify.faults import PluginError

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.plugins.referee import Referee
    from fzn_solver.plugins.writing import Predicate

Row = tuple[int, ...]  # a value for each variable of the scope


class Call:
    """`scope` has each open variable of the arguments once, with a positive sign."""

    def __init__(
        self,
        p: Poster,
        predicate: Predicate,
        signature: tuple[Type, ...],
        arguments: Sequence[Any],
        referee: Referee,
    ) -> None:
        self.predicate = predicate
        self.gate = referee.gate
        self._referee = referee
        self.signature = signature
        self._places: dict[int, int] = {}
        # Each integer and Boolean as a variable, and each set as a variable for each element.
        self.variables = [
            converted(kind, argument, lambda member, kind=kind: _as_variables(p, kind, member))
            for kind, argument in zip(signature, arguments, strict=True)
        ]
        self._readers = [
            _array_reader([self._reader(p, kind, member) for member in argument])
            if kind.is_array
            else self._reader(p, kind, argument)
            for kind, argument in zip(signature, self.variables, strict=True)
        ]
        self.scope = list(self._places)

    def holds(self, row: Row) -> bool:
        return self._referee.recall(self._evaluate, row)

    def meaning(self, row: Sequence[int]) -> bool:
        """The reason checker runs inside the engine, and is ready only for an `Exception`. The
        referee keeps the real one."""
        try:
            return self.holds((*row,))
        except (Abandoned, KeyboardInterrupt):
            raise PluginError("the check was interrupted") from None

    def _evaluate(self, row: Row) -> bool:
        return self._referee.check(self.predicate, [read(row) for read in self._readers])

    def abandon(self, error: BaseException) -> None:
        self._referee.note(error, f"the filter of `{self.predicate.name}` raised an exception")

    def is_abandoned(self) -> bool:
        return self._referee.error is not None

    def _reader(self, p: Poster, kind: Type, member: Any) -> Callable[[Row], Any]:
        if kind.element == "float":
            return lambda _: member
        if kind.element == "set of int":
            cells = [(element, self._number(p, x)) for element, x in member.items()]
            return lambda row: frozenset([element for element, read in cells if read(row)])
        number = self._number(p, member)
        return (lambda row: bool(number(row))) if kind.element == "bool" else number

    def _number(self, p: Poster, x: int) -> Callable[[Row], int]:
        if p.is_fixed(x):
            value = p.lb(x)
            return lambda _: value
        at = self._places.setdefault(x & ~1, len(self._places))
        return (lambda row: -row[at]) if x & 1 else (lambda row: row[at])


def _array_reader(readers: list[Callable[[Row], Any]]) -> Callable[[Row], Any]:
    return lambda row: [read(row) for read in readers]


def converted(kind: Type, argument: Any, convert: Callable[..., Any]) -> Any:
    return [convert(member) for member in argument] if kind.is_array else convert(argument)


def _as_variables(p: Poster, kind: Type, member: Any) -> Any:
    if isinstance(member, SetVar):
        return {element: p.as_var(member.lit(element)) for element in member.universe}
    return p.as_var(member) if kind.element == "bool" else member
