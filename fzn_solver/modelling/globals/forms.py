"""One overload of a global: a row of the table, read once, that checks arguments and makes a call.

A parameter is `name: kind` or `name: [lengths] kind`. Arrays whose lengths have one name must
agree, with each other and with a parameter of that name. `in n` after an integer kind makes it a
place in an array of that length, which counts from `first`.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cache
from itertools import chain
from typing import Any

from fzn_solver.constraints.definition import ArgumentError, Type, require
from fzn_solver.constraints.registry import own_forms_named
from fzn_solver.modelling.expressions import Condition, Global, Variable
from fzn_solver.modelling.globals.kinds import KINDS, Mismatch

Target = str | Callable[..., Condition]

_PARAMETER = re.compile(r"(\w+): (?:\[([\w,]*)\] )?([a-z ]+?)(?: in (\w+))?")
ADVICE = "pass `first=1`, or `first=0` if they do count from 0"


def call(name: str, *arguments: Any) -> Global:
    """Of a FlatZinc constraint."""
    return Global(name, _signature(name), [*arguments])


@cache
def _signature(name: str) -> tuple[Type, ...]:
    return next(iter(own_forms_named(name).values())).constraint.signature


class Parameter:
    def __init__(self, text: str) -> None:
        match = _PARAMETER.fullmatch(text)
        assert match, text
        self.name, lengths, kind, self.within = match.groups()
        self.lengths = [] if lengths is None else lengths.split(",")
        self.is_fixed, self._of_sets = not kind.startswith("var"), kind.endswith("set")
        self._convert, one, several = KINDS[kind]
        self.wording = (one, f"a list of {several}", f"a matrix of {several}")[len(self.lengths)]
        self.convert = (self._convert, self._array, self._matrix)[len(self.lengths)]

    def _array(self, given: Any) -> list[Any]:
        """Nested lists are read row by row."""
        if type(given) is not list:
            if not isinstance(given, range | set | frozenset):
                raise TypeError
        elif given and type(given[0]) is list and not self._of_sets:
            return [*chain.from_iterable(map(self._array, given))]
        return [*map(self._convert, given)]

    def _matrix(self, given: Any) -> list[list[Any]]:
        if type(given) is not list and not isinstance(given, set | frozenset):
            raise TypeError
        if not {*map(type, given)} <= {list, tuple, range}:
            raise TypeError
        return [[*map(self._convert, row)] for row in given]


class Form:
    """Its target is a function of the arguments, and last of `first` if some are places. Or it is
    a FlatZinc name, followed by the names of what that takes unless those are the parameters."""

    def __init__(self, parameters: str, target: Target) -> None:
        texts = parameters.split(", ")
        self._takes_first = texts[-1] == "first"  # as it was given, to be checked by the target
        self.parameters = [*map(Parameter, texts[: -1 if self._takes_first else None])]
        names = [parameter.name for parameter in self.parameters]
        self.heading = ", ".join(names)
        self._has_places = any(parameter.within for parameter in self.parameters)
        self._has_lengths = any(any(parameter.lengths) for parameter in self.parameters)
        self._build = _calling(target, [*names, "first"]) if isinstance(target, str) else target

    def condition(self, given: list[Any], first: int | None) -> Condition:
        arguments: list[Any] = []
        for parameter, argument in zip(self.parameters, given, strict=True):
            try:
                arguments.append(parameter.convert(argument))
            except TypeError:
                raise Mismatch(len(arguments), parameter, argument) from None
            except ArgumentError as error:
                raise ArgumentError(f"`{parameter.name}` {error}") from None
        if self._has_lengths:
            lengths = self._lengths(arguments)
            if self._has_places:
                self._check_places(arguments, lengths, first)
                return self._build(*arguments, first or 0)
        if self._takes_first:
            return self._build(*arguments, first)
        require(first is None, "no value is a place in an array; leave out `first`")
        return self._build(*arguments)

    def _lengths(self, arguments: list[Any]) -> dict[str, int]:
        known: dict[str, tuple[int, str, str]] = {"2": (2, "", "an arc has two ends")}
        for parameter, argument in zip(self.parameters, arguments, strict=True):
            name = parameter.name
            if not parameter.lengths:
                if type(argument) is int:
                    known[name] = argument, name, "`{}` is {}"
                continue
            found = [(parameter.lengths[0], len(argument), "`{}` has length {}")]
            if len(parameter.lengths) == 2:
                widths = dict.fromkeys(map(len, argument))
                found += [(parameter.lengths[1], n, "`{}` has a row of length {}") for n in widths]
            for symbol, length, wording in found:
                wanted, other, reason = known.setdefault(symbol, (length, name, wording))
                if symbol and length != wanted:
                    raise ArgumentError(
                        f"{wording.format(name, length)}, but {reason.format(other, wanted)}"
                    )
        return {symbol: length for symbol, (length, _, _) in known.items()}

    def _check_places(
        self, arguments: list[Any], lengths: dict[str, int], first: int | None
    ) -> None:
        places: dict[str, list[Any]] = {}
        stray = ""
        for parameter, argument in zip(self.parameters, arguments, strict=True):
            if parameter.within:
                values = argument if parameter.lengths else [argument]
                if len(parameter.lengths) == 2:
                    values = [*chain.from_iterable(values)]
                places.setdefault(parameter.within, []).extend(values)
                allowed = range(first or 0, (first or 0) + lengths.get(parameter.within, 0))
                for value in values if parameter.is_fixed else ():
                    if value is not None and value not in allowed:
                        ends = f"{allowed.start}..{allowed.stop - 1}"
                        stray = f"`{parameter.name}` has {value}, which is outside {ends}"
        for symbol, values in places.items() if first is None else ():
            lo, hi = hull(values)
            if lo == 1 and hi >= lengths.get(symbol, 0) > 0:
                raise ArgumentError(f"the places seem to count from 1; {ADVICE}")
        require(not stray, stray)
        require(abs(first or 0) < 2**62, "`first` must lie within +-2^62")


def hull(values: list[Any]) -> tuple[Any, Any]:
    """The bounds of those that are constants or variables, or None twice."""
    ends = [end for x in values if isinstance(x, Variable) for end in (x.lo, x.hi)]
    ends += [x for x in values if type(x) is int]
    return (min(ends), max(ends)) if ends else (None, None)


def _calling(target: str, names: list[str]) -> Callable[..., Condition]:
    name, *taken = target.split()
    signature, order = _signature(name), [*map(names.index, taken)]
    if not order:
        return lambda *arguments: Global(name, signature, [*arguments])
    return lambda *arguments: Global(name, signature, [arguments[at] for at in order])
