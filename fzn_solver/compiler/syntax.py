"""Splits MiniZinc text into items of tokens. Whether they make sense is for the compiler to say."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from fzn_solver.model.files import read_whole

_TOKEN = re.compile(
    r"""(?P<blank> \s+ | %[^\n]* | /\*.*?(?:\*/|\Z) )
    | '[^'\r\n]*' | \$*\w+ | " | :: | <-> | -> | <- | /\\ | \\/ | [<>=!]= | \.\. | .""",
    re.VERBOSE | re.DOTALL,
)
_IN_STRING = re.compile(r'\\\(|\\.|"', re.DOTALL)
_OPENERS = frozenset(["(", "[", "{", "if"])
_CLOSERS = frozenset([")", "]", "}", "endif"])
_IN_ASCII = {
    "\N{FOR ALL}": "forall",
    "\N{ELEMENT OF}": "in",
    "\N{NOT SIGN}": "not",
    "\N{LOGICAL AND}": "/\\",
    "\N{LOGICAL OR}": "\\/",
    "\N{RIGHTWARDS ARROW}": "->",
    "\N{LEFTWARDS ARROW}": "<-",
    "\N{LEFT RIGHT ARROW}": "<->",
}


class Token(NamedTuple):
    """A bracket has the `depth` of what is around it. `if` and `endif` are brackets."""

    text: str  # with logical operators in ASCII
    spelling: str
    start: int
    depth: int

    @property
    def end(self) -> int:
        return self.start + len(self.spelling)


Tokens = list[Token]


class File(NamedTuple):
    path: Path
    text: str
    items: list[Tokens]

    def spelling(self, tokens: Tokens) -> str:
        return self.text[tokens[0].start : tokens[-1].end] if tokens else ""


def tokens_of(text: str, start: int = 0) -> Iterator[Token]:
    """A string is one token, with whatever it interpolates."""
    depth = 0
    while match := _TOKEN.match(text, start):
        start = _end_of_string(text, match.end()) if match[0] == '"' else match.end()
        if not match["blank"]:
            word = text[match.start() : start]
            depth -= word in _CLOSERS
            yield Token(_IN_ASCII.get(word, word), word, match.start(), depth)
            depth += word in _OPENERS


def _end_of_string(text: str, start: int) -> int:
    while match := _IN_STRING.search(text, start):
        start = match.end()
        if match[0] == '"':
            return start
        if match[0] == "\\(":
            start = next((t.end for t in tokens_of(text, start) if t.depth < 0), len(text))
    return len(text)


def split(tokens: Tokens, separator: str, depth: int) -> list[Tokens]:
    parts: list[Tokens] = [[]]
    for token in tokens:
        if token.depth == depth and token.text == separator:
            parts.append([])
        else:
            parts[-1].append(token)
    return parts


def read_files(paths: list[Path]) -> list[File]:
    """With those that they include, but for the libraries'."""
    files: dict[Path, File] = {}
    waiting = list(paths)
    for path in waiting:
        if path.resolve() not in files:
            text = read_whole(path, "the model").decode("utf-8-sig", "surrogateescape")
            items = [*filter(None, split([*tokens_of(text)], ";", 0))]
            file = files[path.resolve()] = File(path, text, items)
            waiting += filter(None, [included_by(file, item) for item in items])
    return [*files.values()]


def included_by(file: File, item: Tokens) -> Path | None:
    """The user's own file, if the item includes one."""
    if item[0].text != "include" or len(item) != 2:
        return None
    name = item[1].text.strip('"')
    return next(filter(Path.is_file, [file.path.parent / name, Path(name)]), None)


def declared_variable(item: Tokens) -> str | None:
    """The name, if the item declares one whose type may be `var`."""
    if item[0].text in ("constraint", "function", "predicate", "test", "annotation", "solve"):
        return None
    kind, *rest = split(item, ":", 0)
    if not rest or not rest[0] or not {"var", "any"} & {token.text for token in kind}:
        return None
    words = [token.text for token in rest[0] if not token.depth]
    return None if words[1:2] == ["("] or "output_only" in words else words[0]
