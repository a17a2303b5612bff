"""Finds the last complete solution in what a run has printed.

That may be FlatZinc's output, or MiniZinc's as dzn, JSON or a JSON stream, among other text.
"""

from __future__ import annotations

import json
import re
from math import prod

from fzn_solver.budget.steps import paced, spend
from fzn_solver.flatzinc.encoding import normalise
from fzn_solver.model.source import characters
from fzn_solver.standard import Any, Iterator, NamedTuple

_SEPARATOR = re.compile(r"-{10}[ \t]*$", re.MULTILINE)
_COMMENT = re.compile(
    r"""('[^'\n]*'|"[^"\n]*")|%.*|/\*(?:(?!/\*)[\s\S])*?\*/|^=====.*""", re.MULTILINE
)
_MESSAGE = re.compile(r'^[ \t]*\{\s*"type"\s*:\s*"solution".*', re.MULTILINE)
_OBJECT = re.compile(r'^[\[, \t]*+(?=\{\s*")', re.MULTILINE)
_NEXT_OBJECT = re.compile(r'[,\s]*+(?=\{\s*")')
_NAME = re.compile(r"(?<![\w'])(\w++|'[^'\n]*')\s*+=(?!=)\s*+")
# A model's own output item may leave out the semicolon, but a value that is cut off has no end.
_VALUE = re.compile(r"((?:\[[^=;]*\]|\{[^{}=;]*\}|\([^=;]*\)|[^\[{(=;\n])++)[;\n]")
_CELL = re.compile(r"((?:'[^']*'|\{[^{}]*\}|\((?:[^()]|\([^()]*\))*\)|[^,:|])*+)([,:|]|\Z)")
_RESHAPED = re.compile(r"array\dd\s*\((.*?)(\[.*\])\s*\)", re.DOTALL)
_INTEGER = re.compile(r"-?\d{1,19}")


class Axis(NamedTuple):
    length: int
    first: int | None = None  # the index, if the file tells
    labels: tuple[str, ...] = ()  # the members of an enum, if the file lists them


class Entry(NamedTuple):
    """The value of one name. Its words are spelt as in dzn, and come row by row."""

    words: list[str]
    axes: tuple[Axis, ...] = ()  # none for a scalar; a single one if the shape is unknown
    line: int = 1


Saved = dict[str, Entry]


def last_solution(data: bytes) -> Saved:
    """Empty if there is none."""
    text = characters(normalise(data)).replace("\r\n", "\n").replace("\r", "\n")
    for line in reversed(_MESSAGE.findall(text)):
        if saved := _of_message(line):
            return saved
    ends = [0, *[found.end() for found in _SEPARATOR.finditer(text)]]
    if len(ends) == 1:
        return _last_whole([*_solutions(text + "\n", 1)])
    tail = [*_solutions(text[ends[-1] :], 1 + text.count("\n", 0, ends[-1]))]
    for start, end in zip(ends[-2::-1], ends[:0:-1], strict=True):
        if found := [*_solutions(text[start : end - 10] + "\n", 1 + text.count("\n", 0, start))]:
            return _last_whole(found[-1:] + tail)
    return _last_whole(tail)


def _last_whole(solutions: list[Saved]) -> Saved:
    """No separator vouches for the last, so it must have all that the one before has."""
    if len(solutions) > 1 and not solutions[-1].keys() >= solutions[-2].keys():
        return solutions[-2]
    return solutions[-1] if solutions else {}


def _solutions(text: str, line: int) -> Iterator[Saved]:
    text = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), text)
    return iter([*_json_solutions(text, line)] or _dzn_solutions(text, line))


# dzn


def _dzn_solutions(text: str, line: int) -> Iterator[Saved]:
    """A name that comes again begins the next."""
    saved: Saved = {}
    at = counted = 0
    while name := _NAME.search(text, at):
        spend(200)
        at = name.end()
        if value := _VALUE.match(text, at):
            line, counted = line + text.count("\n", counted, name.start()), name.start()
            at, key = value.end(), name[1].strip("'")
            if key in saved:
                yield saved
                saved = {}
            saved[key] = _dzn_entry(value[1].strip())._replace(line=line)
    if saved:
        yield saved


def _dzn_entry(text: str) -> Entry:
    if reshaped := _RESHAPED.fullmatch(text):
        words = _dzn_entry(reshaped[2]).words
        index_sets = [word for word, _ in _cells(reshaped[1])]
        return Entry(words, _declared_axes(index_sets, len(words)))
    if not text.startswith("["):
        return Entry([text])
    body = text[1 : text.rfind("]")].strip()
    if body.startswith("["):  # as `show` and Python print a matrix
        rows = [_dzn_entry(row) for row in re.findall(r"\[[^\[\]]*\]", body)]
        return _stacked(rows)
    words, labels, columns = [], [], list[str]()
    row_count = 0
    for row in _rows(body):
        heads = [word for word, end in row if end == ":"]
        if len(heads) == len(row):
            columns = heads
        else:
            words += [word for word, end in row if end != ":"]
            labels += heads
            row_count += 1
    if not body.startswith("|") or not row_count or len(words) % row_count:
        return Entry(words, (_axis(len(words), labels),))
    return Entry(words, (_axis(row_count, labels), _axis(len(words) // row_count, columns)))


def _cells(text: str) -> list[tuple[str, str]]:
    """Each word with the mark that follows it."""
    return [(word.strip(), end) for word, end in paced(_CELL.findall(text)) if word.strip()]


def _rows(body: str) -> Iterator[list[tuple[str, str]]]:
    row: list[tuple[str, str]] = []
    for word, end in paced(_CELL.findall(body)):
        if word := word.strip():
            row.append((word, end))
        if row and end in ("|", ""):
            yield row
            row = []


def _axis(length: int, labels: list[str]) -> Axis:
    if labels and _INTEGER.fullmatch(labels[0]):
        return Axis(length, int(labels[0]))
    return Axis(length, None, tuple(label.strip("'") for label in labels))


def _declared_axes(index_sets: list[str], size: int) -> tuple[Axis, ...]:
    """The length of one enum follows from the size, but not those of two."""
    known: dict[int, Axis] = {}
    for at, index_set in enumerate(index_sets):
        ends = [end.strip() for end in index_set.split("..")]
        if len(ends) == 2 and all(map(_INTEGER.fullmatch, ends)):
            known[at] = Axis(max(0, int(ends[1]) - int(ends[0]) + 1), int(ends[0]))
    rest = Axis(size // max(1, prod(axis.length for axis in known.values())))
    axes = tuple(known.get(at, rest) for at in range(len(index_sets)))
    return axes if axes and prod(axis.length for axis in axes) == size else (Axis(size),)


def _stacked(rows: list[Entry]) -> Entry:
    words = [word for row in rows for word in row.words]
    if len({row.axes for row in rows}) != 1:
        return Entry(words, (Axis(len(words)),))
    return Entry(words, (Axis(len(rows)), *rows[0].axes))


# JSON


def _of_message(line: str) -> Saved:
    try:
        sections = json.loads(line)["output"]
        if isinstance(sections.get("json"), dict):
            return _of_object(sections["json"], 1)
        texts = [sections[name] for name in ("dzn", "default", "raw") if name in sections]
        return _last_whole([*_solutions(texts[0] + "\n", 1)])
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return {}  # it is cut off, or no message of MiniZinc's


def _json_solutions(text: str, line: int) -> Iterator[Saved]:
    decoder, found = json.JSONDecoder(), _OBJECT.search(text)
    while found:
        try:
            members, end = decoder.raw_decode(text, found.end())
            if not isinstance(members.get("type"), str):  # or else it is a message of a stream
                yield _of_object(members, line)
        except (ValueError, RecursionError):
            return
        found = _NEXT_OBJECT.match(text, end) or _OBJECT.search(text, end)


def _of_object(members: dict[str, Any], line: int) -> Saved:
    return {name.strip("'"): _json_entry(members[name])._replace(line=line) for name in members}


def _json_entry(value: Any) -> Entry:
    if not isinstance(value, list):
        return Entry([_word(value)])
    if value and isinstance(value[0], list):
        return _stacked([*map(_json_entry, value)])
    return Entry([*map(_word, paced(value))], (Axis(len(value)),))


def _word(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case int() | float() | str():
            return str(value)
        case {"set": list(members)}:
            return "{" + ",".join(map(_word, members)) + "}"
        case [lo, hi]:  # in a set
            return f"{_word(lo)}..{_word(hi)}"
        case {"i": int(place)}:  # of an anonymous enum
            return str(place)
        case {"c": str(constructor), "e": argument}:
            return f"{constructor}({_word(argument)})"
        case {"e": member}:
            return _word(member)
    return "<>"
