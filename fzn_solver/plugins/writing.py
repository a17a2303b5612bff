"""How a plugin declares a predicate. Nothing is registered globally: each solve runs the file
afresh and takes the predicates that it finds among the file's names."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, overload

Check = Callable[..., bool]
Filter = TypeVar("Filter", bound=Callable[..., object])

WORK_LIMIT = 10_000


class Predicate:
    """A check function under a FlatZinc name. It can still be called."""

    def __init__(self, check: Check, name: str, work_limit: int) -> None:
        self.check = check
        self.name = name
        self.work_limit = work_limit
        self.own_filter: Callable[..., object] | None = None

    def __call__(self, *arguments: Any, **keywords: Any) -> bool:
        return self.check(*arguments, **keywords)

    def filter(self, function: Filter) -> Filter:
        """Decorates a function that prunes in place of the search for supports."""
        self.own_filter = function
        return function


@overload
def predicate(check: Check, /) -> Predicate: ...
@overload
def predicate(*, name: str = "", work_limit: int = WORK_LIMIT) -> Callable[[Check], Predicate]: ...
def predicate(
    check: Check | None = None, /, *, name: str = "", work_limit: int = WORK_LIMIT
) -> Predicate | Callable[[Check], Predicate]:
    """Decorates a function that says whether fixed arguments satisfy a constraint."""
    if not isinstance(work_limit, int) or not 1 <= work_limit <= 10**9:
        raise ValueError(f"work_limit must be an integer from 1 to 10**9, not {work_limit!r}")

    def decorate(function: Check) -> Predicate:
        if not callable(function):
            raise TypeError(f"@predicate decorates a function; to name it, use name={function!r}")
        return Predicate(function, name or function.__name__, work_limit)

    return decorate if check is None else decorate(check)
