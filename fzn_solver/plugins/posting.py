"""Makes a constraint of a plugin's predicate, with its own filter or a search for supports."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

from fzn_solver.constraints.definition import VARS, Constraint, Type
from fzn_solver.plugins.bridge import Bridge
from fzn_solver.plugins.call import Call, converted
from fzn_solver.plugins.referee import Referee
from fzn_solver.plugins.supports import Supports
from fzn_solver.plugins.view import Domain, Failure, premises
from fzn_solver.plugins.writing import Predicate

if TYPE_CHECKING:
    from fzn_solver.constraints.poster import Poster

_MOST_ENCODED = 1000
_PLAIN: dict[str, Callable[[Any], Any]] = {
    "int": int,
    "bool": bool,
    "float": float,
    "set of int": frozenset,
}


def constraint_of(
    predicate: Predicate, signature: tuple[Type, ...], referee: Referee
) -> Constraint:
    def meaning(*arguments: Any) -> bool:
        plain = [
            converted(kind, argument, _PLAIN[kind.element])
            for kind, argument in zip(signature, arguments, strict=True)
        ]
        return referee.check(predicate, plain)

    def post(p: Poster, *arguments: Any) -> None:
        _post(p, Call(p, predicate, signature, arguments, referee), True)

    def negation(p: Poster, *arguments: Any) -> None:
        _post(p, Call(p, predicate, signature, arguments, referee), False)

    return Constraint(predicate.name, signature, meaning, post, negation)


def _post(p: Poster, call: Call, wanted: bool) -> None:
    if not call.scope:
        if call.holds(()) != wanted:
            p.fail()
        return

    def enforce(p: Poster, scope: list[int]) -> None:
        for x in scope:
            p.encode(x, _MOST_ENCODED)
        if wanted and call.predicate.own_filter is not None:
            p.add(Bridge(p.engine, call, partial(_filter, call)))
        else:
            p.add(Supports(p.engine, call, wanted))

    # As a constraint on the scope alone, which is the form whose reasons can be checked.
    flat = Constraint(call.predicate.name, (VARS,), call.meaning, enforce, enforce)
    (p.post if wanted else p.post_negation)(flat, call.scope)


def _filter(call: Call, bridge: Bridge) -> None:
    def view(member: Any) -> Any:
        if isinstance(member, dict):
            return {element: Domain(bridge, x) for element, x in member.items()}
        return member if isinstance(member, float) else Domain(bridge, member)

    assert call.predicate.own_filter is not None
    views = map(converted, call.signature, call.variables, [view] * len(call.signature))
    try:
        outcome, because = call.predicate.own_filter(*views), None
    except Failure as failure:
        outcome, because = False, failure.because
    if outcome not in (None, True, False):
        raise TypeError(f"a filter returns nothing, or False to fail, not {outcome!r}")
    if outcome is not None and not outcome:
        bridge.fail(premises(bridge, because))
