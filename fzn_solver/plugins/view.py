"""What a plugin's filter sees of the solver. No use of it can corrupt the engine."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from operator import index
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fzn_solver.plugins.bridge import Bridge


class Failure(Exception):
    """A filter raises it when the constraint cannot hold."""

    def __init__(self, because: Iterable[Fact] | None = None) -> None:
        self.because = because


class Fact:
    """A comparison such as `x >= 3`. It is true if it holds for every value that is left."""

    __slots__ = ("domain", "relation", "value")

    def __init__(self, domain: Domain, relation: str, value: int) -> None:
        self.domain = domain
        self.relation = relation
        self.value = value

    def __bool__(self) -> bool:
        x, value = self.domain, self.value
        match self.relation:
            case ">=":
                return x.min >= value
            case "<=":
                return x.max <= value
            case "==":
                return x.min == value == x.max
        return value not in x

    def __repr__(self) -> str:
        return f"{self.domain} {self.relation} {self.value}"


class Domain:
    """The values that are left to one argument; 0 and 1 for a Boolean.

    A change that leaves no value ends the filter's run. Without `because`, the reason for a
    change is the present domains of all the arguments.
    """

    __slots__ = ("_bridge", "_x")

    def __init__(self, bridge: Bridge, x: int) -> None:
        self._bridge = bridge
        self._x = x

    @property
    def min(self) -> int:
        return self._bridge.least(self._x)

    @property
    def max(self) -> int:
        return -self._bridge.least(self._x ^ 1)

    @property
    def size(self) -> int:
        return self._bridge.size(self._x)

    @property
    def is_fixed(self) -> bool:
        return self.min == self.max

    @property
    def value(self) -> int:
        if not self.is_fixed:
            raise ValueError(f"{self} has no value yet; test is_fixed first")
        return self.min

    def __contains__(self, value: int) -> bool:
        return self.min <= index(value) <= self.max and self._bridge.contains(self._x, value)

    def __iter__(self) -> Iterator[int]:
        """Ascending. Values may be removed on the way."""
        value = self.min
        yield value
        while value < self.max:
            value = self._bridge.next_value(self._x, value)
            yield value

    def set_min(self, value: int, because: Iterable[Fact] | None = None) -> None:
        self._bridge.raise_least(self._x, index(value), premises(self._bridge, because))

    def set_max(self, value: int, because: Iterable[Fact] | None = None) -> None:
        self._bridge.raise_least(self._x ^ 1, -index(value), premises(self._bridge, because))

    def fix(self, value: int, because: Iterable[Fact] | None = None) -> None:
        reason = premises(self._bridge, because)
        self._bridge.raise_least(self._x, index(value), reason)
        self._bridge.raise_least(self._x ^ 1, -index(value), reason)

    def remove(self, value: int, because: Iterable[Fact] | None = None) -> None:
        if value in self:
            self._bridge.remove(self._x, value, premises(self._bridge, because))

    def __ge__(self, value: int) -> Fact:
        return Fact(self, ">=", _integer(value))

    def __gt__(self, value: int) -> Fact:
        return Fact(self, ">=", _integer(value) + 1)

    def __le__(self, value: int) -> Fact:
        return Fact(self, "<=", _integer(value))

    def __lt__(self, value: int) -> Fact:
        return Fact(self, "<=", _integer(value) - 1)

    def __eq__(self, value: int) -> Fact:  # type: ignore[override]
        return Fact(self, "==", _integer(value))

    def __ne__(self, value: int) -> Fact:  # type: ignore[override]
        return Fact(self, "!=", _integer(value))

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError("a domain is neither true nor false; compare it, as in `x == 1`")

    def __repr__(self) -> str:
        return f"Domain({self.min}..{self.max})" if self._bridge.is_running else "Domain"


def premises(bridge: Bridge, because: Iterable[Fact] | None) -> list[tuple[int, str, int]] | None:
    """The facts in the engine's terms, once they are seen to hold."""
    if because is None:
        return None
    found = []
    for fact in [because] if isinstance(because, Fact) else because:
        if not isinstance(fact, Fact):
            raise TypeError(f"a reason is a list of comparisons such as `x >= 3`, not of {fact!r}")
        if fact.domain._bridge is not bridge:
            raise ValueError("a reason may name only the arguments of its own constraint")
        if not fact:
            raise ValueError(f"the reason names {fact}, which does not hold")
        found.append((fact.domain._x, fact.relation, fact.value))
    return found


def _integer(value: int) -> int:
    if isinstance(value, Domain):
        raise TypeError("compare a domain with a number; `is` tells two domains apart")
    return index(value)
