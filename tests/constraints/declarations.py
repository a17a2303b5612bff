"""Reads the declarations and inclusions of MiniZinc libraries."""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

LIBRARY = Path(__file__).parents[2] / "mznlib"

_STRING_OR_COMMENT = re.compile(r'("(?:\\.|[^"\\])*")|%[^\n]*|/\*.*?\*/', re.DOTALL)
_PREDICATE = re.compile(r"\b(predicate|test)\s+(\w+)\s*\(([^()]*)\)[^;=]*([;=])")


class Declaration(NamedTuple):
    keyword: str
    name: str
    types: tuple[str, ...]  # without index sets or enums: `array of var int`
    parameters: tuple[str, ...]
    has_body: bool


def without_comments(text):
    return _STRING_OR_COMMENT.sub(lambda found: found[1] or "", text)


@cache
def code_of(path):
    return without_comments(path.read_text("utf-8"))


def declarations(code):
    for keyword, name, inside, ending in _PREDICATE.findall(code):
        inside = re.sub(r"\$\$\w+", "int", re.sub(r"\[[^]]*]", " ", inside))
        parts = [part.split(":") for part in inside.split(",") if ":" in part]
        types = tuple(" ".join(part[0].split()) for part in parts)
        parameters = tuple(part[1].strip() for part in parts)
        yield Declaration(keyword, name, types, parameters, ending == "=")


def declared_in(folder):
    return [each for path in sorted(folder.rglob("*.mzn")) for each in declarations(code_of(path))]


def brought_in(names, *folders):
    """The files and all that they include; an earlier folder hides a later one."""
    found, due = set(), list(names)
    while due:
        name = due.pop()
        path = next((folder / name for folder in folders if (folder / name).is_file()), None)
        if path and name not in found:
            found.add(name)
            due += re.findall(r'\binclude\s+"([^"]+)"', code_of(path))
    return found
