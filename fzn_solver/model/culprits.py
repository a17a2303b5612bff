"""Constraint items that conflict or must be given up, and how to list them on one screen."""

from __future__ import annotations

import re
from itertools import groupby

from fzn_solver.model.printing import printable
from fzn_solver.standard import Iterable, Iterator, NamedTuple, Sequence

_WIDEST_TEXT = 72
_WIDEST_VALUES = 44


class Instance(NamedTuple):
    """An iteration of an item: its generators' names and values, and perhaps which part of it."""

    bindings: tuple[tuple[str, str], ...]
    part: str = ""

    def __str__(self) -> str:
        bindings = ", ".join(f"{name} = {value}" for name, value in self.bindings)
        return ": ".join(filter(None, [bindings, self.part]))


class Culprit(NamedTuple):
    """A constraint item. Its `instances`, such as `d = Thu`, are the iterations that matter."""

    name: str | None
    place: str
    text: str
    instances: list[Instance]

    def as_json(self) -> dict[str, object]:
        return self._asdict() | {"instances": [*map(str, self.instances)]}


Box = list[tuple[str, list[str]]]  # every combination of these values


def listed(culprits: Sequence[Culprit], height: int) -> list[str]:
    """At most so many lines. They are shared out evenly among the items that need several."""
    blocks = [[*_lines_of(culprit)] for culprit in culprits]
    if len(blocks) > height:
        return [block[0] for block in blocks[: height - 1]] + [
            f"and {len(blocks) - height + 1} more constraints"
        ]
    most = height
    while sum(min(len(block), most) for block in blocks) > height:
        most -= 1
    lines = []
    for block in blocks:
        lines += block[:most]
        if len(block) > most:
            lines[-1] += f", and {len(block) - most} more such"
    return lines


def _lines_of(culprit: Culprit) -> Iterator[str]:
    title = f"{culprit.place}: {_cut(culprit.name or culprit.text, _WIDEST_TEXT)}"
    phrases = [*_phrases(culprit.instances)]
    yield printable(f"{title}, {phrases[0]}" if phrases else title)
    for phrase in phrases[1:]:
        yield printable(f"    and {phrase}")


def _phrases(instances: list[Instance]) -> Iterator[str]:
    families: dict[tuple[tuple[str, ...], str], list[Instance]] = {}
    for instance in instances:
        names = tuple(name for name, _ in instance.bindings)
        families.setdefault((names, instance.part), []).append(instance)
    for (names, part), members in families.items():
        for box in _boxes(names, members):
            ranges = ", ".join(_range_of(name, values) for name, values in box)
            words = ": ".join(filter(None, [ranges, _cut(part, _WIDEST_TEXT)]))
            yield f"for {words}" if names else f"in {words}"


def _boxes(names: tuple[str, ...], instances: list[Instance]) -> list[Box]:
    """Merges those that differ in one name only, from the innermost outwards."""
    boxes: list[tuple[tuple[str, ...], ...]]
    boxes = [tuple((value,) for _, value in instance.bindings) for instance in instances]
    for axis in reversed(range(len(names))):
        merged: dict[tuple[tuple[str, ...], ...], list[str]] = {}
        for box in dict.fromkeys(boxes):
            merged.setdefault(box[:axis] + box[axis + 1 :], []).extend(box[axis])
        boxes = [(*rest[:axis], tuple(values), *rest[axis:]) for rest, values in merged.items()]
    return [[*zip(names, map(list, box), strict=True)] for box in dict.fromkeys(boxes)]


def _range_of(name: str, values: list[str]) -> str:
    if len(values) == 1:
        return f"{name} = {_cut(values[0], _WIDEST_VALUES)}"
    is_numeric = all(re.fullmatch(r"-?\d+", value) for value in values)
    parts = [*_runs(sorted(map(int, values)))] if is_numeric else values
    if len(parts) == 1:
        return f"{name} in {parts[0]}"
    text = ", ".join(parts)
    if len(text) > _WIDEST_VALUES:
        text = f"{text[:_WIDEST_VALUES].rpartition(', ')[0]}, ... {len(values)} in all"
    return f"{name} in {{{text}}}"


def _runs(values: Iterable[int]) -> Iterator[str]:
    for _, members in groupby(enumerate(values), lambda pair: pair[1] - pair[0]):
        run = [value for _, value in members]
        yield from [f"{run[0]}..{run[-1]}"] if len(run) > 2 else map(str, run)


def _cut(text: str, width: int) -> str:
    return text if len(text) <= width else text[: width - 3] + "..."
