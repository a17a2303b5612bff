"""Makes names and paths fit to print. They may hold control codes, or bytes that are not text."""

from __future__ import annotations

import re

# Control codes, line separators, changes of writing direction, and what `os.fsdecode` cannot read.
_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"


def printable(text: str) -> str:
    """One line, with escapes such as `\\n` and `\\xff` for whatever a terminal would not show."""
    return text if text.isprintable() else re.sub(_UNPRINTABLE, _escape, text)


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def _escape(match: re.Match[str]) -> str:
    code = ord(match[0])
    return f"\\x{code - 0xDC00:02x}" if 0xDC80 <= code <= 0xDCFF else ascii(match[0])[1:-1]
