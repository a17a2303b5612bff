"""The outputs of a solution as Python values."""

from __future__ import annotations

from fzn_solver.budget.steps import paced
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import FloatSet, Ref
from fzn_solver.model.model import Model, Solution
from fzn_solver.standard import Any, Iterable, Iterator, Set

_MOST_LISTED_MEMBERS = 100_000


class LargeSet(Set[int]):
    """A set of integers that is too large to list. `ranges` are inclusive, and ascend."""

    def __init__(self, members: IntSet) -> None:
        self._members = members
        self.ranges = tuple(members.ranges)

    @classmethod
    def _from_iterable(cls, members: Iterable[Any]) -> frozenset[Any]:
        return frozenset(members)

    def __contains__(self, value: Any) -> bool:
        return hasattr(value, "__index__") and int(value) in self._members

    def __iter__(self) -> Iterator[int]:
        return iter(self._members)

    def __len__(self) -> int:
        return self._members.size()

    def __bool__(self) -> bool:
        return bool(self.ranges)  # `len` stops at 63 bits

    def __eq__(self, other: object) -> bool:
        return self.ranges == other.ranges if isinstance(other, LargeSet) else super().__eq__(other)

    def __repr__(self) -> str:
        return f"<set {' union '.join(f'{lo}..{hi}' for lo, hi in self.ranges)}>"


class Outputs:
    """Constants are converted once, and shared by all solutions; none of them is mutable."""

    def __init__(self, model: Model) -> None:
        self._model = model
        # The name, the length of each dimension, and the elements with a `Ref` for a variable.
        self._layouts: list[tuple[str, list[int], list[object]]] = []
        for output in paced(model.outputs):
            term = model.term(output.term)
            elements = [plain(each) for each in paced(term if isinstance(term, list) else [term])]
            shape = [hi - lo + 1 for lo, hi in output.index_sets]
            self._layouts.append((output.name.strip("'"), shape, elements))

    def of(self, solution: Solution) -> dict[str, Any]:
        model, value = self._model, solution.value
        found = {}
        for name, shape, elements in self._layouts:
            flat = [value(model, each[0]) if type(each) is Ref else each for each in elements]
            if solution.sets:
                flat = [plain(each) for each in flat]
            found[name] = nested(flat, shape) if shape else flat[0]
        return found


def plain(value: object) -> object:
    if isinstance(value, IntSet):
        return frozenset(value) if value.size() <= _MOST_LISTED_MEMBERS else LargeSet(value)
    return value.ranges if isinstance(value, FloatSet) else value


def nested(items: list[Any], shape: list[int]) -> list[Any]:
    for length in reversed(shape[1:] if items else ()):
        items = [items[at : at + length] for at in range(0, len(items), length)]
    return items
