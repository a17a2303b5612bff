"""Lays a saved solution over the outputs of a model that may have changed since.

Names meet names, and elements meet by index. But MiniZinc 2.10 gives the solver a matrix, or an
array that does not count from 1, as a flat list without its name. Such lists are told apart by
their order, types and sizes, and their shapes are guessed. A wrong guess only makes a poor hint.
"""

from __future__ import annotations

import re
from itertools import product
from math import isqrt, log, prod

from fzn_solver.budget.steps import paced, spend
from fzn_solver.flatzinc.assignments import value_of
from fzn_solver.flatzinc.saved import Axis, Entry, Saved
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import Ref
from fzn_solver.model.model import Model
from fzn_solver.model.question import Value
from fzn_solver.standard import Any, Iterable, Iterator, NamedTuple

_ANONYMOUS = re.compile(r"X_INTRODUCED_\d+_")
_MEMBER = re.compile(r"(?!(?:true|false)$)[^\W\d][^.]*|'.*'")
_KINDS = {bool: "bool", int: "int", float: "float"}
_SAMPLE = 50  # elements by which a pair of arrays is judged
_CHANGE = 0.25  # what it costs that an axis changes at all, beside the logarithm of its growth


class Target(NamedTuple):
    terms: list[Any]  # variables and constants, row by row
    axes: tuple[Axis, ...] = ()


def targets_of(model: Model, named: Iterable[int]) -> dict[str, Target]:
    """The outputs, and those of the other variables that have names."""
    targets = {}
    for output in paced(model.outputs):
        term = model.term(output.term)
        axes = tuple(Axis(max(0, hi - lo + 1), lo) for lo, hi in output.index_sets)
        targets[output.name.strip("'")] = Target(term if isinstance(term, list) else [term], axes)
    for index in paced(named):
        if name := model.source.name_at(model.variable_offset(index)):
            targets[name] = Target([Ref(index)])
    return targets


def kind_of(model: Model, term: object) -> str:
    if isinstance(term, Ref):
        return model.type_of(term.variable)
    return _KINDS.get(type(term), "set of int")


def is_member(word: str) -> bool:
    """Whether it can be the name of an enum's member."""
    return _MEMBER.fullmatch(word) is not None and not word.startswith("to_enum(")


def admits(model: Model, term: object, value: Value) -> bool:
    """Whether the declaration allows the value."""
    if not isinstance(term, Ref):
        return term == value
    if isinstance(value, float):
        return any(lo <= value <= hi for lo, hi in model.float_domain(term.variable).ranges)
    return isinstance(value, IntSet) or value in model.domain(term.variable)


def matches(
    model: Model, targets: dict[str, Target], saved: Saved
) -> Iterator[tuple[str, list[tuple[Any, str]]]]:
    """Names in the file, each with the terms that its words belong to."""
    anonymous = [{*filter(_ANONYMOUS.fullmatch, names)} for names in (saved, targets)]
    renumbered = anonymous[0] if anonymous[0] != anonymous[1] else set()
    shared = (saved.keys() & targets.keys()) - renumbered
    for name in paced(saved):
        if name in shared:
            yield name, _overlap(saved[name], targets[name], name in anonymous[0])
    entries = [each for each in saved.items() if each[0] not in shared and each[1].axes]
    lists = [each for each in targets.items() if each[0] not in shared and each[1].axes]
    if any(anonymous):
        for name, target in _aligned(model, entries, lists):
            yield name, _overlap(saved[name], target, True)


def _overlap(entry: Entry, target: Target, is_flattened: bool) -> list[tuple[Any, str]]:
    """If one side `is_flattened`, its indices are not the model's."""
    old, new = entry.axes, target.axes
    if not (entry.words and target.terms) or bool(old) != bool(new):
        return []
    if len(old) != len(new):
        if len(entry.words) == len(target.terms):
            old = new
        elif len(old) == 1:
            old = _reshaped(new, len(entry.words))
        elif len(new) == 1 and is_flattened:
            new = _reshaped(old, len(target.terms))
        else:
            return []
    places = [(0, 0)]
    for before, after in zip(old, new, strict=True):
        shift = 0
        if before.first is not None and after.first is not None and not is_flattened:
            shift = before.first - after.first
        common = range(max(0, -shift), min(before.length, after.length - shift))
        places = [
            (i * before.length + at, j * after.length + at + shift)
            for (i, j), at in paced(product(places, common))
        ]
    return [(target.terms[j], entry.words[i]) for i, j in paced(places)]


def _reshaped(axes: tuple[Axis, ...], size: int) -> tuple[Axis, ...]:
    """The nearest shape of that size. Axes of one length tend to change alike, and the first is
    the likeliest to."""
    old = [axis.length for axis in axes]

    def distance(new: tuple[int, ...]) -> tuple[float, float, list[bool]]:
        changes = [(a, b) for a, b in zip(old, new, strict=True) if a != b]
        growths = [abs(log(b / a)) for a, b in changes]
        cost = round(sum(growths) + _CHANGE * len({*changes}), 9)
        return cost, max(growths, default=0), [a == b for a, b in zip(old, new, strict=True)]

    return tuple(map(Axis, min(_factorisations(size, len(old)), key=distance)))


def _factorisations(size: int, count: int) -> Iterator[tuple[int, ...]]:
    if count == 1:
        yield (size,)
        return
    small = [factor for factor in paced(range(1, isqrt(size) + 1)) if size % factor == 0]
    for factor in sorted({*small, *[size // factor for factor in small]}):
        for rest in _factorisations(size // factor, count - 1):
            yield factor, *rest


def _aligned(
    model: Model, entries: list[tuple[str, Entry]], lists: list[tuple[str, Target]]
) -> list[tuple[str, Target]]:
    """The likeliest pairs that keep the order of both, as in a longest common subsequence."""
    best: list[tuple[float, list[tuple[str, Target]]]] = [(0.0, [])] * (len(lists) + 1)
    for name, entry in entries:
        above = best[:]
        for at, (other, target) in enumerate(lists):
            spend(100)
            options = [best[at], above[at + 1]]
            is_open = _ANONYMOUS.fullmatch(name) or _ANONYMOUS.fullmatch(other)
            if is_open and (likeness := _likeness(model, entry, target)):
                options.append((above[at][0] + likeness, [*above[at][1], (name, target)]))
            best[at + 1] = max(options, key=lambda option: option[0])
    return best[-1][1]


def _likeness(model: Model, entry: Entry, target: Target) -> float:
    """0 if they cannot be one array."""
    sizes = sorted([prod(axis.length for axis in entry.axes), len(target.terms)])
    if not sizes[0] or sizes[1] > 4 * sizes[0]:
        return 0.0
    places = range(0, sizes[0], 1 + sizes[0] // _SAMPLE)
    fitting = 0
    for at in places:
        term, word = target.terms[at], entry.words[at]
        kind = kind_of(model, term)
        if (value := value_of(word, kind, {})) is not None:
            fitting += 2 if admits(model, term, value) else 1
        elif kind == "int" and is_member(word):
            fitting += 2
    return fitting / len(places) * (sizes[0] / sizes[1]) ** 2
