"""One call of a plugin's predicate: from the engine's variables to its arguments, and posting."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from fzn_solver.budget.checkpoints import Abandoned
from fzn_solver.constraints.definition import VARS, Constraint, Type
from fzn_solver.constraints.sets.variable import SetVar
from fzn_solver.plugins.bridge import Bridge
from fzn_solver.plugins.files import PluginError
from fzn_solver.plugins.supports import Supports
from fzn_solver.plugins.view import Domain, Failure, premises

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster
    from fzn_solver.plugins.referee import Referee
    from fzn_solver.plugins.writing import Predicate

Row = tuple[int, ...]  # a value for each variable of the scope
_MOST_ENCODED = 1000


def constraint_of(
    predicate: Predicate, signature: tuple[Type, ...], referee: Referee
) -> Constraint:
    def meaning(*arguments: Any) -> bool:
        plain = [
            _each(kind, argument, _PLAIN[kind.element])
            for kind, argument in zip(signature, arguments, strict=True)
        ]
        return referee.check(predicate, plain)

    def post(p: Poster, *arguments: Any) -> None:
        Call(p, predicate, signature, arguments, referee).post(p, True)

    def negation(p: Poster, *arguments: Any) -> None:
        Call(p, predicate, signature, arguments, referee).post(p, False)

    return Constraint(predicate.name, signature, meaning, post, negation)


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
        self._signature = signature
        self._places: dict[int, int] = {}
        # Each integer and Boolean as a variable, and each set as a variable for each element.
        self._variables = [
            _each(kind, argument, lambda member, kind=kind: _as_variables(p, kind, member))
            for kind, argument in zip(signature, arguments, strict=True)
        ]
        self._readers = [
            _array_reader([self._reader(p, kind, member) for member in argument])
            if kind.is_array
            else self._reader(p, kind, argument)
            for kind, argument in zip(signature, self._variables, strict=True)
        ]
        self.scope = list(self._places)

    def post(self, p: Poster, wanted: bool) -> None:
        if not self.scope:
            if self.holds(()) != wanted:
                p.fail()
            return

        def enforce(p: Poster, scope: list[int]) -> None:
            for x in scope:
                p.encode(x, _MOST_ENCODED)
            has_filter = wanted and self.predicate.own_filter is not None
            p.add(Bridge(p.engine, self) if has_filter else Supports(p.engine, self, wanted))

        # As a constraint on the scope alone, which is the form whose reasons can be checked.
        flat = Constraint(self.predicate.name, (VARS,), self._meaning, enforce, enforce)
        (p.post if wanted else p.post_negation)(flat, self.scope)

    def holds(self, row: Row) -> bool:
        return self._referee.recall(self, row)

    def _meaning(self, row: Sequence[int]) -> bool:
        """The reason checker runs inside the engine, and is ready only for an `Exception`. The
        referee keeps the real one."""
        try:
            return self.holds((*row,))
        except (Abandoned, KeyboardInterrupt):
            raise PluginError("the check was interrupted") from None

    def evaluate(self, row: Row) -> bool:
        return self._referee.check(self.predicate, [read(row) for read in self._readers])

    def filter(self, bridge: Bridge) -> None:
        self.gate.call(self._filter, bridge)

    def _filter(self, bridge: Bridge) -> None:
        def view(member: Any) -> Any:
            if isinstance(member, dict):
                return {element: Domain(bridge, x) for element, x in member.items()}
            return member if isinstance(member, float) else Domain(bridge, member)

        assert self.predicate.own_filter is not None
        views = map(_each, self._signature, self._variables, [view] * len(self._signature))
        try:
            outcome, because = self.predicate.own_filter(*views), None
        except Failure as failure:
            outcome, because = False, failure.because
        if outcome not in (None, True, False):
            raise TypeError(f"a filter returns nothing, or False to fail, not {outcome!r}")
        if outcome is not None and not outcome:
            bridge.fail(premises(bridge, because))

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


def _each(kind: Type, argument: Any, convert: Callable[..., Any]) -> Any:
    return [convert(member) for member in argument] if kind.is_array else convert(argument)


def _as_variables(p: Poster, kind: Type, member: Any) -> Any:
    if isinstance(member, SetVar):
        return {element: p.as_var(member.lit(element)) for element in member.universe}
    return p.as_var(member) if kind.element == "bool" else member


_PLAIN: dict[str, Callable[[Any], Any]] = {
    "int": int,
    "bool": bool,
    "float": float,
    "set of int": frozenset,
}
