"""Makes names and paths fit to print. They may hold control codes, or bytes that are not text."""

from __future__ import annotations

# Control codes, line separators, changes of writing direction, and what `os.fsdecode` cannot read.
_UNPRINTABLE = (0, 0x1F), (0x7F, 0x9F), (0x2028, 0x202E), (0x2066, 0x2069), (0xD800, 0xDFFF)


def printable(text: str) -> str:
    """One line, with escapes such as `\\n` and `\\xff` for whatever a terminal would not show."""
    return text if text.isprintable() else "".join(map(_escaped, text))


def printable_lines(text: str) -> str:
    return "\n".join(map(printable, text.split("\n")))


def _escaped(character: str) -> str:
    code = ord(character)
    if not any(low <= code <= high for low, high in _UNPRINTABLE):
        return character
    return f"\\x{code - 0xDC00:02x}" if 0xDC80 <= code <= 0xDCFF else ascii(character)[1:-1]
