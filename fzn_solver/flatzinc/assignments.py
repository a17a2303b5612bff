"""Gives the words of a saved solution to the variables of the very model that it solves."""

from __future__ import annotations

import re
from collections.abc import Mapping
from math import isfinite

from fzn_solver.flatzinc.saved import last_solution
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError, Ref
from fzn_solver.model.model import Model
from fzn_solver.model.question import Value

_INTEGER = re.compile(r"(-?\d{1,19})(?:\.0*)?|to_enum\(.*,\s*(\d{1,18})\s*\)")
_TRUTHS = {"false": False, "true": True, "False": False, "True": True}


def read_assignments(model: Model, name: str, data: bytes) -> dict[int, int | IntSet]:
    """The values that the last solution in a file gives to output variables, by their indices.

    Names that are not outputs of the model are passed over, and any other misfit is an error.
    """
    terms = {output.name.strip("'"): model.term(output.term) for output in model.outputs}
    saved = {key: entry for key, entry in last_solution(data).items() if key in terms}
    if not saved:
        raise InputError(f"{name}: it gives no value to any output variable of the model")
    values: dict[int, int | IntSet] = {}
    for key, entry in saved.items():
        try:
            _assign(model, terms[key], entry.words, values)
        except ValueError as error:
            raise InputError(f"{name}:{entry.line}: in `{key}`, {error}") from None
    return values


def _assign(model: Model, term: object, words: list[str], values: dict[int, int | IntSet]) -> None:
    members = term if isinstance(term, list) else [term]
    if len(words) != len(members):
        raise ValueError(f"there are {len(words)} values for {len(members)} elements")
    for member, word in zip(members, words, strict=True):
        if isinstance(member, Ref):
            kind = model.type_of(member.variable)
            value = value_of(word, kind, {})
            if value is None or isinstance(value, float):
                advice = "enums must be given as integers"
                raise ValueError(f"`{word[:40]}` is no value of type {kind}; {advice}")
            if values.setdefault(member.variable, value) != value:
                raise ValueError(f"{word} differs from an earlier value of one variable")


def value_of(word: str, kind: str, enums: Mapping[str, int]) -> Value | None:
    """None if the word is no value of that type. `enums` has the numbers of their members."""
    if kind == "bool":
        return _TRUTHS.get(word)
    if kind == "int":
        return _integer(word, enums)
    if kind == "set of int":
        return _set(word, enums)
    try:
        return number if isfinite(number := float(word)) else None
    except ValueError:
        return None


def _integer(word: str, enums: Mapping[str, int]) -> int | None:
    if found := _INTEGER.fullmatch(word):
        return number if abs(number := int(found[1] or found[2])) < 2**63 else None
    return enums.get(word.strip("'"))


def _set(word: str, enums: Mapping[str, int]) -> IntSet | None:
    if "{" not in word and ".." not in word:
        return None
    ranges: list[tuple[int, int]] = []
    for part in filter(str.strip, re.split(r"[{}]|,(?![^()]*\))|\bunion\b", word)):
        ends = [_integer(end.strip(), enums) for end in part.split("..", 1)]
        if ends[0] is None or ends[-1] is None:
            return None
        ranges.append((ends[0], ends[-1]))
    merged: list[tuple[int, int]] = []
    for lo, hi in sorted(each for each in ranges if each[0] <= each[1]):
        if merged and lo <= merged[-1][1] + 1:
            merged[-1] = merged[-1][0], max(hi, merged[-1][1])
        else:
            merged.append((lo, hi))
    return IntSet(merged)
