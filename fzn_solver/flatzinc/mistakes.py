"""Advice for input that failed to read because it is another kind of file."""

from __future__ import annotations

import re
import shlex

_SAMPLE = 1 << 16
_STRINGS_AND_COMMENTS = re.compile(rb'"(?:[^"\\\n]|\\.)*"?|%[^\r\n]*|/\*[\s\S]*?(?:\*/|\Z)')
_MINIZINC = re.compile(
    rb"(?:\A|;)\s*(?:include|output|enum|function|constraint\s[^;:]*?(?:=|<(?!>)|(?<!<)>))(?!_)"
    rb"|\b(?:forall|exists)\s*\(|/\\|\\/"
)
_DATA = re.compile(rb"\s*[A-Za-z]\w*\s*=")
_JSON_MODEL = re.compile(rb'"(?:variables|arrays|constraints|solve)"')


def advice(data: bytes, name: str) -> str:
    """A line to add to the error message, or nothing."""
    code = _STRINGS_AND_COMMENTS.sub(b" ", data[:_SAMPLE])
    file = _argument(name)
    if name.lower().endswith(".mzn") or _MINIZINC.search(code):
        return f"\nThis looks like a MiniZinc model. Run: minizinc --solver pysolver {file}"
    if name.lower().endswith(".dzn") or _DATA.match(code):
        return f"\nThis looks like MiniZinc data. Run: minizinc --solver pysolver MODEL.mzn {file}"
    return ""


def json_advice(data: bytes, name: str) -> str:
    if _JSON_MODEL.search(data):
        return ""
    command = f"minizinc --solver pysolver MODEL.mzn {_argument(name)}"
    return f"\nThis is not FlatZinc-JSON. If it is MiniZinc data, run: {command}"


def _argument(name: str) -> str:
    return "FILE" if name.startswith("<") else shlex.quote(name)
