"""Reads a solution back: as a FlatZinc solver prints it, or as MiniZinc does in dzn mode."""

from __future__ import annotations

import re

from fzn_solver.flatzinc.encoding import normalise
from fzn_solver.model.intset import IntSet
from fzn_solver.model.items import InputError, Ref
from fzn_solver.model.model import Model

_COMMENT = re.compile(r"%.*|^=====.*", re.MULTILINE)
_ASSIGNMENT = re.compile(r"(\w+|'[^'\n]*')\s*=\s*([^;]*);")
_RANGE = re.compile(r"(-?\d{1,19})(?:\s*\.\.\s*(-?\d{1,19}))?")
_ELEMENT = re.compile(r"(?:\{[^{}]*\}|[^,|{}])+")
_INDEX = re.compile(r"(\([^()]*\)|[-\w']+)\s*:")  # as in [0: 4, 1: 7]


def read_assignments(model: Model, name: str, data: bytes) -> dict[int, int | IntSet]:
    """The values that the last solution in a file gives to output variables, by their indices.

    Names that are not outputs of the model are passed over.
    """
    text = _COMMENT.sub(lambda found: " " * len(found[0]), normalise(data).decode("latin-1"))
    start = text.rstrip().removesuffix("----------").rfind("----------") + 1
    terms = {output.name.strip("'"): model.term(output.term) for output in model.outputs}
    values: dict[int, int | IntSet] = {}
    is_relevant = False
    for found in _ASSIGNMENT.finditer(text, start):
        if (term := terms.get(found[1].strip("'"))) is not None:
            is_relevant = True
            try:
                _assign(model, term, found[2], values)
            except ValueError as error:
                line = text.count("\n", 0, found.start()) + 1
                raise InputError(f"{name}:{line}: in `{found[1]}`, {error}") from None
    if not is_relevant:
        raise InputError(f"{name}: it gives no value to any output variable of the model")
    return values


def _assign(model: Model, term: object, text: str, values: dict[int, int | IntSet]) -> None:
    members, words = [term], [text]
    if isinstance(term, list):
        body = _INDEX.sub("", text[text.find("[") + 1 : text.rfind("]")])
        members, words = term, [word for word in _ELEMENT.findall(body) if word.strip()]
        if len(words) != len(members):
            raise ValueError(f"there are {len(words)} values for {len(members)} elements")
    for member, word in zip(members, words, strict=True):
        if isinstance(member, Ref):
            value = _value(word.strip(), model.type_of(member.variable))
            if values.setdefault(member.variable, value) != value:
                raise ValueError(f"{word.strip()} differs from an earlier value of one variable")


def _value(word: str, kind: str) -> int | IntSet:
    if kind == "bool" and word in ("true", "false"):
        return int(word == "true")
    if kind == "int" and re.fullmatch(r"-?\d{1,19}", word) and abs(int(word)) < 2**63:
        return int(word)
    if kind == "set of int" and not re.sub(r"[{},\s]|union", "", _RANGE.sub("", word)):
        ranges = [(int(lo), int(hi or lo)) for lo, hi in _RANGE.findall(word)]
        if sum(max(0, hi - lo) for lo, hi in ranges) < 2**24:
            return IntSet.of(value for lo, hi in ranges for value in range(lo, hi + 1))
    raise ValueError(f"`{word[:40]}` is no value of type {kind}; enums must be given as integers")
