"""The keywords of `solve` and `stream`: their types, and the settings that they stand for."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from numbers import Integral, Real
from typing import Any, TypeAlias, TypedDict

from fzn_solver.settings import Settings

FilePath: TypeAlias = str | os.PathLike[str]


class Keywords(TypedDict, total=False):
    """The long flags of `fzn-pysolver`, with underscores."""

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
    memory_limit: int | None  # MiB
    no_learning: bool
    no_presolve: bool
    explain: bool
    plugin: FilePath | Iterable[FilePath] | None
    ray: str | None
    spawn: bool
    check_reasons: bool
    known_solution: FilePath | None


def settings_of(keywords: Mapping[str, object]) -> Settings:
    """None stands for the default."""
    settings = Settings()
    for name, value in keywords.items():
        if name not in Keywords.__annotations__:
            raise TypeError(f"unknown keyword `{name}`; {_advice(name)}")
        if value is not None:
            convert, expected = _KINDS.get(name, (_switch, "True or False"))
            try:
                setattr(settings, name, convert(value))
            except TypeError:
                raise TypeError(f"`{name}` must be {expected}, not {value!r}") from None
    settings.check()
    return settings


def _advice(name: str) -> str:
    from difflib import get_close_matches

    known = list(Keywords.__annotations__)
    if nearest := get_close_matches(name, known, 1):
        return f"did you mean `{nearest[0]}`?"
    return f"the keywords are {', '.join(known)}"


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


def _path(value: Any) -> str:
    return os.fsdecode(value)


def _paths(value: Any) -> tuple[str, ...]:
    paths = [value] if isinstance(value, str | bytes | os.PathLike) else value
    return tuple(filter(None, map(os.fsdecode, paths)))


_KINDS: dict[str, tuple[Callable[[object], object], str]] = {
    "num_solutions": (_integer, "an integer"),
    "parallel": (_integer, "an integer"),
    "random_seed": (_integer, "an integer"),
    "time_limit": (_milliseconds, "a number of milliseconds or a timedelta"),
    "memory_limit": (_integer, "an integer number of MiB"),
    "relative_gap": (_number, "a number"),
    "absolute_gap": (_number, "a number"),
    "plugin": (_paths, "a path or several"),
    "ray": (_text, "an address"),
    "known_solution": (_path, "a path"),
}
