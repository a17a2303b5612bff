"""The text that a model came from, for messages that name a place in it."""

from __future__ import annotations

from fzn_solver.budget.steps import spend
from fzn_solver.model.items import InputError
from fzn_solver.standard import Callable

Label = tuple[str, str, int]  # a name, if any, a file and a line


class Source:
    """Offsets count the bytes that `load` returns; it returns None if the text is gone.

    The text is loaded only when a message needs it, so a large file costs no memory. What a
    program has added has a negative offset, which stands for a label.
    """

    def __init__(self, name: str, load: Callable[[], bytes | None] = lambda: None) -> None:
        self.name = name
        self._load = load
        self._text: bytes | None = None
        self._is_ascii: bool | None = None
        self._last = 0, 1, 0  # an offset, with the number and the start of its line
        self._labels: list[Label] = []

    def __reduce__(self) -> tuple[object, ...]:
        return Source, (self.name,), {"_text": self.text(), "_labels": self._labels}

    def offset_for(self, label: Label) -> int:
        self._labels.append(label)
        return -len(self._labels)

    def text(self) -> bytes | None:
        if self._text is None:
            self._text = self._load()
        return self._text

    def place(self, offset: int) -> str:
        """`FILE:LINE:COLUMN`, or only `FILE` if the text is gone."""
        if offset < 0:
            return "{1}:{2}".format(*self._labels[~offset])
        text = self.text()
        if text is None:
            return self.name
        line, start = self._line_at(text, offset)
        width = min(offset, len(text)) - start
        if not self._is_ascii:
            width = len(characters(text[start:offset]))
        return f"{self.name}:{line}:{1 + width}"

    def _line_at(self, text: bytes, offset: int) -> tuple[int, int]:
        """Its number and its start. It counts on from the last place, since a list may be long."""
        if self._is_ascii is None:
            self._is_ascii = text.isascii()
        known, line, start = self._last if self._last[0] <= offset else (0, 1, 0)
        line += text.count(b"\n", known, offset) + text.count(b"\r", known, offset)
        line -= text.count(b"\r\n", max(known - 1, 0), offset)
        ends = [text.rfind(end, known, offset) for end in (b"\n", b"\r")]
        self._last = offset, line, max(start, 1 + max(ends))
        return self._last[1:]

    def error(self, offset: int, message: str) -> InputError:
        return InputError(f"{self.place(offset)}: {message}")

    def name_at(self, offset: int) -> str | None:
        if offset < 0:
            return self._labels[~offset][0] or None
        text = self.text()
        if text is None:
            return None
        if text.startswith(b"'", offset):
            return characters(text[offset : text.find(b"'", offset + 1) + 1])
        end = offset
        while end < len(text) and (text[end] > 127 or text[end] in _NAME_BYTES):
            spend(10)
            end += 1
        return characters(text[offset:end])


_NAME_BYTES = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_abcdefghijklmnopqrstuvwxyz"


def characters(text: bytes) -> str:
    """Reads UTF-8, or else Latin-1."""
    try:
        return text.decode()
    except UnicodeDecodeError:
        return text.decode("latin-1")
