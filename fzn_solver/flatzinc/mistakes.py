"""Advice for input that failed to read because it is another kind of file, or was pasted."""

from __future__ import annotations

import re
import unicodedata

from fzn_solver.model.source import characters
from fzn_solver.system import host

_SAMPLE = 1 << 16
_STRINGS_AND_COMMENTS = re.compile(rb'"(?:[^"\\\n]|\\.)*"?|%[^\r\n]*|/\*[\s\S]*?(?:\*/|\Z)')
_MINIZINC = re.compile(
    rb"(?:\A|;)\s*(?:include|output|enum|function|constraint\s[^;:]*?(?:=|<(?!>)|(?<!<)>))(?!_)"
    rb"|\b(?:forall|exists)\s*\(|/\\|\\/"
)
_DATA = re.compile(rb"\s*[A-Za-z]\w*\s*=")
_JSON_MODEL = re.compile(rb'"(?:variables|arrays|constraints|solve)"')
_OUTPUT = re.compile(rb"(?:\A|[\r\n])[ \t]*(?:-{10}|={5}[A-Z]*={5}|%%%mzn-stat)")
_WRAPPINGS = {
    rb"\s*<(?:!(?i:doctype)|html|\?xml)": "This is a web page or XML. Save the raw file instead",
    rb"\{\\rtf": "This is rich text. Save it as plain text",
    rb"version https://git-lfs": "This is a Git LFS pointer. Run: git lfs pull",
    rb"\s*```": "Remove the Markdown fence",
    rb"\x1b\[": "Remove the terminal's colour codes",
    rb"\s*//": "A comment starts with `%` in FlatZinc text, and JSON has none",
    rb"<{7} ": "This is an unresolved merge conflict",
}


def advice(data: bytes, name: str, offset: int) -> str:
    """A line to add to the message about a fault at `offset`, or nothing."""
    if debris := _debris(data, offset):
        return debris
    code = _STRINGS_AND_COMMENTS.sub(b" ", data[:_SAMPLE])
    file = _argument(name)
    if name.lower().endswith(".mzn") or _MINIZINC.search(code):
        return f"\nThis looks like a MiniZinc model. Run: minizinc --solver pysolver {file}"
    if name.lower().endswith(".dzn") or _DATA.match(code):
        return f"\nThis looks like MiniZinc data. Run: minizinc --solver pysolver MODEL.mzn {file}"
    return ""


def json_advice(data: bytes, name: str, offset: int) -> str:
    if debris := _debris(data, offset):
        return debris
    if data[offset : offset + 1] in (b"]", b"}") and data[:offset].rstrip().endswith(b","):
        return "\nJSON allows no comma before a closing bracket"
    if _JSON_MODEL.search(data):
        return ""
    command = f"minizinc --solver pysolver MODEL.mzn {_argument(name)}"
    return f"\nThis is not FlatZinc-JSON. If it is MiniZinc data, run: {command}"


def _debris(data: bytes, offset: int) -> str:
    """What editors, browsers and terminals leave in or around a model."""
    for pattern, remedy in _WRAPPINGS.items():
        if re.match(pattern, data) or re.compile(pattern).match(data, offset):
            return f"\n{remedy}"
    rest = data[offset : offset + _SAMPLE]
    if _OUTPUT.search(rest) and (_DATA.match(rest) or _OUTPUT.match(rest)):
        return "\nFrom here on this looks like a solver's output, which is no part of a model"
    # Only the first character counts, and the cut may have split a later one.
    first = rest[:4].decode(errors="surrogateescape")[:1].encode(errors="surrogateescape")
    return _stray(characters(first)) if first and not first.isascii() else ""


def _stray(character: str) -> str:
    title = unicodedata.name(character, "character").lower()
    category = unicodedata.category(character)
    if category.startswith("Z"):
        return f"\nReplace this {title} with a plain space"
    if category == "Cf":
        return f"\nDelete this invisible {title}"
    if category in ("Pi", "Pf", "Pd") or title in ("minus sign", "horizontal ellipsis"):
        return f"\nReplace this {title} with its ASCII form"
    return ""


def _argument(name: str) -> str:
    return "FILE" if name.startswith("<") else host.command_line([name])
