"""The keywords of `solve` and `stream`: their types, and the options that they stand for."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from numbers import Integral, Real
from typing import Any, TypeAlias, TypedDict

from fzn_solver import options
from fzn_solver.api.results import Progress, warn
from fzn_solver.options import OPTIONS, Kind, Options

FilePath: TypeAlias = str | os.PathLike[str]


class Keywords(TypedDict, total=False):
    """The long flags of `fzn-pysolver`, with underscores: `Options` for type checkers."""

    all_solutions: bool
    num_solutions: int | None
    intermediate: bool
    free_search: bool
    statistics: bool
    verbose: bool
    parallel: int | None
    random_seed: int | None
    time_limit: float | timedelta | None  # a number is milliseconds
    relative_gap: float | None
    absolute_gap: float | None
    pool: int | None
    pool_gap: float | None
    stall_time: float | timedelta | None  # likewise
    warm_start: FilePath | None
    memory_limit: int | None  # MiB
    no_learning: bool
    no_presolve: bool
    explain: bool
    profile: bool
    plugin: FilePath | Iterable[FilePath] | None
    ray: str | None
    spawn: bool
    check_reasons: bool
    known_solution: FilePath | None
    on_progress: Callable[[Progress], object] | None  # it has no flag


def options_of(keywords: Mapping[str, object]) -> Options:
    """None stands for the default."""
    chosen = Options()
    for name, value in keywords.items():
        if name not in _KINDS:
            raise TypeError(f"unknown keyword `{name}`; {_advice(name)}")
        if value is not None:
            kind = _KINDS[name]
            try:
                setattr(chosen, name, _CONVERTERS[kind](value))
            except TypeError:
                raise TypeError(f"`{name}` must be {kind.keyword_type}, not {value!r}") from None
    chosen.check()
    for name, value in keywords.items():
        if _KINDS[name] is options.MILLISECONDS and isinstance(value, Real):
            _doubt_unit(name, float(value))
    return chosen


def _doubt_unit(name: str, number: float) -> None:
    """Hardly a model loads in so few milliseconds, and 60 is a minute to most."""
    if 0 < number < 50 or number == 60:
        warn(
            f"`{name}={number:g}` is in milliseconds; for {number:g} seconds write "
            f"{1000 * number:g}. A timedelta gets no warning"
        )


def _advice(name: str) -> str:
    from difflib import get_close_matches

    if nearest := get_close_matches(name, _KINDS, 1):
        return f"did you mean `{nearest[0]}`?"
    return f"the keywords are {', '.join(_KINDS)}"


def _switch(value: object) -> bool:
    if value not in (True, False):
        raise TypeError
    return bool(value)


def _integer(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError
    return int(value)


def _number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise TypeError
    return float(value)


def _milliseconds(value: object) -> float:
    return value / timedelta(milliseconds=1) if isinstance(value, timedelta) else _number(value)


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise TypeError
    return value


def _paths(value: Any) -> tuple[str, ...]:
    paths = [value] if isinstance(value, str | bytes | os.PathLike) else value
    return tuple(filter(None, map(os.fsdecode, paths)))


def _callback(value: object) -> object:
    from inspect import iscoroutinefunction

    if not callable(value) or iscoroutinefunction(value):
        raise TypeError
    return value


_CALLBACK = Kind("", "a function that is not `async`")
_KINDS = {option.name: option.kind for option in OPTIONS} | {"on_progress": _CALLBACK}
_CONVERTERS: dict[Kind, Callable[[Any], object]] = {
    options.SWITCH: _switch,
    options.INTEGER: _integer,
    options.MEBIBYTES: _integer,
    options.MILLISECONDS: _milliseconds,
    options.NUMBER: _number,
    options.ADDRESS: _text,
    options.PATH: os.fsdecode,
    options.PATHS: _paths,
    _CALLBACK: _callback,
}
