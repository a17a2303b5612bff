"""A call of a plugin's predicate. It declares no types, so they are read off the arguments."""

from __future__ import annotations

import inspect
from functools import lru_cache
from typing import Any

from fzn_solver.constraints.definition import Type
from fzn_solver.constraints.sets.variable import LARGEST_UNIVERSE
from fzn_solver.model.intset import IntSet
from fzn_solver.modelling.expressions import Condition, Global
from fzn_solver.modelling.globals.kinds import KINDS
from fzn_solver.plugins.writing import Predicate

_ELEMENTS = {"bool": "var bool", "int": "var int", "float": "float", "set of int": "var set"}


def call_of(predicate: object, given: list[Any], first: int | None) -> Condition:
    if not isinstance(predicate, Predicate):
        advice = "write `add(condition)` for a condition"
        if callable(predicate):
            advice = "decorate a function with `@predicate`, from `fzn_solver.plugins`"
        raise TypeError(f"expected a global's name or a predicate, not {predicate!r}; {advice}")
    if first is not None:
        raise ValueError(f"`{predicate.name}` gets its arguments as they are; leave out `first`")
    _check_arity(predicate, len(given))
    typed = [_typed(predicate, at, argument) for at, argument in enumerate(given, 1)]
    signature = tuple(kind for kind, _ in typed)
    return Global(predicate.name, signature, [argument for _, argument in typed], predicate)


@lru_cache(16)
def _check_arity(predicate: Predicate, count: int) -> None:
    for role, function in (("check", predicate.check), ("filter", predicate.own_filter)):
        try:
            if function is not None:
                (signature := inspect.signature(function)).bind(*range(count))
        except TypeError:
            wanted = ", ".join(signature.parameters)
            raise TypeError(
                f"the {role} of `{predicate.name}` cannot take {count} argument"
                f"{'s' * (count != 1)}; write `{predicate.name}({wanted})`"
            ) from None
        except ValueError:  # a builtin function that does not tell
            pass


def _typed(predicate: Predicate, position: int, argument: Any) -> tuple[Type, Any]:
    is_array = isinstance(argument, list | range)
    members = [*argument] if is_array else [argument]
    for element, kind in _ELEMENTS.items():
        # Neither is 1 a Boolean here, nor a list a set.
        if any(type(m) is list or (type(m) is int and element == "bool") for m in members):
            continue
        try:
            converted = [*map(KINDS[kind].convert, members)]
        except TypeError:
            continue
        if any(type(m) is IntSet and m.size() > LARGEST_UNIVERSE for m in converted):
            raise ValueError(f"for a predicate, a set may have at most {LARGEST_UNIVERSE} elements")
        return Type(element, element != "float", is_array), converted if is_array else converted[0]
    raise TypeError(
        f"argument {position} of `{predicate.name}` must be an integer, a condition, a set of "
        "integers, a fixed float, or a flat list of one of those"
    )
